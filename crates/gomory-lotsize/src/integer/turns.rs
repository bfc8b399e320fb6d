//! How improvement, branch and price, and branch and cut share the arithmetic steps.

/// The steps of the tree's first turn, and of its longest.
const FIRST_TURN: u64 = 100_000;
const LONGEST_TURN: u64 = 20_000_000;
/// Improvement gets this many times the tree's steps at first, and less by `DECAY` in each turn.
const FIRST_SHARE: f64 = 2.0;
const DECAY: f64 = 0.8;
/// Its least share. With `MANY` products for each period the bound is close and out of the tree's
/// reach, and the second holds.
const LEAST_SHARES: [f64; 2] = [0.1, 4.0];
const MANY: usize = 10;
/// Branch and cut takes turns too, if there are at most so many set-ups and the gap is this wide.
const SMALL: usize = 1000;
const WIDE: f64 = 0.02;
/// It waits for `DELAY` steps, unless each product has `LONG` periods: then pricing adds little.
const DELAY: u64 = 5 * LONGEST_TURN;
const LONG: usize = 5;
/// It cannot pause, so it starts with this many nodes, and again with `GROWTH` times as many.
const FIRST_NODES: u64 = 200;
const GROWTH: u64 = 4;

pub(super) struct Turns {
    items: usize,
    periods: usize,
    length: u64,
    share: f64,
    /// The steps that improvement may have taken, and those that the two trees have.
    allowed: u64,
    branched: u64,
    cut: u64,
    nodes: u64,
}

impl Turns {
    pub(super) fn new(items: usize, periods: usize) -> Self {
        let (length, share, nodes) = (FIRST_TURN, FIRST_SHARE, FIRST_NODES);
        Self { items, periods, length, share, allowed: 0, branched: 0, cut: 0, nodes }
    }

    /// Begins a turn, and returns the steps that improvement may have taken in all.
    pub(super) fn begin(&mut self) -> u64 {
        self.allowed += (self.share * self.length as f64) as u64;
        self.allowed
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    pub(super) fn tree_work(&self) -> u64 {
        self.branched + self.cut
    }

    /// A better plan makes its neighbours worth a look.
    pub(super) fn favour_improvement(&mut self) {
        self.share = self.share.max(1.0);
    }

    /// Branching cannot close a wide gap alone. Cuts see what one period's hours can hold.
    pub(super) fn wants_cuts(&self, cost: f64, bound: f64) -> bool {
        let delay = if LONG * self.items < self.periods { 0 } else { DELAY };
        let is_wide = self.items * self.periods <= SMALL && cost - bound > WIDE * cost;
        is_wide && self.cut + delay <= self.branched
    }

    /// One node of a large problem may take many turns, for which improvement is made up.
    pub(super) fn end_branching(&mut self, work: u64) {
        self.branched += work.max(self.length);
        self.end((self.share * work.saturating_sub(self.length) as f64) as u64);
    }

    pub(super) fn end_cutting(&mut self, work: u64) {
        self.cut += self.length + work;
        self.nodes = self.nodes.saturating_mul(GROWTH);
        self.end((LEAST_SHARES[0] * (self.length + work) as f64) as u64);
    }

    fn end(&mut self, owed: u64) {
        let least = LEAST_SHARES[usize::from(self.items > MANY * self.periods)];
        self.allowed += owed;
        self.share = (DECAY * self.share).max(least);
        self.length = (2 * self.length).min(LONGEST_TURN);
    }
}
