//! Working costs and bounds that differ from the true ones, to mend a sign or to break ties.

use gomory_core::Bounds;

use crate::simd;
use crate::tableau::{Basic, DOWN, EITHER, HELD, STALE, Tableau, gain, ordinary};

#[derive(Clone, Debug)]
#[doc(alias = "perturbation")]
pub(super) struct Shifts {
    /// Whether any working bound differs from the true one, and any working cost.
    pub(super) bounds_shifted: bool,
    pub(super) costs_shifted: bool,
    random: fastrand::Rng,
}

impl Default for Shifts {
    fn default() -> Self {
        Self { bounds_shifted: false, costs_shifted: false, random: fastrand::Rng::with_seed(1963) }
    }
}

impl Shifts {
    /// Goes back to the true bounds and costs.
    pub(super) fn remove_shifts(&mut self, tableau: &mut Tableau) {
        if std::mem::take(&mut self.bounds_shifted) {
            for var in 0..tableau.program.var_count() {
                if tableau.state.working_bounds[var] != tableau.state.bounds[var] {
                    tableau.set_working_bounds(var, tableau.state.bounds[var]);
                }
            }
        }
        if std::mem::take(&mut self.costs_shifted) {
            tableau.state.working_costs.clone_from(&tableau.program.costs);
            tableau.state.dual_age = STALE;
        }
    }

    /// Gives every reduced cost the right sign: by a move to the other bound, or else by a shift.
    pub(super) fn restore_dual_feasibility(&mut self, tableau: &mut Tableau) {
        if !tableau.is_dual_infeasible() {
            return;
        }
        for var in 0..tableau.program.var_count() {
            let (reduced, direction) = (tableau.state.reduced[var], tableau.state.directions[var]);
            if gain(reduced, direction) <= tableau.dual_tolerance {
            } else if is_stranded(tableau, var) {
                let margin = tableau.dual_tolerance * (1.0 + self.random.f64());
                let wanted = if direction == EITHER { 0.0 } else { margin * f64::from(direction) };
                self.shift_cost(tableau, var, wanted - reduced);
            } else {
                tableau.rest(var, direction != DOWN);
            }
        }
    }

    #[inline]
    pub(super) fn shift_cost(&mut self, tableau: &mut Tableau, var: usize, change: f64) {
        tableau.state.working_costs[var] += change;
        tableau.state.reduced[var] += change;
        self.costs_shifted = true;
    }

    /// Moves each nonbasic cost at random, the way that keeps its sign right, so that no ratios tie.
    pub(super) fn perturb_costs(&mut self, tableau: &mut Tableau, size: f64) {
        for var in 0..tableau.program.var_count() {
            let direction = tableau.state.directions[var];
            if direction != HELD && direction != EITHER {
                let change =
                    size * (1.0 + tableau.program.costs[var].abs()) * (1.0 + self.random.f64());
                // A boxed variable of the wrong sign is about to change sides.
                let will_flip =
                    gain(tableau.state.reduced[var], direction) > 0.0 && !is_stranded(tableau, var);
                self.shift_cost(
                    tableau,
                    var,
                    change * f64::from(if will_flip { -direction } else { direction }),
                );
            }
        }
    }

    /// Moves a basic variable's bounds out to its value.
    pub(super) fn shift_bound(&mut self, tableau: &mut Tableau, position: usize) {
        let Basic { value, lower, upper, .. } = tableau.state.basics[position];
        let working = Bounds::between(simd::min(lower, value), simd::max(upper, value));
        tableau.set_working_bounds(tableau.state.heads[position] as usize, working);
        self.bounds_shifted = true;
    }

    /// Moves out, at random, each bound on which a basic variable sits, so that no ratios tie.
    pub(super) fn perturb_bounds(&mut self, tableau: &mut Tableau, size: f64) {
        for position in 0..tableau.program.row_count() {
            let Basic { value, mut lower, mut upper, .. } = tableau.state.basics[position];
            let change = size * (1.0 + value.abs()) * (1.0 + self.random.f64());
            if lower < upper {
                lower -= if (value - lower).abs() < change { change } else { 0.0 };
                upper += if (value - upper).abs() < change { change } else { 0.0 };
                tableau.set_working_bounds(
                    tableau.state.heads[position] as usize,
                    Bounds::between(lower, upper),
                );
            }
        }
        self.bounds_shifted = true;
    }
}

/// Whether a variable's reduced cost presses it towards a bound that is huge or infinite.
pub(super) fn is_stranded(tableau: &Tableau, var: usize) -> bool {
    let reduced = tableau.state.reduced[var];
    gain(reduced, tableau.state.directions[var]) > tableau.dual_tolerance
        && ordinary(tableau.state.working_bounds[var]).pressed(reduced).is_infinite()
}
