//! What a solve returns.

use gomory_core::{Col, IdVec, ModelError, Ray, Row};
use gomory_integer::Proof;

/// The end of a solve: a [`Solution`], a [`Proof`] that there is none, or an [`Unbounded`] ray.
pub type Outcome = gomory_core::Outcome<Solution, Proof, Unbounded>;

/// Values at which the master's rows hold and every subproblem has a solution.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) bound: Option<f64>,
    pub(crate) values: IdVec<Col, f64>,
    pub(crate) duals: Option<IdVec<Row, f64>>,
}

impl Solution {
    /// The objective, with the subproblems' part.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The objective that no solution can beat, if one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The value of each column of the model, of the first stage, or of a decomposition's master.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.values
    }

    /// The prices of the rows that prove the bound of a linear program. There are none if the
    /// bound rests on integer cuts, on a tree or on the caller's own subproblems.
    pub fn duals(&self) -> Option<&IdVec<Row, f64>> {
        self.duals.as_ref()
    }
}

/// A solution, and a direction in which it improves for ever.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unbounded {
    pub(crate) point: IdVec<Col, f64>,
    pub(crate) ray: Ray,
}

impl Unbounded {
    /// The solution.
    pub fn point(&self) -> &IdVec<Col, f64> {
        &self.point
    }

    /// The direction. Its part in the master is zero if a subproblem is unbounded by itself.
    pub fn ray(&self) -> &Ray {
        &self.ray
    }
}

/// Why a solve has no outcome.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model states no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A subproblem would have an integer column, and so no cuts from linear programming.
    #[error("Benders' method needs continuous subproblems, but column {0} is integer")]
    IntegerRecourse(String),
    /// The stages or scenarios do not fit together.
    #[error("{0}")]
    Stages(String),
    /// There are more scenarios than [`TwoStage::MOST_SCENARIOS`](crate::TwoStage::MOST_SCENARIOS).
    #[error("the program has {count} scenarios, more than the limit of {limit}")]
    Scenarios {
        /// How many there are, in digits or as a power of ten.
        count: String,
        /// How many there may be.
        limit: usize,
    },
    /// A column named for the master is not in the model.
    #[error("column {} is named for the master, but the model has no such column", .0.index() + 1)]
    UnknownColumn(Col),
    /// A start does not give one number for each column.
    #[error("the start must give one finite number for each of the {columns} columns")]
    Start {
        /// The number of columns.
        columns: usize,
    },
    /// A subproblem gave a plane with an unknown column or a number that is not finite.
    #[error("a subproblem's plane has an unknown column or a number that is not finite")]
    Plane,
    /// The checkpoint's records do not fit this master.
    #[error("the checkpoint is not of this problem")]
    Checkpoint,
    /// The kernel refused a row.
    #[error(transparent)]
    Kernel(#[from] gomory_pivot::Error),
    /// The search of an integer master failed.
    #[error(transparent)]
    Integer(#[from] gomory_integer::Error),
}
