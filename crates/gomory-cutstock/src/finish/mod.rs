//! From the solver's patterns to a plan that a shop can cut.

mod draft;
mod leftovers;
mod merge;
mod repeat;

pub(crate) use draft::Draft;
pub(crate) use leftovers::fill_free_stock;

use crate::Problem;
use crate::part::Part;
use crate::pattern::Cutting;

/// Rearranges `cutting` at no cost: offcuts first, and if `tidy`, few patterns and long leftovers.
pub(crate) fn arrange(problem: &Problem, part: &Part, cutting: &mut Cutting, tidy: bool) {
    let instance = &part.instance;
    let is_offcut = |bin: usize| problem.stocks[part.stocks[bin]].is_offcut;
    if tidy {
        repeat::try_long_runs(instance, cutting);
    }
    fill_free_stock(instance, cutting, is_offcut);
    if tidy {
        let overrun = |pieces: &Vec<usize>| {
            pieces
                .iter()
                .fold(0_u64, |sum, &piece| sum.saturating_add(problem.pieces[piece].overrun))
        };
        merge::reduce(instance, cutting, part.pieces.iter().map(overrun).collect());
        leftovers::gather(instance, cutting, is_offcut);
        leftovers::shorten(instance, cutting, is_offcut);
    }
}
