//! Programs whose columns are too many to write down.

mod linear;
mod ratio;

use std::hash::{Hash, Hasher};

use gomory_core::tolerance::PRIMAL;
use gomory_core::{Basis, Bounds, Col, Column, Method, Model, ModelError, Monitor, Row};
use rustc_hash::{FxHashMap, FxHasher};

pub(crate) use self::linear::checked;
use crate::tableau::retain_marked;
use crate::{End, Error, Form, Simplex, Variable};

/// Tighter than an oracle's own, so that the simplex method takes up each column that one reports.
const DUAL_TOLERANCE: f64 = 1e-9;
/// The primal tolerance under refinement. On the transposed problem the values are prices.
const FINE_TOLERANCE: f64 = 1e-11;

/// A written program, to which an oracle adds columns for variables of zero or more.
///
/// The written columns come first. `P` has one row and column for each written row.
#[derive(Clone, Debug)]
pub struct ColumnProgram<T> {
    simplex: Simplex,
    /// For each column that was found, its fingerprint and payload.
    found: Vec<Option<(u64, T)>>,
    by_fingerprint: FxHashMap<u64, Col>,
    /// Whether no feasible point has been seen since the start or the last proof that there is none.
    is_seeking: bool,
}

impl<T> ColumnProgram<T> {
    /// The rows of `model`, and the columns that it has, if any. No feasible start is needed.
    pub fn new(model: &Model) -> Result<Self, Error> {
        let mut simplex = Simplex::new(model)?;
        simplex.name_after(model);
        Ok(Self::of(simplex))
    }

    pub(crate) fn of(mut simplex: Simplex) -> Self {
        simplex.set_tolerances(PRIMAL, DUAL_TOLERANCE);
        let found = (0..simplex.column_count()).map(|_| None).collect();
        Self { simplex, found, by_fingerprint: FxHashMap::default(), is_seeking: true }
    }

    /// The program so far, with its values and prices.
    pub fn simplex(&self) -> &Simplex {
        &self.simplex
    }

    /// Adds a column, unless one with the same cost and entries is there. Returns its place.
    pub fn add(&mut self, column: Column<T>) -> Result<Col, Error> {
        let fingerprint = fingerprint(&column);
        if let Some(col) = self.find_by(fingerprint, &column) {
            return Ok(col);
        }
        let place = |what: &str| format!("{what} from the oracle");
        if column.entries.iter().any(|(row, _)| row.index() >= self.simplex.row_count()) {
            return Err(ModelError::Unknown { place: place("the position of an entry") }.into());
        }
        if !column.cost.is_finite() || column.entries.iter().any(|(_, value)| !value.is_finite()) {
            return Err(ModelError::Number { place: place("a coefficient") }.into());
        }
        let col = self.simplex.add_column(column.cost, Bounds::NON_NEGATIVE, &column.entries);
        if let Some(name) = column.name {
            self.simplex.set_name(Variable::Column(col), name);
        }
        self.found.push(Some((fingerprint, column.payload)));
        self.by_fingerprint.insert(fingerprint, col);
        Ok(col)
    }

    /// The place of a found column with the same cost and entries.
    pub fn find<U>(&self, column: &Column<U>) -> Option<Col> {
        self.find_by(fingerprint(column), column)
    }

    fn find_by<U>(&self, fingerprint: u64, column: &Column<U>) -> Option<Col> {
        let &col = self.by_fingerprint.get(&fingerprint)?;
        let is_same =
            self.simplex.cost(col) == column.cost && self.simplex.column(col).eq(&column.entries);
        is_same.then_some(col)
    }

    /// What a found column stands for. A written one has no payload.
    pub fn payload(&self, col: Col) -> Option<&T> {
        Some(&self.found.get(col.index())?.as_ref()?.1)
    }

    /// The found columns that the last solve uses, with their values.
    pub fn used(&self) -> impl Iterator<Item = (&T, f64)> {
        let values = self.simplex.values().enumerated().filter(|pair| *pair.1 > 1e-9);
        values.filter_map(|(col, &value)| Some((self.payload(col)?, value)))
    }

