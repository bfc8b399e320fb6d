//! Step A of the primal method: steepest edge (Goldfarb and Reid 1977), projected as in Forrest
//! and Goldfarb (1992).
//!
//! An edge's length counts only the *reference* variables. With the nonbasic ones as reference
//! every length is 1, so a new start costs nothing, whatever the basis.

use crate::lists::dot;
use crate::ranking::Ranking;
use crate::simd;
use crate::simd::max;
use crate::tableau::{HELD, OUTSIDE, Tableau, gain, retain_marked};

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
    weights: Vec<f64>,
    is_reference: Vec<bool>,
    misses: u32,
    /// For each variable, its entry in the pivot row and the product of its edge with the entering
    /// one. Empty while the pivot row is sparse.
    pairs: Vec<[f64; 2]>,
    /// The variables that gain, by merit.
    pub(super) ranking: Ranking,
}

impl Edges {
    /// Gives a weight to every variable that has none.
    pub(super) fn weigh_edges(&mut self, tableau: &mut Tableau) {
        if std::mem::take(&mut tableau.has_stale_edges) {
            self.weights.clear();
        }
        let (known, count) = (self.weights.len(), tableau.program.var_count());
        let is_too_many = count - known > 4 * tableau.program.row_count();
        if known == 0 || is_too_many || self.misses > MOST_MISSES {
            self.weights.clear();
            self.is_reference.clear();
            self.misses = 0;
            self.weights.resize(count, 1.0);
            self.is_reference.extend(tableau.state.positions.iter().map(|&at| at == OUTSIDE));
            return;
        }
        self.is_reference.resize(count, true);
        for var in known..count {
            tableau.column.load(tableau.program.columns.get(var));
            tableau.factor.ftran(&mut tableau.column);
            let weight = self.project_column(tableau, var);
            self.weights.push(weight);
        }
    }

    pub(super) fn rank_columns(&mut self, tableau: &Tableau) {
        let (count, state) = (tableau.program.var_count(), &tableau.state);
        self.ranking.reset(count);
        simd::dispatch(
            #[inline(always)]
            || {
                let (reduced, directions) = (&state.reduced[..count], &state.directions[..count]);
                let weights = &self.weights[..count];
                let of = |var: usize| (gain(reduced[var], directions[var]), weights[var]);
                self.ranking.set_all(count, tableau.dual_tolerance, of);
            },
        );
    }

    #[inline(always)]
    pub(super) fn rank_column(&mut self, tableau: &Tableau, var: usize) {
        let gain = gain(tableau.state.reduced[var], tableau.state.directions[var]);
        self.ranking.set(var, gain, self.weights[var], tableau.dual_tolerance);
    }

    /// The variable of steepest edge, with its column after `P`.
    pub(super) fn select_column(&mut self, tableau: &mut Tableau) -> Option<usize> {
        loop {
            let var = self.ranking.best()?;
            tableau.column.load(tableau.program.columns.get(var));
            tableau.factor.ftran_entering(&mut tableau.column);
            // The column gives the reduced cost afresh, free of the round-off of its updates.
            let state = &mut tableau.state;
            let cost =
                |(at, rate): (usize, f64)| state.working_costs[state.heads[at] as usize] * rate;
            state.reduced[var] =
                state.working_costs[var] - tableau.column.nonzeros().map(cost).sum::<f64>();
            let gains = gain(state.reduced[var], state.directions[var]) > tableau.dual_tolerance;
            if self.confirm_edge(tableau, var) && gains {
                return Some(var);
            }
            self.rank_column(tableau, var);
        }
    }

    /// Copies the reference part of the column after `P` to `extra`, and returns the edge's weight.
    fn project_column(&mut self, tableau: &mut Tableau, var: usize) -> f64 {
        let is_reference = &self.is_reference;
        tableau.extra.clear();
        let mut weight = f64::from(u8::from(is_reference[var]));
        for (position, rate) in tableau.column.nonzeros() {
            if is_reference[tableau.state.heads[position] as usize] {
                tableau.extra.insert(position, rate);
                weight += rate * rate;
            }
        }
        max(weight, LEAST_WEIGHT)
    }

