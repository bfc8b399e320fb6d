//! Partial pricing, for the primal method on programs with far more columns than rows.
//!
//! Only the basic variables and the most promising others stay in the rows of the matrix, so a
//! pivot costs what it would in a narrow program. When none of them gains, all are priced again.

use crate::lists::{Entry, Lists};
use crate::tableau::{HELD, OUTSIDE, STALE, Tableau, gain};

/// Variables for each row, and in all, from which partial pricing pays.
const WIDE: usize = 15;
const MANY: usize = 2000;
/// The nonbasic variables that stay, for each row and at least.
const CHOSEN: usize = 2;
const LEAST_CHOSEN: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct PartialPricing {
    /// The variables that are left out, each with the direction in which it could move.
    directions: Vec<(u32, i8)>,
    /// The full rows, while `directions` is not empty.
    full_rows: Lists,
}

impl PartialPricing {
    pub(super) fn is_active(&self) -> bool {
        !self.directions.is_empty()
    }

    /// Leaves out all but the most promising columns, if there are very many.
    pub(super) fn leave_out_columns(&mut self, tableau: &mut Tableau) {
        let chosen = (CHOSEN * tableau.program.row_count()).max(LEAST_CHOSEN);
        if tableau.program.var_count() < MANY.max(WIDE * tableau.program.row_count()) {
            return;
        }
        let state = &mut tableau.state;
        let movable = tableau
            .program
            .var_of_col
            .iter()
            .filter(|&&var| state.directions[var as usize] != HELD);
        let merit = |&var: &u32| {
            let (at, length) = (var as usize, tableau.program.columns.len(var as usize) + 1);
            let gain = gain(state.reduced[at], state.directions[at]);
            let gain = if gain > tableau.dual_tolerance { gain } else { gain.min(0.0) };
            (gain / (length as f64).sqrt(), var)
        };
        let mut merits: Vec<(f64, u32)> = movable.map(merit).collect();
        if merits.len() <= 2 * chosen {
            return;
        }
        merits.select_nth_unstable_by(chosen, |a, b| b.0.total_cmp(&a.0));
        for &(_, var) in &merits[chosen..] {
            self.directions
                .push((var, std::mem::replace(&mut state.directions[var as usize], HELD)));
        }
        self.full_rows.reset(std::iter::repeat_n(8, tableau.program.var_of_row.len()));
        let is_kept =
            |&var: &usize| state.directions[var] != HELD || state.positions[var] != OUTSIDE;
        for var in (0..tableau.program.owners.len()).filter(is_kept) {
            for entry in tableau.program.columns.get(var) {
                self.full_rows.push(entry.index(), Entry::new(var, entry.value()));
            }
        }
        std::mem::swap(&mut tableau.program.rows, &mut self.full_rows);
    }

    /// Takes back the columns that were left out, and says whether there were any.
    pub(super) fn recall_columns(&mut self, tableau: &mut Tableau) -> bool {
        if !self.is_active() {
            return false;
        }
        self.directions
            .drain(..)
            .for_each(|(var, direction)| tableau.state.directions[var as usize] = direction);
        std::mem::swap(&mut tableau.program.rows, &mut self.full_rows);
        tableau.state.dual_age = STALE;
        tableau.has_stale_edges = true;
        true
    }
}
