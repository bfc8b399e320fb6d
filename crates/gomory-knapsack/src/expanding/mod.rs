//! The expanding core, for 0/1 and bounded knapsacks.
//!
//! An optimal packing differs from the greedy one mostly near the break item. So start from the
//! greedy packing and offer changes to it from the break item outwards, keeping the undominated
//! states that may still beat the best packing (Pisinger 1997). When that gets costly, add the
//! cardinality bound and pair states with outside items (Martello, Pisinger and Toth 1999).

mod bounds;
mod side;
mod states;

use std::collections::BTreeMap;

use self::bounds::Bounds;
use self::side::Side;
use self::states::{Move, State, States};
use crate::cardinality::CountBound;
use crate::lot::{Greedy, Lot, Rate};
use crate::progress::{Found, Watch};

/// Solves for lots that `greedy` has partitioned, in about `memory` bytes.
///
/// If nothing beats the value `known`, that comes back, with a packing that is worth less.
pub(crate) fn solve(
    lots: &[Lot],
    capacity: i64,
    greedy: &Greedy,
    known: i64,
    memory: usize,
    watch: &mut Watch,
) -> Found {
    let value = greedy.value as i64;
    let mut core = Core {
        lots,
        greedy,
        sides: Side::both(lots, greedy),
        bounds: Bounds::new(greedy, capacity, value.max(known) + 1),
        states: States::new(value, greedy.weight, greedy.count),
        best: Vec::new(),
    };
    let proven = core.search(memory, watch);
    let value = core.bounds.target - 1;
    Found { taken: core.taken(), value, bound: if proven { value } else { core.bounds.upper } }
}

struct Core<'a> {
    lots: &'a [Lot],
    greedy: &'a Greedy,
    /// The unpacked items, then the packed ones.
    sides: [Side; 2],
    bounds: Bounds,
    states: States,
    /// The moves that give the best packing so far.
    best: Vec<Move>,
}

