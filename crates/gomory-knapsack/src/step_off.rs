//! The ordered step-off with periodicity, for unbounded knapsacks (Gilmore and Gomory 1966).
//!
//! Any packing is some *other* items, topped up with the item of the best rate. Sets of other items
//! are built in order of weight, each by stepping off from a lighter one. Two sets whose weights
//! differ by a multiple of the best item's are compared directly, so the search ends by itself
//! however large the capacity is. Only the sets that survive are stored: there is no table.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cardinality::CountBound;
use crate::lot::{Greedy, Lot};
use crate::progress::{Found, Watch};

/// A set of items measured against the best item.
#[derive(Clone, Copy, Default)]
struct Load {
    /// The weight is `turns` times the best item's, plus `residue`.
    turns: i64,
    residue: i64,
    /// The value beyond that of `turns` copies of the best item.
    excess: i64,
}

#[derive(Clone, Copy)]
struct Node {
    load: Load,
    parent: u32,
    /// The item added last. Only it and earlier ones may follow, so each set is built once.
    last: u32,
}

/// An item that may be part of a better packing.
struct Other {
    load: Load,
    /// What one copy costs the relaxation's bound, times the best item's weight.
    loss: i128,
    item: usize,
}

const MOST_SLOTS: usize = 1 << 22;

/// Solves for lots without a limit on copies. Returns `None` if `memory` bytes are too few.
pub(crate) fn solve(
    lots: &[Lot],
    capacity: i64,
    memory: usize,
    watch: &mut Watch,
) -> Option<Found> {
    let lightest_on_ties = |a: &&Lot, b: &&Lot| {
        b.rate().surplus(a.value, a.weight).cmp(&0).then(b.weight.cmp(&a.weight))
    };
    let best = *lots.iter().max_by(lightest_on_ties)?;
    let mut search = StepOff::new(lots, best, capacity, memory);
    let most_nodes = (memory / (2 * size_of::<(Node, i64, u32)>())).min(u32::MAX as usize / 2);
    let (mut work, mut counted, mut richest) = (0, false, -1);
    while let Some(Reverse((weight, at))) = search.open.pop()
        && search.value < search.upper
    {
        if search.nodes.len() > most_nodes {
            return None;
        }
        // A set that is worth no more than a lighter one is never needed.
        let load = search.nodes[at as usize].load;
        let value = load.excess + load.turns * best.value;
        if value <= richest || search.is_superseded(at) {
            continue;
        }
        richest = value;
        let steps = search.step_off(at, value, weight);
        work += steps;
        if !counted && work > 64 * lots.len() {
            counted = true;
            search.upper = search.upper.min(cardinality_bound(lots, capacity, search.value + 1));
        }
        if watch.must_stop(steps + 16, search.value, search.upper) {
            return Some(search.found(search.upper.max(search.value)));
        }
    }
    Some(search.found(search.value))
}

fn cardinality_bound(lots: &[Lot], capacity: i64, target: i64) -> i64 {
    let greedy = Greedy::new(&mut lots.to_vec(), capacity);
    let [fewer, more] = CountBound::both(lots, capacity, &greedy, target);
    fewer.value().max(more.value())
}

struct StepOff {
    best: Lot,
    capacity: i64,
    /// In increasing order of loss.
    others: Vec<Other>,
    nodes: Vec<Node>,
    /// The nodes still to step off from, lightest first.
    open: BinaryHeap<Reverse<(i64, u32)>>,
    /// For each residue, the node with the most excess. Residues may share a slot, which only
    /// lets some dominated nodes through.
    slots: Vec<u32>,
    /// The node that gives the best packing, and that packing's value.
    winner: u32,
    value: i64,
    upper: i64,
}

