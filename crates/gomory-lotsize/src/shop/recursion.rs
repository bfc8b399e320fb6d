//! The paper's recursion (20) on piecewise-linear functions, in the manner of Chen, Hearn and Lee
//! (1994). Its work grows with the number of segments, whatever the volume.

use super::item::{Item, Lot};
use super::piecewise::{self, Segment};

/// The most segments that one recursion keeps.
const MOST_SEGMENTS: usize = 4_000_000;
/// The arithmetic steps that a segment counts for in each pass, and those of a pass itself.
const SEGMENT_WORK: u64 = 60;
const PASS_WORK: u64 = 300;

/// What each slot of one product allows, and at what cost.
pub(super) trait Terms {
    /// Appends the cost of a lot in `slot` by its packs, and says whether the slot may stay idle.
    fn offer(&self, slot: usize, pieces: &mut Vec<Segment>) -> bool;

    /// The least and the most packs that may have been made by the end of period `t`.
    fn corridor(&self, t: usize) -> [f64; 2];

    /// The weight of the cost of stock.
    fn weight(&self) -> f64 {
        1.0
    }
}

/// The functions have too many segments to keep.
#[derive(Debug)]
pub(super) struct TooLarge;

/// Where a slot's function and pieces begin, and whether it may stay idle.
#[derive(Clone, Copy)]
struct Stage {
    before: usize,
    pieces: usize,
    may_idle: bool,
}

/// The buffers of the recursion, and the work that it has done.
#[derive(Default)]
pub(super) struct Recursion {
    /// The least cost of each number of packs made before each slot, one function after another.
    functions: Vec<Segment>,
    pieces: Vec<Segment>,
    stages: Vec<Stage>,
    parts: [Vec<Segment>; 3],
    best: Vec<Segment>,
    spare: Vec<Segment>,
    pub(super) work: u64,
}

impl Recursion {
    /// The cheapest schedule, if there is any.
    pub(super) fn cheapest(
        &mut self,
        item: &Item<'_>,
        terms: &dyn Terms,
    ) -> Result<Option<Vec<Lot>>, TooLarge> {
        let Self { functions, pieces, stages, parts, best, spare, work } = self;
        functions.clear();
        pieces.clear();
        stages.clear();
        functions.push(Segment { from: 0.0, to: 0.0, base: 0.0, slope: 0.0 });
        let mut before = 0;
        for slot in 0..item.slots() {
            let ((t, route), first) = (item.place(slot), pieces.len());
            let (may_idle, corridor) = (terms.offer(slot, pieces), terms.corridor(t));
            stages.push(Stage { before, pieces: first, may_idle });
            best.clear();
            best.extend_from_slice(if may_idle { &functions[before..] } else { &[] });
            for &piece in &pieces[first..] {
                piecewise::convolve(&functions[before..], piece, corridor[1], parts);
                for part in parts.iter().filter(|part| !part.is_empty()) {
                    piecewise::lower_envelope(best, part, spare);
                    std::mem::swap(best, spare);
                }
                *work += PASS_WORK + SEGMENT_WORK * best.len() as u64;
            }
            before = functions.len();
            if before + best.len() > MOST_SEGMENTS {
                return Err(TooLarge);
            } else if route + 1 == item.route_count() {
                piecewise::sum(best, (terms.weight(), &item.stock_cost(t)), corridor, functions);
            } else {
                functions.extend_from_slice(best);
            }
        }
        Ok(self.trace_back(before))
    }

    /// The lots that lead to the least of the last function, which begins at `last`.
    fn trace_back(&self, last: usize) -> Option<Vec<Lot>> {
        let ends =
            self.functions[last..].iter().flat_map(|it| [it.from, it.to].map(|x| (it.at(x), x)));
        let mut made = ends.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        let (mut lots, mut ends) = (Vec::new(), (last, self.pieces.len()));
        for (slot, stage) in self.stages.iter().enumerate().rev() {
            let before = &self.functions[stage.before..ends.0];
            let idle = before.get(before.partition_point(|it| it.to < made));
            let idle =
                idle.filter(|it| stage.may_idle && it.holds(made)).map(|it| (it.at(made), None));
            let pieces = self.pieces[stage.pieces..ends.1].iter();
            let busy = pieces.filter_map(|&piece| piecewise::best_lot(before, piece, made));
            let choices = idle.into_iter().chain(busy.map(|(value, packs)| (value, Some(packs))));
            if let Some(packs) = choices.min_by(|a, b| a.0.total_cmp(&b.0))?.1 {
                lots.push(Lot::new(slot, packs));
                made -= packs;
            }
            ends = (stage.before, stage.pieces);
        }
        lots.reverse();
        Some(lots)
    }
}
