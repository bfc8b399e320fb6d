//! The numbers of a model as its file spells them, for checks in exact arithmetic.

use gomory_core::{Col, Row};
use rustc_hash::FxHashMap;

/// Where a number stands in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The objective's constant.
    Offset,
    /// A column's cost.
    Cost(Col),
    /// A coefficient.
    Entry(Row, Col),
    /// A column's lower bound.
    ColumnLower(Col),
    /// A column's upper bound.
    ColumnUpper(Col),
    /// A row's lower bound.
    RowLower(Row),
    /// A row's upper bound.
    RowUpper(Row),
}

/// A sign, 1 or -1, and digits that may have a sign of their own.
pub(super) type Term<'a> = (f64, &'a str);

/// The terms whose exact sum each number of a model is, before any rounding to `f64`.
#[derive(Clone, Debug, Default)]
pub struct Written<'a> {
    sums: Vec<(Place, Term<'a>)>,
    /// A column's bound is replaced by a later one, not added to it.
    bounds: FxHashMap<Place, Term<'a>>,
}

impl<'a> Written<'a> {
    /// Each term: its place, whether it is subtracted, and its digits, such as `-1.5D3`.
    ///
    /// A bound that has no term, or that is infinite in the model, is exact in the model.
    /// Disjunctions have no terms.
    pub fn terms(&self) -> impl Iterator<Item = (Place, bool, &'a str)> {
        let bounds = self.bounds.iter().map(|(&place, &term)| (place, term));
        let terms = self.sums.iter().copied().chain(bounds);
        terms.map(|(place, (sign, digits))| (place, sign < 0.0, digits))
    }

    pub(super) fn add(&mut self, place: Place, term: Term<'a>) {
        self.sums.push((place, term));
    }

    pub(super) fn add_to_row(&mut self, row: Row, term: Term<'a>) {
        self.sums.extend([(Place::RowLower(row), term), (Place::RowUpper(row), term)]);
    }

    pub(super) fn set_bound(&mut self, place: Place, term: Term<'a>) {
        self.bounds.insert(place, term);
    }

    /// Keeps the terms of the rows that have a new place, and the bounds of the columns that stay.
    pub(super) fn keep(&mut self, row: impl Fn(Row) -> Option<Row>, stays: impl Fn(Col) -> bool) {
        self.sums.retain_mut(|(place, _)| match place {
            Place::Entry(old, _) | Place::RowLower(old) | Place::RowUpper(old) => {
                row(*old).map(|new| *old = new).is_some()
            }
            _ => true,
        });
        self.bounds.retain(|place, _| match *place {
            Place::ColumnLower(col) | Place::ColumnUpper(col) => stays(col),
            _ => true,
        });
    }

    /// Cuts a column's bounds, which were read as `lower` and `upper`, down to 0 and 1.
    pub(super) fn make_binary(&mut self, col: Col, lower: f64, upper: f64) {
        if lower < 0.0 {
            self.bounds.remove(&Place::ColumnLower(col));
        }
        // What rounds to 1 lies below it only if its digits begin with 9.
        let is_below = |term: &Term<'_>| term.1.trim_start_matches(['0', '.']).starts_with('9');
        let place = Place::ColumnUpper(col);
        if upper > 1.0 || (upper == 1.0 && !self.bounds.get(&place).is_some_and(is_below)) {
            self.bounds.remove(&place);
        }
    }
}
