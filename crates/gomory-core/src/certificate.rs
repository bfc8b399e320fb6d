//! The three proofs about a linear program: a solution with its duals, a Farkas ray, and a ray.

use crate::{Col, IdVec, Model, Row};

/// Values for the columns, with prices for the rows that prove them best if they are.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    objective: f64,
    values: IdVec<Col, f64>,
    duals: IdVec<Row, f64>,
}

impl Solution {
    /// A solution of `model`, whose objective is added up here.
    pub fn new(model: &Model, values: IdVec<Col, f64>, duals: IdVec<Row, f64>) -> Self {
        Self { objective: model.objective(&values), values, duals }
    }

    /// The objective, constant included.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each column.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.values
    }

    /// The price `y` of each row: the rate at which the optimum moves with the row's bound.
    pub fn duals(&self) -> &IdVec<Row, f64> {
        &self.duals
    }
}

/// Weights on the rows whose sum asks for more than the columns' bounds can give.
///
/// A positive weight is on the row's lower bound, a negative one on its upper bound. If some row
/// or column has bounds that cross, that is the proof, and the weights may be zero.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Farkas {
    multipliers: IdVec<Row, f64>,
}

impl Farkas {
    /// A proof from its weights, scaled so that the largest has size 1.
    pub fn new(mut multipliers: IdVec<Row, f64>) -> Self {
        normalise(&mut multipliers);
        Self { multipliers }
    }

    /// The weight of each row.
    pub fn multipliers(&self) -> &IdVec<Row, f64> {
        &self.multipliers
    }
}

/// A direction that improves the objective and never meets a bound.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ray {
    direction: IdVec<Col, f64>,
}

impl Ray {
    /// A ray from its direction, scaled so that the largest entry has size 1.
    pub fn new(mut direction: IdVec<Col, f64>) -> Self {
        normalise(&mut direction);
        Self { direction }
    }

    /// The rate at which each column moves.
    pub fn direction(&self) -> &IdVec<Col, f64> {
        &self.direction
    }
}

fn normalise(vector: &mut [f64]) {
    let largest = vector.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if largest > 0.0 {
        vector.iter_mut().for_each(|value| *value /= largest);
    }
}
