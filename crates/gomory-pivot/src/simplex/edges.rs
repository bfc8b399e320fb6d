//! Steepest edge for the primal method (Goldfarb and Reid 1977), projected as in Forrest and
//! Goldfarb (1992).
//!
//! An edge's length counts only the *reference* variables. With the nonbasic ones as reference
//! every length is 1, so a new start costs nothing, whatever the basis.

use super::edit::retain_marked;
use super::refresh::gain;
use super::{HELD, OUTSIDE, Simplex};
use crate::lists::dot;
use crate::simd::max;

/// A weight that is off by more than this factor counts as a miss.
const MISS: f64 = 3.0;
/// After this many misses the reference starts again.
const MOST_MISSES: u32 = 30;

#[derive(Clone, Debug, Default)]
pub(super) struct Edges {
    /// The squared length of each nonbasic variable's edge. Later variables have none yet.
    pub(super) weights: Vec<f64>,
    is_reference: Vec<bool>,
    misses: u32,
}

impl Edges {
    pub(super) fn forget(&mut self) {
        self.weights.clear();
        self.is_reference.clear();
        self.misses = 0;
    }

    pub(super) fn retain(&mut self, stays: &[bool]) {
        retain_marked(&mut self.weights, stays);
        retain_marked(&mut self.is_reference, stays);
    }
}

impl Simplex {
    /// Gives a weight to every variable that has none.
    pub(super) fn weigh_edges(&mut self) {
        let (known, count) = (self.edges.weights.len(), self.var_count());
        let is_too_many = count - known > 4 * self.row_count();
        if known == 0 || is_too_many || self.edges.misses > MOST_MISSES {
            self.edges.forget();
            self.edges.weights.resize(count, 1.0);
            self.edges.is_reference.extend(self.state.positions.iter().map(|&at| at == OUTSIDE));
            return;
        }
        self.edges.is_reference.resize(count, true);
        for var in known..count {
            self.column.load(self.columns.get(var));
            self.factor.ftran(&mut self.column);
            let weight = self.project_column(var);
            self.edges.weights.push(weight);
        }
    }

    /// Copies the reference part of the column after `P` to `extra`, and returns the edge's weight.
    fn project_column(&mut self, var: usize) -> f64 {
        let is_reference = &self.edges.is_reference;
        self.extra.clear();
        let mut weight = f64::from(u8::from(is_reference[var]));
        for (position, rate) in self.column.nonzeros() {
            if is_reference[self.state.heads[position] as usize] {
                self.extra.insert(position, rate);
                weight += rate * rate;
            }
        }
        max(weight, 1e-6)
    }

    /// Computes the true weight of the entering edge, and says whether it was about as assumed.
    pub(super) fn confirm_edge(&mut self, entering: usize) -> bool {
        let weight = self.project_column(entering);
        let assumed = std::mem::replace(&mut self.edges.weights[entering], weight);
        self.edges.misses += u32::from(weight > MISS * assumed || assumed > MISS * weight);
        weight <= MISS * assumed || !weight.is_finite()
    }

    /// Updates reduced costs, weights and ranks for a pivot, from the pivot row.
    ///
    /// Returns the reduced cost of the leaving variable.
    pub(super) fn update_edges(&mut self, position: usize, entering: usize) -> f64 {
        self.factor.btran(&mut self.extra);
        self.pivot_row.list();
        let (state, edges) = (&mut self.state, &mut self.edges);
        let inverse = 1.0 / self.column.values[position];
        let (step, weight) = (state.reduced[entering] * inverse, edges.weights[entering]);
        let own = f64::from(u8::from(edges.is_reference[entering]));
        for (var, entry) in self.pivot_row.work.nonzeros() {
            let (reduced, way) = (state.reduced[var] - step * entry, state.ways[var]);
            state.reduced[var] = reduced;
            if way != HELD {
                let (ratio, product) =
                    (entry * inverse, dot(self.columns.get(var), &self.extra.values));
                let least = f64::from(u8::from(edges.is_reference[var])) + own * ratio * ratio;
                let updated = edges.weights[var] + ratio * (ratio * weight - 2.0 * product);
                edges.weights[var] = max(updated, max(least, 1e-6));
                self.ranking.set(var, gain(reduced, way), edges.weights[var], self.dual_tolerance);
            }
        }
        edges.weights[state.heads[position] as usize] = max(weight * inverse * inverse, 1e-6);
        -step
    }
}
