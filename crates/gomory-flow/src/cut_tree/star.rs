//! The minimum cuts between one root and all other nodes, by flows that stay local.
//!
//! Write λ(v) for the minimum cut between v and the root. If v can send c to a set of nodes that
//! all have λ ≥ c, then λ(v) ≥ c: a cut either keeps v from all of them, or one of them from the
//! root. So nodes are settled from the largest λ down, and each one settled is a sink for those
//! that follow. The sinks soon lie everywhere, and a flow ends a few arcs from where it starts.
//!
//! λ is not known beforehand, so the order comes from upper bounds: first the degree, then a trial
//! flow to every node met so far, as in Kolmogorov's ordered cuts (2022).

use std::collections::BinaryHeap;

use gomory_core::{Clock, Limit};

use crate::amount::Units;
use crate::augment::Augmenter;
use crate::network::NONE;
use crate::residual::Residual;

pub(super) struct Star<W> {
    pub(super) flows: Augmenter<W>,
    /// The node whose cut is the largest found around each node, or `NONE`. Each cut is the least
    /// side of a minimum cut, so any two are nested or disjoint.
    pub(super) owner: Vec<u32>,
    /// The capacity of that cut: a node counts as a sink for flows up to this size.
    pub(super) strength: Vec<W>,
    /// An upper bound on λ.
    bound: Vec<W>,
    /// Whether a node is a sink for trial flows.
    met: Vec<bool>,
}

/// The end of one flow.
struct Trial<W> {
    value: W,
    /// Whether the cut is the source alone.
    single: bool,
    /// Whether every sink used was strong enough, so that the value is λ.
    proven: bool,
}

impl<W: Units> Star<W> {
    /// Puts a cut around each of `terminals`, but the root. `strength` holds lower bounds on λ.
    pub(super) fn grow(
        graph: Residual<W>,
        root: u32,
        terminals: impl Iterator<Item = u32>,
        mut strength: Vec<W>,
        clock: &Clock,
    ) -> Result<Self, Limit> {
        clock.check()?;
        let degrees: Vec<W> = (0..graph.nodes() as u32).map(|node| graph.degree(node)).collect();
        strength[root as usize] = degrees[root as usize];
        let mut met: Vec<bool> = strength.iter().map(|&strength| strength > W::ZERO).collect();
        met[root as usize] = true;
        let (owner, bound) = (vec![NONE; met.len()], degrees.clone());
        let flows = Augmenter::new(graph, clock.clone());
        let mut star = Self { flows, owner, strength, bound, met };

        // Ties fall in a scattered order: on a ring, neighbours in turn would each send a flow
        // the whole way round.
        let entry = |node: u32, bound: W| (bound, degrees[node as usize], scatter(node), node);
        let others = terminals.filter(|&node| node != root);
        let mut queue: BinaryHeap<_> = others.map(|v| entry(v, degrees[v as usize])).collect();
        while let Some((key, degree, _, node)) = queue.pop() {
            if star.owner[node as usize] != NONE {
                continue;
            }
            if star.bound[node as usize] < key || !star.settle(node, degree, root)? {
                queue.push(entry(node, star.bound[node as usize]));
            }
        }
        Ok(star)
    }

    /// Finds the cut of `node`, unless a trial shows that its turn comes later.
    fn settle(&mut self, node: u32, degree: W, root: u32) -> Result<bool, Limit> {
        let bound = self.bound[node as usize];
        let mut needed = self.met[node as usize].then_some(bound);
        loop {
            let Trial { value, single, proven } = self.flow(node, degree, root, needed)?;
            let side = if single { std::slice::from_ref(&node) } else { self.flows.reached() };
            if proven {
                for &member in side {
                    self.owner[member as usize] = node;
                    self.strength[member as usize] = value;
                    self.met[member as usize] = true;
                }
                return Ok(true);
            }
            if value < bound {
                for &member in side {
                    self.bound[member as usize] = self.bound[member as usize].min(value);
                    self.met[member as usize] = true;
                }
                return Ok(false);
            }
            needed = Some(value);
        }
    }

    /// A maximum flow to the nodes of the `needed` strength, or else to all that were met.
    fn flow(
        &mut self,
        node: u32,
        degree: W,
        root: u32,
        needed: Option<W>,
    ) -> Result<Trial<W>, Limit> {
        let Self { flows, strength, met, .. } = self;
        let is_sink = |other: u32| match needed {
            Some(needed) => other == root || strength[other as usize] >= needed && other != node,
            None => met[other as usize],
        };
        let left = flows.send(&[node], is_sink, (degree, needed.unwrap_or(degree)), W::ZERO)?;
        let value = degree - left;
        let strong = |other: u32| other == root || strength[other as usize] >= value;
        let proven = flows.entered().all(|other| !is_sink(other) || strong(other));
        flows.forget(|_, _| ());
        Ok(Trial { value, single: left == W::ZERO, proven })
    }
}

/// A fixed permutation of the 32-bit numbers that spreads neighbours evenly.
pub(super) fn scatter(number: u32) -> u32 {
    number.wrapping_mul(0x9e37_79b9)
}
