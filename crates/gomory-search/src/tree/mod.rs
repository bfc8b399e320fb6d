//! Best-bound search with dives.
//!
//! Taking the node of least bound proves the optimum in the fewest nodes, but each such step jumps
//! across the tree. A dive stays near the last node, where a warm basis is cheap and solutions are
//! found. So the tree dives while the bound stays near the best, as in Achterberg (2007, chapter 6).
//!
//! On unbounded integers a dive may never end, while a solution waits near the root. So each time
//! that the depth doubles beyond a horizon, as many nodes are taken breadth first.

mod dealing;

use std::collections::BinaryHeap;

use gomory_core::{Limit, Monitor, Outcome, relative_gap, tolerance};

pub(crate) use self::dealing::Quota;
use crate::open::{Open, Place};
use crate::{Child, Options, Patience};

/// The open nodes of a minimisation, its best objective and its bound.
#[derive(Debug)]
pub struct Tree<N> {
    options: Options,
    waiting: BinaryHeap<Open<N>>,
    /// The nodes made since the last jump, newest last, each with the least bound up to it.
    dive: Vec<(Open<N>, f64)>,
    /// The node in the caller's hands.
    current: Option<Place>,
    /// The least bound among the nodes that are lent to visits.
    lent: f64,
    /// The least bound among the nodes that other trees of a crew hold.
    elsewhere: f64,
    /// The depth beyond which a dive seems endless.
    pub(crate) horizon: usize,
    sweep: Sweep,
    /// The depth of the last node handed out, and its serial number.
    depth: usize,
    serial: u64,
    best: Option<f64>,
    /// The least bound among nodes that were dropped within the gap or abandoned.
    dropped: f64,
    /// Why a node was abandoned or the search was stopped.
    stop: Option<Limit>,
    patience: Patience,
    /// The nodes beyond the horizon since the best objective and the bound were last these.
    endless: (u64, Option<f64>, f64),
    bytes: usize,
    made: u64,
    nodes: u64,
    settled: f64,
}

/// A node that is out of the tree, with what has been found in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loan {
    pub(crate) place: Place,
    pub(crate) serial: u64,
    pub(crate) best: Option<f64>,
    pub(crate) discarded: f64,
    pub(crate) abandoned: Option<Limit>,
    // The rest of the tree, when the node left it: first the global bound without the node.
    pub(crate) others: f64,
    pub(crate) nodes: u64,
    pub(crate) open_count: usize,
    pub(crate) settled_share: f64,
}

/// The latest breadth-first sweep.
#[derive(Debug, Default)]
struct Sweep {
    /// The nodes that it may still take.
    left: usize,
    /// The depth that set it off.
    depth: usize,
    /// The least open bound at its start, which holds throughout.
    bound: f64,
}

impl<N> Tree<N> {
    /// A tree with one open node.
    pub fn new(root: N, options: Options) -> Self {
        let place = Place { bound: f64::NEG_INFINITY, depth: 0, weight: 1.0, trail: 0 };
        let root = Open { node: root, place, bytes: 0, rank: place.bound, serial: 1 };
        Self { waiting: BinaryHeap::from([root]), made: 1, ..Self::empty(options) }
    }

    fn empty(options: Options) -> Self {
        Self {
            patience: Patience::new(options.patience),
            options,
            waiting: BinaryHeap::new(),
            dive: Vec::new(),
            current: None,
            depth: 0,
            serial: 0,
            best: None,
            dropped: f64::INFINITY,
            lent: f64::INFINITY,
            elsewhere: f64::INFINITY,
            horizon: usize::MAX,
            sweep: Sweep::default(),
            stop: None,
            endless: (0, None, f64::NEG_INFINITY),
            bytes: 0,
            made: 0,
            nodes: 0,
            settled: 0.0,
        }
    }

    /// Settles the current node unless it was split or abandoned, reports progress, and hands out
    /// the next. Gives `None` when no node is left or a limit is reached.
    pub fn next(&mut self, monitor: &mut Monitor<'_>) -> Option<N> {
        self.settle();
        debug_assert!(!self.nodes.is_power_of_two() || self.is_consistent());
        loop {
            let open = self.select()?;
            self.current = Some(open.place);
            if !self.raise(open.place.bound) {
                self.bytes -= open.bytes;
                continue;
            }
            if let Err(stop) = self.admit(open.place, monitor) {
                self.stop = Some(stop);
                self.current = None;
                self.waiting.push(open);
                return None;
            }
            self.bytes -= open.bytes;
            self.nodes += 1;
            monitor.stats_mut().nodes += 1;
            (self.depth, self.serial) = (open.place.depth, open.serial);
            return Some(open.node);
        }
    }

