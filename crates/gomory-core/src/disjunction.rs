//! Conditions of the form "this or that", which a [`Model`] holds beside its rows.

use crate::{Bounds, Col, Model, ModelError, SparseVec};

/// A condition that is met by branching, with no big M.
///
/// Like integrality, it is left out of the linear relaxation.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Disjunction {
    /// A special ordered set of the first kind: at most one of the columns is not zero.
    Sos1(Vec<Col>),
    /// One of the second kind: at most two are not zero, and those are neighbours in the list.
    Sos2(Vec<Col>),
    /// A row that must hold only while a binary column has one of its values.
    Indicator {
        /// The binary column.
        column: Col,
        /// Whether the row holds when the column is 1, or when it is 0.
        value: bool,
        /// The bounds on the row's activity.
        bounds: Bounds,
        /// The row's coefficients.
        entries: SparseVec<Col>,
    },
    /// A column that is zero, or else within `bounds`.
    ///
    /// The column's own bounds hold as well: [`Model::set_semicontinuous`] sets both.
    SemiContinuous {
        /// The column, which may be an integer too.
        column: Col,
        /// Where it lies if it is not zero.
        bounds: Bounds,
    },
}

impl Disjunction {
    /// What it is called in a sentence.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Sos1(_) | Self::Sos2(_) => "special ordered set",
            Self::Indicator { .. } => "indicator row",
            Self::SemiContinuous { .. } => "semi-continuous column",
        }
    }

    /// Every column that it names.
    pub fn columns(&self) -> Vec<Col> {
        match self {
            Self::Sos1(columns) | Self::Sos2(columns) => columns.clone(),
            Self::Indicator { column, entries, .. } => {
                std::iter::once(*column).chain(entries.iter().map(|entry| entry.0)).collect()
            }
            Self::SemiContinuous { column, .. } => vec![*column],
        }
    }

    pub(crate) fn validate(&self, model: &Model, name: &str) -> Result<(), ModelError> {
        let place = || format!("{} {name}", self.kind());
        let mut columns = self.columns();
        if let Some(col) = columns.iter().find(|col| col.index() >= model.column_count()) {
            let place = format!("column {}, used by {},", col.index() + 1, place());
            return Err(ModelError::Unknown { place });
        }
        let fault = |fault: String| Err(ModelError::Disjunction { place: place(), fault });
        let is_usable = match self {
            Self::Sos1(_) | Self::Sos2(_) => {
                columns.sort_unstable();
                if let Some(pair) = columns.windows(2).find(|pair| pair[0] == pair[1]) {
                    return fault(format!("holds column {} twice", model.column_name(pair[0])));
                }
                true
            }
            Self::Indicator { column, bounds, entries, .. } => {
                let Bounds { lower, upper } = model.column_bounds(*column);
                if !(model.is_integer(*column) && lower > -1.0 && upper < 2.0) {
                    let column = model.column_name(*column);
                    return fault(format!("depends on column {column}, which is not binary"));
                }
                bounds.is_valid() && entries.iter().all(|entry| entry.1.is_finite())
            }
            Self::SemiContinuous { bounds, .. } => bounds.is_valid(),
        };
        let place = || format!("a bound or an entry of {}", place());
        is_usable.then_some(()).ok_or_else(|| ModelError::Number { place: place() })
    }
}
