//! The bounds on columns that the rows imply.

use super::Sum;
use crate::{Bounds, Col, IdVec, Model};

/// The most passes over the matrix.
const PASSES: usize = 8;

/// The entries after which no further pass begins, since a solve at its limit waits for them.
const ENTRIES: usize = 2_000_000;

/// The share of its size by which a bound must move to be worth another pass.
const PROGRESS: f64 = 0.05;

/// The least of a row's activity, or of its negation.
#[derive(Clone, Copy, Default)]
struct Least {
    /// The finite terms, and the number of the others.
    finite: Sum,
    infinite: usize,
}

impl Least {
    fn add(&mut self, a: f64, bounds: Bounds) {
        match bounds.pressed(a) {
            end if end.is_finite() => self.finite.add_product(a, end),
            _ => self.infinite += 1,
        }
    }

    /// The most that the term `a·x` can be, if the activity is at most `limit`.
    fn room(self, limit: f64, a: f64, bounds: Bounds) -> f64 {
        let end = bounds.pressed(a);
        if !limit.is_finite() || self.infinite > usize::from(!end.is_finite()) {
            return f64::INFINITY;
        }
        let mut room = Sum::of(limit);
        room.add_multiple(-1.0, self.finite);
        let mut others = room.size();
        if end.is_finite() {
            room.add_product(a, end);
            // The column's own term cancels exactly, so its size is no cause of error.
            others = (others - (a * end).abs()).max(0.0) + 4.0 * f64::EPSILON * others;
        }
        room.value() + 4.0 * f64::EPSILON * others
    }
}

/// Bounds that every solution of the linear relaxation keeps, at least as tight as those written.
///
/// They come from a few passes over the rows, and are rounded outwards. They may cross if there
/// is no solution.
#[doc(alias = "propagation", alias = "bound tightening")]
pub fn implied_bounds(model: &Model) -> IdVec<Col, Bounds> {
    let mut bounds: IdVec<Col, Bounds> =
        model.columns().map(|col| model.column_bounds(col)).collect();
    for _ in 0..ENTRIES.div_ceil(model.entry_count().max(1)).min(PASSES) {
        let mut least = vec![[Least::default(); 2]; model.row_count()];
        for (row, col, a) in model.entries() {
            least[row.index()][0].add(a, bounds[col]);
            least[row.index()][1].add(-a, bounds[col]);
        }
        let mut has_moved = false;
        for col in model.columns() {
            let (old, new) = (bounds[col], &mut bounds[col]);
            for (row, a) in model.column(col) {
                let (limits, [plain, negated]) = (model.row_bounds(row), least[row.index()]);
                for (least, limit, a) in [(plain, limits.upper, a), (negated, -limits.lower, -a)] {
                    let end = least.room(limit, a, old) / a;
                    if a > 0.0 {
                        new.upper = new.upper.min(end);
                    } else {
                        new.lower = new.lower.max(end);
                    }
                }
            }
            let moved = |old: f64, new: f64| (old - new).abs() > PROGRESS * new.abs().max(1.0);
            has_moved |= moved(old.lower, new.lower) || moved(old.upper, new.upper);
            if new.lower > new.upper {
                return bounds;
            }
        }
        if !has_moved {
            break;
        }
    }
    bounds
}
