//! A simplex basis that can be kept and given back, and the choice of simplex method.

use crate::{Col, IdVec, Row};

/// Which of the paper's two simplex methods runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// Whichever suits the program and the basis at hand.
    #[default]
    Auto,
    /// Steps A, B, C: the values stay feasible while the objective improves.
    Primal,
    /// Steps B, A, C: the prices stay feasible while the bound improves.
    Dual,
}

/// Where a basis puts a column's value or a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Status {
    /// Determined by the others.
    Basic,
    /// At its lower bound.
    AtLower,
    /// At its upper bound.
    AtUpper,
    /// At zero, having no bound.
    Free,
}

/// The status of every column and row. A solver repairs one that is singular or of the wrong size.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Basis {
    columns: IdVec<Col, Status>,
    rows: IdVec<Row, Status>,
}

impl Basis {
    /// A basis from its statuses.
    pub fn new(columns: IdVec<Col, Status>, rows: IdVec<Row, Status>) -> Self {
        Self { columns, rows }
    }

    /// The status of each column.
    pub fn columns(&self) -> &IdVec<Col, Status> {
        &self.columns
    }

    /// The status of each row's activity.
    pub fn rows(&self) -> &IdVec<Row, Status> {
        &self.rows
    }
}
