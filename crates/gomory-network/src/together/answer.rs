//! The answer: capacities with each pair's paths, or the links that hold the traffic back.

use std::convert::Infallible;

use crate::Requirement;

/// The outcome of a solve. No design is unbounded, since no cost is negative.
pub type Outcome = gomory_core::Outcome<Design, Shortage, Infallible>;

/// One way that some of a pair's traffic takes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Path {
    /// The nodes from the sender to the receiver.
    pub nodes: Vec<usize>,
    /// The positions among [`Problem::arcs`](crate::Problem::arcs) of what lies between them.
    pub arcs: Vec<usize>,
    /// The traffic.
    pub flow: f64,
}

/// A pair's traffic, and the ways that it takes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Routed {
    /// The sum of the pair's requirements: of both directions, unless the network is directed.
    pub traffic: Requirement,
    /// Its paths, from the busiest down.
    pub paths: Vec<Path>,
}

/// What one of [`Problem::arcs`](crate::Problem::arcs) has and carries.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Built {
    /// Its capacity, with what was installed.
    pub capacity: f64,
    /// The traffic on it.
    pub load: f64,
    /// How many of each of its link's modules are bought. Empty if its capacity is continuous.
    pub modules: Vec<u64>,
    /// The cost of the capacity that is added.
    pub cost: f64,
    /// What one more unit of capacity is worth in the linear program. The prices prove its bound.
    pub price: f64,
}

/// Capacities that carry all traffic at once.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Design {
    pub(super) arcs: Vec<Built>,
    pub(super) pairs: Vec<Routed>,
    pub(super) routing_cost: f64,
    pub(super) bound: f64,
}

impl Design {
    /// Each of [`Problem::arcs`](crate::Problem::arcs).
    pub fn arcs(&self) -> &[Built] {
        &self.arcs
    }

    /// The pairs that have traffic, in the order of their first requirements.
    pub fn pairs(&self) -> &[Routed] {
        &self.pairs
    }

    /// The cost of the capacity that is added.
    pub fn capacity_cost(&self) -> f64 {
        self.arcs.iter().fold(0.0, |sum, arc| sum + arc.cost)
    }

    /// The cost of carrying the traffic.
    pub fn routing_cost(&self) -> f64 {
        self.routing_cost
    }

    /// The sum of both.
    pub fn cost(&self) -> f64 {
        self.capacity_cost() + self.routing_cost
    }

    /// The cost below which there is no design.
    pub fn bound(&self) -> f64 {
        self.bound
    }
}

/// An arc that holds traffic back.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Bottleneck {
    /// Its position among [`Problem::arcs`](crate::Problem::arcs).
    pub arc: usize,
    /// The most capacity that it can have.
    pub capacity: f64,
    /// The further traffic that a unit more would let through, at most.
    pub price: f64,
}

/// The proof that not all traffic can be carried.
///
/// With the prices as lengths, and no distance above 1, the traffic times its distance exceeds the
/// capacity times its price by `amount`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortage {
    /// The least traffic that is left over.
    pub amount: f64,
    /// The arcs that have a price. A pair that no links join needs none.
    pub bottlenecks: Vec<Bottleneck>,
    /// What each pair leaves over, in one routing that carries the most.
    pub left_over: Vec<Requirement>,
}
