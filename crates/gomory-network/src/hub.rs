//! Ties to one hub, which settle most requirements by short flows.
//!
//! Two nodes that need a flow may lie far apart. But if one can send that much to the hub, and the
//! other receive it from there, they have it. And a flow to the hub may end at any node that is
//! already tied to it. So nodes are tied in the order of their largest requirements, each to its
//! nearest forerunners. No requirement asks for such a tie, and one that fails without a short cut
//! leaves its node apart, to the tests of the requirements themselves.

use crate::Requirement;
use crate::dominant::scatter;

/// The place of a node that is not tied.
const APART: u32 = u32::MAX;

/// A flow between a node and those tied before it.
#[derive(Clone, Copy)]
pub(crate) struct Tie {
    pub(crate) node: usize,
    pub(crate) amount: f64,
    /// Whether it runs from the hub to the node.
    pub(crate) inward: bool,
}

pub(crate) struct Hub {
    /// From the largest down.
    pub(crate) ties: Vec<Tie>,
    /// For each way, 0 for the hub and one more than the number of its tie for any other node.
    places: Vec<Vec<u32>>,
    /// How often a node has come apart. An older flow may end at such a node.
    pub(crate) losses: u64,
}

impl Hub {
    /// `dominant` is sorted from the largest down.
    pub(crate) fn new(nodes: usize, dominant: &[Requirement], directed: bool) -> Self {
        let mut places = vec![vec![APART; nodes]; 1 + usize::from(directed)];
        for places in &mut places {
            dominant.iter().take(1).for_each(|largest| places[largest.from] = 0);
        }
        let mut ties = Vec::new();
        for pair in dominant {
            for (node, inward) in [(pair.from, false), (pair.to, directed)] {
                if std::mem::replace(&mut places[usize::from(inward)][node], 0) == APART {
                    ties.push(Tie { node, amount: pair.amount, inward });
                }
            }
        }
        for run in ties.chunk_by_mut(|a, b| a.amount == b.amount) {
            run.sort_unstable_by_key(|tie| (scatter(tie.node), tie.inward));
        }
        let mut hub = Self { ties, places, losses: 0 };
        (0..hub.ties.len()).for_each(|tie| hub.settle(tie, true));
        hub
    }

    /// Says of each node whether the flow of a tie may end there.
    pub(crate) fn ends(&self, tie: usize) -> impl Fn(usize) -> bool + Copy {
        let places = &self.places[usize::from(self.ties[tie].inward)][..];
        move |node| places[node] <= tie as u32
    }

    pub(crate) fn settle(&mut self, tie: usize, holds: bool) {
        let Tie { node, inward, .. } = self.ties[tie];
        let place = &mut self.places[usize::from(inward)][node];
        self.losses += u64::from(!holds && *place != APART);
        *place = if holds { tie as u32 + 1 } else { APART };
    }

    /// Whether the ties carry what any requirement from one node, and to the other, asks.
    pub(crate) fn joins(&self, from: usize, to: usize) -> bool {
        self.places[0][from] != APART && self.places[self.places.len() - 1][to] != APART
    }
}
