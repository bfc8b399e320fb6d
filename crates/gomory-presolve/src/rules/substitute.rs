//! Eliminating a column with an equation: doubletons, singletons and implied free columns.
//!
//! All are one step. The equation `a·x + rest = b` replaces `x` in the objective and in the other
//! rows, and then remains as the row `b - a·u ≤ rest ≤ b - a·l` that keeps `x` within `[l, u]`.
//! If rows imply those bounds anyway it binds nothing; if `rest` is one term it is a singleton.

use gomory_core::{Bounds, Status};

use crate::activity::scaled;
use crate::matrix::Entry;
use crate::program::{ColumnState, Program, ROUND_OFF, sum};
use crate::record::{Ends, Record, Substitution};

/// A pivot must be at least this share of the largest entry of its row or of its column.
const MARKOWITZ: f64 = 0.01;

/// A pivot may never be less than this share of the largest entry of its row.
const TINY_PIVOT: f64 = 1e-6;

/// How many more entries the matrix may have after a substitution that removes a row.
const FILL: usize = 8;

/// Substitutions that might touch more entries than this are not looked into.
const REACH: usize = 2000;

/// An entry with which to eliminate its column.
#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    col: usize,
    factor: f64,
    /// The bound at which the row is held, unless it is an equation.
    side: Option<Status>,
}

impl Program {
    /// Eliminates one column of an equation with two. Says whether it did.
    pub(super) fn eliminate_doubleton(&mut self, row: usize) -> bool {
        let [first, second] = [0, 1].map(|at| {
            let entry = self.matrix.row(row)[at];
            Pivot { row, col: entry.index(), factor: entry.value, side: None }
        });
        // The shorter column makes less fill, unless its entry is much the smaller.
        let length = |pivot: Pivot| self.matrix.column(pivot.col).len();
        let order = if length(first) <= length(second) { [first, second] } else { [second, first] };
        let largest = first.factor.abs().max(second.factor.abs());
        let usable = |&pivot: &Pivot| {
            let least = if length(pivot) == 1 { TINY_PIVOT } else { MARKOWITZ };
            pivot.factor.abs() >= least * largest && self.stays_whole(pivot)
        };
        let Some(pivot) = order.into_iter().find(usable) else { return false };
        self.substitute(pivot, self.columns[pivot.col].bounds);
        true
    }

    /// Eliminates a column with one entry, if it is implied free or a plain slack.
    pub(super) fn eliminate_singleton(&mut self, col: usize) {
        let entry = self.matrix.column(col)[0];
        let ColumnState { cost, bounds, .. } = self.columns[col];
        let implied = self.implied_ends(col, entry);
        let equation = self.rows[entry.index()].is_equation();
        // Any other singleton of an equation could go too, but its cost would spread over the row.
        if !(implied.lower && implied.upper || equation && cost == 0.0) {
            return;
        }
        let Some(pivot) = self.pivot(col, entry) else { return };
        // A slack without a cost changes no other number, so its size does not matter.
        if (cost == 0.0 || self.share_of_row(pivot) >= TINY_PIVOT) && self.stays_whole(pivot) {
            self.substitute(pivot, without(bounds, implied));
        }
    }

    /// Eliminates the columns whose bounds are implied by their rows, least fill first.
    pub(super) fn substitute_implied_free(&mut self) {
        let mut candidates = Vec::new();
        for col in 0..self.columns.len() {
            if self.columns[col].alive && self.is_implied_free(col) {
                let rows = self.matrix.column(col).iter().map(|entry| entry.index());
                let equations = rows.filter(|&row| self.rows[row].is_equation());
                let shortest = equations.map(|row| self.matrix.row(row).len() - 1).min();
                let fill = shortest.unwrap_or(REACH) * (self.matrix.column(col).len() - 1);
                candidates.push((fill, col));
            }
        }
        candidates.sort_unstable();
        let mut marks = vec![usize::MAX; self.rows.len()];
        for (_, col) in candidates {
            // An earlier substitution may have removed the bounds that implied these.
            if self.is_implied_free(col)
                && let Some(pivot) = self.best_pivot(col)
                && self.fill_is_small(pivot, &mut marks)
            {
                self.substitute(pivot, Bounds::FREE);
            }
        }
    }

    /// Which bounds of `col` are infinite or follow from the row of `entry`.
    pub(super) fn implied_ends(&self, col: usize, entry: Entry) -> Ends {
        let (row, own) = (&self.rows[entry.index()], self.columns[col].bounds);
        let asked = row.activity.implied(row.sides, entry.value, own);
        let slack = row.leeway() / entry.value.abs();
        Ends { lower: asked.lower >= own.lower - slack, upper: asked.upper <= own.upper + slack }
    }

    fn is_implied_free(&mut self, col: usize) -> bool {
        let mut all = Ends { lower: false, upper: false };
        self.work += self.matrix.column(col).len();
        self.matrix.column(col).iter().any(|&entry| {
            let ends = self.implied_ends(col, entry);
            all = Ends { lower: all.lower || ends.lower, upper: all.upper || ends.upper };
            all.lower && all.upper
        })
    }

