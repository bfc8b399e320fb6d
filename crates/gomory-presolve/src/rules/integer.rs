//! Rules that hold for whole values only, and make the linear relaxation stronger.

use gomory_core::Bounds;
use gomory_core::safe::Sum;
use gomory_core::tolerance::PRIMAL;

use crate::activity::scaled;
use crate::program::{Conflict, Program, whole};

/// A bound beyond this is of no use to a search, and would only spoil the numerics.
const USEFUL: f64 = 1e8;

/// The share of a coefficient that must go for tightening it to be worth the change.
const NOTICEABLE: f64 = 1e-6;

/// The share of the largest term of a row above which a difference has eight good digits.
const RELIABLE: f64 = 1e-8;

/// An excess this large is no accident, even beside a big M.
const DELIBERATE: f64 = 1e-3;

impl Program {
    /// Rounds inwards what `row` asks of each of its integer columns.
    pub(super) fn tighten_integer_bounds(&mut self, row: usize) -> Result<(), Conflict> {
        if self.rows[row].activity.fewest_infinite() > 1 {
            return Ok(());
        }
        for at in 0..self.matrix.row(row).len() {
            let entry = self.matrix.row(row)[at];
            let (state, column) = (&self.rows[row], self.columns[entry.index()]);
            if !column.integer {
                continue;
            }
            // The row is widened by its own error and by what a solver lets it miss.
            let slack = state.noise() + PRIMAL * entry.value.abs().min(1.0);
            let sides = Bounds::between(state.sides.lower - slack, state.sides.upper + slack);
            let old = column.bounds;
            let asked = state.activity.implied(sides, entry.value, old);
            if asked.lower <= old.lower && asked.upper >= old.upper {
                continue;
            }
            let asked = whole(asked);
            let useful = |end: f64, old: f64| if end.abs() < USEFUL { end } else { old };
            let lower = useful(asked.lower, old.lower).max(old.lower);
            let upper = useful(asked.upper, old.upper).min(old.upper);
            if lower > upper {
                return Err(Conflict(Vec::new()));
            }
            if Bounds::between(lower, upper) != old {
                self.set_bounds(entry.index(), Bounds::between(lower, upper));
            }
        }
        Ok(())
    }

    /// Shrinks the coefficients of integer columns in a row with one side to what the row needs.
    pub(super) fn tighten_coefficients(&mut self, row: usize) {
        let (state, excess) = (self.rows[row], self.excess(row));
        // An excess that is mostly round-off must not become a coefficient.
        if excess > (RELIABLE * state.size).min(DELIBERATE).max(state.noise()) {
            self.cap_coefficients(row, excess, excess / (1.0 - NOTICEABLE));
        }
    }

    /// The most by which the activity can pass the row's only side; infinite if it has two.
    pub(crate) fn excess(&self, row: usize) -> f64 {
        let (sides, activity) = (self.rows[row].sides, self.rows[row].activity);
        match (sides.lower.is_finite(), sides.upper.is_finite()) {
            (false, true) => activity.beyond(sides.upper).upper,
            (true, false) => -activity.beyond(sides.lower).lower,
            _ => f64::INFINITY,
        }
    }

    /// Gives the size `cap`, which is at least the row's [excess](Self::excess), to each
    /// coefficient of an integer column that is larger than `above`.
    ///
    /// Let `a·x ≤ b` be passed by at most `d`. An integer column with `|a| > d` makes the row
    /// redundant by one step away from its worst value, and so does a coefficient of size `d`.
    /// With `b` moved to match, the row is the same at the worst value and tighter in between.
    pub(crate) fn cap_coefficients(&mut self, row: usize, cap: f64, above: f64) {
        if above.is_infinite() {
            return;
        }
        let sides = self.rows[row].sides;
        let is_upper = sides.upper.is_finite();
        let mut side = Sum::of(if is_upper { sides.upper } else { sides.lower });
        for at in 0..self.matrix.row(row).len() {
            let entry = self.matrix.row(row)[at];
            let column = self.columns[entry.index()];
            if !column.integer || entry.value.abs() <= above {
                continue;
            }
            let (bounds, new) = (column.bounds, cap.copysign(entry.value));
            let worst = if is_upper == (entry.value > 0.0) { bounds.upper } else { bounds.lower };
            side.add_product(-entry.value, worst);
            side.add_product(new, worst);
            let state = &mut self.rows[row];
            state.activity.remove(scaled(bounds, entry.value));
            state.activity.add(scaled(bounds, new));
            self.matrix.set(row, at, new);
            let moved = if is_upper { Bounds::at_most } else { Bounds::at_least };
            self.set_sides(row, moved(side.value()));
        }
    }
}
