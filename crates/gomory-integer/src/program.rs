//! A minimisation, stored by rows and by columns, with what is known about its integers.

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::{Bounds, Col, IdVec, Model, Row, Sense, tolerance};

use crate::lattice::{common_step, fractionality};

/// The row `Σ a·x` as its nonzero `(x, a)`.
pub(crate) type Entries = Vec<(Col, f64)>;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) costs: IdVec<Col, f64>,
    pub(crate) offset: f64,
    pub(crate) bounds: IdVec<Col, Bounds>,
    pub(crate) sides: IdVec<Row, Bounds>,
    pub(crate) rows: IdVec<Row, Entries>,
    pub(crate) columns: IdVec<Col, Vec<(Row, f64)>>,
    /// The columns that are declared integer, and are branched on.
    pub(crate) integers: Vec<Col>,
    /// Whether a column is integer in every solution, by declaration or by implication.
    pub(crate) is_integral: IdVec<Col, bool>,
    /// The number of which a row's activity is always a multiple, or zero.
    pub(crate) steps: IdVec<Row, f64>,
    /// How many rows may break if a column moves down, and how many if it moves up.
    pub(crate) locks: IdVec<Col, [u32; 2]>,
}

impl Program {
    pub(crate) fn new(model: &Model) -> Self {
        let rows = model.by_rows().into_vec().into_iter();
        let mut program = Self {
            costs: IdVec::default(),
            offset: 0.0,
            bounds: IdVec::default(),
            sides: model.rows().map(|row| model.row_bounds(row)).collect(),
            rows: rows.map(|row| row.into_iter().collect()).collect(),
            columns: model.columns().map(|col| model.column(col).iter().collect()).collect(),
            integers: model.columns().filter(|&col| model.is_integer(col)).collect(),
            is_integral: model.columns().map(|col| model.is_integer(col)).collect(),
            steps: IdVec::default(),
            locks: IdVec::default(),
        };
        program.find_implied_integers();
        program.read_columns(model);
        program.steps = program.rows.iter().map(|row| program.step_of(row)).collect();
        program.round_sides();
        program.locks = model.columns().map(|col| program.count_locks(col)).collect();
        program
    }

    /// Takes the costs and bounds of a model that has this program's rows.
    pub(crate) fn read_columns(&mut self, model: &Model) {
        let sign = model.sense().sign();
        self.offset = sign * model.offset();
        self.costs = model.columns().map(|col| sign * model.cost(col)).collect();
        let bounds = |col| match model.column_bounds(col) {
            bounds if self.is_integral[col] => inner_multiples(bounds, 1.0),
            bounds => bounds,
        };
        self.bounds = model.columns().map(bounds).collect();
    }

    pub(crate) fn to_model(&self) -> Model {
        let mut model = Model::new(Sense::Minimize);
        model.set_offset(self.offset);
        for &sides in self.sides.iter() {
            model.add_row(sides, []);
        }
        for (col, entries) in self.columns.enumerated() {
            model.add_column(self.costs[col], self.bounds[col], entries.iter().copied());
        }
        self.integers.iter().for_each(|&col| model.set_integer(col, true));
        model
    }

