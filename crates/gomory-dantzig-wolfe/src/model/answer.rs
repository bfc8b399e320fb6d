//! The answer in the model's own columns and rows, and its check.

use std::fmt;

use gomory_core::tolerance::{CHECK, NOISE};
use gomory_core::{Col, Farkas, IdVec, Limit, Monitor, Prices, Ray, Row, check, relative_gap};

use super::remote::Remote;
use super::split::Split;
use crate::frame::{End, Plan};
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
    monitor: &mut Monitor<'_>,
) -> Outcome {
    let (model, sign) = (split.model, split.model.sense().sign());
    let is_optimal = end.is_optimal();
    let (mut best, mut bound) = (None, sign * f64::NEG_INFINITY);
    let mut is_spoilt = !matches!(end, End::Feasible { .. } | End::Stopped { .. });
    match end {
        End::Optimal(solved) | End::Feasible { best: solved, .. } => {
            bound = solved.bound;
            best = solution(split, &solved.plan, &mut bound);
            is_spoilt |= best.is_none();
            if let Some(best) = best.clone() {
                let is_met =
                    |objective: f64| relative_gap(objective, best.objective) <= 0.1 * CHECK;
                if let Some(prices) = solved.prices.filter(|_| monitor.check().is_ok()) {
                    let duals = remote.duals(Prices::new(&prices, sign), monitor.clock());
                    let duals = duals.iter().map(|dual| sign * dual + 0.0).collect();
                    let whole = gomory_core::Solution::new(model, best.values.clone(), duals);
                    if check::optimal(model, &whole).is_ok() {
                        let (duals, bound) = (Some(whole.duals().clone()), Some(best.objective));
                        return Outcome::Optimal(Solution { duals, bound, ..best });
                    }
                } else if is_optimal
                    && !split.frame.is_linear
                    && is_met(solved.plan.objective(&split.frame))
                {
                    return Outcome::Optimal(best);
                }
            }
        }
        End::Infeasible(None)
            if !(split.frame.is_linear || gomory_core::safe::is_strained(model)) =>
        {
            return Outcome::Infeasible(Proof::Tree);
        }
        End::Infeasible(Some(weights)) => {
            let proof =
                Farkas::new(remote.duals(Prices::new(&weights, 0.0), monitor.clock()).into());
            if check::infeasible(model, &proof).is_ok() {
                return Outcome::Infeasible(Proof::Farkas(proof));
            }
        }
        End::Unbounded([point, ray]) => {
            // The ray was checked when it was found.
            if let Some(Solution { values: point, .. }) = solution(split, &point, &mut bound) {
                let ray = Ray::new(split.values(&ray, true).into());
                return Outcome::Unbounded(Unbounded { point, ray });
            }
        }
        End::Stopped { bound: proven, .. } => bound = proven,
        _ => {}
    }
    // No block of a model has a heuristic for its pricer: one that proves nothing has failed.
    if is_spoilt || monitor.stopped_by() == Some(Limit::Heuristic) {
        monitor.give_up(Limit::Numerical);
    }
    match best {
        Some(best) => Outcome::Feasible { best, bound },
        None => {
            Outcome::Stopped { reason: monitor.stopped_by().unwrap_or(Limit::Numerical), bound }
        }
    }
}

/// The values of a plan, if they satisfy the model. A `bound` that meets them becomes their objective.
fn solution(split: &Split<'_>, plan: &Plan<()>, bound: &mut f64) -> Option<Solution> {
    let (model, values) = (split.model, split.values(plan, false));
    let values = if split.frame.is_linear {
        check::feasible(model, &values).ok().map(|()| values.into())?
    } else {
        check::solution(model, &values).ok()?
    };
    let objective = model.objective(&values);
    if model.sense().sign() * (objective - *bound) <= NOISE * objective.abs() {
        *bound = objective;
    }
    Some(Solution { objective, values, duals: None, bound: bound.is_finite().then_some(*bound) })
}
