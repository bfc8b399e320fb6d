//! Changes to the program, which keep as much of the solved state as still holds.

use gomory_core::{Bounds, Col, Model, Row};

use super::Tableau;
use super::program::Variable;
use super::scale::{equilibrating, times};
use super::state::{Basic, HELD, OUTSIDE, STALE};
use crate::lists::{Entry, Lists};

impl Tableau {
    /// Takes a valid model into an empty program.
    pub(crate) fn load(&mut self, model: &Model) {
        let count = model.row_count() + model.column_count();
        self.program.columns.reserve(count, model.row_count() + model.entry_count());
        self.reserve(count);
        for col in model.columns() {
            for (row, value) in model.column(col) {
                self.program.columns.write(Entry::new(row.index(), value));
            }
            self.program.columns.close(0);
            let cost = self.program.objective_scale * model.cost(col);
            self.push_variable(Variable::Column(col), cost, model.column_bounds(col), 1.0);
        }
        for row in model.rows() {
            self.push_logical(row, model.row_bounds(row), 1.0, 0.0);
        }
        self.resize_work();
        (0..model.column_count()).for_each(|var| self.rest(var, false));
        self.rescale();
    }

    fn reserve(&mut self, count: usize) {
        let state = &mut self.state;
        for numbers in [&mut self.program.costs, &mut self.program.scales, &mut state.working_costs]
        {
            numbers.reserve(count);
        }
        state.values.reserve(count);
        state.reduced.reserve(count);
        state.bounds.reserve(count);
        state.working_bounds.reserve(count);
        self.program.owners.reserve(count);
    }

    /// Adds a nonbasic variable at zero, whose column has just been written.
    fn push_variable(&mut self, owner: Variable, cost: f64, bounds: Bounds, scale: f64) -> usize {
        let (var, state) = (self.program.owners.len(), &mut self.state);
        let bounds = times(bounds, 1.0 / scale);
        match owner {
            Variable::Column(_) => self.program.var_of_col.push(var as u32),
            Variable::Row(_) => self.program.var_of_row.push(var as u32),
        }
        self.program.entry_count += self.program.columns.len(var);
        self.program.owners.push(owner);
        self.program.costs.push(cost);
        self.program.scales.push(scale);
        state.bounds.push(bounds);
        state.working_bounds.push(bounds);
        state.working_costs.push(cost);
        state.values.push(0.0);
        state.reduced.push(0.0);
        state.directions.push(HELD);
        state.positions.push(OUTSIDE);
        var
    }

    fn push_logical(&mut self, row: Row, bounds: Bounds, scale: f64, value: f64) -> usize {
        self.program.columns.write(Entry::new(row.index(), -1.0));
        self.program.columns.close(0);
        let var = self.push_variable(Variable::Row(row), 0.0, bounds, scale);
        let Bounds { lower, upper } = self.state.working_bounds[var];
        self.state.positions[var] = self.state.heads.len() as u32;
        self.state.heads.push(var as u32);
        self.state.basics.push(Basic { value, lower, upper, weight: 1.0 });
        var
    }

    fn resize_work(&mut self) {
        let side = self.program.row_count();
        for work in [&mut self.drift, &mut self.column, &mut self.row, &mut self.extra] {
            work.resize(side);
        }
    }

