//! An answer on its way out: read from the kernel, postsolved and checked.

use gomory_core::{
    Basis, Col, Farkas, IdVec, Limit, Method, Model, Monitor, Outcome, Ray, Solution, check, safe,
};
use gomory_pivot::{End, Simplex};
use gomory_presolve::Reduction;

/// An outcome, with what is needed to go on from it.
pub(crate) struct Found {
    pub(crate) outcome: Outcome,
    pub(crate) basis: Option<Basis>,
    /// The feasible point that goes with a ray.
    pub(crate) ray_start: Option<IdVec<Col, f64>>,
}

impl From<Outcome> for Found {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, basis: None, ray_start: None }
    }
}

impl Found {
    /// No solution and no bound.
    pub(super) fn stopped(model: &Model, reason: Limit) -> Self {
        Outcome::Stopped { reason, bound: no_bound(model) }.into()
    }

    /// What values and prices without a basis are good for, at a limit.
    pub(super) fn so_far(model: &Model, best: Solution, reason: Limit) -> Self {
        so_far(model, best, reason).into()
    }

    /// If a limit has left no solution, what `other` values and prices are good for, where that is more.
    pub(super) fn or_at_a_limit(self, model: &Model, other: Option<Solution>) -> Self {
        let (&Outcome::Stopped { reason, bound }, Some(other)) = (&self.outcome, other) else {
            return self;
        };
        let sign = model.sense().sign();
        match so_far(model, other, reason) {
            Outcome::Stopped { bound: other, .. } if sign * other <= sign * bound => self,
            _ if reason == Limit::Numerical => self,
            better => better.into(),
        }
    }

    /// Runs the kernel, which holds `model`.
    pub(super) fn by(
        model: &Model,
        simplex: &mut Simplex,
        method: Method,
        monitor: &mut Monitor,
    ) -> Self {
        simplex.set_refinement(true);
        let end = simplex.solve(method, monitor);
        Self::held(model, simplex, end)
    }

    /// What the kernel, which holds `model`, found at its `end`.
    pub(super) fn held(model: &Model, simplex: &Simplex, end: End) -> Self {
        let solution = Solution::new(model, simplex.values().clone(), simplex.duals().clone());
        Self::at(model, end, solution, simplex.basis(), simplex.farkas(), simplex.ray())
    }

    /// What the kernel holds at its `end`, in terms of `model`.
    pub(super) fn at(
        model: &Model,
        end: End,
        solution: Solution,
        basis: Basis,
        proof: Option<Farkas>,
        ray: Option<Ray>,
    ) -> Self {
        let ray_start = matches!(end, End::Unbounded).then(|| solution.values().clone());
        let outcome = match (end, proof, ray) {
            (End::Optimal, ..) => Outcome::Optimal(solution),
            (End::Infeasible, Some(proof), _) => Outcome::Infeasible(proof),
            (End::Unbounded, _, Some(ray)) => Outcome::Unbounded(ray),
            (End::Stopped(reason), ..) => so_far(model, solution, reason),
            _ => Self::stopped(model, Limit::Numerical).outcome,
        };
        Self { outcome, basis: Some(basis), ray_start }
    }

    /// The answer to the reduced model as one to `original`.
    pub(super) fn restored(self, reduction: &Reduction, original: &Model) -> Self {
        let undo =
            |solution| reduction.solution(original, &solution, &self.basis.unwrap_or_default());
        match self.outcome {
            Outcome::Optimal(solution) => {
                let (solution, basis) = undo(solution);
                Self { outcome: Outcome::Optimal(solution), basis: Some(basis), ray_start: None }
            }
            Outcome::Feasible { best, bound } => {
                let (best, basis) = undo(best);
                Self {
                    outcome: Outcome::Feasible { best, bound },
                    basis: Some(basis),
                    ray_start: None,
                }
            }
            Outcome::Infeasible(proof) => Outcome::Infeasible(reduction.farkas(&proof)).into(),
            Outcome::Unbounded(ray) => {
                let ray_start = self.ray_start.map(|point| reduction.values(&point));
                Self { outcome: Outcome::Unbounded(reduction.ray(&ray)), basis: None, ray_start }
            }
            outcome => {
                let duals = vec![0.0; reduction.model().row_count()].into();
                let (_, basis) = undo(Solution::new(reduction.model(), IdVec::default(), duals));
                Self { outcome, basis: Some(basis), ray_start: None }
            }
        }
    }

    /// Whether this can be returned: it passes its check, or a limit allows nothing better.
    pub(super) fn stands(&self, model: &Model) -> bool {
        match &self.outcome {
            Outcome::Optimal(solution) => check::optimal(model, solution).is_ok(),
            Outcome::Infeasible(proof) => check::infeasible(model, proof).is_ok(),
            Outcome::Unbounded(ray) => {
                let start = self.ray_start.as_ref();
                start.is_some_and(|point| check::feasible(model, point).is_ok())
                    && check::unbounded(model, ray).is_ok()
            }
            Outcome::Feasible { best, .. } => check::feasible(model, best.values()).is_ok(),
            Outcome::Stopped { reason, .. } => *reason != Limit::Numerical,
            _ => false,
        }
    }

    /// Whether this is an optimum that may owe its value to the tolerance.
    pub(super) fn is_loose(&self, model: &Model) -> bool {
        matches!(&self.outcome, Outcome::Optimal(best) if safe::is_loose(model, best.values()))
    }

    /// What is left of an answer that failed its check: a feasible solution, perhaps.
    pub(super) fn demoted(self, model: &Model) -> Option<Self> {
        let best = self.outcome.into_solution()?;
        check::feasible(model, best.values()).ok()?;
        let bound = safe::bound(model, best.duals());
        Some(Self {
            outcome: Outcome::Feasible { best, bound },
            basis: self.basis,
            ray_start: None,
        })
    }
}

/// What the values and prices at a limit are good for. Round-off is no limit: there are remedies.
fn so_far(model: &Model, best: Solution, reason: Limit) -> Outcome {
    let bound = safe::bound(model, best.duals());
    if reason != Limit::Numerical && check::feasible(model, best.values()).is_ok() {
        Outcome::Feasible { best, bound }
    } else {
        Outcome::Stopped { reason, bound }
    }
}

fn no_bound(model: &Model) -> f64 {
    model.sense().sign() * f64::NEG_INFINITY
}
