//! How a tree's nodes go out to smaller trees for a round, and come back.

use gomory_core::Monitor;

use super::Tree;
use crate::open::Place;

/// The serial numbers that one hand may use in a round.
const SERIALS: u64 = 1 << 28;
/// The share of the patience that one round may use up.
const ROUNDS_OF_PATIENCE: u64 = 4;

/// Where a hand's counts began in this round, and how far they may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    nodes: [u64; 2],
    settled: f64,
    bytes: usize,
}

impl Quota {
    /// Allows nothing more, and leaves nothing to be counted.
    pub(crate) fn spent<N>(hand: &Tree<N>) -> Self {
        Self { nodes: [hand.nodes; 2], settled: hand.settled, bytes: 0 }
    }

    pub(crate) fn allows<N>(&self, hand: &Tree<N>) -> bool {
        hand.nodes < self.nodes[1] && hand.bytes < self.bytes && hand.depth <= hand.horizon
    }
}

impl<N> Tree<N> {
    /// A tree that has this one's dive. It leaves the limits on work, and reporting, to this one.
    pub(crate) fn split_off_dive(&mut self) -> Self {
        self.settle();
        let options = self.options.clone().node_limit(u64::MAX).patience(u64::MAX).report(false);
        let mut hand = Self::empty(options);
        (hand.dive, hand.depth) = (std::mem::take(&mut self.dive), std::mem::take(&mut self.depth));
        (hand.bytes, hand.horizon) = (hand.dive.iter().map(|it| it.0.bytes).sum(), self.horizon);
        self.bytes -= hand.bytes;
        hand
    }

    /// Goes on with a hand's dive. The one before waits with the other nodes.
    pub(crate) fn take_dive(&mut self, hand: &mut Self) {
        self.waiting.extend(self.dive.drain(..).map(|(open, _)| open));
        (self.dive, self.depth) = (std::mem::take(&mut hand.dive), hand.depth);
        self.bytes += std::mem::take(&mut hand.bytes);
        (self.horizon, self.elsewhere) = (hand.horizon, f64::INFINITY);
    }

    /// Takes back all but a hand's dive, and returns the number of nodes that it has searched.
    pub(crate) fn collect(&mut self, hand: &mut Self, quota: &mut Quota) -> u64 {
        hand.settle();
        for open in hand.waiting.drain() {
            (self.bytes, hand.bytes) = (self.bytes + open.bytes, hand.bytes - open.bytes);
            self.waiting.push(open);
        }
        self.improve(hand.best.unwrap_or(f64::INFINITY));
        (self.dropped, self.stop) =
            (self.dropped.min(hand.dropped), hand.stop.take().or(self.stop));
        let searched = hand.nodes - quota.nodes[0];
        (self.nodes, self.made) = (self.nodes + searched, self.made.max(hand.made));
        self.settled += hand.settled - quota.settled;
        *quota = Quota::spent(hand);
        searched
    }

    /// Gives each hand up to `each` of the best nodes, unless this tree should be searched alone.
    pub(crate) fn deal(
        &mut self,
        hands: &mut [&mut Self],
        each: u64,
        monitor: &mut Monitor<'_>,
    ) -> Option<Quota> {
        let count = hands.len() as u64;
        self.elsewhere =
            hands.iter().map(|hand| hand.least_in_dive()).fold(f64::INFINITY, f64::min);
        let bytes = hands.iter().fold(self.bytes, |sum, hand| sum.saturating_add(hand.bytes));
        let room = self.options.memory.saturating_sub(bytes);
        let nodes = self.options.node_limit.saturating_sub(self.nodes) / count;
        let nodes = nodes.min(self.options.patience / (ROUNDS_OF_PATIENCE * count));
        let is_usual = self.sweep.left == 0 && hands.iter().all(|hand| hand.depth <= hand.horizon);
        if !is_usual || nodes == 0 || room <= bytes / 4 || self.limit().is_none() {
            return None;
        }
        self.admit(Place::default(), monitor).ok()?;
        let least = self.least_open();
        // There and back again, so that no hand always has the better node.
        let turns = (0..hands.len()).chain((0..hands.len()).rev()).cycle();
        for turn in turns.take((each * count) as usize) {
            let Some(open) = self.waiting.pop() else { break };
            (self.bytes, hands[turn].bytes) =
                (self.bytes - open.bytes, hands[turn].bytes + open.bytes);
            hands[turn].waiting.push(open);
        }
        for (at, hand) in hands.iter_mut().enumerate() {
            (hand.best, hand.dropped, hand.elsewhere) = (self.best, self.dropped, least);
            (hand.nodes, hand.settled) = (self.nodes, self.settled);
            hand.made = self.made + at as u64 * SERIALS;
        }
        let held = hands.iter().map(|hand| hand.bytes).max().unwrap_or(0);
        hands.iter().any(|hand| hand.open_count() > 0).then_some(Quota {
            nodes: [self.nodes, self.nodes + nodes.min(SERIALS / 2)],
            settled: self.settled,
            bytes: held + 1 + room / hands.len(),
        })
    }
}
