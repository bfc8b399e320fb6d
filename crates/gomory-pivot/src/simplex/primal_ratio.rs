//! Step B of the primal method: how far the entering variable can move.

use super::Simplex;
use crate::ratio::{Breakpoint, FAR};
use crate::simd::{max, min};

/// The breakpoint at which the entering variable reaches its own other bound.
const OWN_BOUND: u32 = u32::MAX;

/// What stops the entering variable.
#[derive(Clone, Copy, Debug)]
pub(super) enum Block {
    /// Its own other bound.
    Itself,
    /// A basic variable, at its upper bound if `high`.
    Basic { position: usize, high: bool },
}

impl Simplex {
    /// The ratio test on the column after `P`, for a move of `entering` in the direction `way`.
    ///
    /// In phase 1 the step goes past bounds for as long as the sum of infeasibilities falls.
    pub(super) fn select_block(
        &mut self,
        entering: usize,
        way: f64,
        is_phase_one: bool,
        least_pivot: f64,
    ) -> Option<Block> {
        let (state, tolerance) = (&self.state, 0.5 * self.primal_tolerance);
        let points = &mut self.ratio.points;
        points.clear();
        let range = (state.limits[entering].pressed(-way) - state.values[entering]).abs();
        if range.is_finite() {
            points.push(Breakpoint { id: OWN_BOUND, slack: range, rate: 1.0, drop: f64::INFINITY });
        }
        let mut wall = min(range, FAR);
        for (position, entry) in self.column.nonzeros() {
            let (basic, rate, rises) = (&state.basics[position], entry.abs(), way * entry < 0.0);
            let (below, above) = (basic.value - basic.lower, basic.upper - basic.value);
            let (behind, ahead) = if rises { (below, above) } else { (above, below) };
            let id = 2 * position as u32 + u32::from(rises);
            if rate <= least_pivot {
            } else if is_phase_one {
                let charge = state.charges[state.heads[position] as usize];
                let is_returning = if rises { charge < 0.0 } else { charge > 0.0 };
                if is_returning {
                    points.push(Breakpoint {
                        id: id ^ 1,
                        slack: max(-behind, 0.0),
                        rate,
                        drop: rate,
                    });
                }
                if (is_returning || charge == 0.0) && ahead.is_finite() {
                    points.push(Breakpoint { id, slack: max(ahead, 0.0), rate, drop: rate });
                }
            } else if ahead <= wall * rate {
                let slack = max(ahead, 0.0);
                points.push(Breakpoint { id, slack, rate, drop: f64::INFINITY });
                wall = min(wall, (slack + tolerance) / rate);
            }
        }
        let slope = state.reduced[entering].abs() * (1.0 - 1e-9) - 0.5 * self.dual_tolerance;
        Some(match self.ratio.choose(slope, tolerance)?.id {
            OWN_BOUND => Block::Itself,
            id => Block::Basic { position: id as usize / 2, high: id % 2 == 1 },
        })
    }
}
