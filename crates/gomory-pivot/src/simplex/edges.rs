//! Steepest edge for the primal method (Goldfarb and Reid 1977), projected as in Forrest and
//! Goldfarb (1992).
//!
//! An edge's length counts only the *reference* variables. With the nonbasic ones as reference
//! every length is 1, so a new start costs nothing, whatever the basis.

use super::edit::retain_marked;
use super::refresh::gain;
use super::{HELD, OUTSIDE, Simplex};
use crate::lists::dot;
use crate::simd::{self, max};

/// With this share of the rows in a row of `P`, every variable is updated in dense loops.
const DENSE_SHARE: f64 = 0.25;
/// No weight is taken to be smaller.
const LEAST_WEIGHT: f64 = 1e-6;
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
    /// For each variable, its entry in the pivot row and the product of its edge with the entering
    /// one. Empty while the pivot row is sparse.
    pairs: Vec<[f64; 2]>,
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
        max(weight, LEAST_WEIGHT)
    }

    /// Computes the true weight of the entering edge, and says whether it was about as assumed.
    pub(super) fn confirm_edge(&mut self, entering: usize) -> bool {
        let weight = self.project_column(entering);
        let assumed = std::mem::replace(&mut self.edges.weights[entering], weight);
        self.edges.misses += u32::from(weight > MISS * assumed || assumed > MISS * weight);
        weight <= MISS * assumed || !weight.is_finite()
    }

    /// Computes what [`update_edges`](Self::update_edges) needs for a pivot at `position`, and
    /// returns the pivot as that row of `P` gives it.
    pub(super) fn price_edges(&mut self, position: usize, entering: usize) -> f64 {
        self.factor.btran_leaving(position, &mut self.row);
        self.factor.btran(&mut self.extra);
        let pairs = &mut self.edges.pairs;
        pairs.clear();
        if (self.row.count as f64) < DENSE_SHARE * self.var_of_row.len() as f64
            || self.benched.is_active()
        {
            self.pivot_row.compute(&self.row, &self.rows, self.owners.len());
            return self.pivot_row.work.values[entering];
        }
        pairs.resize(self.owners.len(), [0.0; 2]);
        let pairs = &mut pairs[..];
        for (row, (&one, &other)) in self.row.values.iter().zip(&self.extra.values).enumerate() {
            if one != 0.0 || other != 0.0 {
                for entry in self.rows.get(row) {
                    let pair = &mut pairs[entry.index()];
                    *pair = [pair[0] + one * entry.value(), pair[1] + other * entry.value()];
                }
            }
        }
        pairs[entering][0]
    }

    /// Updates reduced costs, weights and ranks for a pivot.
    ///
    /// Returns the reduced cost of the leaving variable.
    pub(super) fn update_edges(&mut self, position: usize, entering: usize) -> f64 {
        let (state, edges) = (&mut self.state, &mut self.edges);
        let inverse = 1.0 / self.column.values[position];
        let (step, weight) = (state.reduced[entering] * inverse, edges.weights[entering]);
        let own = f64::from(u8::from(edges.is_reference[entering]));
        let updated = move |old: f64, is_reference: bool, [entry, product]: [f64; 2]| {
            let ratio = entry * inverse;
            let least = if is_reference { 1.0 } else { LEAST_WEIGHT } + own * ratio * ratio;
            max(old + ratio * (ratio * weight - 2.0 * product), least)
        };
        if edges.pairs.is_empty() {
            self.pivot_row.list();
            for (var, entry) in self.pivot_row.work.nonzeros() {
                let (reduced, way) = (state.reduced[var] - step * entry, state.ways[var]);
                state.reduced[var] = reduced;
                if way != HELD {
                    let pair = [entry, dot(self.columns.get(var), &self.extra.values)];
                    edges.weights[var] = updated(edges.weights[var], edges.is_reference[var], pair);
                    self.ranking.set(
                        var,
                        gain(reduced, way),
                        edges.weights[var],
                        self.dual_tolerance,
                    );
                }
            }
        } else {
            simd::dispatch(
                #[inline(always)]
                || {
                    let (pairs, count) = (&edges.pairs[..], edges.pairs.len());
                    let (reduced, weights) =
                        (&mut state.reduced[..count], &mut edges.weights[..count]);
                    let (is_reference, step, updated) =
                        (&edges.is_reference[..count], step, updated);
                    for var in 0..count {
                        reduced[var] -= step * pairs[var][0];
                        weights[var] = updated(weights[var], is_reference[var], pairs[var]);
                    }
                },
            );
            self.rank_columns();
        }
        let leaving = self.state.heads[position] as usize;
        self.edges.weights[leaving] = max(weight * inverse * inverse, LEAST_WEIGHT);
        -step
    }
}
