//! A linear or mixed-integer program, written out.

use std::borrow::Cow;

use crate::{Bounds, Col, Disjunction, IdVec, Row, SparseVec};

/// Whether a small or a large objective is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Sense {
    /// The least objective is best.
    #[default]
    Minimize,
    /// The greatest objective is best.
    Maximize,
}

impl Sense {
    /// The factor, 1 or -1, that turns the objective into one to minimise.
    pub const fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// Why a [`Model`] states no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A cost, coefficient or constant is NaN or infinite, or a bound is no bound.
    #[error("{place} is not a usable number")]
    Number {
        /// Where it stands.
        place: String,
    },
    /// An entry lies in a row or column that was never added.
    #[error("{place} does not exist")]
    Unknown {
        /// The row or column.
        place: String,
    },
    /// A [`Disjunction`] makes no sense, or is of no use to the method.
    #[error("{place} {fault}")]
    Disjunction {
        /// Its kind and name.
        place: String,
        /// What is wrong with it.
        fault: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Variable {
    cost: f64,
    bounds: Bounds,
    integer: bool,
    entries: SparseVec<Row>,
}

/// Optimise `c·x + offset` with each row's activity `a·x` and each column within its bounds.
///
/// Adding rows and columns never fails: solvers call [`validate`](Self::validate), which reports
/// what was wrong. Methods that take one [`Row`] or [`Col`] index like a slice, and panic on one
/// from another model.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Model {
    name: String,
    sense: Sense,
    offset: f64,
    columns: IdVec<Col, Variable>,
    rows: IdVec<Row, Bounds>,
    column_names: Vec<String>,
    row_names: Vec<String>,
    /// The first column that a row used before it existed.
    stray: Option<Col>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    disjunctions: Vec<(String, Disjunction)>,
}

impl Model {
    /// A model with no rows or columns.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Adds a continuous column. Entries in the same row are added up.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        let entries = entries.into_iter().collect();
        self.columns.push(Variable { cost, bounds, integer: false, entries })
    }

