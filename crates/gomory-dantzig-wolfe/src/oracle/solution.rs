//! The answer to a [`Problem`](super::Problem), in the caller's own payloads.

use std::rc::Rc;

use gomory_core::tolerance::{INTEGER, NOISE};
use gomory_core::{Col, Farkas, IdVec, Limit, Row};
use rustc_hash::FxHashMap;

use crate::Proof;
use crate::frame::{End, Frame, Plan, Solved};

/// The end of a solve. The ray of an unbounded problem has the form of a solution: its values and
/// weights are rates, and its objective is the rate at which that changes.
pub type Outcome<T> = gomory_core::Outcome<Solution<T>, Proof, Solution<T>>;

/// A proposal that a solution uses.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Choice<T> {
    /// The number of its block.
    pub block: usize,
    /// Its positive weight.
    pub weight: f64,
    /// Whether it is a ray of its block.
    pub is_ray: bool,
    /// What its pricer said that it stands for.
    pub payload: T,
}

/// Weights and values that satisfy the linking rows.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution<T> {
    objective: f64,
    bound: Option<f64>,
    choices: Vec<Choice<T>>,
    values: IdVec<Col, f64>,
    duals: Option<IdVec<Row, f64>>,
}

impl<T> Solution<T> {
    /// The objective, constant included.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The objective that no solution can beat, if one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The proposals in use, in order of block.
    pub fn choices(&self) -> &[Choice<T>] {
        &self.choices
    }

    /// The value of each written column.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.values
    }

    /// For a linear program, the price `y` of each linking row that proves the bound.
    pub fn duals(&self) -> Option<&IdVec<Row, f64>> {
        self.duals.as_ref()
    }
}

/// The plan with each piece once and, if `is_rounded`, with nearly whole numbers made whole.
pub(super) fn merged<T>(plan: Plan<T>, frame: &Frame, is_rounded: bool) -> Plan<T> {
    // Sums of blocks may share a piece.
    let mut places = FxHashMap::default();
    let mut pieces = Vec::new();
    for (piece, weight) in plan.pieces {
        let place = *places.entry(Rc::as_ptr(&piece)).or_insert(pieces.len());
        match pieces.get_mut(place) {
            Some((_, sum)) => *sum += weight,
            None => pieces.push((piece, weight)),
        }
    }
    for (_, weight) in pieces.iter_mut().filter(|(piece, _)| is_rounded && !piece.is_ray) {
        if (*weight - weight.round()).abs() <= INTEGER {
            *weight = weight.round();
        }
    }
    pieces.retain(|(_, weight)| *weight > 0.0);
    let mut written = plan.written;
    for (col, value) in frame.written.columns().zip(&mut written) {
        if is_rounded && frame.written.is_integer(col) {
            *value = value.round() + 0.0;
        }
    }
    Plan { written, pieces }
}

impl<T: Clone> Solution<T> {
    fn of(plan: Plan<T>, frame: &Frame) -> Self {
        let plan = merged(plan, frame, false);
        let choices = plan.pieces.iter().map(|(piece, weight)| Choice {
            block: piece.block,
            weight: *weight,
            is_ray: piece.is_ray,
            payload: piece.payload.clone(),
        });
        let (objective, choices) = (plan.objective(frame), choices.collect());
        Self { objective, bound: None, choices, values: plan.written.into(), duals: None }
    }
}

/// The outcome that `end` stands for, if its solution satisfies the linking rows.
pub(super) fn checked<T: Clone>(end: End<T>, frame: &Frame) -> Outcome<T> {
    let sign = frame.written.sense().sign();
    if let Some(Solved { bound, .. }) =
        end.solution().filter(|solved| !solved.plan.is_feasible(frame))
    {
        return Outcome::Stopped { reason: Limit::Numerical, bound: *bound };
    }
    end.map(
        |Solved { plan, bound, prices }| {
            let best = Solution::of(plan, frame);
            let is_met = sign * (best.objective - bound) <= NOISE * best.objective.abs();
            let bound =
                Some(if is_met { best.objective } else { bound }).filter(|bound| bound.is_finite());
            let duals =
                prices.map(|prices| prices.iter().map(|price| sign * price + 0.0).collect());
            Solution { bound, duals, ..best }
        },
        |weights| weights.map_or(Proof::Tree, |weights| Proof::Farkas(Farkas::new(weights.into()))),
        |[_, ray]| {
            let ray = Solution::of(ray, frame);
            Solution { objective: ray.objective - frame.written.offset(), ..ray }
        },
    )
}
