//! A two-stage program written out as one model.

use gomory_core::{Col, Model, Row};

use super::{Change, Scenario, TwoStage};
use crate::Error;
use crate::split::extract;

/// The most rows, columns and entries that an extensive form may have together.
const LARGEST: usize = 100_000_000;

impl TwoStage {
    /// The first stage, followed by a copy of the second for each scenario with its costs weighed.
    ///
    /// The copy of `x` in the third scenario is named `x@3`.
    pub fn extensive_form(&self) -> Result<Model, Error> {
        let count = self.scenario_count()?;
        if !self.can_be_written_out() {
            let cause = format!("{count} scenarios are too many to write out as one model");
            return Err(Error::Stages(cause));
        }
        let mut model = self.first_stage();
        (0..count).for_each(|number| self.append(&mut model, &self.scenario(number), number));
        Ok(model)
    }

    /// Whether the scenarios are few enough for an [extensive form](Self::extensive_form).
    pub fn can_be_written_out(&self) -> bool {
        let size = self.core.row_count() + self.core.column_count() + self.core.entry_count();
        self.scenario_count().is_ok_and(|count| count.saturating_mul(size) <= LARGEST)
    }

    pub(super) fn first_stage(&self) -> Model {
        let rows: Vec<Row> = self.core.rows().take(self.first_rows).collect();
        let columns: Vec<Col> = self.core.columns().take(self.first_columns).collect();
        let place = |row: Row| (row.index() < self.first_rows).then_some(row);
        let mut model = extract(&self.core, &rows, &columns, place, true);
        model.set_name(self.core.name());
        model
    }

    /// Adds a copy of the second stage to `model`.
    pub(super) fn append(&self, model: &mut Model, scenario: &Scenario, number: usize) {
        let core = &self.core;
        let (rows, columns) = (model.row_count(), model.column_count());
        let own_row = |row: Row| Row::new(row.index() - self.first_rows + rows);
        let own = |col: Col| match col.index().checked_sub(self.first_columns) {
            Some(nth) => Col::new(columns + nth),
            None => col,
        };
        for row in core.rows().skip(self.first_rows) {
            let copy = model.add_row(core.row_bounds(row), []);
            model.set_row_name(copy, format!("{}@{}", core.row_name(row), number + 1));
        }
        for col in core.columns().skip(self.first_columns) {
            let cost = scenario.probability * core.cost(col);
            let copy = model.add_column(cost, core.column_bounds(col), []);
            model.set_integer(copy, core.is_integer(col));
            model.set_column_name(copy, format!("{}@{}", core.column_name(col), number + 1));
        }
        for (row, col, value) in core.entries().filter(|entry| entry.0.index() >= self.first_rows) {
            model.add_entry(own_row(row), own(col), value);
        }
        for change in &scenario.changes {
            match *change {
                Change::RowBounds(row, bounds) => model.set_row_bounds(own_row(row), bounds),
                Change::ColumnBounds(col, bounds) => model.set_column_bounds(own(col), bounds),
                Change::Cost(col, cost) => model.set_cost(own(col), scenario.probability * cost),
                Change::Entry(row, col, value) => {
                    let (row, col) = (own_row(row), own(col));
                    model.add_entry(row, col, -model.column(col).get(row));
                    model.add_entry(row, col, value);
                }
            }
        }
    }
}
