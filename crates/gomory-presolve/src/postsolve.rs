//! Undoing the reductions, last first.
//!
//! Values and prices are taken back separately. A ray is a point of the program with all bounds
//! at zero, and a Farkas proof is a set of prices for the program with all costs at zero, so the
//! same two passes serve all four.

use gomory_core::{Bounds, Status};

use crate::matrix::Entry;
use crate::record::{History, Merger, Record, Substitution};

/// How far a value may be from a whole number and still be rounded down to it.
const NEARLY_WHOLE: f64 = 1e-9;

/// The status of `factor·x`, given that of `x`.
fn times(status: Status, factor: f64) -> Status {
    match status {
        Status::AtLower if factor < 0.0 => Status::AtUpper,
        Status::AtUpper if factor < 0.0 => Status::AtLower,
        status => status,
    }
}

/// The bound that a price presses on.
pub(crate) fn pressed(price: f64) -> Status {
    if price >= 0.0 { Status::AtLower } else { Status::AtUpper }
}

/// What undoing a reduction chose among several values, for the basis to follow.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice {
    /// Whether a loose row made its column move.
    Moved(bool),
    /// The statuses of the kept and the dropped column of a merger whose sum is basic.
    Split(Status, Status),
}

/// Takes `values` back. With `is_ray`, every finite bound counts as zero.
pub(crate) fn restore_values(history: &History, values: &mut [f64], is_ray: bool) -> Vec<Choice> {
    let constant = |value: f64| if is_ray { 0.0 } else { value };
    let mut choices = Vec::new();
    for record in history.records.iter().rev() {
        match *record {
            Record::Fixed { col, value, .. } => values[col] = constant(value),
            Record::Substituted(ref step) => {
                let value = (constant(step.rhs) - history.dot(&step.others, values)) / step.factor;
                let rounded = value.round() + 0.0;
                let is_whole = step.integer && !is_ray && (value - rounded).abs() <= NEARLY_WHOLE;
                values[step.col] = if is_whole { rounded } else { value };
            }
            Record::LooseRow { col, factor, side, bound, integer, ref others, .. } => {
                let tight = (constant(bound) - history.dot(others, values)) / factor;
                let way = if times(side, factor) == Status::AtLower { 1.0 } else { -1.0 };
                let moves = way * tight > way * values[col];
                if moves {
                    let whole = way * (way * tight - NEARLY_WHOLE).ceil() + 0.0;
                    values[col] = if integer && !is_ray { whole } else { tight };
                }
                choices.push(Choice::Moved(moves));
            }
            Record::Merged(ref merger) => choices.push(split(merger, values, is_ray)),
            _ => {}
        }
    }
    choices
}

/// Shares the value of a merged column between its two parts, leaving one at a bound.
fn split(merger: &Merger, values: &mut [f64], is_ray: bool) -> Choice {
    let cone = |bounds: Bounds| if is_ray { bounds.recession() } else { bounds };
    let (kept, dropped) = (cone(merger.kept_bounds), cone(merger.dropped_bounds));
    let (total, ratio) = (values[merger.kept], merger.ratio);
    // The dropped column tries the bound nearer zero, which loses the fewest digits.
    let (resting, status) = if dropped == Bounds::FREE {
        (0.0, Status::Free)
    } else if dropped.lower.abs() <= dropped.upper.abs() {
        (dropped.lower, Status::AtLower)
    } else {
        (dropped.upper, Status::AtUpper)
    };
    let rest = total - ratio * resting;
    let held = rest.max(kept.lower).min(kept.upper);
    values[merger.kept] = held;
    values[merger.dropped] = if held == rest { resting } else { (total - held) / ratio };
    if held == rest {
        Choice::Split(Status::Basic, status)
    } else {
        Choice::Split(pressed(held - rest), Status::Basic)
    }
}

/// Prices and statuses, for minimising, on their way back to the original program.
pub(crate) struct Prices {
    pub(crate) duals: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) rows: Vec<Status>,
    pub(crate) columns: Vec<Status>,
    /// Costs count as zero, and signs stand in for the statuses of a basis.
    is_farkas: bool,
}

