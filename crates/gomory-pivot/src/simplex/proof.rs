//! The claims of a solve, each worked out from the matrix and the true bounds by a safe sum.

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::tolerance::GAP;

use super::Simplex;
use super::refine::{exact_dot, speck_size};
use crate::simd;

/// The share of the gap that a bound may lose to round-off before its prices are refined.
const LOSS: f64 = 1e-3;

impl Simplex {
    /// The bound on the objective that the prices of the present basis prove.
    ///
    /// It is true whatever the round-off, and infinite if they prove none. After an optimal end it
    /// is the objective, but for the last digits.
    #[doc(alias = "dual bound", alias = "safe bound")]
    pub fn bound(&mut self) -> f64 {
        self.make_current();
        let mut bound = self.proven_bound();
        let objective = self.charged_objective();
        if objective - bound > LOSS * GAP * objective.abs().max(self.objective_scale.abs()) {
            let mut prices = self.prices();
            self.refine_prices(&mut prices, &self.basic_charges());
            bound = bound.max(self.lagrangian(&mut prices, 1.0).value());
        }
        self.offset + bound / self.objective_scale
    }

    /// The bound that the present prices prove for the true costs, in the scaled objective.
    pub(super) fn proven_bound(&mut self) -> f64 {
        let mut prices = self.prices();
        let speck = speck_size(&prices);
        prices.iter_mut().filter(|price| price.abs() <= speck).for_each(|price| *price = 0.0);
        self.lagrangian(&mut prices, 1.0).value()
    }

    /// The safe sum for `weight` times the costs. Prices that it cannot use are set to zero.
    fn lagrangian(&self, prices: &mut [f64], weight: f64) -> Lagrangian {
        let bounds = &self.state.bounds;
        simd::dispatch(
            #[inline(always)]
            || {
                let mut sum = Lagrangian::default();
                for (price, &var) in prices.iter_mut().zip(&self.var_of_row) {
                    *price = -sum.row(*price, bounds[var as usize]);
                }
                for var in self.var_of_col.iter().map(|&var| var as usize) {
                    // A variable that is fixed at zero, as most are deep in a tree, adds nothing.
                    if bounds[var].lower != 0.0 || bounds[var].upper != 0.0 {
                        let cost = weight * self.costs[var];
                        sum.column(exact_dot(cost, self.columns.get(var), prices), bounds[var]);
                    }
                }
                prices.iter_mut().for_each(|price| *price = -*price);
                sum
            },
        )
    }

    /// Keeps `sign·y` as the Farkas ray if it is one, where `y` is the vector `self.row`.
    ///
    /// `costs` gives what `y` was solved for, at each position of the basis.
    pub(super) fn prove_infeasible(
        &mut self,
        sign: f64,
        costs: impl Fn(&Self) -> Vec<f64>,
    ) -> bool {
        let keep = |simplex: &mut Self, row: &[f64]| {
            let mut weights: Vec<f64> = row.iter().map(|y| sign * y).collect();
            let sum = simplex.lagrangian(&mut weights, 0.0);
            let is_proof = sum.refutes() && sum.value() > 0.5 * simplex.primal_tolerance;
            if is_proof {
                weights.iter_mut().enumerate().for_each(|(row, y)| *y /= simplex.row_scale(row));
                simplex.answer.farkas = Some(weights);
            }
            is_proof
        };
        let mut row = self.row.values.clone();
        keep(self, &row) || {
            self.refine_prices(&mut row, &costs(self));
            keep(self, &row)
        }
    }

    /// Keeps the ray along which `entering` moves by `way`, if no basic variable stops it, however
    /// slowly it moves. The column after `P` is at hand, and is left refined.
    pub(super) fn prove_unbounded(&mut self, entering: usize, way: f64) -> bool {
        let mut moves = vec![0.0; self.var_count()];
        moves[entering] = way;
        for (position, rate) in self.column.nonzeros() {
            moves[self.state.heads[position] as usize] = -way * rate;
        }
        self.refine_basics(&mut moves);
        self.column.clear();
        for (position, &var) in self.state.heads.iter().enumerate() {
            if moves[var as usize] != 0.0 {
                self.column.insert(position, -way * moves[var as usize]);
            }
        }
        let is_open = |var: usize| self.state.bounds[var].recession().excess(moves[var]) <= 0.0;
        let is_ray = (0..self.var_count()).all(is_open);
        if is_ray {
            let rate = |&var: &u32| moves[var as usize] * self.scales[var as usize];
            self.answer.ray = Some(self.var_of_col.iter().map(rate).collect());
        }
        is_ray
    }

    /// Whether the ray that was kept improves the objective by more than round-off.
    pub(super) fn ray_improves(&self) -> bool {
        let rates = self.answer.ray.iter().flatten().zip(&self.var_of_col);
        let term = |(rate, &var): (&f64, &u32)| {
            (self.costs[var as usize], rate / self.scales[var as usize])
        };
        let slope: Sum = rates.map(term).collect();
        slope.value() < 0.0 && !slope.is_noise()
    }
}
