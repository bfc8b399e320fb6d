//! The L-shaped method (Van Slyke and Wets 1969): Benders with a subproblem for each scenario.

use std::ops::Range;

use gomory_core::{Col, Method, Monitor, Row};
use gomory_pivot::{End, Simplex};

use super::{Scenario, TwoStage};
use crate::recourse::{Block, Recourse};
use crate::run::{self, Layout};
use crate::split::{extract, unless_strained};
use crate::{Error, Options, Outcome};

/// A cut for each of thousands of scenarios swamps the master, and one for all takes many rounds.
const GROUPS: usize = 64;
/// The first point is the optimum for a tenth of the scenarios, but for no more than this many.
const SMALL_SAMPLE: usize = 5;

impl TwoStage {
    /// Solves by Benders' method with the default options and no limit.
    pub fn solve(&self) -> Result<Outcome, Error> {
        self.solve_with(&Options::default(), &mut Monitor::default())
    }

    /// Solves by Benders' method as `options` say.
    ///
    /// Integer recourse is refused unless it is relaxed: solve the
    /// [extensive form](Self::extensive_form) instead.
    pub fn solve_with(
        &self,
        options: &Options,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let (count, core) = (self.scenario_count()?, &self.core);
        if let Some(col) = self.integer_recourse().filter(|_| !options.relax) {
            return Err(Error::IntegerRecourse(core.column_name(col).into_owned()));
        }
        let rows: Vec<Row> = core.rows().skip(self.first_rows).collect();
        let columns: Vec<Col> = core.columns().skip(self.first_columns).collect();
        let place = |row: Row| row.index().checked_sub(self.first_rows).map(Row::new);
        let early = core.entries().take_while(|entry| entry.1.index() < self.first_columns);
        let links = early.filter_map(|(row, col, value)| Some((place(row)?, col, value)));
        let block = Block::new(extract(core, &rows, &columns, place, false), links);
        let build = |numbers: Range<usize>| {
            let scenarios = numbers.map(|number| self.scenario(number));
            let first = (self.first_rows, self.first_columns);
            vec![Recourse::new(block.clone(), scenarios, count, first, core.sense().sign())]
        };
        let mut options = options.clone();
        if options.start.is_none() && options.workers.leads() {
            options.start = self.guess(count, monitor);
        }
        let layout = Layout { subproblems: count, groups: GROUPS, rows: Some(count * rows.len()) };
        let outcome = run::solve(&self.first_stage(), layout, build, &options, monitor)?;
        Ok(unless_strained(outcome, core, monitor))
    }

    /// The first stage that is best for a few evenly spaced scenarios, with integrality dropped.
    fn guess(&self, count: usize, monitor: &Monitor<'_>) -> Option<Vec<f64>> {
        let few = (count / 10).clamp(1, SMALL_SAMPLE);
        let mut model = self.first_stage();
        for nth in 0..few {
            let changes = self.scenario((2 * nth + 1) * count / (2 * few)).changes;
            self.append(&mut model, &Scenario::new(1.0 / few as f64, changes), nth);
        }
        let mut simplex = Simplex::new(&model).ok()?;
        (simplex.solve(Method::Auto, &mut monitor.quiet()) == End::Optimal)
            .then(|| simplex.values().as_slice()[..self.first_columns].to_vec())
    }
}
