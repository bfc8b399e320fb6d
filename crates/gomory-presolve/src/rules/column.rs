//! Rules that look at one column: fixed columns, dual fixing and singletons.

use gomory_core::Status;

use crate::program::{ColumnState, Program};
use crate::record::Record;

/// How many rows stop a column from falling and from rising.
#[derive(Clone, Copy, Default)]
pub(super) struct Locks {
    pub(super) down: usize,
    pub(super) up: usize,
}

impl Program {
    pub(crate) fn reduce_column(&mut self, col: usize) {
        let ColumnState { cost, bounds, .. } = self.columns[col];
        if bounds.lower == bounds.upper {
            return self.fix(col, Status::AtLower);
        }
        // A column that no row stops goes as far as it can in a direction that costs nothing.
        let locks = self.locks(col);
        let (falls, rises) = (locks.down == 0 && cost >= 0.0, locks.up == 0 && cost <= 0.0);
        // It goes to a huge bound only if every optimum has it there.
        let rests = if cost == 0.0 { bounds.without_huge() } else { bounds };
        let (sinks, soars) =
            (falls && bounds.lower.is_infinite(), rises && bounds.upper.is_infinite());
        if falls && rests.lower.is_finite() {
            self.fix(col, Status::AtLower);
        } else if rises && rests.upper.is_finite() {
            self.fix(col, Status::AtUpper);
        } else if cost == 0.0 && (sinks || soars || falls && rises) {
            self.loosen_rows(col, soars);
        } else if self.matrix.column(col).len() == 1 {
            self.eliminate_singleton(col);
        }
    }

    /// Counts the locks of a column, but only until both counts pass one.
    pub(super) fn locks(&mut self, col: usize) -> Locks {
        let mut locks = Locks::default();
        for entry in self.matrix.column(col) {
            let sides = self.rows[entry.index()].sides;
            let (below, above) = (sides.lower.is_finite(), sides.upper.is_finite());
            let (down, up) = if entry.value > 0.0 { (below, above) } else { (above, below) };
            locks = Locks { down: locks.down + usize::from(down), up: locks.up + usize::from(up) };
            self.work += 1;
            if locks.down > 1 && locks.up > 1 {
                break;
            }
        }
        locks
    }

    /// Drops every row of a column that can satisfy them all by moving far enough, at no cost.
    fn loosen_rows(&mut self, col: usize, rises: bool) {
        while let Some(&entry) = self.matrix.column(col).last() {
            let (row, factor) = (entry.index(), entry.value);
            let sides = self.rows[row].sides;
            let (side, bound) = if (factor > 0.0) == rises {
                (Status::AtLower, sides.lower)
            } else {
                (Status::AtUpper, sides.upper)
            };
            self.matrix.remove(row, entry.twin());
            if bound.is_finite() {
                let others = self.history.keep(self.matrix.row(row));
                let integer = self.columns[col].integer;
                let record = Record::LooseRow { row, col, factor, side, bound, integer, others };
                self.history.records.push(record);
            }
            self.remove_row(row);
        }
        let bounds = self.columns[col].bounds.without_huge();
        let status = match (bounds.lower.is_finite(), bounds.upper.is_finite()) {
            (true, _) => Status::AtLower,
            (_, true) => Status::AtUpper,
            _ => Status::Free,
        };
        self.fix(col, status);
    }
}
