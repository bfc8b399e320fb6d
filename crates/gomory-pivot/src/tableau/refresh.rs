//! Basic values and reduced costs, computed from the factors instead of updated.

use super::Tableau;
use super::state::{LARGE, OUTSIDE, STALE};
use crate::lists::scatter;
use crate::simd::max;
use crate::work::TINY;

/// A residual of this size is not worth another solve.
const SETTLED: f64 = 1e-11;

impl Tableau {
    /// Brings factors, basic values and reduced costs up to date with every change.
    pub(crate) fn make_current(&mut self) {
        if !self.factor.is_valid() {
            self.factor_basis();
        }
        self.settle_values();
        if self.state.dual_age == STALE {
            self.compute_duals();
        }
    }

    /// Factors again, and rids values and reduced costs of the round-off of their updates.
    pub(crate) fn refresh(&mut self) {
        self.factor_basis();
        self.compute_values();
        self.compute_duals();
    }

    /// Lets the basic values follow the nonbasic ones that have moved.
    pub(crate) fn settle_values(&mut self) {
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

    pub(crate) fn compute_values(&mut self) {
        self.state.basics.iter_mut().for_each(|basic| basic.value = 0.0);
        self.correct_values(TINY);
    }

    /// One step of iterative refinement.
    pub(crate) fn refine_values(&mut self) {
        self.correct_values(SETTLED);
    }

    /// Removes the residual `[A -I]·v`, unless none of its entries is above `least`.
    fn correct_values(&mut self, least: f64) {
        self.drift.clear();
        for var in 0..self.program.var_count() {
            let value = self.value(var);
            if value != 0.0 {
                scatter(value, self.program.columns.get(var), &mut self.drift.values);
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

    /// Whether any variable's value is large.
    fn has_large_values(&self) -> bool {
        let is_large = |any, value: f64| any | (value.abs() >= LARGE);
        self.state.basics.iter().map(|basic| basic.value).fold(false, is_large)
            || self.state.values.iter().copied().fold(false, is_large)
    }

    pub(crate) fn compute_duals(&mut self) {
        self.state.reduced.clone_from(&self.state.working_costs);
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
                scatter(-price, self.program.rows.get(row), reduced);
            }
        }
        self.state.heads.iter().for_each(|&var| self.state.reduced[var as usize] = 0.0);
        self.state.dual_age = 0;
    }

    /// Computes the row of `P` that belongs to `var`, if it is basic.
    pub(crate) fn locate_row(&mut self, var: usize) -> bool {
        self.make_current();
        let position = self.state.positions[var];
        if position != OUTSIDE {
            self.factor.btran_leaving(position as usize, &mut self.row);
        }
        position != OUTSIDE
    }
}
