//! Steps A, B and C in the problem's own words.

use gomory_core::{Model, Monitor, Step};

use super::edit::retain_marked;
use super::{Simplex, Variable};

#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    /// By variable. A missing or empty name gives way to a number.
    names: Vec<String>,
    /// Whether the columns stand for the user's rows, so that steps A and B change places.
    transposed: bool,
}

impl Words {
    pub(super) fn retain(&mut self, stays: &[bool]) {
        retain_marked(&mut self.names, stays);
    }
}

impl Simplex {
    /// Gives the words that a trace uses for a column or a row.
    pub fn set_name(&mut self, variable: Variable, name: impl Into<String>) {
        let var = self.var(variable);
        let names = &mut self.words.names;
        names.resize(names.len().max(var + 1), String::new());
        names[var] = name.into();
    }

    /// Names the first rows and columns, for a trace, as `model` does.
    pub fn name_after(&mut self, model: &Model) {
        for row in model.rows().take(self.row_count()) {
            self.set_name(Variable::Row(row), format!("the slack of {}", model.row_name(row)));
        }
        for col in model.columns().take(self.column_count()) {
            self.set_name(Variable::Column(col), model.column_name(col));
        }
    }

    pub(crate) fn speak_of_rows(&mut self) {
        self.words.transposed = true;
    }

    fn name(&self, var: usize) -> String {
        match (self.words.names.get(var), self.owners[var]) {
            (Some(name), _) if !name.is_empty() => name.clone(),
            (_, Variable::Column(col)) if self.words.transposed => {
                format!("row {}", col.index() + 1)
            }
            (_, Variable::Column(col)) => format!("column {}", col.index() + 1),
            (_, Variable::Row(row)) => format!("the slack of row {}", row.index() + 1),
        }
    }

    /// Tells of the variable that is about to enter the basis.
    pub(super) fn trace_entering(&self, var: usize, by_ratio: bool, monitor: &mut Monitor<'_>) {
        if !monitor.is_tracing() {
            return;
        }
        let rate = (self.state.reduced[var] / (self.scales[var] * self.objective_scale)).abs();
        let (name, rate) = (self.name(var), short(rate));
        let (step, text) = match (self.words.transposed, by_ratio) {
            (false, false) if self.costs_shifted => {
                (Step::Column, format!("{name} enters: it brings the rows nearer to feasible"))
            }
            (true, false) if self.costs_shifted => (Step::Row, format!("{name} stops a ray")),
            (false, false) => (Step::Column, format!("{name} enters: each unit gains {rate}")),
            (false, true) => {
                (Step::Column, format!("{name} enters: it is the first to pay its way"))
            }
            (true, false) => (Step::Row, format!("{name} is violated by {rate}")),
            (true, true) => (Step::Row, format!("{name} is the first to bind")),
        };
        monitor.trace(step, || text);
    }

    /// Tells of the variable that is about to leave the basis.
    pub(super) fn trace_leaving(&self, position: usize, by_ratio: bool, monitor: &mut Monitor<'_>) {
        if !monitor.is_tracing() {
            return;
        }
        let var = self.state.heads[position] as usize;
        let excess = short(self.state.basics[position].excess() * self.scales[var]);
        let name = self.name(var);
        let (step, text) = match (self.words.transposed, by_ratio) {
            (false, true) => {
                (Step::Row, format!("{name} leaves: it is the first to reach its bound"))
            }
            (false, false) => {
                (Step::Row, format!("{name} leaves: it is {excess} beyond its bound"))
            }
            (true, true) => {
                (Step::Column, format!("{name} is released: its price reaches zero first"))
            }
            (true, false) => {
                (Step::Column, format!("{name} is released: each unit gains {excess}"))
            }
        };
        monitor.trace(step, || text);
    }

    /// Counts a step C, and tells of it.
    pub(super) fn count_pivot(&mut self, monitor: &mut Monitor<'_>) {
        self.pivots += 1;
        monitor.stats_mut().pivots += 1;
        monitor.trace(Step::Pivot, || {
            let total: f64 =
                (0..self.var_count()).map(|var| self.costs[var] * self.value(var)).sum();
            let (side, objective) = (self.row_count(), self.offset + total / self.objective_scale);
            format!("pivot on the {side} x {side} matrix; the objective is {}", short(objective))
        });
    }
}

/// Six decimals at most.
fn short(number: f64) -> f64 {
    if number.abs() < 1e9 { (number * 1e6).round() / 1e6 + 0.0 } else { number }
}
