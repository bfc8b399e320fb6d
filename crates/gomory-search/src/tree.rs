//! Best-bound search with dives.
//!
//! Taking the node of least bound proves the optimum in the fewest nodes, but each such step jumps
//! across the tree. A dive stays near the last node, where a warm basis is cheap and solutions are
//! found. So the tree dives while the bound stays near the best, as in Achterberg (2007, chapter 6).

use std::collections::BinaryHeap;

use gomory_core::{Limit, Monitor, Outcome, relative_gap};

use crate::open::{Open, Place};
use crate::{Child, Options};

/// The open nodes of a minimisation, its best objective and its bound.
#[derive(Debug)]
pub struct Tree<N> {
    options: Options,
    waiting: BinaryHeap<Open<N>>,
    /// The nodes made since the last jump, newest last, each with the least bound up to it.
    dive: Vec<(Open<N>, f64)>,
    /// The node in the caller's hands.
    current: Option<Place>,
    /// The depth of the last node handed out.
    depth: usize,
    best: Option<f64>,
    /// The least bound among nodes that were dropped within the gap or abandoned.
    dropped: f64,
    /// Why a node was abandoned or the search was stopped.
    limit: Option<Limit>,
    bytes: usize,
    made: u64,
    nodes: u64,
    settled: f64,
}

impl<N> Tree<N> {
    /// A tree with one open node.
    pub fn new(root: N, options: Options) -> Self {
        let place = Place { bound: f64::NEG_INFINITY, depth: 0, weight: 1.0 };
        Self {
            options,
            waiting: BinaryHeap::from([Open { node: root, place, bytes: 0, serial: 0 }]),
            dive: Vec::new(),
            current: None,
            depth: 0,
            best: None,
            dropped: f64::INFINITY,
            limit: None,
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
        loop {
            let open = self.select()?;
            self.current = Some(open.place);
            if !self.raise(open.place.bound) {
                self.bytes -= open.bytes;
                continue;
            }
            if let Err(limit) = self.report(monitor) {
                self.limit = Some(limit);
                self.current = None;
                self.waiting.push(open);
                return None;
            }
            self.bytes -= open.bytes;
            self.nodes += 1;
            self.depth = open.place.depth;
            return Some(open.node);
        }
    }

    /// Gives the current node a proven bound, and says whether it is still worth searching.
    ///
    /// If it is not, the node is settled.
    pub fn raise(&mut self, bound: f64) -> bool {
        let Some(place) = &mut self.current else { return false };
        place.bound = place.bound.max(bound);
        let bound = place.bound;
        if bound < self.cutoff() {
            let rounded = self.options.round_up(bound);
            if !self.is_within_gap(rounded) {
                return true;
            }
            self.dropped = self.dropped.min(rounded);
        }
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
        for Child { node, bound, bytes } in children.into_iter().rev() {
            let place = Place { bound: parent.bound.max(bound), depth: parent.depth + 1, ..parent };
            let least = self.least_in_dive().min(place.bound);
            let bytes = bytes.min(usize::MAX - self.bytes);
            self.made += 1;
            self.bytes += bytes;
            self.dive.push((Open { node, place, bytes, serial: self.made }, least));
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
            self.limit = Some(reason);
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
    pub fn best(&self) -> Option<f64> {
        self.best
    }

    /// The bound from which on a node holds nothing better than the best solution.
    pub fn cutoff(&self) -> f64 {
        self.best.map_or(f64::INFINITY, |best| self.options.cutoff(best))
    }

    /// The objective that no solution can beat: infinite if the tree is exhausted without one.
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
        let proven = bound >= self.cutoff() || self.is_within_gap(bound);
        (!proven).then(|| self.limit.unwrap_or(Limit::Work))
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

    fn settle(&mut self) {
        self.settled += self.current.take().map_or(0.0, |place| place.weight);
    }

    fn is_within_gap(&self, bound: f64) -> bool {
        self.best.is_some_and(|best| relative_gap(best, bound) <= self.options.gap)
    }

    fn least_in_dive(&self) -> f64 {
        self.dive.last().map_or(f64::INFINITY, |(_, least)| *least)
    }

    fn least_open(&self) -> f64 {
        self.waiting.peek().map_or(f64::INFINITY, |open| open.place.bound).min(self.least_in_dive())
    }

    /// The newest node of the dive if that may go on, or else the node of least bound.
    fn select(&mut self) -> Option<Open<N>> {
        if self.dive.last().is_some_and(|(open, _)| self.keeps_diving(open.place)) {
            return self.dive.pop().map(|(open, _)| open);
        }
        self.waiting.extend(self.dive.drain(..).map(|(open, _)| open));
        self.waiting.pop()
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

    fn report(&self, monitor: &mut Monitor<'_>) -> Result<(), Limit> {
        let shown = |value: f64| self.options.sense.sign() * value;
        let bound = Some(self.bound()).filter(|bound| bound.is_finite());
        monitor.report("searching the tree", self.best.map(shown), bound.map(shown))?;
        if self.nodes < self.options.node_limit { Ok(()) } else { Err(Limit::Work) }
    }
}
