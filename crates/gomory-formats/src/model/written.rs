//! The numbers of a model as its file spells them, for checks in exact arithmetic.

use gomory_core::{Bounds, Col, Row};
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
    /// A coefficient of an indicator row, by its place among the disjunctions.
    DisjunctionEntry(usize, Col),
    /// The lower bound of an indicator row, or of a semi-continuous column that is not zero.
    DisjunctionLower(usize),
    /// The upper bound of either.
    DisjunctionUpper(usize),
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

    /// Gives each row's terms its new place, or else its place among the disjunctions.
    pub(super) fn move_rows(&mut self, new: impl Fn(Row) -> Result<Row, usize>) {
        for (place, _) in &mut self.sums {
            *place = match *place {
                Place::Entry(row, col) => new(row)
                    .map_or_else(|at| Place::DisjunctionEntry(at, col), |it| Place::Entry(it, col)),
                Place::RowLower(row) => {
                    new(row).map_or_else(Place::DisjunctionLower, Place::RowLower)
                }
                Place::RowUpper(row) => {
                    new(row).map_or_else(Place::DisjunctionUpper, Place::RowUpper)
                }
                other => other,
            };
        }
    }

    /// Gives a column's `bounds` to a disjunction. The column keeps those that leave it zero.
    pub(super) fn move_bounds(&mut self, col: Col, bounds: Bounds, at: usize) {
        for (own, new, stays) in [
            (Place::ColumnLower(col), Place::DisjunctionLower(at), bounds.lower < 0.0),
            (Place::ColumnUpper(col), Place::DisjunctionUpper(at), bounds.upper > 0.0),
        ] {
            let term =
                if stays { self.bounds.get(&own).copied() } else { self.bounds.remove(&own) };
            self.bounds.extend(term.map(|term| (new, term)));
        }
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