    /// Gives the current node a proven bound, and says whether it is still worth searching.
    ///
    /// If it is not, the node is settled.
    pub fn raise(&mut self, bound: f64) -> bool {
        let Some(place) = &mut self.current else { return false };
        place.bound = place.bound.max(bound);
        let Some(left) = self.options.prune(self.best, place.bound) else { return true };
        self.dropped = self.dropped.min(left);
        self.settle();
        false
    }

    /// Replaces the current node by children that cover it. The first is searched first.
    pub fn branch(
        &mut self,
        children: impl IntoIterator<Item = Child<N>, IntoIter: DoubleEndedIterator>,
        monitor: &mut Monitor<'_>,
    ) {
        let Some(parent) = self.current else { return };
        let first = self.dive.len();
        for Child { node, bound, bytes, trail } in children.into_iter().rev() {
            let (bound, trail) = (parent.bound.max(bound), parent.trail.saturating_add(trail));
            let place = Place { bound, depth: parent.depth + 1, trail, ..parent };
            let rank = if self.sweep.left > 0 { place.depth as f64 } else { bound };
            let least = self.least_in_dive().min(place.bound);
            let bytes = bytes.min(usize::MAX - self.bytes);
            self.made += 1;
            self.bytes += bytes;
            self.dive.push((Open { node, place, bytes, rank, serial: self.made }, least));
        }
        let count = self.dive.len() - first;
        if count > 0 {
            self.current = None;
            self.dive[first..].iter_mut().for_each(|(open, _)| open.place.weight /= count as f64);
        }
        monitor.stats_mut().branchings += u64::from(count > 1);
    }

    /// Gives up the current node without settling it. Its bound stays in the global bound.
    pub fn abandon(&mut self, reason: Limit) {
        if let Some(place) = self.current.take() {
            self.dropped = self.dropped.min(self.options.round_up(place.bound));
            self.stop = Some(reason);
        }
    }

    /// Tells of a solution, and says whether it is the best so far.
    pub fn improve(&mut self, objective: f64) -> bool {
        let better = objective.is_finite() && self.best.is_none_or(|best| objective < best);
        if better {
            self.best = Some(objective);
        }
        better
    }

    /// The objective of the best solution.
    #[doc(alias = "incumbent")]
    pub fn best(&self) -> Option<f64> {
        self.best
    }

    /// The bound from which on a node holds nothing better than the best solution.
    pub fn cutoff(&self) -> f64 {
        self.best.map_or(f64::INFINITY, |best| self.options.cutoff(best))
    }

    /// The objective that no solution can beat: infinite if the tree is exhausted without one.
    #[doc(alias = "dual bound")]
    pub fn bound(&self) -> f64 {
        let current = self.current.map_or(f64::INFINITY, |place| place.bound);
        let open = self.options.round_up(self.least_open().min(current));
        open.min(self.dropped).min(self.best.unwrap_or(f64::INFINITY))
    }

    /// The number of nodes handed out.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The number of nodes that wait.
    pub fn open_count(&self) -> usize {
        self.waiting.len() + self.dive.len()
    }

    /// The depth of the last node handed out. The root's is 0.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// A rough measure of the share of the tree that is settled, from 0 to 1.
    pub fn settled_share(&self) -> f64 {
        self.settled.min(1.0)
    }

    /// Why the search has no proof, or `None` if the gap is closed or the tree is exhausted.
    pub fn limit(&self) -> Option<Limit> {
        let bound = self.bound();
        let proven = bound >= self.cutoff() || self.options.is_within_gap(self.best, bound);
        (!proven).then(|| self.stop.unwrap_or(Limit::Work))
    }

    /// What has been proven, given the solution last passed to [`improve`](Self::improve), and the
    /// proof to return if the tree was exhausted without one.
    pub fn outcome<S, P, R>(&self, best: Option<S>, exhausted: P) -> Outcome<S, P, R> {
        let bound = self.options.sense.sign() * self.bound();
        match (best, self.limit()) {
            (Some(best), None) => Outcome::Optimal(best),
            (Some(best), Some(_)) => Outcome::Feasible { best, bound },
            (None, None) if self.best.is_none() => Outcome::Infeasible(exhausted),
            (None, reason) => Outcome::Stopped { reason: reason.unwrap_or(Limit::Work), bound },
        }
    }

