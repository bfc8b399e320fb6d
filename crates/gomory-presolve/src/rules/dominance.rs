//! Dominated columns: those whose reduced cost has one sign at all feasible prices.
//!
//! A row with one side has a price of known sign. A continuous column without an upper bound
//! needs a reduced cost of zero or more, which is a constraint on the prices of its rows; likewise
//! without a lower bound. These constraints bound the prices just as rows bound the values.

use gomory_core::{Bounds, Status};

use crate::activity::{Activity, scaled};
use crate::program::Program;

/// How often the bounds on the prices are propagated.
const PASSES: usize = 2;

/// Marks a bound on a price that no column gave.
const NO_SOURCE: usize = usize::MAX;

impl Program {
    pub(super) fn fix_dominated_columns(&mut self) {
        let sign = |sides: Bounds| {
            let lower = if sides.upper.is_finite() { f64::NEG_INFINITY } else { 0.0 };
            Bounds::between(lower, if sides.lower.is_finite() { f64::INFINITY } else { 0.0 })
        };
        let mut prices: Vec<_> = self.rows.iter().map(|row| sign(row.sides)).collect();
        // A column that bounds a price must stay, or the bound would not hold afterwards.
        let mut is_source = vec![false; self.columns.len()];
        if (0..PASSES).take_while(|_| self.bound_prices(&mut prices, &mut is_source)).count() == 0 {
            return;
        }
        // Bounds that cross mean that there is no optimum; the simplex method will say why.
        if prices.iter().any(|price| price.lower > price.upper) {
            return;
        }
        for col in 0..self.columns.len() {
            let state = self.columns[col];
            if !state.alive || is_source[col] {
                continue;
            }
            let worth = self.worth(col, &prices, 0).map_or(Bounds::FREE, Activity::range);
            let rests = state.bounds.without_huge();
            if worth.upper <= state.cost && rests.lower.is_finite() {
                self.fix(col, Status::AtLower);
            } else if worth.lower >= state.cost && rests.upper.is_finite() {
                self.fix(col, Status::AtUpper);
            }
        }
    }

    /// The interval of `Aᵀy` for one column, unless more than `unbounded` terms spoil both ends.
    fn worth(&mut self, col: usize, prices: &[Bounds], unbounded: i32) -> Option<Activity> {
        let mut worth = Activity::default();
        for entry in self.matrix.column(col) {
            worth.add(scaled(prices[entry.index()], entry.value));
            self.work += 1;
            if worth.fewest_infinite() > unbounded {
                return None;
            }
        }
        Some(worth)
    }

    /// Tightens `prices` once by every column's constraint. Says whether any bound moved.
    fn bound_prices(&mut self, prices: &mut Vec<Bounds>, is_source: &mut [bool]) -> bool {
        let mut tighter = prices.clone();
        let mut sources = vec![[NO_SOURCE; 2]; prices.len()];
        for col in 0..self.columns.len() {
            let state = self.columns[col];
            let at_least =
                if state.bounds.lower.is_finite() { f64::NEG_INFINITY } else { state.cost };
            let at_most = if state.bounds.upper.is_finite() { f64::INFINITY } else { state.cost };
            let allowed = Bounds::between(at_least, at_most);
            if !state.alive || state.integer || allowed == Bounds::FREE {
                continue;
            }
            let Some(worth) = self.worth(col, prices, 1) else { continue };
            for entry in self.matrix.column(col) {
                let row = entry.index();
                let asked = worth.implied(allowed, entry.value, prices[row]);
                if asked.lower > tighter[row].lower {
                    (tighter[row].lower, sources[row][0]) = (asked.lower, col);
                }
                if asked.upper < tighter[row].upper {
                    (tighter[row].upper, sources[row][1]) = (asked.upper, col);
                }
            }
        }
        *prices = tighter;
        let mut moved = false;
        for col in sources.into_iter().flatten().filter(|&col| col != NO_SOURCE) {
            (is_source[col], moved) = (true, true);
        }
        moved
    }
}
