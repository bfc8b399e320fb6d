//! Step B of the primal method: how far the entering variable can move.

use crate::ratio::{Breakpoint, FAR, RatioTest};
use crate::simd::{max, min};
use crate::tableau::Tableau;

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

/// The ratio test on the column after `P`, for a move of `entering` in the given direction.
///
/// In phase 1 the step goes past bounds for as long as the sum of infeasibilities falls.
pub(super) fn select_block(
    tableau: &mut Tableau,
    ratio: &mut RatioTest,
    entering: usize,
    direction: f64,
    is_phase_one: bool,
    least_pivot: f64,
) -> Option<Block> {
    let (state, tolerance) = (&tableau.state, 0.5 * tableau.primal_tolerance);
    let points = &mut ratio.points;
    points.clear();
    let range = (state.working_bounds[entering].pressed(-direction) - state.values[entering]).abs();
    if range.is_finite() {
        points.push(Breakpoint { id: OWN_BOUND, slack: range, rate: 1.0, drop: f64::INFINITY });
    }
    let mut max_step = min(range, FAR);
    for (position, entry) in tableau.column.nonzeros() {
        let (basic, rate, rises) = (&state.basics[position], entry.abs(), direction * entry < 0.0);
        let (below, above) = (basic.value - basic.lower, basic.upper - basic.value);
        let (behind, ahead) = if rises { (below, above) } else { (above, below) };
        let id = 2 * position as u32 + u32::from(rises);
        if rate <= least_pivot {
        } else if is_phase_one {
            let cost = state.working_costs[state.heads[position] as usize];
            let is_returning = if rises { cost < 0.0 } else { cost > 0.0 };
            if is_returning {
                points.push(Breakpoint { id: id ^ 1, slack: max(-behind, 0.0), rate, drop: rate });
            }
            if (is_returning || cost == 0.0) && ahead.is_finite() {
                points.push(Breakpoint { id, slack: max(ahead, 0.0), rate, drop: rate });
            }
        } else if ahead <= max_step * rate {
            let slack = max(ahead, 0.0);
            points.push(Breakpoint { id, slack, rate, drop: f64::INFINITY });
            max_step = min(max_step, (slack + tolerance) / rate);
        }
    }
    let slope = state.reduced[entering].abs() * (1.0 - 1e-9) - 0.5 * tableau.dual_tolerance;
    Some(match ratio.choose(slope, tolerance)?.id {
        OWN_BOUND => Block::Itself,
        id => Block::Basic { position: id as usize / 2, high: id % 2 == 1 },
    })
}
