//! One solve by branch and cut, across its restarts: presolve, search, and the outcome.

use gomory_core::{Col, Limit, Method, Model, Monitor, Ray, check};
use gomory_pivot::Simplex;
use gomory_search::Pseudocosts;

use crate::hooks::Hooks;
use crate::incumbent::Incumbent;
use crate::options::{Options, Technique};
use crate::outcome::{Error, Outcome, Proof, Solution, Unbounded};
use crate::presolve::Reductions;
use crate::presolve::components::{self, Components};
use crate::program::Program;
use crate::repair::repair;
use crate::search::{Workspace, explore};
use crate::task::{Effort, Stop, SubSolution, Task};

/// The most rounds of probing and presolve in turn.
const PROBING_ROUNDS: usize = 4;
const MOST_RESTARTS: u32 = 8;

/// What lasts from one tree of a solve to the next.
pub(crate) struct Run<'a> {
    task: Task<'a>,
    pub(crate) incumbent: Incumbent<'a>,
}

fn sub_solver(model: &Model, task: Task<'_>, monitor: &mut Monitor<'_>) -> SubSolution {
    let incumbent = Incumbent::new(model, task.options, Hooks::default());
    let mut run = Run { task, incumbent };
    let (end, bound) = (run.search(monitor), run.bound());
    SubSolution { end, bound, values: run.incumbent.values, nodes: run.task.nodes }
}

impl<'a> Run<'a> {
    pub(crate) fn new(model: &'a Model, options: &'a Options, hooks: Hooks<'a>) -> Self {
        let task = Task::new(options, Effort::Full, sub_solver);
        Self { task, incumbent: Incumbent::new(model, options, hooks) }
    }

