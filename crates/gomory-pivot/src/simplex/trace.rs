//! Steps A, B and C in the problem's own words.

use gomory_core::{Model, Monitor, Step};

use super::Simplex;
use crate::tableau::{Tableau, Variable, retain_marked};

#[derive(Clone, Debug, Default)]
pub(super) struct Trace {
    /// By variable. A missing or empty name gives way to a number.
    names: Vec<String>,
    /// Whether the columns stand for the user's rows, so that steps A and B change places.
    transposed: bool,
}

impl Trace {
    pub(super) fn retain(&mut self, stays: &[bool]) {
        retain_marked(&mut self.names, stays);
    }

    fn name(&self, tableau: &Tableau, var: usize) -> String {
        match (self.names.get(var), tableau.program.owners[var]) {
            (Some(name), _) if !name.is_empty() => name.clone(),
            (_, Variable::Column(col)) if self.transposed => {
                format!("row {}", col.index() + 1)
            }
            (_, Variable::Column(col)) => format!("column {}", col.index() + 1),
            (_, Variable::Row(row)) => format!("the slack of row {}", row.index() + 1),
        }
    }

    /// Tells of the variable that is about to enter the basis.
    pub(super) fn trace_entering(
        &self,
        tableau: &Tableau,
        var: usize,
        by_ratio: bool,
        is_phase_one: bool,
        monitor: &mut Monitor<'_>,
    ) {
        if !monitor.is_tracing() {
            return;
        }
        let rate = (tableau.state.reduced[var]
            / (tableau.program.scales[var] * tableau.program.objective_scale))
            .abs();
        let (name, rate) = (self.name(tableau, var), short(rate));
        let (step, text) = match (self.transposed, by_ratio) {
            (false, false) if is_phase_one => {
                (Step::Column, format!("{name} enters: it brings the rows nearer to feasible"))
            }
            (true, false) if is_phase_one => (Step::Row, format!("{name} stops a ray")),
            (false, false) => (Step::Column, format!("{name} enters: each unit gains {rate}")),
            (false, true) => {
                (Step::Column, format!("{name} enters: it is the first to pay its direction"))
            }
            (true, false) => (Step::Row, format!("{name} is violated by {rate}")),
            (true, true) => (Step::Row, format!("{name} is the first to bind")),
        };
        monitor.trace(step, || text);
    }

    /// Tells of the variable that is about to leave the basis.
    pub(super) fn trace_leaving(
        &self,
        tableau: &Tableau,
        position: usize,
        by_ratio: bool,
        monitor: &mut Monitor<'_>,
    ) {
        if !monitor.is_tracing() {
            return;
        }
        let var = tableau.state.heads[position] as usize;
        let excess = short(tableau.state.basics[position].excess() * tableau.program.scales[var]);
        let name = self.name(tableau, var);
        let (step, text) = match (self.transposed, by_ratio) {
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
}

/// Tells of a step C.
pub(super) fn trace_pivot(tableau: &Tableau, monitor: &mut Monitor<'_>) {
    monitor.trace(Step::Pivot, || {
        let total: f64 = (0..tableau.program.var_count())
            .map(|var| tableau.program.costs[var] * tableau.value(var))
            .sum();
        let (side, objective) = (
            tableau.program.row_count(),
            tableau.program.offset + total / tableau.program.objective_scale,
        );
        format!("pivot on the {side} x {side} matrix; the objective is {}", short(objective))
    });
}

impl Simplex {
    /// Gives the words that a trace uses for a column or a row.
    pub fn set_name(&mut self, variable: Variable, name: impl Into<String>) {
        let var = self.tableau.program.var(variable);
        let names = &mut self.trace.names;
        names.resize(names.len().max(var + 1), String::new());
        names[var] = name.into();
    }

    /// Names the first rows and columns, for a trace, as `model` does.
    pub fn name_after(&mut self, model: &Model) {
        for row in model.rows().take(self.tableau.program.row_count()) {
            self.set_name(Variable::Row(row), format!("the slack of {}", model.row_name(row)));
        }
        for col in model.columns().take(self.tableau.program.column_count()) {
            self.set_name(Variable::Column(col), model.column_name(col));
        }
    }

    pub(crate) fn speak_of_rows(&mut self) {
        self.trace.transposed = true;
    }
}

/// Six decimals at most.
fn short(number: f64) -> f64 {
    if number.abs() < 1e9 { (number * 1e6).round() / 1e6 + 0.0 } else { number }
}