    /// Lends the current node out, so that another can be taken.
    pub(crate) fn lend(&mut self) -> Loan {
        debug_assert!(self.current.is_some());
        let place = self.current.take().unwrap_or_default();
        let others = self.bound();
        self.lent = self.lent.min(place.bound);
        Loan {
            place,
            serial: self.serial,
            best: self.best,
            discarded: f64::INFINITY,
            abandoned: None,
            others,
            nodes: self.nodes,
            open_count: self.open_count(),
            settled_share: self.settled_share(),
        }
    }

    /// Makes a lent node the current one, and says whether it is still worth searching. All must
    /// come back before the tree is asked anything.
    pub(crate) fn take_back(&mut self, loan: Loan) -> bool {
        debug_assert!(self.current.is_none(), "the node before is settled, split or abandoned");
        (self.current, self.lent) = (Some(loan.place), f64::INFINITY);
        self.dropped = self.dropped.min(self.options.round_up(loan.discarded));
        self.improve(loan.best.unwrap_or(f64::INFINITY));
        self.raise(loan.place.bound)
    }

    fn settle(&mut self) {
        self.settled += self.current.take().map_or(0.0, |place| place.weight);
    }

    fn least_in_dive(&self) -> f64 {
        self.dive.last().map_or(f64::INFINITY, |(_, least)| *least)
    }

    fn least_open(&self) -> f64 {
        let least = |open: &Open<N>| if self.sweep.left > 0 { self.sweep.bound } else { open.rank };
        let out = self.lent.min(self.elsewhere);
        self.waiting.peek().map_or(f64::INFINITY, least).min(self.least_in_dive()).min(out)
    }

    /// The newest node of the dive if that may go on, or else the node of least rank.
    fn select(&mut self) -> Option<Open<N>> {
        if self.sweep.left > 0 {
            self.sweep.left -= 1;
            if self.sweep.left == 0 || self.bytes >= self.options.memory {
                self.sweep.left = 0;
                self.rank_by(|place| place.bound);
            }
        } else if self.depth > self.horizon.max(2 * self.sweep.depth) {
            self.sweep = Sweep { left: self.depth, depth: self.depth, bound: self.least_open() };
            self.rank_by(|place| place.depth as f64);
        } else if self.dive.last().is_some_and(|(open, _)| self.keeps_diving(open.place)) {
            return self.dive.pop().map(|(open, _)| open);
        }
        self.waiting.extend(self.dive.drain(..).map(|(open, _)| open));
        self.waiting.pop()
    }

    fn rank_by(&mut self, rank: impl Fn(Place) -> f64) {
        let all = self.waiting.drain().chain(self.dive.drain(..).map(|(open, _)| open));
        self.waiting = all.map(|open| Open { rank: rank(open.place), ..open }).collect();
    }

    fn keeps_diving(&self, next: Place) -> bool {
        if self.bytes >= self.options.memory {
            return true;
        }
        let least = self.least_open();
        if self.best.is_none() {
            // With no cutoff to measure by, go down or sideways but never back up.
            return next.bound <= least || (self.options.dive > 0.0 && next.depth >= self.depth);
        }
        let cutoff = self.cutoff();
        next.bound <= least
            || next.bound >= cutoff
            || next.bound - least <= self.options.dive * (cutoff - least)
    }

    /// Reports progress, and says why the node at `place` may not be searched, if it may not.
    fn admit(&mut self, place: Place, monitor: &mut Monitor<'_>) -> Result<(), Limit> {
        let (bound, shown) = (self.bound(), |value: f64| self.options.sense.sign() * value);
        let known = bound.is_finite().then(|| shown(bound));
        if self.options.report {
            monitor.report("searching the tree", self.best.map(shown), known)?;
        } else {
            monitor.check()?;
        }
        if place.depth > self.horizon {
            let (count, best, before) = self.endless;
            let has_moved = best != self.best || relative_gap(bound, before) > tolerance::GAP;
            self.endless =
                if has_moved { (1, self.best, bound) } else { (count + 1, best, before) };
        }
        if self.nodes >= self.options.node_limit
            || self.patience.is_spent(self.nodes, self.best, bound)
            || self.endless.0 > self.options.dive_limit
        {
            Err(Limit::Work)
        } else if self.bytes.saturating_add(place.trail) > self.options.most_memory() {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    /// Whether the books agree with the open nodes: their bytes, their bounds and their shares.
    fn is_consistent(&self) -> bool {
        let open = || self.waiting.iter().chain(self.dive.iter().map(|(open, _)| open));
        let least = self.least_open();
        open().map(|open| open.bytes).sum::<usize>() == self.bytes
            && open().all(|open| open.place.bound >= least)
            && open().map(|open| open.place.weight).sum::<f64>() + self.settled
                <= 1.0 + tolerance::CHECK
    }
}