    /// The pivot at `entry`, if its row is an equation or can be held at one bound.
    ///
    /// An implied free column that gains nothing by rising, and that one row alone stops from
    /// falling, can fall until that row is tight; and likewise the other way.
    fn pivot(&mut self, col: usize, entry: Entry) -> Option<Pivot> {
        let (row, factor) = (entry.index(), entry.value);
        if self.rows[row].is_equation() {
            return Some(Pivot { row, col, factor, side: None });
        }
        let ColumnState { cost, integer, .. } = self.columns[col];
        let (locks, sides) = (self.locks(col), self.rows[row].sides.without_huge());
        let stop = |falls: bool| {
            let lower = (factor > 0.0) == falls;
            let (side, bound) =
                if lower { (Status::AtLower, sides.lower) } else { (Status::AtUpper, sides.upper) };
            let alone = if falls { locks.down == 1 } else { locks.up == 1 };
            let wanted = if falls { cost >= 0.0 } else { cost <= 0.0 };
            (alone && wanted && bound.is_finite() && !integer).then_some(side)
        };
        let side = stop(true).or_else(|| stop(false))?;
        Some(Pivot { row, col, factor, side: Some(side) })
    }

    /// The stable pivot of `col` in the shortest row.
    fn best_pivot(&mut self, col: usize) -> Option<Pivot> {
        let length = self.matrix.column(col).len();
        let tallest = largest(self.matrix.column(col));
        let locks = self.locks(col);
        let mut best: Option<(usize, Pivot)> = None;
        for at in 0..length {
            let entry = self.matrix.column(col)[at];
            let width = self.matrix.row(entry.index()).len();
            let holdable = self.rows[entry.index()].is_equation() || locks.down.min(locks.up) == 1;
            if !holdable || width * (length - 1) > REACH || best.is_some_and(|b| b.0 <= width) {
                continue;
            }
            let Some(pivot) = self.pivot(col, entry) else { continue };
            let share = self.share_of_row(pivot);
            let stable = share >= MARKOWITZ || entry.value.abs() >= MARKOWITZ * tallest;
            if stable && share >= TINY_PIVOT && self.stays_whole(pivot) {
                best = Some((width, pivot));
            }
        }
        best.map(|(_, pivot)| pivot)
    }

    fn share_of_row(&mut self, pivot: Pivot) -> f64 {
        self.work += self.matrix.row(pivot.row).len();
        pivot.factor.abs() / largest(self.matrix.row(pivot.row))
    }

    /// Whether eliminating with `pivot`, and dropping its row, adds at most [`FILL`] entries.
    ///
    /// `marks` is scratch space over the rows, in which no row is yet marked with the column.
    fn fill_is_small(&mut self, Pivot { row, col, .. }: Pivot, marks: &mut [usize]) -> bool {
        let (across, down) = (self.matrix.row(row), self.matrix.column(col));
        let allowed = across.len() + down.len() - 1 + FILL;
        if (across.len() - 1) * (down.len() - 1) <= allowed {
            return true;
        }
        down.iter().for_each(|entry| marks[entry.index()] = col);
        let mut added = 0;
        across.iter().all(|entry| {
            let other = self.matrix.column(entry.index());
            self.work += other.len();
            added += down.len() - other.iter().filter(|e| marks[e.index()] == col).count();
            added <= allowed
        })
    }

    /// Whether the pivot's column is continuous, or whole whenever the rest of its row is.
    fn stays_whole(&self, Pivot { row, col, factor, .. }: Pivot) -> bool {
        let divides = |value: f64| {
            let quotient = value / factor;
            (quotient - quotient.round()).abs() <= ROUND_OFF
        };
        let whole = |entry: &Entry| {
            let is_multiple = entry.value.abs() > 0.5 * factor.abs() && divides(entry.value);
            self.columns[entry.index()].integer && is_multiple
        };
        !self.columns[col].integer
            || divides(self.rows[row].sides.lower) && self.matrix.row(row).iter().all(whole)
    }

    /// Eliminates the pivot's column. Its row goes on to keep it within `bounds`.
    fn substitute(&mut self, Pivot { row, col, factor, side }: Pivot, bounds: Bounds) {
        let ColumnState { cost, integer, bounds: own, .. } = self.columns[col];
        let sides = self.rows[row].sides;
        let rhs = if side == Some(Status::AtUpper) { sides.upper } else { sides.lower };
        if let Some(at) = self.matrix.find(row, col) {
            self.matrix.remove(row, at);
        }
        self.rows[row].activity.remove(scaled(own, factor));

        let others = self.history.keep(self.matrix.row(row));
        let column = self.history.keep(self.matrix.column(col));
        self.work += others.len() * (1 + column.len());
        self.remove_column(col, rhs / factor);
        for at in 0..others.len() {
            let other = self.history.kept(&others)[at];
            let (target, share) = (other.index(), -other.value / factor);
            self.columns[target].cost = sum(self.columns[target].cost, share * cost);
            self.changed_columns.push(target);
            for at in 0..column.len() {
                let entry = self.history.kept(&column)[at];
                self.add_to_entry(entry.index(), target, share * entry.value);
            }
        }
        let step = Substitution { row, col, factor, rhs, side, cost, integer, others, column };
        self.history.records.push(Record::Substituted(step));

        if bounds == Bounds::FREE {
            self.remove_row(row);
        } else {
            let term = scaled(bounds, factor);
            self.set_sides(row, Bounds::between(rhs - term.upper, rhs - term.lower));
        }
    }
}

fn largest(line: &[Entry]) -> f64 {
    line.iter()
        .fold(0.0, |most, entry| if entry.value.abs() > most { entry.value.abs() } else { most })
}

/// `bounds` with the given ends made infinite.
pub(super) fn without(bounds: Bounds, ends: Ends) -> Bounds {
    let lower = if ends.lower { f64::NEG_INFINITY } else { bounds.lower };
    Bounds::between(lower, if ends.upper { f64::INFINITY } else { bounds.upper })
}