    /// Takes out the found columns that `keep` refuses. The others move up in order.
    pub fn retain(&mut self, mut keep: impl FnMut(Col, &T) -> bool) {
        let stays = |(col, found): (usize, &Option<(u64, T)>)| {
            found.as_ref().is_none_or(|(_, payload)| keep(Col::new(col), payload))
        };
        let stays: Vec<bool> = self.found.iter().enumerate().map(stays).collect();
        self.retain_marked(&stays);
    }

    fn retain_marked(&mut self, stays: &[bool]) {
        self.simplex.retain_columns(|col| stays[col.index()]);
        retain_marked(&mut self.found, stays);
        self.index();
    }

    fn index(&mut self) {
        let found = self.found.iter().enumerate();
        self.by_fingerprint.clear();
        self.by_fingerprint
            .extend(found.filter_map(|(col, found)| Some((found.as_ref()?.0, Col::new(col)))));
    }

    /// Adds a row, such as a cut or a branching decision. `entry` gives its coefficient in each
    /// column, which comes with its payload if it was found.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        mut entry: impl FnMut(Col, Option<&T>) -> f64,
    ) -> Row {
        let columns = (0..self.found.len()).map(Col::new);
        let entries: Vec<_> = columns.map(|col| (col, entry(col, self.payload(col)))).collect();
        let row = self.simplex.add_row(bounds, entries.iter().copied());
        for (found, (_, value)) in self.found.iter_mut().zip(entries) {
            if let Some((fingerprint, _)) = found.as_mut().filter(|_| value != 0.0) {
                *fingerprint = fingerprint.wrapping_add(mix(row.index(), value));
            }
        }
        self.index();
        row
    }

    /// Takes out the rows that `keep` refuses. The others move up in order.
    pub fn retain_rows(&mut self, keep: impl FnMut(Row) -> bool) {
        self.simplex.retain_rows(keep);
        (0..self.found.len()).for_each(|col| self.refingerprint(Col::new(col)));
        self.index();
    }

    fn refingerprint(&mut self, col: Col) {
        if let Some((fingerprint, _)) = &mut self.found[col.index()] {
            *fingerprint = fingerprint_of(self.simplex.cost(col), self.simplex.column(col));
            self.by_fingerprint.insert(*fingerprint, col);
        }
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        self.simplex.set_cost(col, cost);
        self.refingerprint(col);
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.simplex.set_column_bounds(col, bounds);
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.simplex.set_row_bounds(row, bounds);
    }

    /// See [`Simplex::set_basis`].
    pub fn set_basis(&mut self, basis: &Basis) {
        self.simplex.set_basis(basis);
    }

    /// See [`Simplex::set_pivot_limit`].
    pub fn set_pivot_limit(&mut self, pivots: Option<u64>) {
        self.simplex.set_pivot_limit(pivots);
    }

    /// See [`Simplex::set_refinement`]. The values then also keep their bounds more closely.
    pub fn set_refinement(&mut self, always: bool) {
        self.simplex.set_refinement(always);
        self.simplex.set_tolerances(if always { FINE_TOLERANCE } else { PRIMAL }, DUAL_TOLERANCE);
    }

    /// See [`Simplex::set_form`].
    pub fn set_form(&mut self, form: Form) {
        self.simplex.set_form(form);
    }

    /// Solves with the columns so far, and asks no oracle.
    pub fn solve_written(&mut self, method: Method, monitor: &mut Monitor<'_>) -> End {
        // The primal method's Farkas ray prices all violated rows at once, the dual's only one.
        let method =
            if method == Method::Auto && self.is_seeking { Method::Primal } else { method };
        let end = self.simplex.solve(method, monitor);
        self.is_seeking = end == End::Infeasible;
        end
    }
}

fn fingerprint<T>(column: &Column<T>) -> u64 {
    fingerprint_of(column.cost, column.entries.iter())
}

/// A sum, so that a new row's entry can be added to it.
fn fingerprint_of(cost: f64, entries: impl Iterator<Item = (Row, f64)>) -> u64 {
    entries.fold(mix(usize::MAX, cost + 0.0), |sum, (row, value)| {
        sum.wrapping_add(mix(row.index(), value))
    })
}

fn mix(index: usize, value: f64) -> u64 {
    let mut hasher = FxHasher::default();
    (index, value.to_bits().rotate_left(20)).hash(&mut hasher);
    // The finaliser keeps the sums of different entries apart.
    let hash = hasher.finish();
    (hash ^ (hash >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(hash | 1)
}