    /// A short search from a warm start, with no presolve and no cuts.
    pub(crate) fn search_plainly(
        &mut self,
        workspace: &mut Workspace,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stop> {
        self.task.effort = Effort::Plain;
        let end = explore(workspace, &mut self.task, &mut self.incumbent, false, monitor);
        self.task.effort = Effort::Full;
        end.map(drop)
    }

    /// Searches until the optimum is proven, or says what ended the search before that.
    pub(crate) fn search(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Stop> {
        let (options, incumbent) = (self.task.options, &mut self.incumbent);
        if !incumbent.has_lazy_rows() {
            for start in std::mem::take(&mut incumbent.starts) {
                repair(incumbent.model, start, false, monitor).map(|it| incumbent.record(it)).ok();
            }
        }
        let presolves = options.uses(Technique::Presolve) && !incumbent.hooks.need_columns();
        let end = self.search_with_restarts(presolves, monitor);
        // Only the caller's own columns can show a ray that holds, or what presolve has blurred.
        let is_empty = end.is_ok() && self.bound() == f64::INFINITY;
        let in_doubt = matches!(end, Err(Stop::Unbounded(_) | Stop::Limit(Limit::Numerical)))
            || (is_empty && gomory_core::safe::is_strained(self.incumbent.model));
        let may_retry = self.task.effort == Effort::Full && !self.incumbent.audit.has_failed();
        if !(in_doubt && presolves && may_retry) {
            return end;
        }
        if is_empty {
            self.task.bound = f64::NEG_INFINITY;
        }
        self.incumbent.reductions = Reductions::default();
        self.incumbent.audit.rewind(options.audit.as_deref());
        self.search_with_restarts(false, monitor)
    }

    fn search_with_restarts(
        &mut self,
        presolves: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stop> {
        let is_full = self.task.effort == Effort::Full;
        let mut restarted: Option<(Model, Pseudocosts<Col>)> = None;
        for restarts in 0.. {
            let Incumbent { model, reductions, audit, .. } = &mut self.incumbent;
            let (model, known) = (restarted.as_ref().map_or(*model, |it| &it.0), reductions.len());
            let program = if presolves {
                let rounds = if is_full { PROBING_ROUNDS } else { 0 };
                reductions.reduce(model, rounds, audit, monitor.clock())
            } else {
                Some(Program::new(model))
            };
            let Some(program) = program else {
                self.task.bound = f64::INFINITY;
                break;
            };
            let keys = program.integers.iter();
            let keys = keys.map(|&col| (col, reductions.earlier_column(col, known)));
            let inherited = restarted.map(|(_, earlier)| earlier.inherit(keys));
            if presolves && restarts == 0 && self.task.nesting == 0 {
                match components::solve(&program, &mut self.task, &mut self.incumbent, monitor) {
                    Components::Fixed(model) => {
                        restarted = Some((model, Pseudocosts::default()));
                        continue;
                    }
                    Components::Infeasible => {
                        self.task.bound = f64::INFINITY;
                        break;
                    }
                    Components::Unchanged => {}
                }
            }
            let mut workspace =
                Workspace::new(program).map_err(|_| Stop::Limit(Limit::Numerical))?;
            workspace.pseudocosts = inherited.unwrap_or_default();
            let may_restart = is_full && presolves && restarts < MOST_RESTARTS;
            match explore(
                &mut workspace,
                &mut self.task,
                &mut self.incumbent,
                may_restart,
                monitor,
            )? {
                Some(tighter) => restarted = Some((tighter, workspace.pseudocosts)),
                None => break,
            }
        }
        Ok(())
    }

    /// What has been proven, as a bound on a minimum.
    pub(crate) fn bound(&self) -> f64 {
        self.task.bound.min(self.incumbent.ceiling)
    }

    /// The outcome of a search that has ended as given.
    pub(crate) fn outcome(
        mut self,
        end: Result<(), Stop>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        if let Some(by) = self.incumbent.audit.verdict(self.bound()) {
            return Err(Error::Removed { by });
        }
        let limit = match end {
            Ok(()) => None,
            Err(Stop::Limit(limit)) => Some(limit),
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Unbounded(ray)) => return self.unbounded(ray, monitor),
            Err(Stop::Restart) => Some(Limit::Work),
        };
        limit.into_iter().for_each(|limit| monitor.give_up(limit));
        let bound = self.incumbent.model.sense().sign() * self.bound() + 0.0;
        let proof = if self.task.nodes > 0 { Proof::Tree } else { Proof::Cuts };
        Ok(match (self.incumbent.values.take(), limit) {
            (Some(values), _) => {
                let (objective, values) = (self.incumbent.model.objective(&values), values.into());
                let best = Solution {
                    objective,
                    values,
                    bound: bound.is_finite().then_some(bound),
                    proof,
                };
                if limit.is_none() {
                    Outcome::Optimal(best)
                } else {
                    Outcome::Feasible { best, bound }
                }
            }
            (None, Some(reason)) => Outcome::Stopped { reason, bound },
            (None, None) if self.incumbent.ceiling.is_finite() => {
                Outcome::Infeasible(Proof::Cutoff)
            }
            (None, None) if self.task.nodes > 0 => Outcome::Infeasible(proof),
            (None, None) => Outcome::Infeasible(self.farkas(monitor)?.unwrap_or(proof)),
        })
    }

    /// The proof that anyone can check, if the relaxation of the original is itself infeasible.
    fn farkas(&self, monitor: &mut Monitor<'_>) -> Result<Option<Proof>, Error> {
        let mut simplex = Simplex::new(self.incumbent.model)?;
        simplex.solve(Method::Auto, &mut monitor.quiet());
        let checked = simplex
            .farkas()
            .filter(|farkas| check::infeasible(self.incumbent.model, farkas).is_ok());
        Ok(checked.map(Proof::Farkas))
    }

    /// A program with rational data and an unbounded relaxation is unbounded if it has any solution
    /// (Meyer 1974). So one is sought, with no objective.
    fn unbounded(self, ray: Ray, monitor: &mut Monitor<'_>) -> Result<Outcome, Error> {
        let bound = -self.incumbent.model.sense().sign() * f64::INFINITY;
        let mut aimless = self.incumbent.model.clone();
        aimless.columns().for_each(|col| aimless.set_cost(col, 0.0));
        let options = Options { cutoff: None, audit: None, ..self.task.options.clone() };
        let mut run =
            Run::new(&aimless, &options, Hooks { listener: None, ..self.incumbent.hooks });
        let mut quiet = monitor.quiet();
        let end = run.search(&mut quiet);
        let outcome = run.outcome(end, &mut quiet)?;
        *monitor.stats_mut() += quiet.stats();
        Ok(match outcome {
            Outcome::Optimal(best) | Outcome::Feasible { best, .. }
                if check::unbounded(self.incumbent.model, &ray).is_ok() =>
            {
                Outcome::Unbounded(Unbounded { point: best.values, ray })
            }
            Outcome::Infeasible(proof) => Outcome::Infeasible(proof),
            Outcome::Stopped { reason, .. } => Outcome::Stopped { reason, bound },
            _ => Outcome::Stopped { reason: Limit::Numerical, bound },
        })
    }
}
