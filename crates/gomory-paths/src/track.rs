//! A resource of which less is better, in a form that reads alike from both ends.
//!
//! A backward label holds `total` less the latest amount from which the sink can be reached. So it
//! grows along its path, waits at its own windows, and fits a forward label if the two add up to
//! `total` at most.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::Network;
use crate::{BACKWARD, FORWARD, Graph, NONE, Resource};

#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(crate) uses: Vec<f64>,
    /// For each direction and vertex, the least and the greatest amount.
    pub(crate) windows: [Vec<[f64; 2]>; 2],
    pub(crate) total: f64,
    slack: f64,
}

impl Track {
    pub(crate) fn of(resource: &Resource, graph: &Graph, network: &Network) -> Self {
        let slack = resource.slack();
        let window = |vertex: usize| {
            let is_end = vertex == network.ends[BACKWARD];
            let window = resource.window(if is_end { graph.sink } else { vertex }, is_end, slack);
            let is_start = vertex == graph.source;
            [if is_start { resource.first(vertex) } else { window.lower }, window.upper]
        };
        Self::new(resource.uses.clone(), (0..network.items.len()).map(window).collect(), slack)
    }

    /// Counts the visits to items, half on the way in and half on the way out.
    pub(crate) fn of_visits(network: &Network, items: usize) -> Self {
        let half = |vertex: u32| if network.items[vertex as usize] == NONE { 0.0 } else { 0.5 };
        let uses = network.arcs.iter().map(|&[tail, head]| half(tail) + half(head)).collect();
        Self::new(uses, vec![[0.0, items as f64]; network.items.len()], 0.0)
    }

    /// One that nothing uses.
    pub(crate) fn idle(network: &Network) -> Self {
        Self::new(vec![0.0; network.arcs.len()], vec![[0.0; 2]; network.items.len()], 0.0)
    }

    fn new(uses: Vec<f64>, forward: Vec<[f64; 2]>, slack: f64) -> Self {
        let limits = forward.iter().map(|window| window[1]).filter(|limit| limit.is_finite());
        let total = limits.reduce(f64::max).unwrap_or(0.0);
        let backward =
            forward.iter().map(|[lower, upper]| [total - upper, total - lower]).collect();
        Self { uses, windows: [forward, backward], total, slack }
    }

    pub(crate) fn never_falls(&self) -> bool {
        self.uses.iter().all(|&used| used >= 0.0)
    }

    /// Whether labels can be put in order by it.
    pub(crate) fn can_lead(&self, source: usize) -> bool {
        let has_limit = self.windows[FORWARD].iter().any(|window| window[1].is_finite());
        let range = self.total - self.windows[FORWARD][source][0];
        has_limit && range > 0.0 && self.never_falls() && self.uses.iter().any(|&used| used > 0.0)
    }

    /// Uses that are the same both ways and give each round trip the same sum, if only that sum
    /// matters. They exist if the two directions of each arc differ by a potential.
    pub(crate) fn evened(&self, network: &Network, reverse: &[u32]) -> Option<Vec<f64>> {
        let ([source, sink], windows) = (network.ends, &self.windows[FORWARD]);
        let is_plain = windows.iter().all(|&[lower, upper]| lower <= 0.0 && upper == self.total);
        if !is_plain || windows[source][0] != 0.0 || !self.never_falls() {
            return None;
        }
        let back = |arc: usize| self.uses[reverse[arc] as usize];
        let mut potentials = vec![None; windows.len()];
        (potentials[source], potentials[sink]) = (Some(0.0), Some(0.0));
        let mut stack = vec![(source, 0.0)];
        while let Some((vertex, own)) = stack.pop() {
            for arc in network.leaving[FORWARD].of(vertex).iter().map(|&arc| arc as usize) {
                let (head, next) =
                    (network.arcs[arc][1] as usize, own + self.uses[arc] - back(arc));
                match potentials[head].replace(next) {
                    None => stack.push((head, next)),
                    Some(known) if (known - next).abs() * windows.len() as f64 <= self.slack => {}
                    Some(_) => return None,
                }
            }
        }
        Some((0..self.uses.len()).map(|arc| 0.5 * (self.uses[arc] + back(arc))).collect())
    }

    /// Narrows the windows to what a whole path allows, and marks the arcs that none can use.
    pub(crate) fn tighten(&mut self, network: &Network, usable: &mut [bool]) {
        let least = [FORWARD, BACKWARD].map(|side| {
            if self.never_falls() {
                return self.earliest(network, side, usable);
            }
            let opening =
                |&[lower, upper]: &[f64; 2]| if lower <= upper { lower } else { f64::NAN };
            self.windows[side].iter().map(opening).collect()
        });
        for (arc, &[tail, head]) in network.arcs.iter().enumerate() {
            let around = least[FORWARD][tail as usize] + least[BACKWARD][head as usize];
            usable[arc] &= around + self.uses[arc] <= self.total;
        }
        for (windows, opposite) in self.windows.iter_mut().zip(least.iter().rev()) {
            for (window, rest) in windows.iter_mut().zip(opposite) {
                window[1] = window[1].min(self.total - rest);
            }
        }
    }

    /// The least amount with which each vertex can be reached, by Dijkstra's method.
    fn earliest(&self, network: &Network, side: usize, usable: &[bool]) -> Vec<f64> {
        let rank = |amount: f64| Reverse(rank(amount));
        let (windows, root) = (&self.windows[side], network.ends[side]);
        let (mut least, mut heap) = (vec![f64::INFINITY; windows.len()], BinaryHeap::new());
        if windows[root][0] <= windows[root][1] {
            least[root] = windows[root][0];
            heap.push((rank(least[root]), root));
        }
        while let Some((then, vertex)) = heap.pop() {
            if then != rank(least[vertex]) {
                continue;
            }
            for arc in network.leaving[side].of(vertex).iter().map(|&arc| arc as usize) {
                let next = network.arcs[arc][1 - side] as usize;
                let amount = (least[vertex] + self.uses[arc]).max(windows[next][0]);
                if usable[arc] && amount <= windows[next][1] && amount < least[next] {
                    least[next] = amount;
                    heap.push((rank(amount), next));
                }
            }
        }
        least
    }
}

/// A whole number in the order of the floats.
pub(crate) fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
