//! From the solver's patterns to a plan that a shop can cut.

mod draft;
mod leftovers;
mod merge;
mod repeat;

pub(crate) use draft::Draft;
pub(crate) use leftovers::{fill_free_stock, top_up};
pub(crate) use merge::reduce;

use crate::part::Part;
use crate::pattern::{Cutting, left_after};
use crate::{Piece, Problem};

/// Rearranges `cutting` at no cost: offcuts first, and if `tidy`, few patterns and long leftovers.
pub(crate) fn arrange(problem: &Problem, part: &Part, cutting: &mut Cutting, tidy: bool) {
    let instance = &part.instance;
    let is_offcut = |bin: usize| problem.stocks[part.stocks[bin]].is_offcut;
    if tidy {
        repeat::try_long_runs(instance, cutting);
    }
    fill_free_stock(instance, cutting, is_offcut);
    if !tidy {
        return;
    }
    let [ordered, most] =
        [|it: &Piece| it.quantity, Piece::most].map(|it| part.totals(problem, it));
    let tidied = |mut cutting: Cutting, most: &[u64]| {
        let spare = left_after(most.to_vec(), &cutting);
        merge::reduce(instance, &mut cutting, spare, &|_, _| true);
        leftovers::gather(instance, &mut cutting, is_offcut);
        leftovers::shorten(instance, &mut cutting, is_offcut);
        top_up(instance, &mut cutting, &ordered, &|_, _| true);
        cutting
    };
    let mut best = tidied(cutting.clone(), &most);
    if most != ordered {
        // An overrun that is spent early can bar a better merger, so it is also spent last.
        let late = tidied(tidied(std::mem::take(cutting), &ordered), &most);
        best = if late.len() < best.len() { late } else { best };
    }
    *cutting = best;
}