    /// Computes the true weight of the entering edge, and says whether it was about as assumed.
    pub(super) fn confirm_edge(&mut self, tableau: &mut Tableau, entering: usize) -> bool {
        let weight = self.project_column(tableau, entering);
        let assumed = std::mem::replace(&mut self.weights[entering], weight);
        self.misses += u32::from(weight > MISS * assumed || assumed > MISS * weight);
        weight <= MISS * assumed || !weight.is_finite()
    }

    /// Computes what [`update_edges`](Self::update_edges) needs for a pivot at `position`, and
    /// returns the pivot as that row of `P` gives it.
    pub(super) fn price_edges(
        &mut self,
        tableau: &mut Tableau,
        position: usize,
        entering: usize,
        is_partial: bool,
    ) -> f64 {
        tableau.factor.btran_leaving(position, &mut tableau.row);
        tableau.factor.btran(&mut tableau.extra);
        let pairs = &mut self.pairs;
        pairs.clear();
        if (tableau.row.count as f64) < DENSE_SHARE * tableau.program.var_of_row.len() as f64
            || is_partial
        {
            tableau.pivot_row.compute(
                &tableau.row,
                &tableau.program.rows,
                tableau.program.owners.len(),
            );
            return tableau.pivot_row.work.values[entering];
        }
        pairs.resize(tableau.program.owners.len(), [0.0; 2]);
        let pairs = &mut pairs[..];
        for (row, (&one, &other)) in
            tableau.row.values.iter().zip(&tableau.extra.values).enumerate()
        {
            if one != 0.0 || other != 0.0 {
                for entry in tableau.program.rows.get(row) {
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
    pub(super) fn update_edges(
        &mut self,
        tableau: &mut Tableau,
        position: usize,
        entering: usize,
    ) -> f64 {
        let state = &mut tableau.state;
        let inverse = 1.0 / tableau.column.values[position];
        let (step, weight) = (state.reduced[entering] * inverse, self.weights[entering]);
        let own = f64::from(u8::from(self.is_reference[entering]));
        let updated = move |old: f64, is_reference: bool, [entry, product]: [f64; 2]| {
            let ratio = entry * inverse;
            let least = if is_reference { 1.0 } else { LEAST_WEIGHT } + own * ratio * ratio;
            max(old + ratio * (ratio * weight - 2.0 * product), least)
        };
        if self.pairs.is_empty() {
            tableau.pivot_row.list();
            for (var, entry) in tableau.pivot_row.work.nonzeros() {
                let (reduced, direction) =
                    (state.reduced[var] - step * entry, state.directions[var]);
                state.reduced[var] = reduced;
                if direction != HELD {
                    let pair =
                        [entry, dot(tableau.program.columns.get(var), &tableau.extra.values)];
                    self.weights[var] = updated(self.weights[var], self.is_reference[var], pair);
                    self.ranking.set(
                        var,
                        gain(reduced, direction),
                        self.weights[var],
                        tableau.dual_tolerance,
                    );
                }
            }
        } else {
            simd::dispatch(
                #[inline(always)]
                || {
                    let (pairs, count) = (&self.pairs[..], self.pairs.len());
                    let (reduced, weights) =
                        (&mut state.reduced[..count], &mut self.weights[..count]);
                    let (is_reference, step, updated) =
                        (&self.is_reference[..count], step, updated);
                    for var in 0..count {
                        reduced[var] -= step * pairs[var][0];
                        weights[var] = updated(weights[var], is_reference[var], pairs[var]);
                    }
                },
            );
            self.rank_columns(tableau);
        }
        let leaving = tableau.state.heads[position] as usize;
        self.weights[leaving] = max(weight * inverse * inverse, LEAST_WEIGHT);
        -step
    }

    pub(super) fn retain(&mut self, stays: &[bool]) {
        retain_marked(&mut self.weights, stays);
        retain_marked(&mut self.is_reference, stays);
    }
}
