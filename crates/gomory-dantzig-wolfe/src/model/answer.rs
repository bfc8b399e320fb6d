//! The answer in the model's own columns and rows, and its check.

use std::fmt;

use gomory_core::{Col, Farkas, IdVec, Limit, Monitor, Prices, Ray, Row, check};

use super::remote::Remote;
use super::split::Split;
use crate::engine::{End, Solved};
use crate::{Convexity, Proof};

/// The end of a solve.
pub type Outcome = gomory_core::Outcome<Solution, Proof, Unbounded>;

/// An outcome, and the structure by which it was reached.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Answer {
    /// What was found.
    pub outcome: Outcome,
    /// How the model was taken apart.
    pub summary: Summary,
}

/// How a model was taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The number of blocks.
    pub blocks: usize,
    /// How many are priced, with identical ones counted once.
    pub distinct_blocks: usize,
    /// The model's rows in the master.
    pub linking_rows: usize,
    /// The master's rows that weigh the blocks' proposals.
    pub convexity_rows: usize,
    /// The columns that no block holds.
    pub master_columns: usize,
    /// The columns that several blocks hold.
    pub linking_columns: usize,
}

impl Summary {
    pub(super) fn of(split: &Split<'_>, convexity: Convexity) -> Self {
        Self {
            blocks: split.kinds.iter().map(|kind| kind.members.len()).sum(),
            distinct_blocks: split.kinds.len(),
            linking_rows: split.linking.len(),
            convexity_rows: split.frame.groups(convexity).len(),
            master_columns: split.written.len() - split.shared,
            linking_columns: split.shared,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { blocks, distinct_blocks, linking_rows, convexity_rows, .. } = self;
        write!(
            out,
            "blocks: {blocks}, distinct: {distinct_blocks}, linking rows: {linking_rows}, convexity rows: {convexity_rows}"
        )
    }
}

/// Values that satisfy the model.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    objective: f64,
    values: IdVec<Col, f64>,
    duals: Option<IdVec<Row, f64>>,
    bound: Option<f64>,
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

    /// The price `y` of each row, the blocks' included, that proves a linear program's optimum.
    pub fn duals(&self) -> Option<&IdVec<Row, f64>> {
        self.duals.as_ref()
    }

    /// The objective that no solution can beat, if one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }
}

/// A solution, and a direction in which it improves for ever.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unbounded {
    point: IdVec<Col, f64>,
    ray: Ray,
}

impl Unbounded {
    /// The solution.
    pub fn point(&self) -> &IdVec<Col, f64> {
        &self.point
    }

    /// The direction.
    pub fn ray(&self) -> &Ray {
        &self.ray
    }
}

/// The outcome that `end` stands for, as far as the checks on the model confirm it.
pub(super) fn checked(
    end: End<()>,
    split: &Split<'_>,
    remote: &mut Remote<'_>,
    monitor: &Monitor<'_>,
) -> Outcome {
    let (model, sign) = (split.model, split.model.sense().sign());
    let failed = |bound| Outcome::Stopped {
        reason: monitor.check().err().unwrap_or(Limit::Numerical),
        bound,
    };
    let is_optimal = end.is_optimal();
    match end {
        End::Optimal(Solved { plan, bound, prices })
        | End::Feasible { best: Solved { plan, bound, prices }, .. } => {
            let values: IdVec<Col, f64> = split.values(&plan, false).into();
            let objective = model.objective(&values);
            // A bound that has met the objective differs from it by round-off alone.
            let bound = if sign * (objective - bound) <= 1e-12 * objective.abs() {
                objective
            } else {
                bound
            };
            let mut best = Solution {
                objective,
                values,
                duals: None,
                bound: bound.is_finite().then_some(bound),
            };
            if let Some(prices) = prices.filter(|_| is_optimal) {
                let duals = remote.duals(Prices::new(&prices, sign), monitor.clock());
                let duals = duals.iter().map(|dual| sign * dual + 0.0).collect();
                let whole = gomory_core::Solution::new(model, best.values.clone(), duals);
                if check::optimal(model, &whole).is_ok() {
                    best.duals = Some(whole.duals().clone());
                    return Outcome::Optimal(Solution { bound: Some(objective), ..best });
                }
            }
            match check::feasible(model, &best.values) {
                Ok(()) if is_optimal && !split.frame.is_linear => Outcome::Optimal(best),
                Ok(()) => Outcome::Feasible { best, bound },
                Err(_) => failed(bound),
            }
        }
        End::Infeasible(None) if !split.frame.is_linear => Outcome::Infeasible(Proof::Tree),
        End::Infeasible(Some(weights)) => {
            let proof =
                Farkas::new(remote.duals(Prices::new(&weights, 0.0), monitor.clock()).into());
            let is_proof = check::infeasible(model, &proof).is_ok();
            if is_proof {
                Outcome::Infeasible(Proof::Farkas(proof))
            } else {
                failed(sign * f64::NEG_INFINITY)
            }
        }
        End::Unbounded([point, ray]) => {
            let (point, ray) =
                (split.values(&point, false), Ray::new(split.values(&ray, true).into()));
            let is_proof =
                check::feasible(model, &point).is_ok() && check::unbounded(model, &ray).is_ok();
            if is_proof {
                Outcome::Unbounded(Unbounded { point: point.into(), ray })
            } else {
                failed(sign * f64::NEG_INFINITY)
            }
        }
        End::Stopped { reason, bound } => Outcome::Stopped { reason, bound },
        _ => failed(sign * f64::NEG_INFINITY),
    }
}
