//! What expressions add to a [`Model`].

use gomory_core::{Disjunction, Model, Row, Sense};

use crate::{Constraint, Definition, Expression, Family, Key, Variable};

mod sealed {
    pub trait Sealed {}
    impl Sealed for gomory_core::Model {}
}

/// The methods that build a [`Model`] from expressions. They mix freely with the model's own.
pub trait Modeling: sealed::Sealed {
    /// Adds a variable, with no part in the objective.
    fn add_variable(&mut self, definition: Definition) -> Variable;

    /// Adds a variable for each different key, with the name `name[key]`.
    fn add_variables<K: Key>(
        &mut self,
        keys: impl IntoIterator<Item = K>,
        definition: Definition,
    ) -> Family<K>;

    /// Adds a row, by which its dual is read and its bounds are changed.
    fn add_constraint(&mut self, constraint: Constraint) -> Row;

    /// Adds a row for each different key, with the name `name[key]` unless it has its own.
    fn add_constraints<K: Key>(
        &mut self,
        name: &str,
        keys: impl IntoIterator<Item = K>,
        rule: impl FnMut(&K) -> Constraint,
    ) -> Family<K, Row>;

    /// Adds a constraint that must hold only while `binary` has `value`. It needs no big M.
    fn add_indicator(&mut self, binary: Variable, value: bool, constraint: Constraint);

    /// Replaces the objective by one to minimise.
    fn minimize(&mut self, objective: impl Into<Expression>);

    /// Replaces the objective by one to maximise.
    fn maximize(&mut self, objective: impl Into<Expression>);
}

impl Modeling for Model {
    fn add_variable(&mut self, definition: Definition) -> Variable {
        add_column(self, &definition, &definition.name)
    }

    fn add_variables<K: Key>(
        &mut self,
        keys: impl IntoIterator<Item = K>,
        definition: Definition,
    ) -> Family<K> {
        Family::new(&definition.name, keys, |_, name| add_column(self, &definition, name))
    }

    fn add_constraint(&mut self, Constraint { entries, bounds, name }: Constraint) -> Row {
        let row = self.add_row(bounds, entries);
        if !name.is_empty() {
            self.set_row_name(row, name);
        }
        row
    }

    fn add_constraints<K: Key>(
        &mut self,
        name: &str,
        keys: impl IntoIterator<Item = K>,
        mut rule: impl FnMut(&K) -> Constraint,
    ) -> Family<K, Row> {
        Family::new(name, keys, |key, name| {
            let own = rule(key);
            self.add_constraint(if own.name.is_empty() { own.named(name) } else { own })
        })
    }

    fn add_indicator(&mut self, binary: Variable, value: bool, constraint: Constraint) {
        let Constraint { entries, bounds, name } = constraint;
        let column = binary.0;
        self.add_disjunction(name, Disjunction::Indicator { column, value, bounds, entries });
    }

    fn minimize(&mut self, objective: impl Into<Expression>) {
        set_objective(self, Sense::Minimize, objective.into());
    }

    fn maximize(&mut self, objective: impl Into<Expression>) {
        set_objective(self, Sense::Maximize, objective.into());
    }
}

fn add_column(model: &mut Model, definition: &Definition, name: &str) -> Variable {
    let col = model.add_column(0.0, definition.bounds, []);
    model.set_integer(col, definition.is_integer);
    if !name.is_empty() {
        model.set_column_name(col, name);
    }
    Variable(col)
}

fn set_objective(model: &mut Model, sense: Sense, objective: Expression) {
    model.set_sense(sense);
    model.set_offset(objective.constant);
    model.columns().for_each(|col| model.set_cost(col, 0.0));
    for (col, factor) in objective.terms {
        if col.index() < model.column_count() {
            model.set_cost(col, model.cost(col) + factor);
        } else {
            // A row is how the model notes a column that it lacks, for the solver to report.
            model.add_row(gomory_core::Bounds::FREE, [(col, factor)]);
        }
    }
}
