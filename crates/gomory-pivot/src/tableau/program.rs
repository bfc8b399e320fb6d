//! The scaled program: its matrix by variables and by rows, and its costs.

use gomory_core::{Col, IdVec, Row, Sense};

use crate::lists::Lists;

/// A column's value or a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Variable {
    /// The value of a column.
    Column(Col),
    /// The activity of a row.
    Row(Row),
}

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) sense: Sense,
    pub(crate) offset: f64,
    /// The matrix by variables, and by rows.
    pub(crate) columns: Lists,
    pub(crate) rows: Lists,
    pub(crate) entry_count: usize,
    pub(crate) owners: Vec<Variable>,
    pub(crate) var_of_col: Vec<u32>,
    pub(crate) var_of_row: Vec<u32>,
    pub(crate) costs: Vec<f64>,
    /// A variable's true value is its scaled value times this.
    pub(crate) scales: Vec<f64>,
    /// The scaled objective is the true one times this, which is negative when maximising.
    pub(crate) objective_scale: f64,
    /// The number of entries when the scales were last chosen.
    pub(crate) scaled_entries: usize,
}

impl Program {
    pub(crate) fn row_count(&self) -> usize {
        self.var_of_row.len()
    }

    pub(crate) fn column_count(&self) -> usize {
        self.var_of_col.len()
    }

    pub(crate) fn var_count(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub(crate) fn var(&self, variable: Variable) -> usize {
        match variable {
            Variable::Column(col) => self.var_of_col[col.index()] as usize,
            Variable::Row(row) => self.var_of_row[row.index()] as usize,
        }
    }

    /// A row's true activity is its scaled one times this.
    #[inline]
    pub(crate) fn row_scale(&self, row: usize) -> f64 {
        self.scales[self.var_of_row[row] as usize]
    }

    /// One number for each row, from one for each variable.
    pub(crate) fn by_rows(&self, of: impl Fn(usize) -> f64) -> IdVec<Row, f64> {
        self.var_of_row.iter().map(|&var| of(var as usize)).collect()
    }
}