    pub(crate) fn all_columns(&self) -> impl Iterator<Item = Col> + use<> {
        (0..self.costs.len()).map(Col::new)
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// About how many entries can be visited in the time of one pivot. It lets a search count
    /// all of its work in pivots.
    pub(crate) fn pivot_work(&self) -> u64 {
        (1000 + self.rows.len() + self.costs.len() + self.entry_count() / 8) as u64
    }

    pub(crate) fn is_binary(&self, col: Col) -> bool {
        self.is_integral[col] && self.bounds[col] == Bounds::UNIT
    }

    /// Whether the bounds of some row or column cross.
    pub(crate) fn is_empty(&self) -> bool {
        self.bounds.iter().chain(self.sides.iter()).any(|bounds| bounds.lower > bounds.upper)
    }

    /// The number of which `entries·x` is a multiple in every solution, or zero.
    pub(crate) fn step_of(&self, entries: &[(Col, f64)]) -> f64 {
        let whole = entries.iter().all(|&(col, _)| self.is_integral[col]);
        let step = whole.then(|| common_step(entries.iter().map(|entry| entry.1))).flatten();
        // A coefficient that is only nearly a multiple drifts off the lattice over a wide range.
        let stays = |&step: &f64| {
            entries.iter().all(|&(col, a)| {
                let (miss, Bounds { lower, upper }) = (fractionality(a / step), self.bounds[col]);
                miss <= tolerance::NOISE * (a / step).abs()
                    || miss * upper.max(-lower) <= 0.01 * tolerance::INTEGER
            })
        };
        step.filter(stays).unwrap_or(0.0)
    }

    /// The number by whose multiples the objectives of solutions differ, or zero.
    pub(crate) fn objective_step(&self) -> f64 {
        self.step_of(&self.objective())
    }

    /// The least objective that the bounds alone allow.
    pub(crate) fn least_objective(&self) -> f64 {
        let mut sum = Lagrangian::new(self.offset);
        let columns = self.costs.iter().zip(self.bounds.iter());
        columns.for_each(|(&cost, &bounds)| sum.column(Sum::of(cost), bounds));
        sum.value()
    }

    /// The costs as a row.
    pub(crate) fn objective(&self) -> Entries {
        let costs = self.costs.enumerated().filter(|(_, cost)| **cost != 0.0);
        costs.map(|(col, &cost)| (col, cost)).collect()
    }

    /// Adds a row that has no sides as yet.
    pub(crate) fn add_free_row(&mut self, entries: Entries) {
        let row = self.sides.push(Bounds::FREE);
        entries.iter().for_each(|&(col, a)| self.columns[col].push((row, a)));
        self.steps.push(0.0);
        self.rows.push(entries);
    }

    /// Changes a coefficient that exists.
    pub(crate) fn set_entry(&mut self, row: Row, col: Col, value: f64) {
        if let Ok(at) = self.rows[row].binary_search_by_key(&col, |entry| entry.0) {
            self.rows[row][at].1 = value;
        }
        if let Ok(at) = self.columns[col].binary_search_by_key(&row, |entry| entry.0) {
            self.columns[col][at].1 = value;
        }
    }

    /// The one continuous column of an equation is integer if its coefficient divides all the rest.
    fn find_implied_integers(&mut self) {
        let mut waiting: Vec<Row> = (0..self.rows.len()).map(Row::new).collect();
        while let Some(row) = waiting.pop() {
            let (Bounds { lower, upper }, entries) = (self.sides[row], &self.rows[row]);
            let mut others = entries.iter().filter(|&&(col, _)| !self.is_integral[col]);
            if lower == upper
                && let (Some(&(col, a)), None) = (others.next(), others.next())
                && entries.iter().map(|entry| entry.1).chain([upper]).all(|b| b % a == 0.0)
            {
                self.is_integral[col] = true;
                waiting.extend(self.columns[col].iter().map(|entry| entry.0));
            }
        }
    }

    /// The paper's cut (13), with the greatest λ that loses nothing on the left.
    fn round_sides(&mut self) {
        for (sides, &step) in self.sides.iter_mut().zip(self.steps.iter()) {
            if step > 0.0 {
                *sides = inner_multiples(*sides, step);
            }
        }
    }

    fn count_locks(&self, col: Col) -> [u32; 2] {
        let mut locks = [0, 0];
        for &(row, a) in &self.columns[col] {
            locks[usize::from(a < 0.0)] += u32::from(self.sides[row].lower.is_finite());
            locks[usize::from(a > 0.0)] += u32::from(self.sides[row].upper.is_finite());
        }
        locks
    }
}

/// The least and the greatest multiple of `step` within `bounds`.
fn inner_multiples(bounds: Bounds, step: f64) -> Bounds {
    let floor = |value: f64| {
        let slack = tolerance::INTEGER / step.max(1.0) + 8.0 * f64::EPSILON * (value / step).abs();
        if value.is_finite() { (value / step + slack.min(0.25)).floor() * step } else { value }
    };
    Bounds::between(0.0 - floor(-bounds.lower), floor(bounds.upper))
}

pub(crate) fn dot(entries: &[(Col, f64)], values: &[f64]) -> f64 {
    entries.iter().map(|&(col, a)| a * values[col.index()]).sum()
}