impl StepOff {
    fn new(lots: &[Lot], best: Lot, capacity: i64, memory: usize) -> Self {
        let rate = best.rate();
        let value = capacity / best.weight * best.value;
        let slack = -rate.surplus(value + 1, capacity);
        let measure = |lot: &Lot| {
            let loss = -rate.surplus(lot.value, lot.weight);
            if loss > slack {
                return None;
            }
            let (turns, residue) = (lot.weight / best.weight, lot.weight % best.weight);
            let load = Load { turns, residue, excess: lot.value - turns * best.value };
            // Without excess, copies of the best item do as well in less room.
            (load.excess > 0).then_some(Other { load, loss, item: lot.item })
        };
        let mut others: Vec<Other> = lots.iter().filter_map(measure).collect();
        others.sort_unstable_by_key(|other| {
            (other.loss, other.load.turns, other.load.residue, other.item)
        });
        let wanted =
            if others.is_empty() { 1 } else { best.weight.min(MOST_SLOTS as i64) as usize };
        Self {
            best,
            capacity,
            nodes: vec![Node { load: Load::default(), parent: 0, last: u32::MAX }],
            others,
            open: BinaryHeap::from([Reverse((0, 0))]),
            slots: vec![0; wanted.min(memory / 32).next_power_of_two()],
            winner: 0,
            value,
            upper: rate.floor(rate.surplus(0, -capacity)) as i64,
        }
    }

    fn slot(&self, load: Load) -> usize {
        load.residue as usize & (self.slots.len() - 1)
    }

    fn is_superseded(&self, at: u32) -> bool {
        let load = self.nodes[at as usize].load;
        let holder = self.slots[self.slot(load)];
        holder != at && dominates(self.nodes[holder as usize].load, load)
    }

    /// Adds each item that may follow to a node. Returns the number tried.
    fn step_off(&mut self, parent: u32, value: i64, weight: i64) -> usize {
        let (best, from) = (self.best, self.nodes[parent as usize]);
        let (turns, residue) = (self.capacity / best.weight, self.capacity % best.weight);
        let slack = best.rate().surplus(value - self.value - 1, weight - self.capacity);
        let allowed = &self.others[..self.others.len().min((from.last as usize).saturating_add(1))];
        let steps = allowed.partition_point(|other| other.loss <= slack);
        for last in 0..steps as u32 {
            let step = self.others[last as usize].load;
            let carry = i64::from(from.load.residue + step.residue >= best.weight);
            let load = Load {
                turns: from.load.turns + step.turns + carry,
                residue: from.load.residue + step.residue - carry * best.weight,
                excess: from.load.excess + step.excess - carry * best.value,
            };
            let room = turns - i64::from(load.residue > residue);
            if load.turns > room || load.excess <= 0 {
                continue;
            }
            let slot = self.slot(load);
            let holder = &mut self.nodes[self.slots[slot] as usize];
            if dominates(holder.load, load) {
                // Of two equal sets, keep the one that fewer items may follow.
                if last < holder.last && dominates(load, holder.load) {
                    (holder.parent, holder.last) = (parent, last);
                }
                continue;
            }
            let replaces = holder.load.residue != load.residue || holder.load.excess <= load.excess;
            let at = self.nodes.len() as u32;
            if replaces {
                self.slots[slot] = at;
            }
            self.nodes.push(Node { load, parent, last });
            self.open.push(Reverse((load.turns * best.weight + load.residue, at)));
            if load.excess + room * best.value > self.value {
                (self.winner, self.value) = (at, load.excess + room * best.value);
            }
        }
        steps
    }

    fn found(&self, bound: i64) -> Found {
        let mut node = self.nodes[self.winner as usize];
        let room = self.capacity - node.load.turns * self.best.weight - node.load.residue;
        let mut taken = vec![(self.best.item, room / self.best.weight)];
        while let Some(other) = self.others.get(node.last as usize) {
            taken.push((other.item, 1));
            node = self.nodes[node.parent as usize];
        }
        Found { taken, value: self.value, bound }
    }
}

/// Whether `a` with some copies of the best item weighs the same as `b` and is worth as much.
#[inline]
fn dominates(a: Load, b: Load) -> bool {
    a.residue == b.residue && a.turns <= b.turns && a.excess >= b.excess
}