    /// Adds a row. Entries in the same column are added up.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        let row = self.rows.push(bounds);
        for (col, value) in entries {
            match self.columns.get_mut(col.index()) {
                Some(column) => column.entries.add(row, value),
                None => self.stray = self.stray.or(Some(col)),
            }
        }
        row
    }

    /// Adds `value` to one coefficient.
    pub fn add_entry(&mut self, row: Row, col: Col, value: f64) {
        self.columns[col].entries.add(row, value);
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// The number of nonzero coefficients, counted on each call.
    pub fn entry_count(&self) -> usize {
        self.columns.iter().map(|column| column.entries.len()).sum()
    }

    /// Every row.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row> + ExactSizeIterator + use<> {
        (0..self.row_count()).map(Row::new)
    }

    /// Every column.
    pub fn columns(&self) -> impl DoubleEndedIterator<Item = Col> + ExactSizeIterator + use<> {
        (0..self.column_count()).map(Col::new)
    }

    /// The coefficients of one column.
    pub fn column(&self, col: Col) -> &SparseVec<Row> {
        &self.columns[col].entries
    }

    /// A copy of the coefficients, row by row.
    pub fn by_rows(&self) -> IdVec<Row, SparseVec<Col>> {
        let mut counts = vec![0; self.row_count()];
        self.entries().for_each(|(row, ..)| counts[row.index()] += 1);
        let mut rows: Vec<Vec<_>> = counts.into_iter().map(Vec::with_capacity).collect();
        self.entries().for_each(|(row, col, value)| rows[row.index()].push((col, value)));
        rows.into_iter().map(SparseVec::from).collect()
    }

    /// Every nonzero coefficient, column by column.
    pub fn entries(&self) -> impl Iterator<Item = (Row, Col, f64)> {
        self.columns
            .enumerated()
            .flat_map(|(col, column)| column.entries.iter().map(move |(row, a)| (row, col, a)))
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// Sets whether the objective is minimised or maximised.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// The constant in the objective.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Sets the constant in the objective.
    pub fn set_offset(&mut self, offset: f64) {
        self.offset = offset;
    }

    /// A column's coefficient in the objective.
    pub fn cost(&self, col: Col) -> f64 {
        self.columns[col].cost
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        self.columns[col].cost = cost;
    }

    /// The bounds on a column's value.
    pub fn column_bounds(&self, col: Col) -> Bounds {
        self.columns[col].bounds
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.columns[col].bounds = bounds;
    }

    /// The bounds on a row's activity.
    pub fn row_bounds(&self, row: Row) -> Bounds {
        self.rows[row]
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.rows[row] = bounds;
    }

    /// Whether a column must take a whole value.
    pub fn is_integer(&self, col: Col) -> bool {
        self.columns[col].integer
    }

    /// Sets whether a column must take a whole value.
    pub fn set_integer(&mut self, col: Col, integer: bool) {
        self.columns[col].integer = integer;
    }

    /// Whether any column must take a whole value.
    pub fn has_integers(&self) -> bool {
        self.columns.iter().any(|column| column.integer)
    }

    /// Adds a special ordered set or an indicator row. The name may be empty.
    pub fn add_disjunction(&mut self, name: impl Into<String>, disjunction: Disjunction) {
        self.disjunctions.push((name.into(), disjunction));
    }

    /// Lets a column be zero, or else within `bounds`. Its own bounds become the hull of both.
    pub fn set_semicontinuous(&mut self, column: Col, bounds: Bounds) {
        self.columns[column].bounds = Bounds::between(bounds.lower.min(0.0), bounds.upper.max(0.0));
        self.add_disjunction("", Disjunction::SemiContinuous { column, bounds });
    }

    /// Each disjunction with its name: if it was given none, its column's, or `D1`, `D2`, ...
    pub fn disjunctions(&self) -> impl ExactSizeIterator<Item = (Cow<'_, str>, &Disjunction)> {
        self.disjunctions.iter().enumerate().map(|(index, (name, disjunction))| match disjunction {
            _ if !name.is_empty() => (name.into(), disjunction),
            Disjunction::SemiContinuous { column, .. } => (self.column_name(*column), disjunction),
            _ => (format!("D{}", index + 1).into(), disjunction),
        })
    }

    /// Whether it is a linear program: it has no integer column and no disjunction.
    pub fn is_linear(&self) -> bool {
        self.disjunctions.is_empty() && !self.has_integers()
    }

    /// Refuses the first disjunction by name, for a `method` that cannot take any.
    pub fn refuse_disjunctions(&self, method: &str) -> Result<(), ModelError> {
        self.disjunctions().next().map_or(Ok(()), |(name, disjunction)| {
            let place = format!("{} {name}", disjunction.kind());
            Err(ModelError::Disjunction { place, fault: format!("cannot be taken by {method}") })
        })
    }

    /// Drops every disjunction, which relaxes the model.
    pub fn clear_disjunctions(&mut self) {
        self.disjunctions.clear();
    }

    /// Makes every column continuous, and drops every disjunction.
    pub fn relax(&mut self) {
        self.clear_disjunctions();
        self.columns.iter_mut().for_each(|column| column.integer = false);
    }

    /// The model's name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Names the model.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// A column's name: `C1`, `C2`, ... if it was given none.
    pub fn column_name(&self, col: Col) -> Cow<'_, str> {
        name_at(&self.column_names, col.index(), 'C')
    }

    /// Names a column.
    pub fn set_column_name(&mut self, col: Col, name: impl Into<String>) {
        self.column_names.resize(self.columns.len(), String::new());
        self.column_names[col.index()] = name.into();
    }

    /// A row's name: `R1`, `R2`, ... if it was given none.
    pub fn row_name(&self, row: Row) -> Cow<'_, str> {
        name_at(&self.row_names, row.index(), 'R')
    }

    /// Names a row.
    pub fn set_row_name(&mut self, row: Row, name: impl Into<String>) {
        self.row_names.resize(self.rows.len(), String::new());
        self.row_names[row.index()] = name.into();
    }

    /// The objective at `values`, constant included.
    pub fn objective(&self, values: &[f64]) -> f64 {
        let mut sum = crate::safe::Sum::of(self.offset);
        self.columns.iter().zip(values).for_each(|(column, &x)| sum.add_product(column.cost, x));
        sum.value()
    }

    /// The activity `a·x` of each row at `values`.
    pub fn activities(&self, values: &[f64]) -> IdVec<Row, f64> {
        let mut sums = IdVec::from(vec![0.0; self.row_count()]);
        for (column, &x) in self.columns.iter().zip(values).filter(|pair| *pair.1 != 0.0) {
            column.entries.iter().for_each(|(row, a)| sums[row] += a * x);
        }
        sums
    }

    /// The reduced cost `c - Aᵀy` of each column at `duals`.
    pub fn reduced_costs(&self, duals: &[f64]) -> IdVec<Col, f64> {
        self.columns.iter().map(|column| column.cost - column.entries.dot(duals)).collect()
    }

    /// Requires usable numbers, and entries only in rows and columns that exist.
    ///
    /// Bounds that cross are valid: they make the program infeasible.
    pub fn validate(&self) -> Result<(), ModelError> {
        let number = |place| Err(ModelError::Number { place });
        if let Some(col) = self.stray {
            return Err(ModelError::Unknown { place: format!("column {}", col.index() + 1) });
        }
        if !self.offset.is_finite() {
            return number("the objective's constant".into());
        }
        if let Some(row) = self.rows().find(|&row| !self.rows[row].is_valid()) {
            return number(format!("a bound of row {}", self.row_name(row)));
        }
        for (col, column) in self.columns.enumerated() {
            let name = || self.column_name(col);
            if !column.cost.is_finite() {
                return number(format!("the cost of column {}", name()));
            }
            if !column.bounds.is_valid() {
                return number(format!("a bound of column {}", name()));
            }
            for (row, value) in &column.entries {
                if row.index() >= self.row_count() {
                    let place = format!("row {}, used by column {},", row.index() + 1, name());
                    return Err(ModelError::Unknown { place });
                }
                if !value.is_finite() {
                    let row = self.row_name(row);
                    return number(format!("the entry of column {} in row {row}", name()));
                }
            }
        }
        self.disjunctions().try_for_each(|(name, disjunction)| disjunction.validate(self, &name))
    }
}

fn name_at(names: &[String], index: usize, prefix: char) -> Cow<'_, str> {
    match names.get(index) {
        Some(name) if !name.is_empty() => name.into(),
        _ => format!("{prefix}{}", index + 1).into(),
    }
}
