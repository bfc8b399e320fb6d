//! What the dual method needs of the reduced costs: the right signs, and few ties.

use gomory_core::{Bounds, Monitor, Step};

use super::drive::Run;
use super::dual::ColumnSource;
use super::refresh::gain;
use super::{DOWN, EITHER, End, HELD, OUTSIDE, Simplex, ordinary};

/// The relative size of a first perturbation of the costs.
pub(super) const PERTURBATION: f64 = 1e-5;
/// The box that a free variable gets in phase 1, wide so that it becomes basic early.
const FREE_BOX: f64 = 1000.0;

impl Simplex {
    /// One run of the dual method, which may leave the costs shifted.
    pub(super) fn dual(
        &mut self,
        source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Run {
        self.edges.forget();
        if self.is_cold {
            self.weigh_rows();
            self.perturb_costs(PERTURBATION);
            if (0..self.var_count()).any(|var| self.is_stranded(var)) {
                let run = self.dual_phase_one(monitor);

                if let Run::Ended(End::Stopped(_)) = run {
                    return run;
                }
            }
        }
        self.dual_loop(self.cutoff, source, monitor)
    }

    /// Whether a variable's reduced cost presses it towards a bound that is huge or infinite.
    pub(super) fn is_stranded(&self, var: usize) -> bool {
        let reduced = self.state.reduced[var];
        gain(reduced, self.state.ways[var]) > self.dual_tolerance
            && ordinary(self.state.limits[var]).pressed(reduced).is_infinite()
    }

    /// Minimises the sum of wrong signs, by solving with a small box for each variable in place of
    /// its bounds (Koberstein and Suhl 2007). What is left of them is shifted away afterwards.
    fn dual_phase_one(&mut self, monitor: &mut Monitor<'_>) -> Run {
        monitor.trace(Step::Note, || "phase 1: looking for prices at which nothing gains".into());
        self.state.value_age = super::STALE;
        self.bounds_shifted = true;
        for var in 0..self.var_count() {
            let bounds = ordinary(self.state.bounds[var]);
            let size = if bounds == Bounds::FREE { FREE_BOX } else { 1.0 };
            let Bounds { lower, upper } = bounds.recession();
            self.set_limits(var, Bounds::between(lower.max(-size), upper.min(size)));
        }
        let run = self.dual_loop(None, None, monitor);
        self.answer.farkas = None;
        self.state.value_age = super::STALE;
        self.bounds_shifted = false;
        (0..self.var_count()).for_each(|var| self.set_limits(var, self.state.bounds[var]));
        monitor.trace(Step::Note, || "phase 2".into());
        run
    }

    /// Gives every reduced cost the right sign: by a move to the other bound, or else by a shift.
    pub(super) fn restore_dual_feasibility(&mut self) {
        if !self.is_dual_infeasible() {
            return;
        }
        for var in 0..self.var_count() {
            let (reduced, way) = (self.state.reduced[var], self.state.ways[var]);
            if gain(reduced, way) <= self.dual_tolerance {
            } else if self.is_stranded(var) {
                let margin = self.dual_tolerance * (1.0 + self.random.f64());
                let wanted = if way == EITHER { 0.0 } else { margin * f64::from(way) };
                self.shift_cost(var, wanted - reduced);
            } else {
                self.rest(var, way != DOWN);
            }
        }
    }

    #[inline]
    pub(super) fn shift_cost(&mut self, var: usize, change: f64) {
        self.state.charges[var] += change;
        self.state.reduced[var] += change;
        self.costs_shifted = true;
    }

    /// Moves each nonbasic cost at random, the way that keeps its sign right, so that no ratios tie.
    pub(super) fn perturb_costs(&mut self, size: f64) {
        for var in 0..self.var_count() {
            let way = self.state.ways[var];
            if way != HELD && way != EITHER {
                let change = size * (1.0 + self.costs[var].abs()) * (1.0 + self.random.f64());
                // A boxed variable of the wrong sign is about to change sides.
                let will_flip = gain(self.state.reduced[var], way) > 0.0 && !self.is_stranded(var);
                self.shift_cost(var, change * f64::from(if will_flip { -way } else { way }));
            }
        }
    }

    /// Computes the steepest edge weights of a crashed basis, whose rows of `P` are sparse.
    fn weigh_rows(&mut self) {
        if self.var_of_row.iter().all(|&var| self.state.positions[var as usize] != OUTSIDE) {
            return;
        }
        for position in 0..self.row_count() {
            self.factor.btran_leaving(position, &mut self.row);
            self.state.basics[position].weight = self.row.squared_norm();
        }
    }
}
