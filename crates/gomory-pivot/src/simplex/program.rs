//! The program in the caller's own scale, to read and to change.

use gomory_core::{Bounds, Col, Model, Row, Sense};

use super::Simplex;
use crate::tableau::{STALE, Variable};

impl Simplex {
    /// The program as it now stands, without names.
    pub fn to_model(&self) -> Model {
        let mut model = Model::new(self.tableau.program.sense);
        model.set_offset(self.tableau.program.offset);
        for row in (0..self.tableau.program.row_count()).map(Row::new) {
            model.add_row(self.row_bounds(row), []);
        }
        for col in (0..self.tableau.program.column_count()).map(Col::new) {
            model.add_column(self.cost(col), self.column_bounds(col), self.column(col));
        }
        model
    }

    /// The number of rows, which is the side of `P`.
    pub fn row_count(&self) -> usize {
        self.tableau.program.row_count()
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.tableau.program.column_count()
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.tableau.program.sense
    }

    /// The constant in the objective.
    pub fn offset(&self) -> f64 {
        self.tableau.program.offset
    }

    /// A column's coefficient in the objective.
    pub fn cost(&self, col: Col) -> f64 {
        let var = self.tableau.program.var(Variable::Column(col));
        self.tableau.program.costs[var]
            / (self.tableau.program.scales[var] * self.tableau.program.objective_scale)
    }

    /// The bounds on a column's value.
    pub fn column_bounds(&self, col: Col) -> Bounds {
        self.tableau.true_bounds(self.tableau.program.var(Variable::Column(col)))
    }

    /// The bounds on a row's activity.
    pub fn row_bounds(&self, row: Row) -> Bounds {
        self.tableau.true_bounds(self.tableau.program.var(Variable::Row(row)))
    }

    /// The coefficients of one column, in increasing order of row.
    pub fn column(&self, col: Col) -> impl ExactSizeIterator<Item = (Row, f64)> + Clone {
        let var = self.tableau.program.var(Variable::Column(col));
        let factor = 1.0 / self.tableau.program.scales[var];
        self.tableau.program.columns.get(var).iter().map(move |entry| {
            (
                Row::new(entry.index()),
                entry.value() * factor * self.tableau.program.row_scale(entry.index()),
            )
        })
    }

    /// Adds a column, nonbasic at a bound. Each row may occur once, in increasing order.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        let col = self.tableau.add_column(cost, bounds, entries);
        self.answer.push(Variable::Column(col));
        col
    }

    /// Adds a row, whose activity is basic. Each column may occur once.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        let row = self.tableau.add_row(bounds, entries);
        self.answer.push(Variable::Row(row));
        row
    }

    /// Takes out the columns that `keep` refuses. The others move up in order.
    pub fn retain_columns(&mut self, mut keep: impl FnMut(Col) -> bool) {
        self.retain(|owner| if let Variable::Column(col) = owner { keep(col) } else { true });
    }

    /// Takes out the rows that `keep` refuses. The others move up in order.
    pub fn retain_rows(&mut self, mut keep: impl FnMut(Row) -> bool) {
        self.retain(|owner| if let Variable::Row(row) = owner { keep(row) } else { true });
    }

    fn retain(&mut self, keep: impl FnMut(Variable) -> bool) {
        let stays: Vec<bool> = self.tableau.program.owners.iter().copied().map(keep).collect();
        if stays.contains(&false) {
            self.answer.retain(|owner| stays[self.tableau.program.var(owner)]);
            self.edges.retain(&stays);
            self.trace.retain(&stays);
            self.tableau.retain(&stays);
        }
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        let var = self.tableau.program.var(Variable::Column(col));
        let cost = cost * self.tableau.program.scales[var] * self.tableau.program.objective_scale;
        if cost != self.tableau.program.costs[var] {
            (self.tableau.program.costs[var], self.tableau.state.working_costs[var]) = (cost, cost);
            self.tableau.state.dual_age = STALE;
        }
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.tableau.set_bounds(self.tableau.program.var(Variable::Column(col)), bounds);
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.tableau.set_bounds(self.tableau.program.var(Variable::Row(row)), bounds);
    }
}
