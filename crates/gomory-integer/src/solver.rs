//! The ways in: one solve, or a solver that stays warm between solves.

use std::fmt;

use gomory_core::{Bounds, Col, Limit, Model, Monitor, Row, check};

use crate::disjunctive;
use crate::hooks::Hooks;
use crate::options::{Algorithm, Options};
use crate::outcome::{Error, Outcome};
use crate::program::Program;
use crate::pure;
use crate::run::Run;
use crate::search::Workspace;
use crate::task::Stop;

/// Solves `model` by branch and cut, with no limit.
pub fn solve(model: &Model) -> Result<Outcome, Error> {
    solve_with(model, &Options::default(), &mut Monitor::default())
}

/// Solves `model` as `options` say, within the monitor's limits.
pub fn solve_with(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    validate(model, options)?;
    if options.algorithm != Algorithm::BranchAndCut {
        return pure::solve(model, options, monitor);
    }
    if model.disjunctions().len() > 0 {
        return disjunctive::solve(model, options, Hooks::default(), monitor);
    }
    let mut run = Run::new(model, options, Hooks::default());
    let end = run.search(monitor);
    run.outcome(end, monitor)
}

fn validate(model: &Model, options: &Options) -> Result<(), Error> {
    model.validate()?;
    let columns = model.column_count();
    if let Some((name, it)) = model.disjunctions().next()
        && options.algorithm != Algorithm::BranchAndCut
    {
        return Err(Error::Unfit { reason: format!("it has the {} {name}", it.kind()) });
    }
    let unfit = |start: &Vec<f64>| start.len() != columns || start.iter().any(|x| !x.is_finite());
    if options.start.as_ref().is_some_and(unfit) {
        return Err(Error::Start { columns });
    }
    options.audit.as_ref().map_or(Ok(()), |point| {
        check::feasible(model, point)
            .and_then(|()| check::integral(model, point))
            .map_err(Error::Audit)
    })
}

/// A model that is solved again and again with changes, or with [`Hooks`].
///
/// It keeps its basis, what it learnt about branching and its last solution. Each solve first tries
/// a short plain search from these, and turns to presolve and cuts only if that is not enough.
#[derive(Clone)]
pub struct Solver {
    model: Model,
    options: Options,
    workspace: Option<Workspace>,
    /// Whether more than costs and columns' bounds have changed since the workspace was made.
    is_reshaped: bool,
    last: Option<Vec<f64>>,
    /// How many short searches in a row have failed, and for how many solves none is tried.
    failures: u32,
    pause: u32,
}

impl Solver {
    /// A solver for `model`.
    pub fn new(model: Model, options: Options) -> Result<Self, Error> {
        validate(&model, &options)?;
        Ok(Self {
            model,
            options,
            workspace: None,
            is_reshaped: false,
            last: None,
            failures: 0,
            pause: 0,
        })
    }

    /// The model as it now stands.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        self.model.set_cost(col, cost);
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.model.set_column_bounds(col, bounds);
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.model_mut().set_row_bounds(row, bounds);
    }

    /// Adds a continuous column. Entries in the same row are added up.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        self.model_mut().add_column(cost, bounds, entries)
    }

    /// Adds a row. Entries in the same column are added up.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        self.model_mut().add_row(bounds, entries)
    }

    /// The model, for any other change, such as making a new column integer.
    ///
    /// The next solve still starts from the basis and the last solution.
    pub fn model_mut(&mut self) -> &mut Model {
        self.is_reshaped = true;
        &mut self.model
    }

    /// Sets the options of the solves to come.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// Solves the model as it now stands.
    pub fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome, Error> {
        self.solve_with(Hooks::default(), monitor)
    }

    /// Solves it with the caller's oracles and callbacks. Rows that they give last for this solve.
    pub fn solve_with(
        &mut self,
        hooks: Hooks<'_>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        validate(&self.model, &self.options)?;
        if self.options.algorithm != Algorithm::BranchAndCut {
            if hooks.need_columns() || hooks.listener.is_some() {
                return Err(Error::Unfit { reason: "they call no hooks".into() });
            }
            return pure::solve(&self.model, &self.options, monitor);
        }
        let mut last = self.last.take();
        last.iter_mut().for_each(|last| last.resize(self.model.column_count(), 0.0));
        let last = last.filter(|last| check::feasible(&self.model, last).is_ok());
        if self.model.disjunctions().len() > 0 {
            let options =
                Options { start: self.options.start.clone().or(last), ..self.options.clone() };
            let outcome = disjunctive::solve(&self.model, &options, hooks, monitor)?;
            self.last = outcome.solution().map(|best| best.values.to_vec());
            return Ok(outcome);
        }
        let mut run = Run::new(&self.model, &self.options, hooks);
        run.incumbent.starts.extend(last);
        let mut end = Err(Stop::Limit(Limit::Work));
        if self.pause == 0 && !run.incumbent.hooks.need_columns() {
            let workspace = match &mut self.workspace {
                Some(workspace) if !self.is_reshaped => workspace.read_columns(&self.model),
                slot => {
                    let (mut new, old) = (Workspace::new(Program::new(&self.model))?, slot.take());
                    old.into_iter().for_each(|old| new.go_on_from(old));
                    slot.insert(new)
                }
            };
            self.is_reshaped = false;
            end = run.search_plainly(workspace, monitor);
            self.failures = if end.is_ok() { 0 } else { (self.failures + 1).min(6) };
            self.pause = 1 << self.failures;
        }
        self.pause = self.pause.saturating_sub(1);
        if matches!(end, Err(Stop::Limit(Limit::Work | Limit::Numerical))) {
            end = run.search(monitor);
        }
        self.last.clone_from(&run.incumbent.values);
        run.outcome(end, monitor)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Solver");
        fields.field("model", &self.model).field("options", &self.options).finish_non_exhaustive()
    }
}
