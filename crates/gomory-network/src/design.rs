//! The answer: capacities, and the cuts that explain them.

use std::convert::Infallible;

use crate::Requirement;

/// The outcome of a solve. No design is unbounded, since no cost is negative.
pub type Outcome = gomory_core::Outcome<Design, Shortfall, Infallible>;

/// The border of a set of nodes, whose arcs must together carry a requirement.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cut {
    /// The nodes on the smaller side, in increasing order.
    pub nodes: Vec<usize>,
    /// The largest requirement that crosses. In a directed network the cut holds the arcs that
    /// cross the same way: out of `nodes` if they include the sender, and else into them.
    pub requirement: Requirement,
    /// The positions of its arcs among [`Problem::arcs`](crate::Problem::arcs), in order.
    pub arcs: Vec<usize>,
}

/// A cut that binds.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PricedCut {
    /// The cut.
    pub cut: Cut,
    /// Its dual value: the cost that it accounts for, for each unit of its requirement.
    pub price: f64,
}

/// The proof that a requirement cannot be met.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortfall {
    /// A cut that is too small, with the pair that it parts.
    pub cut: Cut,
    /// The sum of the limits of its arcs.
    pub available: f64,
}

/// How a design was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Approach {
    /// Gomory and Hu's construction for equal costs.
    Construction,
    /// The primal method, with parametric flows.
    Primal,
    /// The dual method, with minimum cuts.
    Dual,
    /// The dual method, with cuts sought on the way to a network that works.
    Mixed,
}

/// Capacities that meet every requirement.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Design {
    pub(crate) capacities: Vec<f64>,
    pub(crate) cost: f64,
    pub(crate) bound: f64,
    pub(crate) cuts: Vec<PricedCut>,
    pub(crate) approach: Approach,
}

impl Design {
    /// The capacity of each of [`Problem::arcs`](crate::Problem::arcs), with what was installed.
    pub fn capacities(&self) -> &[f64] {
        &self.capacities
    }

    /// The cost of the capacity that is added.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The cost below which, by the prices of the cuts, there is no design.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The cuts that have a price, from the one that accounts for most of the cost.
    pub fn cuts(&self) -> &[PricedCut] {
        &self.cuts
    }

    /// How it was found.
    pub fn approach(&self) -> Approach {
        self.approach
    }
}
