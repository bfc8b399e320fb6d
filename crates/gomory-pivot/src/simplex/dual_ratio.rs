//! Step A of the dual method: the bound-flipping ratio test.

use super::dual_edges::Leaving;
use crate::ratio::{Breakpoint, FAR, RatioTest};
use crate::simd;
use crate::simd::{max, min};
use crate::tableau::{EITHER, Tableau, ordinary};

/// The move of the prices that a ratio test is about to make, in minimising terms.
pub(crate) struct PriceMove {
    pub(crate) from: Vec<f64>,
    pub(crate) along: Vec<f64>,
    /// Where a written column stops it. It may be infinite.
    pub(crate) limit: f64,
}

/// Computes the pivot row and makes the ratio test on it.
#[doc(alias = "BFRT")]
pub(super) fn select_by_ratio(
    tableau: &mut Tableau,
    ratio: &mut RatioTest,
    leaving: Leaving,
    least_pivot: f64,
) -> Option<Breakpoint> {
    const BLOCK: usize = 16;
    tableau.pivot_row.compute(&tableau.row, &tableau.program.rows, tableau.program.owners.len());
    let (state, row) = (&tableau.state, &tableau.pivot_row.work);
    let tolerance = 0.5 * tableau.dual_tolerance;
    // A step that leaves the row just within its tolerance is long enough.
    let slope = leaving.excess - 0.5 * tableau.primal_tolerance;
    let rate_of = |entry: f64, direction: i8| {
        if direction == EITHER { entry.abs() } else { leaving.sign * entry * f64::from(direction) }
    };
    let slack_of = |reduced: f64, direction: i8| {
        if direction == EITHER { 0.0 } else { reduced * f64::from(direction) }
    };
    let points = &mut ratio.points;
    points.clear();
    // `max_step` is a step that cannot be passed, so what lies beyond it is of no interest.
    let mut consider = |var: usize, max_step: f64| {
        let direction = state.directions[var];
        let (rate, slack) =
            (rate_of(row.values[var], direction), slack_of(state.reduced[var], direction));
        if !((rate > least_pivot) & (slack <= max_step * rate)) {
            return max_step;
        }
        let (slack, working) = (max(slack, 0.0), ordinary(state.working_bounds[var]));
        let drop = rate * (working.upper - working.lower);
        points.push(Breakpoint { id: var as u32, slack, rate, drop });
        if drop >= slope { min(max_step, (slack + tolerance) / rate) } else { max_step }
    };
    simd::dispatch(
        #[inline(always)]
        || {
            let mut max_step = FAR;
            if !tableau.pivot_row.is_dense {
                return row.index[..row.count]
                    .iter()
                    .for_each(|&var| max_step = consider(var as usize, max_step));
            }
            let blocks = row.values.as_chunks::<BLOCK>().0.iter();
            let blocks = blocks
                .zip(state.reduced.as_chunks::<BLOCK>().0)
                .zip(state.directions.as_chunks::<BLOCK>().0);
            for (block, ((entries, reduced), directions)) in blocks.enumerate() {
                let mut marks = 0_u64;
                for at in 0..BLOCK {
                    let rate = rate_of(entries[at], directions[at]);
                    let is_near = (rate > least_pivot)
                        & (slack_of(reduced[at], directions[at]) <= max_step * rate);
                    marks |= u64::from(is_near) << at;
                }
                while marks != 0 {
                    max_step = consider(block * BLOCK + marks.trailing_zeros() as usize, max_step);
                    marks &= marks - 1;
                }
            }
            let len = row.values.len();
            (len - len % BLOCK..len).for_each(|var| max_step = consider(var, max_step));
        },
    );
    ratio.choose(slope, tolerance)
}

pub(super) fn price_move(
    tableau: &Tableau,
    leaving: Leaving,
    choice: Option<Breakpoint>,
) -> PriceMove {
    let (state, unit) = (&tableau.state, tableau.program.objective_scale.abs());
    let price = |var: usize| {
        (state.reduced[var] - state.working_costs[var]) / (tableau.program.scales[var] * unit)
    };
    let rate = |row: usize| leaving.sign * tableau.row.values[row] / tableau.program.row_scale(row);
    let mut along: Vec<f64> = (0..tableau.program.row_count()).map(rate).collect();
    let size = along.iter().fold(f64::MIN_POSITIVE, |size, rate| size.max(rate.abs()));
    along.iter_mut().for_each(|rate| *rate /= size);
    let limit = choice.map_or(f64::INFINITY, |choice| choice.step() * size / unit);
    PriceMove { from: tableau.program.by_rows(price).into_vec(), along, limit }
}