    pub(crate) fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        let (col, var) = (Col::new(self.program.column_count()), self.program.var_count());
        let mut largest = 0.0;
        for (row, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            let value = value / self.program.row_scale(row.index());
            largest = value.abs().max(largest);
            self.program.columns.write(Entry::new(row.index(), value));
        }
        self.program.columns.close(0);
        let scale = equilibrating(largest);
        let cost = cost * scale * self.program.objective_scale;
        let mut reduced = cost;
        for entry in self.program.columns.get_mut(var) {
            *entry = Entry::new(entry.index(), entry.value() * scale);
            self.program.rows.push(entry.index(), Entry::new(var, entry.value()));
            let logical = self.program.var_of_row[entry.index()] as usize;
            reduced -=
                entry.value() * (self.state.reduced[logical] - self.state.working_costs[logical]);
        }
        self.push_variable(Variable::Column(col), cost, bounds, scale);
        self.state.reduced[var] = reduced;
        self.rest(var, false);
        col
    }

    pub(crate) fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        let row = Row::new(self.program.row_count());
        let mut largest = 0.0;
        for (col, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            let var = self.program.var(Variable::Column(col));
            largest = (value * self.program.scales[var]).abs().max(largest);
            self.program.rows.write(Entry::new(var, value * self.program.scales[var]));
        }
        self.program.rows.close(1);
        let factor = equilibrating(largest);
        for entry in self.program.rows.get_mut(row.index()) {
            *entry = Entry::new(entry.index(), entry.value() * factor);
            self.program.columns.push(entry.index(), Entry::new(row.index(), entry.value()));
            self.program.entry_count += 1;
        }
        let var = self.push_logical(row, bounds, 1.0 / factor, 0.0);
        self.program.rows.push(row.index(), Entry::new(var, -1.0));
        self.resize_work();
        self.basis_changed();
        row
    }

    /// Keeps the variables that are marked.
    pub(crate) fn retain(&mut self, stays: &[bool]) {
        let new_var = renumbering(stays.iter().copied());
        let new_row = renumbering(self.program.var_of_row.iter().map(|&var| stays[var as usize]));
        let mut columns = Lists::default();
        columns.reserve(stays.len(), self.program.entry_count);
        for var in 0..stays.len() {
            if stays[var] {
                for entry in
                    self.program.columns.get(var).iter().filter(|e| new_row[e.index()] != OUTSIDE)
                {
                    columns.write(Entry::new(new_row[entry.index()] as usize, entry.value()));
                }
                columns.close(0);
            } else if self.state.positions[var] != OUTSIDE {
                self.basis_changed();
                self.state.dual_age = STALE;
            } else if self.state.values[var] != 0.0 {
                self.state.value_age = STALE;
            }
        }
        self.program.columns = columns;
        self.retain_variables(stays, &new_var);
        if self.program.row_count() < new_row.len() {
            self.resize_work();
            self.basis_changed();
            self.state.dual_age = STALE;
        }
        self.program.rows.transpose(&self.program.columns, self.program.var_of_row.len());
        self.program.entry_count =
            (0..self.program.var_count()).map(|var| self.program.columns.len(var)).sum();
        self.program.scaled_entries = self.program.scaled_entries.min(self.program.entry_count);
    }

    fn retain_variables(&mut self, stays: &[bool], new_var: &[u32]) {
        let state = &mut self.state;
        for numbers in [&mut self.program.costs, &mut self.program.scales, &mut state.working_costs]
        {
            retain_marked(numbers, stays);
        }
        retain_marked(&mut state.values, stays);
        retain_marked(&mut state.reduced, stays);
        retain_marked(&mut state.bounds, stays);
        retain_marked(&mut state.working_bounds, stays);
        retain_marked(&mut state.directions, stays);
        retain_marked(&mut state.positions, stays);
        retain_marked(&mut self.program.owners, stays);
        let basic_stays: Vec<bool> = state.heads.iter().map(|&var| stays[var as usize]).collect();
        retain_marked(&mut state.heads, &basic_stays);
        retain_marked(&mut state.basics, &basic_stays);
        for (position, var) in state.heads.iter_mut().enumerate() {
            *var = new_var[*var as usize];
            state.positions[*var as usize] = position as u32;
        }
        self.program.var_of_col.clear();
        self.program.var_of_row.clear();
        for (var, owner) in self.program.owners.iter_mut().enumerate() {
            if let Variable::Column(col) = owner {
                *col = Col::new(self.program.var_of_col.len());
                self.program.var_of_col.push(var as u32);
            } else {
                *owner = Variable::Row(Row::new(self.program.var_of_row.len()));
                self.program.var_of_row.push(var as u32);
            }
        }
    }

    pub(crate) fn set_bounds(&mut self, var: usize, bounds: Bounds) {
        let bounds = times(bounds, 1.0 / self.program.scales[var]);
        self.state.bounds[var] = bounds;
        self.set_working_bounds(var, bounds);
    }
}

/// The new number of each item that stays.
fn renumbering(stays: impl Iterator<Item = bool>) -> Vec<u32> {
    let mut next = 0;
    let number = |stays| {
        next += u32::from(stays);
        if stays { next - 1 } else { OUTSIDE }
    };
    stays.map(number).collect()
}

pub(crate) fn retain_marked<T>(items: &mut Vec<T>, stays: &[bool]) {
    let mut stays = stays.iter();
    items.retain(|_| stays.next() == Some(&true));
}
