//! One form of answer for every approach.

use gomory_core::{Col, Farkas, IdVec, Ray, Row};
#[cfg(feature = "dantzig-wolfe")]
use gomory_dantzig_wolfe::model::{Structure, Summary};

use super::Approach;

/// The end of a solve.
pub type Outcome = gomory_core::Outcome<Solution, Proof, Unbounded>;

/// An outcome, and how it was reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The approach that ran last, which is never [`Approach::Auto`].
    pub approach: Approach,
    /// The decomposition that failed or stalled, if the solve went on with the whole model.
    pub abandoned: Option<Approach>,
    /// What it found.
    pub outcome: Outcome,
    /// The blocks, if the approach was Dantzig-Wolfe decomposition.
    #[cfg(feature = "dantzig-wolfe")]
    pub blocks: Option<(Structure, Summary)>,
}

impl Answer {
    pub(super) fn new(approach: Approach, outcome: Outcome) -> Self {
        Self {
            approach,
            abandoned: None,
            outcome,
            #[cfg(feature = "dantzig-wolfe")]
            blocks: None,
        }
    }
}

/// Values that were checked on the model.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(super) objective: f64,
    pub(super) values: IdVec<Col, f64>,
    pub(super) duals: Option<IdVec<Row, f64>>,
    pub(super) bound: Option<f64>,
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

    /// The price of each row, if the model was solved as a linear program.
    pub fn duals(&self) -> Option<&IdVec<Row, f64>> {
        self.duals.as_ref()
    }

    /// The value of a variable or an expression.
    #[cfg(feature = "modeling")]
    pub fn value(&self, of: impl Into<gomory_modeling::Expression>) -> f64 {
        of.into().value(&self.values)
    }

    /// The price of a row, if the model had it and was solved as a linear program.
    pub fn dual(&self, row: Row) -> Option<f64> {
        self.duals.as_ref()?.get(row.index()).copied()
    }

    /// The bound that a search ended with, which for an optimum lies within the gap.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }
}

impl From<gomory_core::Solution> for Solution {
    fn from(solution: gomory_core::Solution) -> Self {
        let (values, duals) = (solution.values().clone(), Some(solution.duals().clone()));
        Self { objective: solution.objective(), values, duals, bound: None }
    }
}

/// What the claim that there is no solution rests on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Proof {
    /// There is none even in fractions, as these checked weights on the rows show.
    Farkas(Farkas),
    /// Reductions and cuts, with no branching.
    Cuts,
    /// A search tree.
    Tree,
}

#[cfg(feature = "integer")]
impl From<gomory_integer::Proof> for Proof {
    fn from(proof: gomory_integer::Proof) -> Self {
        match proof {
            gomory_integer::Proof::Farkas(farkas) => Self::Farkas(farkas),
            gomory_integer::Proof::Cuts => Self::Cuts,
            _ => Self::Tree,
        }
    }
}

/// A direction in which the objective improves for ever.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unbounded {
    pub(super) point: Option<IdVec<Col, f64>>,
    pub(super) ray: Ray,
}

impl Unbounded {
    /// A solution from which the ray starts, if the approach kept one.
    pub fn point(&self) -> Option<&IdVec<Col, f64>> {
        self.point.as_ref()
    }

    /// The direction.
    pub fn ray(&self) -> &Ray {
        &self.ray
    }
}
