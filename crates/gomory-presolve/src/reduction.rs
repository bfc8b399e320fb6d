//! The reduced model, and the way between it and the original.

use gomory_core::{Basis, Bounds, Col, Farkas, IdVec, Model, Ray, Row, Solution, Status};

use crate::postsolve::{Prices, pressed, restore_values};
use crate::program::{Conflict, Program};
use crate::record::{History, Record};

/// A reduced model, with what it takes to turn its answers into answers to the original.
///
/// Vectors passed in are read up to the reduced model's size; missing entries count as zero.
#[derive(Clone, Debug)]
pub struct Reduction {
    model: Model,
    rows: IdVec<Row, Row>,
    columns: IdVec<Col, Col>,
    row_count: usize,
    column_count: usize,
    history: History,
}

impl Reduction {
    pub(crate) fn new(program: Program, original: &Model) -> Self {
        let sign = original.sense().sign();
        let mut model = Model::new(original.sense());
        model.set_offset(sign * program.offset);
        let (mut rows, mut columns) = (IdVec::default(), IdVec::default());
        let mut renumbered = vec![Row::new(0); program.rows.len()];
        for (row, state) in program.rows.iter().enumerate().filter(|(_, state)| state.alive) {
            renumbered[row] = model.add_row(state.sides, []);
            rows.push(Row::new(row));
        }
        for (col, state) in program.columns.iter().enumerate().filter(|(_, state)| state.alive) {
            let entries = program.matrix.column(col).iter();
            let entries = entries.map(|entry| (renumbered[entry.index()], entry.value));
            let new = model.add_column(sign * state.cost, state.bounds, entries);
            model.set_integer(new, state.integer);
            columns.push(Col::new(col));
        }
        let (row_count, column_count) = (original.row_count(), original.column_count());
        Self { model, rows, columns, row_count, column_count, history: program.history }
    }

    /// The reduced model. It has the sense and the optimum of the original, and no names.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The original row that a row of the reduced model came from.
    pub fn original_row(&self, row: Row) -> Row {
        self.rows[row]
    }

    /// The original column that a column of the reduced model came from.
    ///
    /// A continuous one may also stand for columns parallel to it.
    pub fn original_column(&self, col: Col) -> Col {
        self.columns[col]
    }

    /// The original's values for a point of the reduced model, with the same objective.
    pub fn values(&self, values: &[f64]) -> IdVec<Col, f64> {
        let mut values = self.spread(values);
        restore_values(&self.history, &mut values, false);
        values.into()
    }

    /// The reduced model's values for a point of the original.
    ///
    /// Reductions may cut off feasible points, though never all the best, so check the result.
    pub fn reduce(&self, values: &[f64]) -> IdVec<Col, f64> {
        let mut values = values.to_vec();
        values.resize(self.column_count, 0.0);
        for record in &self.history.records {
            if let Record::Merged(merger) = record {
                values[merger.kept] += merger.ratio * values[merger.dropped];
            }
        }
        self.columns.iter().map(|col| values[col.index()]).collect()
    }

    /// The original's ray for a ray of the reduced model.
    pub fn ray(&self, ray: &Ray) -> Ray {
        let mut direction = self.spread(ray.direction());
        restore_values(&self.history, &mut direction, true);
        Ray::new(direction.into())
    }

    /// The original's proof of infeasibility for one of the reduced linear program.
    pub fn farkas(&self, proof: &Farkas) -> Farkas {
        let mut prices = Prices::new(self.row_count, self.column_count, true);
        for (row, &weight) in self.rows.iter().zip(proof.multipliers().iter()) {
            prices.duals[row.index()] = weight;
        }
        for (col, original) in self.columns.enumerated() {
            prices.reduced_costs[original.index()] =
                -self.model.column(col).dot(proof.multipliers());
        }
        prices.restore(&self.history, Vec::new());
        Farkas::new(prices.duals.into())
    }

    /// The solution and basis of `original` for an optimal basic one of the reduced linear program.
    pub fn solution(
        &self,
        original: &Model,
        reduced: &Solution,
        basis: &Basis,
    ) -> (Solution, Basis) {
        let mut values = self.spread(reduced.values());
        let choices = restore_values(&self.history, &mut values, false);

        // Where both bounds are equal, the price says which of them holds.
        let settled = |status: Status, bounds: Bounds, price: f64| match status {
            Status::AtLower | Status::AtUpper if bounds.lower == bounds.upper => pressed(price),
            status => status,
        };
        let (model, sign) = (&self.model, self.model.sense().sign());
        let mut prices = Prices::new(self.row_count, self.column_count, false);
        for ((row, &status), &dual) in basis.rows().enumerated().zip(reduced.duals().iter()) {
            let Some(at) = self.rows.get(row.index()).map(|row| row.index()) else { break };
            prices.duals[at] = sign * dual;
            prices.rows[at] = settled(status, model.row_bounds(row), sign * dual);
        }
        for ((col, &status), at) in basis.columns().enumerated().zip(self.columns.iter()) {
            if status != Status::Basic {
                let price = sign * (model.cost(col) - model.column(col).dot(reduced.duals()));
                prices.reduced_costs[at.index()] = price;
                prices.columns[at.index()] = settled(status, model.column_bounds(col), price);
            }
        }
        prices.restore(&self.history, choices);

        let duals = prices.duals.iter().map(|dual| sign * dual + 0.0).collect();
        let basis = Basis::new(prices.columns.into(), prices.rows.into());
        (Solution::new(original, values.into(), duals), basis)
    }

    /// A vector over the reduced columns as one over the original columns.
    fn spread(&self, reduced: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.column_count];
        self.columns.iter().zip(reduced).for_each(|(col, &value)| all[col.index()] = value);
        all
    }
}

impl Program {
    /// The proof for the original model of a conflict in the current program.
    pub(crate) fn farkas(&self, conflict: &Conflict) -> Farkas {
        let mut prices = Prices::new(self.rows.len(), self.columns.len(), true);
        for &(row, weight) in &conflict.0 {
            prices.duals[row] = weight;
            for entry in self.matrix.row(row) {
                prices.reduced_costs[entry.index()] -= weight * entry.value;
            }
        }
        prices.restore(&self.history, Vec::new());
        Farkas::new(prices.duals.into())
    }
}
