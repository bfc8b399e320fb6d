//! Whether an optimum of the scaled program is one in the caller's own units.

use gomory_core::tolerance::{CHECK, GAP};

use super::{Simplex, Variable};
use crate::simd::{self, max};

/// From this size, a scaled value or reduced cost leaves round-off near the tolerances.
pub(super) const LARGE: f64 = 1e7;
/// The share of what a check allows that the kernel may use up.
const SHARE: f64 = 0.3;
/// The tightest that the primal tolerance becomes on its own.
const LEAST_TOLERANCE: f64 = 1e-12;
/// A gain up to this size may be the round-off of updates.
const DOUBTFUL_GAIN: f64 = 1e-11;
/// The share of the gap that one variable's gain may be worth.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

impl Simplex {
    /// Whether any variable's value is large.
    pub(super) fn has_large_values(&self) -> bool {
        let is_large = |any, value: f64| any | (value.abs() >= LARGE);
        self.state.basics.iter().map(|basic| basic.value).fold(false, is_large)
            || self.state.values.iter().copied().fold(false, is_large)
    }

    /// Refines an optimum if it needs that, and returns the largest gain that is then too costly to
    /// leave, or zero.
    pub(super) fn polish(&mut self) -> f64 {
        let allowed = |simplex: &Self| {
            let size = simplex.charged_objective().abs().max(simplex.objective_scale.abs());
            NEGLIGIBLE_SHARE * GAP * size
        };
        let (mut is_large, mut is_doubtful) = (false, false);
        simd::dispatch(
            #[inline(always)]
            || {
                let state = &self.state;
                for ((&reduced, &way), &value) in
                    state.reduced.iter().zip(&state.ways).zip(&state.values)
                {
                    is_large |= max(reduced.abs(), value.abs()) >= LARGE;
                    is_doubtful |= super::refresh::gain(reduced, way) > DOUBTFUL_GAIN;
                }
                state.basics.iter().for_each(|basic| is_large |= basic.value.abs() >= LARGE);
            },
        );
        let is_costly = || is_doubtful && self.costly_gain(DOUBTFUL_GAIN, allowed(self)) > 0.0;
        if !(self.always_refines || is_large || is_costly()) {
            return 0.0;
        }
        self.sharpen_values();
        self.sharpen_duals();
        self.costly_gain(0.0, allowed(self))
    }

    /// How far a check lets a row's scaled activity pass its bound.
    fn row_allowance(&self, row: usize) -> f64 {
        let (mut least, mut greatest) = (f64::INFINITY, 0.0_f64);
        for entry in self.rows.get(row) {
            if let Variable::Column(_) = self.owners[entry.index()] {
                let size = (entry.value() / self.scales[entry.index()]).abs();
                (least, greatest) = (least.min(size), greatest.max(size));
            }
        }
        CHECK * (1.0 / self.row_scale(row)).max(least).min(greatest)
    }

    /// How far a variable may pass its bound: a column must not shift its rows by going back.
    fn allowance(&self, var: usize) -> f64 {
        let entries = self.columns.get(var).iter();
        let of_rows = entries.map(|entry| self.row_allowance(entry.index()) / entry.value().abs());
        let own = match self.owners[var] {
            Variable::Column(_) => CHECK / self.scales[var],
            Variable::Row(_) => f64::INFINITY,
        };
        of_rows.fold(own, f64::min)
    }

    /// Tightens the primal tolerance if what it lets pass is too much for a check.
    pub(super) fn tighten_tolerance(&mut self) -> bool {
        let mut tolerance = self.primal_tolerance;
        for (basic, &var) in self.state.basics.iter().zip(&self.state.heads) {
            if basic.excess() > LEAST_TOLERANCE {
                let most = (SHARE * self.allowance(var as usize)).max(LEAST_TOLERANCE);
                tolerance = if basic.excess() > most { tolerance.min(most) } else { tolerance };
            }
        }
        std::mem::replace(&mut self.primal_tolerance, tolerance) != tolerance
    }
}
