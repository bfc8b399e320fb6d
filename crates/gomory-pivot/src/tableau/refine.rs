//! Iterative refinement with exact residuals, which gets more digits from the same factors.
//!
//! It is for programs whose numbers lie far apart.

use gomory_core::safe::Sum;

use super::Tableau;
use super::state::OUTSIDE;
use crate::lists::Entry;
use crate::simd::{self, max};
use crate::work::Work;

/// The most corrections of one vector.
const MOST_STEPS: usize = 4;
/// A correction of this share of the vector is the last.
const CONVERGED: f64 = 1e-13;
/// The size to which residuals are brought, so that a solve drops none that matters.
const RESIDUAL: f64 = 1e6;
/// An entry up to this share of the largest, or of [`TYPICAL`], may be round-off where zero belongs.
const SPECK: f64 = 1e-13;
const TYPICAL: f64 = 1e4;
/// The most passes in which specks are found to be needed.
const MOST_PASSES: usize = 12;

/// `constant + entries·vector`, exactly.
#[inline(always)]
fn exact_dot(constant: f64, entries: &[Entry], vector: &[f64]) -> Sum {
    let mut sum = Sum::of(constant);
    for entry in entries {
        sum.add_product(entry.value(), vector[entry.index()]);
    }
    sum
}

/// The size up to which an entry of `vector` may be round-off.
pub(crate) fn speck_size(vector: &[f64]) -> f64 {
    SPECK * vector.iter().fold(0.0, |size, value| max(size, value.abs())).min(TYPICAL)
}

/// A square system `constant + entries·vector = 0`, with one equation and one unknown for each row.
struct System<E, U> {
    side: usize,
    equation: E,
    /// The place in the vector of each entry of a solution.
    unknown: U,
}

impl<'a, E: Fn(usize) -> (f64, &'a [Entry]), U: Fn(usize) -> usize> System<E, U> {
    #[inline(always)]
    fn residual(&self, at: usize, vector: &[f64]) -> Sum {
        let (constant, entries) = (self.equation)(at);
        exact_dot(constant, entries, vector)
    }

    fn refine(&self, vector: &mut [f64], work: &mut Work, mut solve: impl FnMut(&mut Work)) {
        for step in 0..MOST_STEPS {
            work.clear();
            simd::dispatch(
                #[inline(always)]
                || {
                    for at in 0..self.side {
                        work.values[at] = self.residual(at, vector).value();
                    }
                },
            );
            let unit = work.values.iter().fold(0.0, |size, r| max(size, r.abs())) / RESIDUAL;
            if !(unit.is_normal() && work.values.iter().all(|residual| residual.is_finite())) {
                work.values.fill(0.0);
                break;
            }
            work.values.iter_mut().for_each(|residual| *residual /= unit);
            work.relist(0.0);
            solve(work);
            let (mut change, mut size) = (0.0, 0.0);
            for (at, correction) in work.nonzeros() {
                let value = &mut vector[(self.unknown)(at)];
                *value -= correction * unit;
                // What is left of a value that its correction cancels would only shrink for ever.
                if value.abs() <= 8.0 * f64::EPSILON * (correction * unit).abs() {
                    *value = 0.0;
                }
                (change, size) = (max(change, (correction * unit).abs()), max(size, value.abs()));
            }
            if step > 0 && change <= CONVERGED * size {
                break;
            }
        }
        work.clear();
        self.clear_specks(vector);
    }

    /// Sets to zero the smallest unknowns, but for those that an equation cannot do without.
    fn clear_specks(&self, vector: &mut [f64]) {
        let speck = speck_size(vector);
        let is_speck = |at: &usize| vector[*at] != 0.0 && vector[*at].abs() <= speck;
        let specks: Vec<usize> = (0..self.side).map(&self.unknown).filter(is_speck).collect();
        if specks.is_empty() {
            return;
        }
        let full = vector.to_vec();
        specks.iter().for_each(|&at| vector[at] = 0.0);
        for _ in 0..MOST_PASSES {
            let mut is_clean = true;
            for at in 0..self.side {
                let entries = (self.equation)(at).1;
                let is_cleared = |entry: &Entry| vector[entry.index()] != full[entry.index()];
                if entries.iter().any(is_cleared) && !self.residual(at, vector).is_noise() {
                    entries.iter().for_each(|entry| vector[entry.index()] = full[entry.index()]);
                    is_clean = false;
                }
            }
            if is_clean {
                return;
            }
        }
    }
}

impl Tableau {
    /// Corrects the basic entries of `vector`, which has one for each variable, to `[A -I]·v = 0`.
    pub(crate) fn refine_basics(&mut self, vector: &mut [f64]) {
        let system = System {
            side: self.program.row_count(),
            equation: |row| (0.0, self.program.rows.get(row)),
            unknown: |position| self.state.heads[position] as usize,
        };
        system.refine(vector, &mut self.extra, |work| self.factor.ftran(work));
    }

    /// Corrects `prices` until each basic variable is worth just the cost of its position.
    pub(crate) fn refine_prices(&mut self, prices: &mut [f64], costs: &[f64]) {
        let heads = &self.state.heads;
        let system = System {
            side: heads.len(),
            equation: |at: usize| (-costs[at], self.program.columns.get(heads[at] as usize)),
            unknown: |row| row,
        };
        system.refine(prices, &mut self.extra, |work| self.factor.btran(work));
    }

    /// Brings each basic value to its last digit, however large the others are.
    pub(crate) fn sharpen_values(&mut self) {
        let mut values: Vec<f64> =
            (0..self.program.var_count()).map(|var| self.value(var)).collect();
        self.refine_basics(&mut values);
        for (basic, &var) in self.state.basics.iter_mut().zip(&self.state.heads) {
            basic.value = values[var as usize];
            // A large value cannot come nearer to its bound than its last digits.
            if basic.excess() <= 8.0 * f64::EPSILON * basic.value.abs() {
                basic.value = basic.value.max(basic.lower).min(basic.upper);
            }
        }
        self.state.value_age = 0;
    }

    /// The same for the prices, and the reduced costs that follow from them.
    pub(crate) fn sharpen_duals(&mut self) {
        let mut prices = self.prices();
        self.refine_prices(&mut prices, &self.basic_costs());
        let state = &mut self.state;
        simd::dispatch(
            #[inline(always)]
            || {
                for var in 0..state.reduced.len() {
                    let worth = exact_dot(
                        -state.working_costs[var],
                        self.program.columns.get(var),
                        &prices,
                    );
                    let is_zero = state.positions[var] != OUTSIDE || worth.is_noise();
                    state.reduced[var] = if is_zero { 0.0 } else { -worth.value() };
                }
            },
        );
        state.dual_age = 0;
    }
}
