//! Step B of the dual method: the row of steepest edge (Forrest and Goldfarb 1992).

use crate::ranking::Ranking;
use crate::ratio::Breakpoint;
use crate::simd::max;
use crate::tableau::{DOWN, OUTSIDE, Tableau};

/// No weight is taken to be smaller.
const LEAST_WEIGHT: f64 = 1e-4;

/// The row that step B selected.
#[derive(Clone, Copy)]
pub(super) struct Leaving {
    pub(super) position: usize,
    /// 1 if its value is too high, -1 if too low.
    pub(super) sign: f64,
    pub(super) excess: f64,
}

/// The infeasible rows by merit. Their weights lie with the basic variables.
#[derive(Clone, Debug, Default)]
#[doc(alias = "DSE", alias = "CHUZR")]
pub(super) struct DualEdges {
    pub(super) ranking: Ranking,
}

impl DualEdges {
    /// Computes the steepest edge weights of a crashed basis, whose rows of `P` are sparse.
    pub(super) fn weigh_rows(&mut self, tableau: &mut Tableau) {
        if tableau
            .program
            .var_of_row
            .iter()
            .all(|&var| tableau.state.positions[var as usize] != OUTSIDE)
        {
            return;
        }
        for position in 0..tableau.program.row_count() {
            tableau.factor.btran_leaving(position, &mut tableau.row);
            tableau.state.basics[position].weight = tableau.row.squared_norm();
        }
    }

    pub(super) fn rank_rows(&mut self, tableau: &Tableau) {
        self.ranking.reset(tableau.program.row_count());
        for (position, basic) in tableau.state.basics.iter().enumerate() {
            self.ranking.set(position, basic.excess(), basic.weight, tableau.primal_tolerance);
        }
    }

    /// The basic variable of steepest edge, with its row of `P`.
    pub(super) fn select_row(&mut self, tableau: &mut Tableau) -> Option<Leaving> {
        loop {
            let position = self.ranking.best()?;
            tableau.factor.btran_leaving(position, &mut tableau.row);
            let basic = &mut tableau.state.basics[position];
            let weight = max(tableau.row.squared_norm(), LEAST_WEIGHT);
            let assumed = std::mem::replace(&mut basic.weight, weight);
            if assumed >= 0.25 * weight || !weight.is_finite() {
                let sign = if basic.value > basic.upper { 1.0 } else { -1.0 };
                return Some(Leaving { position, sign, excess: basic.excess() });
            }
            self.ranking.set(position, basic.excess(), weight, tableau.primal_tolerance);
        }
    }

    /// Moves the variables that a long step went past to their other bounds.
    pub(super) fn flip_passed(&mut self, tableau: &mut Tableau, passed: &[Breakpoint]) -> f64 {
        let mut progress = 0.0;
        for var in passed.iter().map(|point| point.id as usize) {
            let before = tableau.state.values[var];
            tableau.rest(var, tableau.state.directions[var] != DOWN);
            progress += tableau.state.reduced[var] * (tableau.state.values[var] - before);
        }
        if tableau.drift.count > 0 {
            tableau.factor.ftran(&mut tableau.drift);
            for (position, change) in tableau.drift.nonzeros() {
                let basic = &mut tableau.state.basics[position];
                basic.value -= change;
                self.ranking.set(position, basic.excess(), basic.weight, tableau.primal_tolerance);
            }
            tableau.drift.clear();
        }
        progress
    }

    /// Moves the basic values, the weights and the ranks through a pivot, and returns how far the
    /// leaving value has moved.
    pub(super) fn exchange_row(
        &mut self,
        tableau: &mut Tableau,
        leaving: Leaving,
        entering: usize,
    ) -> f64 {
        let (position, pivot) = (leaving.position, tableau.column.values[leaving.position]);
        tableau.extra.clear();
        tableau.row.nonzeros().for_each(|(row, value)| tableau.extra.insert(row, value));
        tableau.factor.ftran(&mut tableau.extra);
        let basic = tableau.state.basics[position];
        let change = basic.value - if leaving.sign > 0.0 { basic.upper } else { basic.lower };
        let (moved, weight) = (change / pivot, basic.weight / (pivot * pivot));
        let (basics, products, twice) =
            (&mut tableau.state.basics[..], &tableau.extra.values[..], 2.0 / pivot);
        for (at, rate) in tableau.column.nonzeros() {
            let other = &mut basics[at];
            other.value -= moved * rate;
            other.weight =
                max(other.weight + rate * (rate * weight - twice * products[at]), LEAST_WEIGHT);
            self.ranking.set(at, other.excess(), other.weight, tableau.primal_tolerance);
        }
        tableau.exchange(
            position,
            leaving.sign > 0.0,
            entering,
            tableau.state.values[entering] + moved,
        );
        let basic = &mut tableau.state.basics[position];
        basic.weight = max(weight, LEAST_WEIGHT);
        self.ranking.set(position, basic.excess(), basic.weight, tableau.primal_tolerance);
        change
    }
}
