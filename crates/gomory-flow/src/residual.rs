//! The residual graph: flat, sorted by tail, with one pair of opposite arcs for two neighbours.

use std::ops::Range;

use crate::amount::Word;
use crate::network::NONE;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc<W> {
    pub(crate) head: u32,
    /// The opposite arc.
    pub(crate) mate: u32,
    /// How much more it can carry.
    pub(crate) room: W,
}

#[derive(Clone, Debug)]
pub(crate) struct Residual<W> {
    first: Vec<u32>,
    pub(crate) arcs: Vec<Arc<W>>,
    /// Each arc's room when nothing flows.
    pub(crate) capacity: Vec<W>,
}

impl<W: Word> Residual<W> {
    /// Lays out the pairs `(tail, head)`, all with no capacity, and says which arc each became.
    /// Parallel pairs become the same arc, and loops `NONE`.
    pub(crate) fn new(
        nodes: usize,
        ends: impl ExactSizeIterator<Item = (u32, u32)> + Clone,
    ) -> (Self, Vec<u32>) {
        let mut slots = vec![NONE; ends.len()];
        let (start, filed) = file_by_lower_end(nodes, ends);
        let row = |low: usize| &filed[start[low] as usize..start[low + 1] as usize];

        // `met[high]` holds the last lower end seen with it, and then that pair's arc.
        let mut met = vec![(NONE, NONE); nodes];
        let mut first = vec![0; nodes + 1];
        for low in 0..nodes {
            for &(high, _) in row(low) {
                if std::mem::replace(&mut met[high as usize].0, low as u32) != low as u32 {
                    first[low + 1] += 1;
                    first[high as usize + 1] += 1;
                }
            }
        }
        accumulate(&mut first);

        let count = first[nodes] as usize;
        let mut arcs = vec![Arc { head: 0, mate: 0, room: W::ZERO }; count];
        let mut next = first.clone();
        met.fill((NONE, NONE));
        for low in 0..nodes {
            for &(high, tag) in row(low) {
                let pair = &mut met[high as usize];
                if pair.0 != low as u32 {
                    let (up, down) = (next[low], next[high as usize]);
                    next[low] += 1;
                    next[high as usize] += 1;
                    arcs[up as usize] = Arc { head: high, mate: down, room: W::ZERO };
                    arcs[down as usize] = Arc { head: low as u32, mate: up, room: W::ZERO };
                    *pair = (low as u32, up);
                }
                let descends = tag & 1 == 1;
                slots[tag as usize / 2] =
                    if descends { arcs[pair.1 as usize].mate } else { pair.1 };
            }
        }
        (Self { first, arcs, capacity: vec![W::ZERO; count] }, slots)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    /// The arcs that leave a node.
    #[inline]
    pub(crate) fn out(&self, node: u32) -> Range<usize> {
        self.first[node as usize] as usize..self.first[node as usize + 1] as usize
    }

    /// The capacity that leaves a node.
    pub(crate) fn degree(&self, node: u32) -> W {
        self.capacity[self.out(node)].iter().fold(W::ZERO, |sum, &capacity| sum + capacity)
    }

    /// Adds to the capacity of an arc, and of its mate too if `both_ways`. Rooms stay as they are.
    #[inline]
    pub(crate) fn widen(&mut self, arc: u32, by: W, both_ways: bool) {
        if arc != NONE {
            self.capacity[arc as usize] += by;
            if both_ways {
                self.capacity[self.arcs[arc as usize].mate as usize] += by;
            }
        }
    }

    /// Takes away all flow.
    pub(crate) fn drain(&mut self) {
        for (arc, &capacity) in self.arcs.iter_mut().zip(&self.capacity) {
            arc.room = capacity;
        }
    }

    /// The net flow along an arc: the opposite of its mate's.
    #[inline]
    pub(crate) fn flow(&self, arc: usize) -> W {
        self.capacity[arc] - self.arcs[arc].room
    }

    #[inline]
    pub(crate) fn push(&mut self, arc: usize, amount: W) {
        let Arc { mate, room, .. } = &mut self.arcs[arc];
        *room -= amount;
        let mate = *mate as usize;
        self.arcs[mate].room += amount;
    }
}

/// A counting sort. Each entry is the higher end, and twice the pair's position plus one if its
/// tail is the higher end.
fn file_by_lower_end(
    nodes: usize,
    ends: impl Iterator<Item = (u32, u32)> + Clone,
) -> (Vec<u32>, Vec<(u32, u32)>) {
    let mut start = vec![0; nodes + 2];
    for (tail, head) in ends.clone().filter(|(tail, head)| tail != head) {
        start[tail.min(head) as usize + 2] += 1;
    }
    accumulate(&mut start);
    let mut filed = vec![(0, 0); start[nodes + 1] as usize];
    for (position, (tail, head)) in ends.enumerate().filter(|(_, (tail, head))| tail != head) {
        let next = &mut start[tail.min(head) as usize + 1];
        filed[*next as usize] = (tail.max(head), 2 * position as u32 + u32::from(tail > head));
        *next += 1;
    }
    (start, filed)
}

fn accumulate(counts: &mut [u32]) {
    for i in 1..counts.len() {
        counts[i] += counts[i - 1];
    }
}
