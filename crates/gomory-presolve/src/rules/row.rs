//! Rules that look at one row: redundant, forcing and singleton rows.

use gomory_core::tolerance::{CHECK, INTEGER};
use gomory_core::{Bounds, Status};

use crate::program::{Conflict, Program, RowState};
use crate::record::{Ends, Record};

impl Program {
    pub(crate) fn reduce_row(&mut self, row: usize) -> Result<(), Conflict> {
        self.refresh(row);
        let RowState { sides, activity, size, .. } = self.rows[row];
        let (range, leeway) = (activity.range(), self.rows[row].leeway());

        // A miss that a check would forgive is no proof, so such a row is left to the simplex method.
        let (short, over) = (sides.lower - range.upper, range.lower - sides.upper);
        let miss = short.max(over);
        if miss > CHECK * size.max(1.0) {
            return Err(Conflict(vec![(row, if short > over { 1.0 } else { -1.0 })]));
        }
        if miss > self.rows[row].forgiven() {
            return Ok(());
        }

        let binds = Ends {
            lower: range.lower < sides.lower - leeway,
            upper: range.upper > sides.upper + leeway,
        };
        let length = self.matrix.row(row).len();
        if length == 0 || !(binds.lower || binds.upper) {
            self.remove_row(row);
        } else if miss >= -leeway {
            self.force(row, if short > over { Status::AtLower } else { Status::AtUpper });
        } else if length == 1 {
            return self.turn_into_bounds(row);
        } else if length > 2 || !self.rows[row].is_equation() || !self.eliminate_doubleton(row) {
            self.drop_idle_side(row, binds);
            if self.has_integers {
                self.tighten_coefficients(row);
                self.tighten_integer_bounds(row)?;
            }
        }
        Ok(())
    }

    /// Drops a side that the columns' bounds imply, so that it no longer stops any column.
    fn drop_idle_side(&mut self, row: usize, binds: Ends) {
        let old = self.rows[row].sides;
        let lower = if binds.lower { old.lower } else { f64::NEG_INFINITY };
        let sides = Bounds::between(lower, if binds.upper { old.upper } else { f64::INFINITY });
        if sides != old && old.lower != old.upper {
            self.rows[row].sides = sides;
            self.touch_columns(row);
        }
    }

    /// Fixes every column of a row that can only just reach its bound `side`.
    fn force(&mut self, row: usize, side: Status) {
        let entries = self.history.keep(self.matrix.row(row));
        self.history.records.push(Record::ForcingRow { row, side, entries: entries.clone() });
        self.remove_row(row);
        for at in 0..entries.len() {
            let entry = self.history.kept(&entries)[at];
            let rises = (entry.value > 0.0) == (side == Status::AtLower);
            self.fix(entry.index(), if rises { Status::AtUpper } else { Status::AtLower });
        }
    }

    /// Replaces a row with one entry by bounds on that column.
    fn turn_into_bounds(&mut self, row: usize) -> Result<(), Conflict> {
        let entry = self.matrix.row(row)[0];
        let (col, factor, sides) = (entry.index(), entry.value, self.rows[row].sides);
        let (a, b) = (sides.lower / factor, sides.upper / factor);
        let asked = if factor > 0.0 { Bounds::between(a, b) } else { Bounds::between(b, a) };
        let integer = self.columns[col].integer;
        // The row goes, so rounding may forgive only what the row itself would, and its round-off.
        let error = 16.0 * f64::EPSILON * self.rows[row].size / factor.abs();
        let slack = (INTEGER / factor.abs().max(1.0)).max(error);
        let rounded = Bounds::between((asked.lower - slack).ceil(), (asked.upper + slack).floor());
        let asked = if integer { rounded } else { asked };
        let old = self.columns[col].bounds;
        let ends = Ends { lower: asked.lower > old.lower, upper: asked.upper < old.upper };
        let bounds = Bounds::between(asked.lower.max(old.lower), asked.upper.min(old.upper));
        if bounds.lower > bounds.upper || !bounds.is_valid() {
            // Otherwise the numbers are too large for the activity to have shown the miss.
            return if integer { Err(Conflict(Vec::new())) } else { Ok(()) };
        }
        self.history.records.push(Record::SingletonRow { row, col, factor, ends });
        self.remove_row(row);
        self.set_bounds(col, bounds);
        if bounds.lower == bounds.upper {
            self.fix(col, Status::AtLower);
        }
        Ok(())
    }
}
