//! The claims of a solve, each worked out from the matrix and the true bounds by a safe sum.

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::tolerance::GAP;

use super::Simplex;
use crate::simd;
use crate::tableau::{Tableau, speck_size};

/// The share of the gap that a bound may lose to round-off before its prices are refined.
const LOSS: f64 = 1e-3;

impl Simplex {
    /// The bound on the objective that the prices of the present basis prove.
    ///
    /// It is true whatever the round-off, and infinite if they prove none. After an optimal end it
    /// is the objective, but for the last digits.
    #[doc(alias = "dual bound", alias = "safe bound")]
    pub fn bound(&mut self) -> f64 {
        self.tableau.make_current();
        let mut bound = proven_bound(&self.tableau);
        let objective = self.tableau.working_objective();
        if objective - bound
            > LOSS * GAP * objective.abs().max(self.tableau.program.objective_scale.abs())
        {
            let mut prices = self.tableau.prices();
            self.tableau.refine_prices(&mut prices, &self.tableau.basic_costs());
            bound = bound.max(lagrangian(&self.tableau, &mut prices, 1.0).value());
        }
        self.tableau.program.offset + bound / self.tableau.program.objective_scale
    }
}

/// The bound that the present prices prove for the true costs, in the scaled objective.
pub(super) fn proven_bound(tableau: &Tableau) -> f64 {
    let mut prices = tableau.prices();
    let speck = speck_size(&prices);
    prices.iter_mut().filter(|price| price.abs() <= speck).for_each(|price| *price = 0.0);
    lagrangian(tableau, &mut prices, 1.0).value()
}

/// The safe sum for `weight` times the costs. Prices that it cannot use are set to zero.
fn lagrangian(tableau: &Tableau, prices: &mut [f64], weight: f64) -> Lagrangian {
    let bounds = &tableau.state.bounds;
    simd::dispatch(
        #[inline(always)]
        || {
            let mut sum = Lagrangian::default();
            for (price, &var) in prices.iter_mut().zip(&tableau.program.var_of_row) {
                *price = -sum.row(*price, bounds[var as usize]);
            }
            for var in tableau.program.var_of_col.iter().map(|&var| var as usize) {
                // A variable that is fixed at zero, as most are deep in a tree, adds nothing.
                if bounds[var].lower != 0.0 || bounds[var].upper != 0.0 {
                    let cost = weight * tableau.program.costs[var];
                    let entries = tableau.program.columns.get(var).iter();
                    let terms = entries.map(|entry| (entry.value(), prices[entry.index()]));
                    sum.priced_column(Sum::of(cost), terms, bounds[var]);
                }
            }
            prices.iter_mut().for_each(|price| *price = -*price);
            sum
        },
    )
}

/// The Farkas ray `sign·y`, if it is one, where `y` is the tableau's row of `P`.
///
/// `costs` gives what `y` was solved for, at each position of the basis.
pub(super) fn prove_infeasible(
    tableau: &mut Tableau,
    sign: f64,
    costs: impl Fn(&Tableau) -> Vec<f64>,
) -> Option<Vec<f64>> {
    let proof = |tableau: &Tableau, row: &[f64]| {
        let mut weights: Vec<f64> = row.iter().map(|y| sign * y).collect();
        let sum = lagrangian(tableau, &mut weights, 0.0);
        let unscaled =
            weights.iter().enumerate().map(|(row, y)| y / tableau.program.row_scale(row));
        (sum.refutes() && sum.value() > 0.5 * tableau.primal_tolerance).then(|| unscaled.collect())
    };
    let mut row = tableau.row.values.clone();
    proof(tableau, &row).or_else(|| {
        tableau.refine_prices(&mut row, &costs(tableau));
        proof(tableau, &row)
    })
}

/// The ray along which `entering` moves by `direction`, if no basic variable stops it, however
/// slowly it moves. The column after `P` is at hand, and is left refined.
pub(super) fn prove_unbounded(
    tableau: &mut Tableau,
    entering: usize,
    direction: f64,
) -> Option<Vec<f64>> {
    let mut moves = vec![0.0; tableau.program.var_count()];
    moves[entering] = direction;
    for (position, rate) in tableau.column.nonzeros() {
        moves[tableau.state.heads[position] as usize] = -direction * rate;
    }
    tableau.refine_basics(&mut moves);
    tableau.column.clear();
    for (position, &var) in tableau.state.heads.iter().enumerate() {
        if moves[var as usize] != 0.0 {
            tableau.column.insert(position, -direction * moves[var as usize]);
        }
    }
    let is_open = |var: usize| tableau.state.bounds[var].recession().excess(moves[var]) <= 0.0;
    let rate = |&var: &u32| moves[var as usize] * tableau.program.scales[var as usize];
    (0..tableau.program.var_count())
        .all(is_open)
        .then(|| tableau.program.var_of_col.iter().map(rate).collect())
}

/// Whether `ray` improves the objective by more than round-off.
pub(super) fn ray_improves(tableau: &Tableau, ray: &[f64]) -> bool {
    let rates = ray.iter().zip(&tableau.program.var_of_col);
    let term = |(rate, &var): (&f64, &u32)| {
        (tableau.program.costs[var as usize], rate / tableau.program.scales[var as usize])
    };
    let slope: Sum = rates.map(term).collect();
    slope.value() < 0.0 && !slope.is_noise()
}