impl Prices {
    /// Zero prices, with everything basic.
    pub(crate) fn new(rows: usize, columns: usize, is_farkas: bool) -> Self {
        Self {
            duals: vec![0.0; rows],
            reduced_costs: vec![0.0; columns],
            rows: vec![Status::Basic; rows],
            columns: vec![Status::Basic; columns],
            is_farkas,
        }
    }

    fn row(&self, row: usize) -> Status {
        if self.is_farkas { pressed(self.duals[row]) } else { self.rows[row] }
    }

    fn column(&self, col: usize) -> Status {
        if self.is_farkas { pressed(self.reduced_costs[col]) } else { self.columns[col] }
    }

    fn cost(&self, cost: f64) -> f64 {
        if self.is_farkas { 0.0 } else { cost }
    }

    /// Undoes every reduction. `choices` are those of [`restore_values`], if there are values.
    pub(crate) fn restore(&mut self, history: &History, choices: Vec<Choice>) {
        let mut choices = choices.into_iter();
        // The row that last made the column of a run of loose rows move.
        let mut tight_row = None;
        for record in history.records.iter().rev() {
            match *record {
                Record::Fixed { col, cost, status, ref column, .. } => {
                    let reduced = self.cost(cost) - history.dot(column, &self.duals);
                    self.reduced_costs[col] = reduced;
                    self.columns[col] = status.unwrap_or(pressed(reduced));
                    tight_row = None;
                }
                Record::SingletonRow { row, col, factor, ends } => {
                    if ends.holds(self.column(col)) {
                        self.rows[row] = times(self.column(col), factor);
                        self.duals[row] = self.reduced_costs[col] / factor;
                        (self.columns[col], self.reduced_costs[col]) = (Status::Basic, 0.0);
                    }
                }
                Record::ForcingRow { row, side, ref entries } => {
                    self.price_forcing_row(row, side, history.kept(entries));
                }
                Record::LooseRow { row, col, side, .. } => {
                    if let Some(Choice::Moved(true)) = choices.next() {
                        (self.rows[row], self.columns[col]) = (side, Status::Basic);
                        if let Some(slack) = tight_row.replace(row) {
                            self.rows[slack] = Status::Basic;
                        }
                    }
                }
                Record::Substituted(ref step) => self.price_substitution(step, history),
                Record::ParallelRows { kept, dropped, ratio, ends } => {
                    if ends.holds(self.row(kept)) {
                        self.rows[dropped] = times(self.row(kept), ratio);
                        self.duals[dropped] = self.duals[kept] / ratio;
                        (self.rows[kept], self.duals[kept]) = (Status::Basic, 0.0);
                    }
                }
                Record::Merged(Merger { kept, dropped, ratio, .. }) => {
                    self.reduced_costs[dropped] = ratio * self.reduced_costs[kept];
                    (self.columns[kept], self.columns[dropped]) =
                        match (self.columns[kept], choices.next()) {
                            (Status::Basic | Status::Free, Some(Choice::Split(a, b))) => (a, b),
                            (status, _) => (status, times(status, ratio)),
                        };
                }
            }
        }
    }

    /// Gives a forcing row the least price at which no column would leave its bound.
    fn price_forcing_row(&mut self, row: usize, side: Status, entries: &[Entry]) {
        let way = if side == Status::AtLower { 1.0 } else { -1.0 };
        let (mut price, mut basic) = (0.0, None);
        for entry in entries {
            let needed = self.reduced_costs[entry.index()] / entry.value;
            if way * needed > way * price {
                (price, basic) = (needed, Some(entry.index()));
            }
        }
        let Some(basic) = basic else { return };
        for entry in entries {
            self.reduced_costs[entry.index()] -= entry.value * price;
            self.columns[entry.index()] = times(side, -entry.value);
        }
        (self.duals[row], self.rows[row]) = (price, side);
        (self.reduced_costs[basic], self.columns[basic]) = (0.0, Status::Basic);
    }

    /// The row stood for the column's bounds, so the column takes over its price and status.
    fn price_substitution(&mut self, step: &Substitution, history: &History) {
        let Substitution { row, col, factor, .. } = *step;
        self.columns[col] = times(self.rows[row], -factor);
        self.reduced_costs[col] = -factor * self.duals[row];
        self.duals[row] += (self.cost(step.cost) - history.dot(&step.column, &self.duals)) / factor;
        self.rows[row] = step.side.unwrap_or(pressed(self.duals[row]));
    }
}
