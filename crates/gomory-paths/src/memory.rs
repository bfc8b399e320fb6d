//! The items that a path remembers at each vertex: its ng-neighbourhood.

use crate::network::Network;
use crate::{BACKWARD, Error, FORWARD, NONE};

/// The items that a vertex remembers at first, with its own.
const NEIGHBOURS: usize = 8;
/// The most words in the table.
const MOST_WORDS: usize = 1 << 26;

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    /// The bit of each vertex's item. An item that no path can meet twice has none.
    pub(crate) bits: Vec<u32>,
    /// The number of bits, and of words that hold them.
    pub(crate) count: usize,
    pub(crate) words: usize,
    masks: Vec<u64>,
}

impl Memory {
    pub(crate) fn new(network: &Network, costs: &[f64]) -> Result<Self, Error> {
        let (vertices, is_cyclic) = (network.items.len(), network.order.is_none());
        let (mut bits, mut count) = (vec![NONE; vertices], 0);
        for (vertex, &item) in network.items.iter().enumerate().filter(|it| *it.1 != NONE) {
            let serving = network.serving(item as usize);
            if bits[vertex] == NONE && (is_cyclic || serving.len() > 1) {
                serving.iter().for_each(|&other| bits[other as usize] = count as u32);
                count += 1;
            }
        }
        let words = usize::div_ceil(count, 64);
        if words.saturating_mul(vertices) > MOST_WORDS {
            return Err(Error::TooLarge);
        }
        let mut memory = Self { bits, count, words, masks: vec![0; words * vertices] };
        for vertex in 0..vertices {
            if memory.bits[vertex] != NONE {
                memory.add(vertex, memory.bits[vertex]);
            }
            if is_cyclic && memory.bits[vertex] == NONE {
                memory.masks[vertex * words..][..words].fill(!0);
            } else if is_cyclic {
                memory.add_nearest(network, costs, vertex);
            }
        }
        Ok(memory)
    }

    /// Neighbours are those of the cheapest arcs, and first those that a path can go to and come from.
    fn add_nearest(&mut self, network: &Network, costs: &[f64], vertex: usize) {
        let mut near = Vec::new();
        for side in [FORWARD, BACKWARD] {
            for &arc in network.leaving[side].of(vertex) {
                let bit = self.bits[network.arcs[arc as usize][1 - side] as usize];
                near.extend((bit != NONE).then_some((bit, side, costs[arc as usize])));
            }
        }
        near.sort_by_key(|&(bit, side, _)| (bit, side));
        let rank = |arcs: &[(u32, usize, f64)]| {
            let cost = arcs.iter().fold(f64::INFINITY, |least, arc| least.min(arc.2));
            (arcs[0].1 == arcs[arcs.len() - 1].1, cost, arcs[0].0)
        };
        let mut ranked: Vec<_> = near.chunk_by(|one, other| one.0 == other.0).map(rank).collect();
        ranked.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        ranked.iter().take(NEIGHBOURS - 1).for_each(|near| self.add(vertex, near.2));
    }

    #[inline(always)]
    pub(crate) fn mask(&self, vertex: usize) -> &[u64] {
        &self.masks[vertex * self.words..][..self.words]
    }

    fn add(&mut self, vertex: usize, bit: u32) {
        self.masks[vertex * self.words + bit as usize / 64] |= 1 << (bit % 64);
    }

    /// Each return to an item along `vertices`: its bit, and the vertices between the two visits.
    pub(crate) fn cycles<'a>(&self, vertices: &'a [usize]) -> Vec<(u32, &'a [usize])> {
        let visits = vertices.iter().enumerate().map(|(place, &at)| (self.bits[at], place));
        let mut visits: Vec<_> = visits.filter(|visit| visit.0 != NONE).collect();
        visits.sort_unstable();
        let returns = visits.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        returns.map(|pair| (pair[0].0, &vertices[pair[0].1 + 1..pair[1].1])).collect()
    }

    /// Whether each return along `vertices` is to an item that was forgotten.
    pub(crate) fn allows(&self, vertices: &[usize]) -> bool {
        let is_forgotten = |&(bit, between): &(u32, &[usize])| {
            between.iter().any(|&vertex| !holds(self.mask(vertex), bit))
        };
        self.cycles(vertices).iter().all(is_forgotten)
    }

    /// Forbids each cycle along `vertices` that no vertex needs more than `most` neighbours for, as
    /// Roberti and Mingozzi (2014) do. Says whether any was.
    pub(crate) fn widen(&mut self, vertices: &[usize], most: usize) -> bool {
        let mut is_wider = false;
        for (bit, between) in self.cycles(vertices) {
            let lacking = between.iter().filter(|&&vertex| !holds(self.mask(vertex), bit));
            let lacking: Vec<usize> = lacking.copied().collect();
            let size = |vertex| self.mask(vertex).iter().map(|it| it.count_ones()).sum::<u32>();
            if lacking.iter().all(|&vertex| (size(vertex) as usize) < most) {
                is_wider |= !lacking.is_empty();
                lacking.into_iter().for_each(|vertex| self.add(vertex, bit));
            }
        }
        is_wider
    }
}

/// Whether a set of items holds a bit, which may be none.
#[inline(always)]
pub(crate) fn holds(set: &[u64], bit: u32) -> bool {
    bit != NONE && set[bit as usize / 64] >> (bit % 64) & 1 == 1
}