impl Core<'_> {
    /// Returns whether the best packing is proven.
    fn search(&mut self, memory: usize, watch: &mut Watch) -> bool {
        // The remedies each cost a few passes over the items, so they wait for as much other work.
        let (mut work, mut due) = (0, 500 + self.lots.len());
        let (mut remedies, mut turn) = (0, 0);
        while !self.bounds.is_closed() && !self.states.list().is_empty() {
            let size = self.states.list().len();
            if watch.must_stop(size, self.bounds.target - 1, self.bounds.upper) {
                return false;
            }
            if self.states.bytes_needed() > memory {
                self.add_cardinality_if(remedies < 2);
                return self.search_depth_first(watch);
            }
            if work >= due {
                remedies += 1;
                due = work + work / 2 + self.lots.len();
                self.pair_with_outside();
                self.add_cardinality_if(remedies == 2);
                self.bounds.round_capacity(self.lots, self.greedy);
                continue;
            }
            turn ^= 1;
            let next = [turn ^ 1, turn]
                .into_iter()
                .find_map(|side| self.sides[side].next_move(&mut self.bounds));
            let Some(next) = next else { break };
            self.widen(next);
            work += size;
        }
        true
    }

    fn add_cardinality_if(&mut self, wanted: bool) {
        if wanted && !self.bounds.is_closed() {
            let Bounds { capacity, target, .. } = self.bounds;
            let both = CountBound::both(self.lots, capacity, self.greedy, target);
            self.bounds.add_cardinality(both, self.sides.iter().flat_map(Side::outside));
        }
    }

    /// Takes one more move into the core.
    ///
    /// A state with room can at best fill it at the rate of the next unpacked item; one over
    /// capacity must shed weight at no less than the rate of the next packed item.
    fn widen(&mut self, next: Move) {
        let bounds = &mut self.bounds;
        let fill = self.sides[0].rate(bounds).unwrap_or(Rate::ZERO);
        let shed = self.sides[1].rate(bounds).unwrap_or(Rate::INFINITE);
        let removable = self.sides[1].weight() as i64;
        let mut improved = None;
        self.states.branch(next, |state| {
            let over = state.weight - bounds.capacity;
            if over <= 0 && state.value >= bounds.target {
                bounds.target = state.value + 1;
                improved = Some(*state);
            }
            let rate = if over <= 0 { fill } else { shed };
            rate.surplus(state.value - bounds.target, over) >= 0
                && over <= removable
                && bounds.count_allows(state)
        });
        if let Some(state) = improved {
            self.best = self.states.moves_of(&state);
        }
    }

    /// Tries each item outside the core with the state that suits it best.
    fn pair_with_outside(&mut self) {
        let mut improved = None;
        for side in &self.sides {
            for (lot, _) in side.outside() {
                let single = Move { kind: lot.rate(), count: side.sign };
                if self.bounds.movable(lot, side.sign, 1) > 0
                    && let Some(state) =
                        self.states.best_within(self.bounds.capacity - single.weight())
                    && state.value + single.value() >= self.bounds.target
                {
                    self.bounds.target = state.value + single.value() + 1;
                    improved = Some((state, single));
                }
            }
        }
        if let Some((state, single)) = improved {
            self.best = self.states.moves_of(state);
            self.best.push(single);
        }
    }

    /// Finishes without more memory: enumerates the sets of outside moves, and looks up the best
    /// state for each, as Horowitz and Sahni (1974) join two halves.
    fn search_depth_first(&mut self, watch: &mut Watch) -> bool {
        let mut moves = Vec::new();
        for side in &mut self.sides {
            moves.extend(std::iter::from_fn(|| side.next_move(&mut self.bounds)));
        }
        // At the break item's rate no move gains, so the moves that lose least are tried first.
        let (rate, capacity) = (self.bounds.rate, self.bounds.capacity);
        moves.sort_by_key(|next| -rate.surplus(next.value(), next.weight()));
        let richest = |state: &&State| rate.surplus(state.value, state.weight);
        let Some(&richest) = self.states.list().iter().max_by_key(richest) else { return true };

        let (mut path, mut next) = (Vec::new(), 0);
        let (mut value, mut weight) = (0, 0);
        while !self.bounds.is_closed() {
            if watch.must_stop(16, self.bounds.target - 1, self.bounds.upper) {
                return false;
            }
            let promising = |step: &&Move| {
                let value = richest.value + value + step.value() - self.bounds.target;
                rate.surplus(value, richest.weight + weight + step.weight() - capacity) >= 0
            };
            if let Some(step) = moves.get(next).filter(promising) {
                next += 1;
                // The moves that take out cannot shed more than the greedy packing holds.
                if weight + step.weight() > 2 * capacity {
                    continue;
                }
                path.push(next - 1);
                (value, weight) = (value + step.value(), weight + step.weight());
                if let Some(state) = self.states.best_within(capacity - weight)
                    && state.value + value >= self.bounds.target
                {
                    self.bounds.target = state.value + value + 1;
                    self.best = self.states.moves_of(state);
                    self.best.extend(path.iter().map(|&at| moves[at]));
                }
            } else if let Some(last) = path.pop() {
                (value, weight) = (value - moves[last].value(), weight - moves[last].weight());
                next = last + 1;
            } else {
                break;
            }
        }
        true
    }

    /// The best packing as (item, copies), with each change spread over the items of its kind.
    fn taken(&self) -> Vec<(usize, i64)> {
        let mut changes = BTreeMap::new();
        for made in &self.best {
            *changes.entry(made.kind).or_insert(0) += made.count;
        }
        let copies = |(at, lot): (usize, &Lot)| {
            let greedy = match at.cmp(&self.greedy.full) {
                std::cmp::Ordering::Less => lot.copies,
                std::cmp::Ordering::Equal => self.greedy.part,
                std::cmp::Ordering::Greater => 0,
            };
            let Some(change) = changes.get_mut(&lot.rate()) else { return (lot.item, greedy) };
            let copies = (greedy + *change).clamp(0, lot.copies);
            *change -= copies - greedy;
            (lot.item, copies)
        };
        self.lots.iter().enumerate().map(copies).collect()
    }
}
