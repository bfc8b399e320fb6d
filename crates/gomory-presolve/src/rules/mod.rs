//! The reductions, and the order in which they are tried.
//!
//! They are those of Andersen and Andersen (1995) and, for integers, Savelsbergh (1994). Rules
//! that look at one changed row or column run until nothing changes. Rules that sweep the whole
//! matrix run in between, for as long as they pay.

mod column;
mod dominance;
mod integer;
mod parallel;
mod row;
mod substitute;

use gomory_core::{Bounds, Clock};

use crate::program::{Conflict, Program};

/// Sweeps go on while a round of them removes at least one row or column in this many.
const WORTHWHILE: usize = 25;

/// The most rounds of sweeps.
const ROUNDS: usize = 8;

/// How often each entry may be looked at, on average. Long chains of tiny steps end here.
const LOOKS: usize = 100;

impl Program {
    pub(crate) fn reduce(&mut self, clock: &Clock) -> Result<(), Conflict> {
        let crossed = |bounds: Bounds| bounds.lower > bounds.upper;
        if self.rows.iter().any(|row| crossed(row.sides))
            || self.columns.iter().any(|column| crossed(column.bounds))
        {
            return Err(Conflict(Vec::new()));
        }
        let lines = self.rows.len() + self.columns.len();
        let entries: usize = (0..self.rows.len()).map(|row| self.matrix.row(row).len()).sum();
        let budget = LOOKS * (entries + lines);
        self.settle(budget, clock)?;
        for _ in 0..ROUNDS {
            if self.work > budget || clock.check().is_err() {
                break;
            }
            let before = self.removed;
            self.substitute_implied_free();
            self.settle(budget, clock)?;
            self.merge_parallel_rows()?;
            self.merge_parallel_columns();
            self.fix_dominated_columns();
            self.settle(budget, clock)?;
            debug_assert!(self.is_consistent());
            if (self.removed - before) * WORTHWHILE <= lines - self.removed {
                break;
            }
        }
        Ok(())
    }

    /// Applies the local rules until no row or column is left that has changed.
    fn settle(&mut self, budget: usize, clock: &Clock) -> Result<(), Conflict> {
        while !(self.changed_rows.is_empty() && self.changed_columns.is_empty())
            && self.work <= budget
            && clock.check().is_ok()
        {
            // The first pass meets every row, so all activities are right from then on.
            for row in self.changed_rows.take().into_iter().map(|row| row as usize) {
                self.changed_rows.done(row);
                if self.rows[row].alive {
                    self.reduce_row(row)?;
                }
            }
            for col in self.changed_columns.take().into_iter().map(|col| col as usize) {
                self.changed_columns.done(col);
                if self.columns[col].alive {
                    self.reduce_column(col);
                }
            }
        }
        Ok(())
    }
}
