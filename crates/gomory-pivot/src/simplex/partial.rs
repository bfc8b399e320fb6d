//! Partial pricing, for the primal method on programs with far more columns than rows.
//!
//! Only the basic variables and the most promising others stay in the rows of the matrix, so a
//! pivot costs what it would in a narrow program. When none of them gains, all are priced again.

use super::refresh::gain;
use super::{HELD, OUTSIDE, STALE, Simplex};
use crate::lists::{Entry, Lists};

/// Variables for each row, and in all, from which partial pricing pays.
const WIDE: usize = 15;
const MANY: usize = 2000;
/// The nonbasic variables that stay, for each row and at least.
const CHOSEN: usize = 2;
const LEAST_CHOSEN: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Benched {
    /// The variables that are left out, each with the way in which it could move.
    ways: Vec<(u32, i8)>,
    /// The full rows, while `ways` is not empty.
    rows: Lists,
}

impl Benched {
    pub(super) fn is_active(&self) -> bool {
        !self.ways.is_empty()
    }
}

impl Simplex {
    /// Leaves out all but the most promising columns, if there are very many.
    pub(super) fn bench_columns(&mut self) {
        let chosen = (CHOSEN * self.row_count()).max(LEAST_CHOSEN);
        if self.var_count() < MANY.max(WIDE * self.row_count()) {
            return;
        }
        let state = &mut self.state;
        let movable = self.var_of_col.iter().filter(|&&var| state.ways[var as usize] != HELD);
        let merit = |&var: &u32| {
            let (at, length) = (var as usize, self.columns.len(var as usize) + 1);
            let gain = gain(state.reduced[at], state.ways[at]);
            let gain = if gain > self.dual_tolerance { gain } else { gain.min(0.0) };
            (gain / (length as f64).sqrt(), var)
        };
        let mut merits: Vec<(f64, u32)> = movable.map(merit).collect();
        if merits.len() <= 2 * chosen {
            return;
        }
        merits.select_nth_unstable_by(chosen, |a, b| b.0.total_cmp(&a.0));
        for &(_, var) in &merits[chosen..] {
            self.benched.ways.push((var, std::mem::replace(&mut state.ways[var as usize], HELD)));
        }
        self.benched.rows.reset(std::iter::repeat_n(8, self.var_of_row.len()));
        let is_kept = |&var: &usize| state.ways[var] != HELD || state.positions[var] != OUTSIDE;
        for var in (0..self.owners.len()).filter(is_kept) {
            for entry in self.columns.get(var) {
                self.benched.rows.push(entry.index(), Entry::new(var, entry.value()));
            }
        }
        std::mem::swap(&mut self.rows, &mut self.benched.rows);
    }

    /// Takes back the columns that were left out, and says whether there were any.
    pub(super) fn recall_columns(&mut self) -> bool {
        if !self.benched.is_active() {
            return false;
        }
        self.benched.ways.drain(..).for_each(|(var, way)| self.state.ways[var as usize] = way);
        std::mem::swap(&mut self.rows, &mut self.benched.rows);
        self.state.dual_age = STALE;
        self.edges.forget();
        true
    }
}
