//! Building a model by names.

use std::collections::HashMap;

use gomory_core::{Bounds, Col, Model, ModelError, Row, Sense};

use crate::Error;

/// Builds a [`Model`] by names, in rows, in columns or both, and in any order.
///
/// A name may be used before it is declared. [`build`](Self::build) reports one that never was,
/// so a misspelling cannot become a new variable. Rows and columns are numbered as declared.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    model: Model,
    rows: HashMap<String, Row>,
    columns: HashMap<String, Col>,
    /// Entries whose row or column had not been declared yet, by their names.
    waiting: Vec<(String, String, f64)>,
    duplicate: Option<String>,
}

impl Builder {
    /// A builder with no rows or columns.
    pub fn new(sense: Sense) -> Self {
        Self { model: Model::new(sense), ..Self::default() }
    }

    /// Declares a continuous column.
    pub fn column(&mut self, name: impl Into<String>, cost: f64, bounds: Bounds) -> Col {
        let (name, col) = (name.into(), self.model.add_column(cost, bounds, []));
        self.model.set_column_name(col, &name);
        if self.columns.insert(name, col).is_some() {
            self.duplicate.get_or_insert(format!("column {}", self.model.column_name(col)));
        }
        col
    }

    /// Declares a column that must take a whole value.
    pub fn integer_column(&mut self, name: impl Into<String>, cost: f64, bounds: Bounds) -> Col {
        let col = self.column(name, cost, bounds);
        self.model.set_integer(col, true);
        col
    }

    /// Declares a continuous column with its entries, each under the name of its row.
    pub fn column_in(
        &mut self,
        name: &str,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (impl AsRef<str>, f64)>,
    ) -> Col {
        let col = self.column(name, cost, bounds);
        entries.into_iter().for_each(|(row, value)| self.entry(row.as_ref(), name, value));
        col
    }

    /// Declares a row, whose entries come from [`column_in`](Self::column_in) or [`entry`](Self::entry).
    pub fn row(&mut self, name: impl Into<String>, bounds: Bounds) -> Row {
        let (name, row) = (name.into(), self.model.add_row(bounds, []));
        self.model.set_row_name(row, &name);
        if self.rows.insert(name, row).is_some() {
            self.duplicate.get_or_insert(format!("row {}", self.model.row_name(row)));
        }
        row
    }

    /// Declares a row with its entries, each under the name of its column.
    pub fn row_of(
        &mut self,
        name: &str,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (impl AsRef<str>, f64)>,
    ) -> Row {
        let row = self.row(name, bounds);
        entries.into_iter().for_each(|(column, value)| self.entry(name, column.as_ref(), value));
        row
    }

    /// Adds `value` to one coefficient.
    pub fn entry(&mut self, row: &str, column: &str, value: f64) {
        match self.find_row(row).zip(self.find_column(column)) {
            Some((row, col)) => self.model.add_entry(row, col, value),
            None => self.waiting.push((row.into(), column.into(), value)),
        }
    }

    /// Sets the constant in the objective.
    pub fn offset(&mut self, offset: f64) {
        self.model.set_offset(offset);
    }

    /// The row declared under `name`.
    pub fn find_row(&self, name: &str) -> Option<Row> {
        self.rows.get(name).copied()
    }

    /// The column declared under `name`.
    pub fn find_column(&self, name: &str) -> Option<Col> {
        self.columns.get(name).copied()
    }

    /// The valid model, or the first fault in it. The builder stays, to look names up.
    pub fn build(&self) -> Result<Model, Error> {
        if let Some(place) = self.duplicate.clone() {
            return Err(Error::Duplicate { place });
        }
        let mut model = self.model.clone();
        for (row, column, value) in &self.waiting {
            let unknown = |place| ModelError::Unknown { place };
            let no_row = || unknown(format!("row {row}, used by column {column},"));
            let no_column = || unknown(format!("column {column}, used by row {row},"));
            let row = self.find_row(row).ok_or_else(no_row)?;
            model.add_entry(row, self.find_column(column).ok_or_else(no_column)?, *value);
        }
        model.validate()?;
        Ok(model)
    }
}
