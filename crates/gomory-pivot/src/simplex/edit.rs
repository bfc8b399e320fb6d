//! Changes to the program, which keep as much of the solved state as still holds.

use gomory_core::{Bounds, Col, Model, Row};

use super::{Basic, DOWN, HELD, OUTSIDE, STALE, Simplex, Variable, scale};
use crate::lists::{Entry, Lists};

impl Simplex {
    /// Takes a valid model into an empty program.
    pub(super) fn load(&mut self, model: &Model) {
        let count = model.row_count() + model.column_count();
        self.columns.reserve(count, model.row_count() + model.entry_count());
        self.reserve(count);
        for col in model.columns() {
            for (row, value) in model.column(col) {
                self.columns.write(Entry::new(row.index(), value));
            }
            self.columns.close(0);
            let cost = self.objective_scale * model.cost(col);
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
        for numbers in [&mut self.costs, &mut self.scales, &mut state.charges] {
            numbers.reserve(count);
        }
        state.values.reserve(count);
        state.reduced.reserve(count);
        state.bounds.reserve(count);
        state.limits.reserve(count);
        self.owners.reserve(count);
    }

    /// Adds a nonbasic variable at zero, whose column has just been written.
    fn push_variable(&mut self, owner: Variable, cost: f64, bounds: Bounds, scale: f64) -> usize {
        let (var, state) = (self.owners.len(), &mut self.state);
        let bounds = scale::times(bounds, 1.0 / scale);
        match owner {
            Variable::Column(_) => self.var_of_col.push(var as u32),
            Variable::Row(_) => self.var_of_row.push(var as u32),
        }
        self.entry_count += self.columns.len(var);
        self.owners.push(owner);
        self.costs.push(cost);
        self.scales.push(scale);
        state.bounds.push(bounds);
        state.limits.push(bounds);
        state.charges.push(cost);
        state.values.push(0.0);
        state.reduced.push(0.0);
        state.ways.push(HELD);
        state.positions.push(OUTSIDE);
        self.answer.push(owner);
        var
    }

    fn push_logical(&mut self, row: Row, bounds: Bounds, scale: f64, value: f64) -> usize {
        self.columns.write(Entry::new(row.index(), -1.0));
        self.columns.close(0);
        let var = self.push_variable(Variable::Row(row), 0.0, bounds, scale);
        let Bounds { lower, upper } = self.state.limits[var];
        self.state.positions[var] = self.state.heads.len() as u32;
        self.state.heads.push(var as u32);
        self.state.basics.push(Basic { value, lower, upper, weight: 1.0 });
        var
    }

    fn resize_work(&mut self) {
        let side = self.row_count();
        for work in [&mut self.drift, &mut self.column, &mut self.row, &mut self.extra] {
            work.resize(side);
        }
    }

    /// Adds a column, nonbasic at a bound. Each row may occur once, in increasing order.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        let (col, var) = (Col::new(self.column_count()), self.var_count());
        let mut largest = 0.0;
        for (row, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            let value = value / self.row_scale(row.index());
            largest = value.abs().max(largest);
            self.columns.write(Entry::new(row.index(), value));
        }
        self.columns.close(0);
        let scale = scale::equilibrating(largest);
        let cost = cost * scale * self.objective_scale;
        let mut reduced = cost;
        for entry in self.columns.get_mut(var) {
            *entry = Entry::new(entry.index(), entry.value() * scale);
            self.rows.push(entry.index(), Entry::new(var, entry.value()));
            let logical = self.var_of_row[entry.index()] as usize;
            reduced -= entry.value() * (self.state.reduced[logical] - self.state.charges[logical]);
        }
        self.push_variable(Variable::Column(col), cost, bounds, scale);
        self.state.reduced[var] = reduced;
        self.rest(var, false);
        col
    }

