//! The claims that end a solve early, each worked out from the matrix and the true bounds.

use gomory_core::Bounds;

use super::{Simplex, Variable};
use crate::lists::scatter;

/// The share of the largest multiplier below which a sum on an infinite bound counts as zero.
const NEGLIGIBLE: f64 = 1e-9;

/// The least of `rate·v` within `bounds`. A rate up to `noise` is not let loose on an infinite one.
#[inline]
fn least(rate: f64, bounds: Bounds, noise: f64) -> f64 {
    let end = if rate > 0.0 { bounds.lower } else { bounds.upper };
    if rate.abs() <= noise && end.abs() > 1e9 { 0.0 } else { rate * end }
}

impl Simplex {
    /// Keeps `sign·y` as the Farkas ray if it is one, where `y` is the vector `self.row` and the
    /// pivot row has been computed from it.
    ///
    /// Every solution has `yᵀ[A -I]·v = 0`, so none exists if the bounds keep that sum from zero.
    pub(super) fn prove_infeasible(&mut self, sign: f64) -> bool {
        self.pivot_row.list();
        let largest = self.row.nonzeros().fold(0.0, |largest: f64, (_, y)| largest.max(y.abs()));
        let (mut total, mut size) = (0.0, 0.0_f64);
        for (var, rate) in self.pivot_row.work.nonzeros() {
            let term = least(-sign * rate, self.state.bounds[var], NEGLIGIBLE * largest.max(1.0));
            (total, size) = (total + term, size.max(term.abs()));
        }
        let is_proof = total > 0.5 * self.primal_tolerance + 1e-12 * size;
        if is_proof {
            let multiplier = |row: usize| {
                let (y, bounds) =
                    (sign * self.row.values[row], self.state.bounds[self.var_of_row[row] as usize]);
                let end = if y > 0.0 { bounds.lower } else { bounds.upper };
                if end.is_finite() { y / self.row_scale(row) } else { 0.0 }
            };
            self.answer.farkas = Some((0..self.row_count()).map(multiplier).collect());
        }
        is_proof
    }

    /// Keeps the ray along which `entering` moves by `way`. Its column after `P` is at hand.
    pub(super) fn keep_ray(&mut self, entering: usize, way: f64) {
        let mut ray = vec![0.0; self.column_count()];
        let heads = &self.state.heads;
        let moves = self.column.nonzeros().map(|(at, rate)| (heads[at] as usize, -way * rate));
        for (var, rate) in moves.chain([(entering, way)]) {
            let allowed = self.state.bounds[var].recession().excess(rate) <= 0.0;
            if let (Variable::Column(col), true) = (self.owners[var], allowed) {
                ray[col.index()] = rate * self.scales[var];
            }
        }
        self.answer.ray = Some(ray);
    }

    /// The bound that the present prices prove for the true costs, in the scaled objective.
    pub(super) fn proven_bound(&mut self) -> f64 {
        self.pivot_row.work.resize(self.var_count());
        self.pivot_row.is_dense = true;
        let (state, reduced) = (&self.state, &mut self.pivot_row.work.values);
        reduced.clone_from(&self.costs);
        for (row, &var) in self.var_of_row.iter().enumerate() {
            let var = var as usize;
            let price = state.reduced[var] - state.charges[var];
            let is_usable = least(price, state.bounds[var], 0.0).is_finite();
            if price != 0.0 && is_usable {
                scatter(-price, self.rows.get(row), reduced);
            }
        }
        let terms = reduced.iter().zip(&state.bounds);
        terms.map(|(&rate, &bounds)| least(rate, bounds, self.dual_tolerance)).sum()
    }
}
