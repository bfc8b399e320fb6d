//! Terms that the user adds to an input, and what "Read as" says of a problem's terms.

use gomory_lotsize::{Error, Problem, Product};
use serde::{Deserialize, Serialize};

use crate::table::{counted, listed};
use crate::units::show;
use crate::{Input, ReadError};

/// The most machines that "Read as" names.
const NAMED: usize = 8;

/// What it means that a product has rows for several machines, where no column of operations says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Machines {
    /// A lot is made on any one of them.
    Either,
    /// A lot takes hours on each of them.
    Each,
}

/// Terms that an input does not state. Chain setters on `Options::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    whole_units: bool,
    late_cost: Option<f64>,
    pub(super) machines: Option<Machines>,
}

impl Options {
    /// Makes every product in whole units. Default: only those for which the input says so.
    #[must_use]
    pub fn whole_units(self, whole_units: bool) -> Self {
        Self { whole_units, ..self }
    }

    /// Lets the products that have no late cost of their own be late at this one. Default: none.
    #[must_use]
    pub fn late_cost(self, late_cost: Option<f64>) -> Self {
        Self { late_cost, ..self }
    }

    /// Says what a product's rows for several machines mean. Default: they are refused.
    #[must_use]
    pub fn machines(self, machines: Option<Machines>) -> Self {
        Self { machines, ..self }
    }

    /// Passes an input that is no table, unless an option is only for tables.
    pub(super) fn for_text<'a>(&self, input: &'a Input) -> Result<&'a Input, ReadError> {
        self.machines.map_or(Ok(input), |_| Err(input.error("`--machines` is only for tables")))
    }

    pub(super) fn apply(&self, problem: Problem) -> Result<Problem, Error> {
        if !self.whole_units && self.late_cost.is_none() {
            return Ok(problem);
        }
        let hours = problem.regular_hours().chunks(problem.periods()).map(Vec::from);
        let mut changed = match problem.machines() {
            [] => Problem::new(problem.regular_hours()),
            names => Problem::on_machines(names.iter().zip(hours)),
        }?;
        changed.set_overtime(problem.overtime())?;
        for mut product in problem.products().iter().cloned() {
            product.whole_units |= self.whole_units;
            product.late_cost = product.late_cost.or(self.late_cost);
            changed.add(product)?;
        }
        Ok(changed)
    }
}

/// Adds the terms beyond Manne's model to "Read as".
pub(super) fn describe(problem: &Problem, input: &Input) {
    type Term = (&'static str, fn(&Product) -> bool);
    let say = |subject, first: Option<String>, terms: &[Term]| {
        let counts = terms
            .iter()
            .map(|(text, has)| (text, problem.products().iter().filter(|it| has(it)).count()));
        let parts = counts
            .filter(|it| it.1 > 0)
            .map(|(text, count)| format!("{} {text}", counted(count, "product")));
        let parts = Vec::from_iter(first.into_iter().chain(parts));
        if !parts.is_empty() {
            input.say(subject, parts.join("; "));
        }
    };
    let machines = problem.machines().iter().zip(problem.regular_hours().chunks(problem.periods()));
    let machines = machines
        .map(|(name, hours)| format!("{name} with {} regular hours", show(hours.iter().sum())));
    say(
        "Machines",
        (problem.machine_count() > 1).then(|| listed(machines, NAMED)),
        &[
            ("with a choice of machines", |it| it.route_count() > 1),
            ("with several operations for each lot", |it| {
                it.routes.iter().any(|route| route.steps.len() > 1)
            }),
        ],
    );
    say(
        "Lots",
        None,
        &[
            ("in whole units", |it| it.whole_units),
            ("with a least lot", |it| it.least_lot > 0.0),
            ("in multiples of a batch", |it| it.multiple.is_some()),
        ],
    );
    say(
        "Terms",
        None,
        &[
            ("with costs that differ by period", |it| !it.costs_by_period.is_empty()),
            ("with costs for each machine", |it| {
                it.routes.iter().any(|route| route.setup_cost + route.unit_cost > 0.0)
            }),
            ("with a production cost", |it| {
                it.unit_cost > 0.0 || it.costs_by_period.iter().any(|it| it.unit > 0.0)
            }),
            ("that may be late, at a cost for each unit and period", |it| it.late_cost.is_some()),
        ],
    );
}