    /// Adds a row, whose activity is basic. Each column may occur once.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        let row = Row::new(self.row_count());
        let mut largest = 0.0;
        for (col, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            let var = self.var(Variable::Column(col));
            largest = (value * self.scales[var]).abs().max(largest);
            self.rows.write(Entry::new(var, value * self.scales[var]));
        }
        self.rows.close(1);
        let factor = scale::equilibrating(largest);
        for entry in self.rows.get_mut(row.index()) {
            *entry = Entry::new(entry.index(), entry.value() * factor);
            self.columns.push(entry.index(), Entry::new(row.index(), entry.value()));
            self.entry_count += 1;
        }
        let var = self.push_logical(row, bounds, 1.0 / factor, 0.0);
        self.rows.push(row.index(), Entry::new(var, -1.0));
        self.resize_work();
        self.basis_changed();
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
        let stays: Vec<bool> = self.owners.iter().copied().map(keep).collect();
        if stays.iter().all(|&stays| stays) {
            return;
        }
        let new_var = renumbering(stays.iter().copied());
        let new_row = renumbering(self.var_of_row.iter().map(|&var| stays[var as usize]));
        let mut columns = Lists::default();
        columns.reserve(stays.len(), self.entry_count);
        for var in 0..stays.len() {
            if stays[var] {
                for entry in self.columns.get(var).iter().filter(|e| new_row[e.index()] != OUTSIDE)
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
        self.columns = columns;
        self.answer.retain(|owner| match owner {
            Variable::Column(col) => stays[self.var_of_col[col.index()] as usize],
            Variable::Row(row) => stays[self.var_of_row[row.index()] as usize],
        });
        self.retain_variables(&stays, &new_var);
        if self.row_count() < new_row.len() {
            self.resize_work();
            self.basis_changed();
            self.state.dual_age = STALE;
        }
        self.rows.transpose(&self.columns, self.var_of_row.len());
        self.entry_count = (0..self.var_count()).map(|var| self.columns.len(var)).sum();
        self.scaled_entries = self.scaled_entries.min(self.entry_count);
    }

    fn retain_variables(&mut self, stays: &[bool], new_var: &[u32]) {
        let state = &mut self.state;
        for numbers in [&mut self.costs, &mut self.scales, &mut state.charges] {
            retain_marked(numbers, stays);
        }
        retain_marked(&mut state.values, stays);
        retain_marked(&mut state.reduced, stays);
        retain_marked(&mut state.bounds, stays);
        retain_marked(&mut state.limits, stays);
        retain_marked(&mut state.ways, stays);
        retain_marked(&mut state.positions, stays);
        retain_marked(&mut self.owners, stays);
        self.edges.retain(stays);
        self.words.retain(stays);
        let basic_stays: Vec<bool> = state.heads.iter().map(|&var| stays[var as usize]).collect();
        retain_marked(&mut state.heads, &basic_stays);
        retain_marked(&mut state.basics, &basic_stays);
        for (position, var) in state.heads.iter_mut().enumerate() {
            *var = new_var[*var as usize];
            state.positions[*var as usize] = position as u32;
        }
        self.var_of_col.clear();
        self.var_of_row.clear();
        for (var, owner) in self.owners.iter_mut().enumerate() {
            if let Variable::Column(col) = owner {
                *col = Col::new(self.var_of_col.len());
                self.var_of_col.push(var as u32);
            } else {
                *owner = Variable::Row(Row::new(self.var_of_row.len()));
                self.var_of_row.push(var as u32);
            }
        }
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        let var = self.var(Variable::Column(col));
        let cost = cost * self.scales[var] * self.objective_scale;
        if cost != self.costs[var] {
            (self.costs[var], self.state.charges[var]) = (cost, cost);
            self.state.dual_age = STALE;
        }
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.set_bounds(self.var(Variable::Column(col)), bounds);
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.set_bounds(self.var(Variable::Row(row)), bounds);
    }

    fn set_bounds(&mut self, var: usize, bounds: Bounds) {
        let bounds = scale::times(bounds, 1.0 / self.scales[var]);
        self.state.bounds[var] = bounds;
        self.set_limits(var, bounds);
    }

    /// Changes the bounds in use. A nonbasic variable stays on its side.
    pub(super) fn set_limits(&mut self, var: usize, limits: Bounds) {
        let state = &mut self.state;
        state.limits[var] = limits;
        if let Some(basic) = state.basics.get_mut(state.positions[var] as usize) {
            (basic.lower, basic.upper) = (limits.lower, limits.upper);
        } else {
            let way = state.ways[var];
            let high = way == DOWN || (way == HELD && state.values[var] >= limits.upper);
            self.rest(var, high);
        }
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
