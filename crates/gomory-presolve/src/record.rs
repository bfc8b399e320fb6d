//! What each reduction must remember in order to be undone.

use std::ops::Range;

use gomory_core::{Bounds, Status};

use crate::matrix::Entry;

/// Which ends of an interval something applies to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub(crate) lower: bool,
    pub(crate) upper: bool,
}

impl Ends {
    /// Whether a variable with this status rests on one of the ends.
    pub(crate) fn holds(self, status: Status) -> bool {
        (self.lower && status == Status::AtLower) || (self.upper && status == Status::AtUpper)
    }
}

/// A stretch of [`History::entries`].
pub(crate) type Stretch = Range<usize>;

/// One reduction, with costs, bounds and coefficients as they stood when it was made.
///
/// A row that binds nothing needs no record: it is basic, with a price of zero.
#[derive(Clone, Debug)]
pub(crate) enum Record {
    /// A column was given a value. Without a `status` its bounds were equal.
    Fixed { col: usize, value: f64, cost: f64, status: Option<Status>, column: Stretch },
    /// A row with one entry became the `ends` of its column's bounds.
    SingletonRow { row: usize, col: usize, factor: f64, ends: Ends },
    /// A row could only reach its bound `side` with every column at one end.
    ForcingRow { row: usize, side: Status, entries: Stretch },
    /// A row was dropped because `col` can always move, at no cost, until it reaches `side`.
    LooseRow {
        row: usize,
        col: usize,
        factor: f64,
        side: Status,
        bound: f64,
        integer: bool,
        others: Stretch,
    },
    /// A column was replaced by what an equation says of it.
    Substituted(Substitution),
    /// Row `dropped` was `ratio` times row `kept`, and gave it the `ends` of its bounds.
    ParallelRows { kept: usize, dropped: usize, ratio: f64, ends: Ends },
    /// Two columns became one.
    Merged(Merger),
}

/// `col` was eliminated with `factor·x + others·x = rhs`, and `row` took over its bounds.
#[derive(Clone, Debug)]
pub(crate) struct Substitution {
    pub(crate) row: usize,
    pub(crate) col: usize,
    pub(crate) factor: f64,
    pub(crate) rhs: f64,
    /// The bound of the row that `rhs` is, unless the row was an equation anyway.
    pub(crate) side: Option<Status>,
    pub(crate) cost: f64,
    pub(crate) integer: bool,
    pub(crate) others: Stretch,
    /// The column's entries in other rows.
    pub(crate) column: Stretch,
}

/// Column `dropped` was `ratio` times column `kept`, which now stands for `kept + ratio·dropped`.
#[derive(Clone, Debug)]
pub(crate) struct Merger {
    pub(crate) kept: usize,
    pub(crate) dropped: usize,
    pub(crate) ratio: f64,
    pub(crate) kept_bounds: Bounds,
    pub(crate) dropped_bounds: Bounds,
}

/// The reductions in the order in which they were made.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub(crate) records: Vec<Record>,
    entries: Vec<Entry>,
}

impl History {
    /// Keeps a copy of a row or column.
    pub(crate) fn keep(&mut self, line: &[Entry]) -> Stretch {
        self.entries.extend_from_slice(line);
        self.entries.len() - line.len()..self.entries.len()
    }

    pub(crate) fn kept(&self, stretch: &Stretch) -> &[Entry] {
        &self.entries[stretch.clone()]
    }

    /// The scalar product of a kept line with a dense vector.
    pub(crate) fn dot(&self, stretch: &Stretch, dense: &[f64]) -> f64 {
        self.kept(stretch).iter().map(|entry| entry.value * dense[entry.index()]).sum()
    }
}
