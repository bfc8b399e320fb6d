//! The four ways in which an algorithm can do the selecting for the simplex method.
//!
//! | | Many columns | Many rows |
//! |---|---|---|
//! | Primal | [`ColumnOracle`] | [`RowRatioOracle`] |
//! | Dual | [`ColumnRatioOracle`] | [`RowOracle`] |

mod column;
mod newton;
mod row;

pub use column::{Column, ColumnOracle, ColumnRatioOracle, PriceStep, Prices};
pub use newton::Newton;
pub use row::{Cut, Point, PointStep, RowOracle, RowRatioOracle};

/// What an oracle claims about the columns or rows that it did not return.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Search {
    /// None is better than the best returned; if none was returned, none is of any use.
    Exact,
    /// None has a gain, or a violation, above this.
    Bounded(f64),
    /// Nothing. Such an answer never leads to a proof.
    Heuristic,
}

impl Search {
    /// The most that any column gains, or any row is violated, if the best returned has `best`.
    pub fn ceiling(self, best: f64) -> f64 {
        match self {
            Self::Exact => best,
            Self::Bounded(bound) => bound.max(best),
            Self::Heuristic => f64::INFINITY,
        }
    }
}
