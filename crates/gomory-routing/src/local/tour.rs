//! One route under search, which may break its limits at a price.

use std::ops::Range;

use super::map::{Kind, Map};
use super::span::{Span, positive};
use crate::DEPOT;
use crate::problem::NO_LEG;

/// The prices of a unit of load above the capacity, and of a unit of lateness.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalties {
    pub(super) load: f64,
    pub(super) time: f64,
}

impl Penalties {
    pub(super) fn times(self, factor: f64) -> Self {
        Self { load: self.load * factor, time: self.time * factor }
    }
}

/// A place in a tour, with the leg that leads to it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) place: usize,
    pub(super) distance: i64,
    time: i64,
}

#[derive(Debug, Default)]
pub(super) struct Tour {
    pub(super) kind: usize,
    /// The depot, the stops, and the depot.
    pub(super) nodes: Vec<Node>,
    pub(super) load: i64,
    pub(super) distance: i64,
    /// The legs that do not exist.
    pub(super) gaps: usize,
    /// Up to each node and from it on, the node included. Empty if time does not matter.
    pub(super) before: Vec<Span>,
    pub(super) after: Vec<Span>,
}

impl Tour {
    pub(super) fn copy_from(&mut self, other: &Self) {
        (self.kind, self.load, self.distance) = (other.kind, other.load, other.distance);
        self.gaps = other.gaps;
        self.nodes.clone_from(&other.nodes);
        self.before.clone_from(&other.before);
        self.after.clone_from(&other.after);
    }

    /// The number of stops.
    pub(super) fn len(&self) -> usize {
        self.nodes.len().saturating_sub(2)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nodes.len() <= 2
    }

    pub(super) fn stops(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.nodes.iter().skip(1).take(self.len()).map(|node| node.place)
    }

    /// Makes it visit `stops`.
    pub(super) fn set(&mut self, map: &Map<'_>, stops: &[usize]) {
        self.nodes.clear();
        self.nodes.push(Node::default());
        (self.load, self.distance, self.gaps) = (0, 0, 0);
        for &place in stops.iter().chain(&[DEPOT]) {
            self.nodes.push(Node { place, ..Node::default() });
            self.load += map.demands[place];
            self.link(map, self.nodes.len() - 1);
        }
        if map.is_timed {
            self.before.resize(self.nodes.len(), Span::default());
            self.after.resize(self.nodes.len(), Span::default());
            (self.before[0], self.after[stops.len() + 1]) = (map.spans[DEPOT], map.home);
            self.retime(map, 1, stops.len());
        }
    }

    /// Puts `stop` before the node `at`.
    pub(super) fn insert(&mut self, map: &Map<'_>, at: usize, stop: usize) {
        self.nodes.insert(at, Node { place: stop, ..Node::default() });
        self.load += map.demands[stop];
        self.link(map, at);
        self.link(map, at + 1);
        if map.is_timed {
            self.before.push(Span::default());
            self.after.insert(at, Span::default());
            self.retime(map, at, at);
        }
    }

    /// Moves the stops of the nodes `from..to` to `removed`.
    pub(super) fn remove(
        &mut self,
        map: &Map<'_>,
        from: usize,
        to: usize,
        removed: &mut Vec<usize>,
    ) {
        for node in self.nodes.drain(from..to) {
            removed.push(node.place);
            self.load -= map.demands[node.place];
            self.distance -= node.distance;
            self.gaps -= usize::from(node.distance == NO_LEG);
        }
        self.link(map, from);
        if map.is_timed {
            self.before.truncate(self.nodes.len());
            self.after.drain(from..to);
            self.retime(map, from, from - 1);
        }
    }

    /// Looks up the leg that leads to a node.
    fn link(&mut self, map: &Map<'_>, at: usize) {
        let from = self.nodes[at - 1].place;
        let node = &mut self.nodes[at];
        let distance = map.distance(from, node.place);
        self.gaps =
            self.gaps + usize::from(distance == NO_LEG) - usize::from(node.distance == NO_LEG);
        self.distance += distance - node.distance;
        node.distance = distance;
        if map.is_timed {
            node.time = map.time(from, node.place);
        }
    }

    /// Works out `before` from the node `first` on, and `after` from the node `last` back.
    fn retime(&mut self, map: &Map<'_>, first: usize, last: usize) {
        let (nodes, end) = (&self.nodes[..], self.nodes.len() - 1);
        let mut span = self.before[first - 1];
        for at in first..end {
            span = span.then(nodes[at].time, map.spans[nodes[at].place]);
            self.before[at] = span;
        }
        self.before[end] = span.then(nodes[end].time, map.home);
        span = self.after[last + 1];
        for at in (1..=last).rev() {
            span = map.spans[nodes[at].place].then(nodes[at + 1].time, span);
            self.after[at] = span;
        }
    }

    /// Those of `nodes` before which a stop may come with less than `warp`, travel aside.
    #[inline]
    pub(super) fn in_time(&self, mut nodes: Range<usize>, stop: Span, warp: i64) -> Range<usize> {
        let end = |span: Span| span.earliest + span.duration - span.warp;
        while !nodes.is_empty() && end(stop) - self.after[nodes.start].latest >= warp {
            nodes.start += 1;
        }
        while !nodes.is_empty() && end(self.before[nodes.end - 2]) - stop.latest >= warp {
            nodes.end -= 1;
        }
        nodes
    }

    pub(super) fn excess(&self, kind: &Kind) -> i64 {
        positive(self.load - kind.capacity)
    }

    #[inline]
    pub(super) fn lateness(&self, kind: &Kind) -> i64 {
        match self.before.last() {
            Some(&whole) if !self.is_empty() => kind.lateness(whole),
            _ => 0,
        }
    }

    /// Its cost with penalties, if this kind of vehicle drives it.
    #[inline]
    pub(super) fn price(&self, kind: &Kind, penalties: Penalties) -> f64 {
        if self.is_empty() {
            return 0.0;
        }
        kind.fixed
            + kind.rate * self.distance as f64
            + penalties.load * self.excess(kind) as f64
            + penalties.time * self.lateness(kind) as f64
    }
}
