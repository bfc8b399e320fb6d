//! Following a known optimum through a solve, to name the first step that loses it.

use gomory_core::{Bounds, Col, Model, check, tolerance};
use gomory_presolve::Reduction;

use crate::domain::Change;
use crate::program::dot;

#[derive(Clone, Default)]
pub(crate) struct Audit {
    /// The optimum in the current columns, while it is still needed and can be followed.
    point: Option<Vec<f64>>,
    /// Its objective, as one to minimise.
    objective: Option<f64>,
    /// Whether presolve or symmetry dropped it, which is fair if an equally good one is left.
    dropped: bool,
    fault: Option<String>,
}

impl Audit {
    pub(crate) fn new(model: &Model, point: Option<&[f64]>) -> Self {
        let objective = point.map(|point| model.sense().sign() * model.objective(point));
        Self { point: point.map(<[f64]>::to_vec), objective, ..Self::default() }
    }

    /// Returns to the model's own columns, in which the optimum is `point`.
    pub(crate) fn rewind(&mut self, point: Option<&[f64]>) {
        (self.point, self.dropped) = (self.objective.and(point).map(<[f64]>::to_vec), false);
    }

    /// Whether the optimum lies within `bounds`.
    pub(crate) fn is_inside(&self, bounds: &[Bounds]) -> bool {
        let fits = |(bounds, &x): (&Bounds, &f64)| bounds.excess(x) <= noise(x);
        self.point.as_ref().is_some_and(|point| bounds.iter().zip(point).all(fits))
    }

    /// Whether the optimum lies in the node that these decisions lead to.
    pub(crate) fn follows<'c>(&self, mut decisions: impl Iterator<Item = &'c Change>) -> bool {
        self.point.as_ref().is_some_and(|point| {
            decisions.all(|&Change { col, is_upper, value }| {
                let x = point[col.index()];
                if is_upper { x < value + 0.5 } else { x > value - 0.5 }
            })
        })
    }

    /// Tells of the bound of a node in which the optimum lies.
    pub(crate) fn bound(&mut self, bound: f64) {
        if self.is_passed_by(bound) {
            self.exhausted("the bound of a node");
        }
    }

    fn is_passed_by(&self, bound: f64) -> bool {
        self.objective.is_some_and(|objective| bound > objective + noise(objective))
    }

    /// Once a solution as good is known, the search may drop the optimum.
    pub(crate) fn settle(&mut self, best: f64) {
        if self.objective.is_some_and(|objective| best <= objective + noise(objective)) {
            (self.point, self.objective) = (None, None);
        }
    }

    pub(crate) fn cut(&mut self, entries: &[(Col, f64)], upper: f64, family: &str) {
        if let Some(point) = &self.point
            && dot(entries, point) > upper + noise(upper)
        {
            let excess = dot(entries, point) - upper;
            self.exhausted(&format!("{family} on {} columns, by {excess:e}", entries.len()));
        }
    }

    pub(crate) fn model(&mut self, model: &Model, step: &str) {
        if self.point.as_ref().is_some_and(|point| check::feasible(model, point).is_err()) {
            self.exhausted(step);
        }
    }

    /// Tells that `step` has ruled out a region in which the optimum lay.
    pub(crate) fn exhausted(&mut self, step: &str) {
        if self.point.take().is_some() {
            self.fault = Some(step.into());
        }
    }

    pub(crate) fn follow(&mut self, reduction: &Reduction) {
        if let Some(point) = self.point.take() {
            let point = reduction.reduce(&point).into_vec();
            self.dropped = check::feasible(reduction.model(), &point).is_err();
            self.point = (!self.dropped).then_some(point);
        }
    }

    /// Tells of a step that may drop the optimum, as long as it leaves one that is as good.
    pub(crate) fn allow(&mut self, changes: &[Change]) {
        if self.point.is_some() && !self.follows(changes.iter()) {
            (self.point, self.dropped) = (None, true);
        }
    }

    /// Takes over what a copy has seen.
    pub(crate) fn merge(&mut self, copy: Self) {
        self.point = self.point.take().and(copy.point);
        (self.dropped, self.fault) =
            (self.dropped || copy.dropped, self.fault.take().or(copy.fault));
    }

    pub(crate) fn is_following(&self) -> bool {
        self.point.is_some()
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.fault.is_some()
    }

    /// The step at fault, given the bound that the solve has proven.
    pub(crate) fn verdict(&self, bound: f64) -> Option<String> {
        let lost = self.is_passed_by(bound);
        let last = if self.dropped { "presolve or symmetry" } else { "the bound of a node" };
        self.fault.clone().or(lost.then(|| last.into()))
    }
}

fn noise(value: f64) -> f64 {
    tolerance::CHECK * value.abs().max(1.0)
}
