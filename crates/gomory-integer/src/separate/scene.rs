//! The point to cut off, and the bounds that are nearest to it.

use gomory_core::{Bounds, Col, IdVec, Row};

use crate::program::Program;
use crate::relaxation::RowView;

/// The distance from a bound below which a value counts as lying on it.
pub(super) const ON_BOUND: f64 = 1e-6;

/// The bound `constant + slope·x` on a column, where `x` is an integer column.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    pub(super) on: Col,
    pub(super) slope: f64,
    pub(super) constant: f64,
}

/// The point to cut off, with all that a cut may use.
pub(super) struct Scene<'a> {
    pub(super) program: &'a Program,
    /// The tightest bounds known to hold everywhere, which the relaxation need not have.
    pub(super) implied: &'a IdVec<Col, Bounds>,
    pub(super) point: &'a [f64],
    pub(super) fractional: &'a [Col],
    pub(super) rows: IdVec<Row, RowView<'a>>,
    pub(super) activities: &'a IdVec<Row, f64>,
    /// The size of each row's terms near the point. Round-off in sums of rows is a share of it.
    pub(super) sizes: IdVec<Row, f64>,
    /// Each column's variable lower and upper bound that is nearest, if no fixed one is nearer.
    pub(super) nearest: IdVec<Col, [Option<VariableBound>; 2]>,
    /// Each column's distance from its nearest lower and upper bound of either kind.
    pub(super) gaps: IdVec<Col, [f64; 2]>,
}

impl Scene<'_> {
    pub(super) fn slack(&self, row: Row) -> f64 {
        -self.rows[row].sides.excess(self.activities[row])
    }
}
