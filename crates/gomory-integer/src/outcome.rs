//! What a solve returns.

use gomory_core::check::Violation;
use gomory_core::{Col, Farkas, IdVec, ModelError, Ray};

/// The end of a solve: a [`Solution`], a [`Proof`] that there is none, or an [`Unbounded`] ray.
pub type Outcome = gomory_core::Outcome<Solution, Proof, Unbounded>;

/// Values that satisfy the original rows with every integer column rounded exactly.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) values: IdVec<Col, f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) proof: Proof,
}

impl Solution {
    /// The objective, constant included.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each column.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.values
    }

    /// The objective that no solution can beat, if one is known. That of an optimal solution lies
    /// within the gap of its objective.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// What the bound rests on: [`Proof::Cuts`] or [`Proof::Tree`].
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

/// What a bound, or a claim that there is no solution, rests on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Proof {
    /// The model has no solution even in fractions, as these checked weights on its rows show.
    Farkas(Farkas),
    /// Reductions and cuts, with no branching.
    Cuts,
    /// A search tree.
    Tree,
    /// A search for solutions better than the [cutoff](crate::Options::cutoff) by more than the
    /// gap. Worse ones may exist.
    Cutoff,
}

/// A solution, and a direction in which it improves for ever.
///
/// The data are rational, so some multiple of the direction leads to further integer solutions.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unbounded {
    pub(crate) point: IdVec<Col, f64>,
    pub(crate) ray: Ray,
}

impl Unbounded {
    /// The solution, whose integer columns are rounded.
    pub fn point(&self) -> &IdVec<Col, f64> {
        &self.point
    }

    /// The direction.
    pub fn ray(&self) -> &Ray {
        &self.ray
    }
}

/// Why a solve has no outcome.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model states no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// One of Gomory's pure algorithms was asked for, and the model does not fit it.
    #[error("the pure cutting-plane methods cannot take this model: {reason}")]
    Unfit {
        /// What is in the way.
        reason: String,
    },
    /// A start does not give one number for each column.
    #[error("the start must give one finite number for each of the {columns} columns")]
    Start {
        /// The number of columns.
        columns: usize,
    },
    /// An oracle gave a row that cannot be used.
    #[error("an oracle's row {fault}")]
    Oracle {
        /// What is wrong with it.
        fault: String,
    },
    /// The point to [audit](crate::Options::audit) is no solution.
    #[error("the optimum to audit is no solution: {0}")]
    Audit(#[source] Violation),
    /// The point to [audit](crate::Options::audit) was lost.
    #[error("the known optimum was removed by {by}")]
    Removed {
        /// The first cut or reduction that it does not satisfy.
        by: String,
    },
}
