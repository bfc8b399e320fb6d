//! Basic values and reduced costs, computed from the factors instead of updated.

use super::accuracy::LARGE;
use super::{EITHER, STALE, Simplex, State};
use crate::lists::scatter;
use crate::simd::{self, max};
use crate::work::TINY;

/// A residual of this size is not worth another solve.
const SETTLED: f64 = 1e-11;
/// Values and reduced costs that have had more updates than this are computed again at the end.
pub(super) const TRUSTED_AGE: u32 = 30;

impl State {
    /// Notes a step of a variable. A large one leaves as much round-off as many updates.
    #[inline(always)]
    pub(super) fn note_move(&mut self, change: f64) {
        if change.abs() >= LARGE {
            self.value_age = self.value_age.max(TRUSTED_AGE + 1);
        }
    }
}

impl Simplex {
    /// Brings factors, basic values and reduced costs up to date with every change.
    pub(super) fn make_current(&mut self) {
        if !self.factor.is_valid() {
            self.factor_basis();
        }
        self.settle_values();
        if self.state.dual_age == STALE {
            self.compute_duals();
        }
    }

    /// Factors again, and rids values and reduced costs of the round-off of their updates.
    pub(super) fn refresh(&mut self) {
        self.factor_basis();
        self.compute_values();
        self.compute_duals();
    }

    /// Lets the basic values follow the nonbasic ones that have moved.
    pub(super) fn settle_values(&mut self) {
        if self.state.value_age == STALE {
            self.compute_values();
        } else if self.drift.count > 0 {
            self.follow_drift();
            self.state.value_age += 1;
        }
    }

    fn follow_drift(&mut self) {
        self.factor.ftran(&mut self.drift);
        for (position, change) in self.drift.nonzeros() {
            self.state.basics[position].value -= change;
        }
        self.drift.clear();
    }

    pub(super) fn compute_values(&mut self) {
        self.state.basics.iter_mut().for_each(|basic| basic.value = 0.0);
        self.correct_values(TINY);
    }

    /// One step of iterative refinement.
    pub(super) fn refine_values(&mut self) {
        self.correct_values(SETTLED);
    }

    /// Removes the residual `[A -I]·v`, unless none of its entries is above `least`.
    fn correct_values(&mut self, least: f64) {
        self.drift.clear();
        for var in 0..self.var_count() {
            let value = self.value(var);
            if value != 0.0 {
                scatter(value, self.columns.get(var), &mut self.drift.values);
            }
        }
        self.drift.relist(TINY);
        if self.drift.nonzeros().any(|(_, residual)| residual.abs() > least) {
            self.follow_drift();
        }
        self.drift.clear();
        self.state.value_age = 0;
        if self.has_large_values() {
            self.sharpen_values();
        }
    }

    pub(super) fn compute_duals(&mut self) {
        self.state.reduced.clone_from(&self.state.charges);
        // The second round is a step of iterative refinement.
        for least in [0.0, SETTLED] {
            self.row.clear();
            let reduced = &mut self.state.reduced;
            let mut largest = 0.0;
            for (position, &var) in self.state.heads.iter().enumerate() {
                let residual = reduced[var as usize];
                if residual != 0.0 {
                    self.row.insert(position, residual);
                    largest = max(largest, residual.abs());
                }
            }
            if largest <= least {
                break;
            }
            self.factor.btran(&mut self.row);
            for (row, price) in self.row.nonzeros() {
                scatter(-price, self.rows.get(row), reduced);
            }
        }
        self.state.heads.iter().for_each(|&var| self.state.reduced[var as usize] = 0.0);
        self.state.dual_age = 0;
    }

    /// Goes back to the true bounds and costs.
    pub(super) fn remove_shifts(&mut self) {
        if std::mem::take(&mut self.bounds_shifted) {
            for var in 0..self.var_count() {
                if self.state.limits[var] != self.state.bounds[var] {
                    self.set_limits(var, self.state.bounds[var]);
                }
            }
        }
        if std::mem::take(&mut self.costs_shifted) {
            self.state.charges.clone_from(&self.costs);
            self.state.dual_age = STALE;
        }
    }

    /// How far the worst basic value lies beyond its bounds. NaN counts as infinitely far.
    pub(super) fn primal_infeasibility(&self) -> f64 {
        let excesses = self.state.basics.iter().map(|basic| basic.excess());
        excesses.fold(
            0.0,
            |worst, excess| if excess.is_nan() { f64::INFINITY } else { max(excess, worst) },
        )
    }

    /// Whether any nonbasic variable would improve the objective by more than the tolerance.
    pub(super) fn is_dual_infeasible(&self) -> bool {
        let pairs = self.state.reduced.iter().zip(&self.state.ways);
        simd::dispatch(
            #[inline(always)]
            || {
                pairs.fold(false, |any, (&reduced, &way)| {
                    any | (gain(reduced, way) > self.dual_tolerance)
                })
            },
        )
    }

    /// The objective at the charges in use.
    pub(super) fn charged_objective(&self) -> f64 {
        let state = &self.state;
        let basic = state.heads.iter().zip(&state.basics).map(|(&var, basic)| {
            state.charges[var as usize] * (basic.value - state.values[var as usize])
        });
        basic.sum::<f64>() + simd::dot(&state.charges, &state.values)
    }
}

/// The rate at which a variable improves the objective as it leaves its bound.
#[inline(always)]
pub(super) fn gain(reduced: f64, way: i8) -> f64 {
    if way == EITHER { reduced.abs() } else { -reduced * f64::from(way) }
}
