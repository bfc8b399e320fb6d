//! One solve by branch and cut, across its restarts: presolve, search, and the outcome.

use gomory_core::{Limit, Method, Model, Monitor, Ray, check};
use gomory_pivot::{End, Simplex};

use crate::audit::Audit;
use crate::incumbent::{Incumbent, repair};
use crate::presolve::Reductions;
use crate::program::Program;
use crate::search::{Effort, Pseudocosts, Search, Stop, Workspace};
use crate::{Error, Hooks, Options, Outcome, Proof, Solution, Technique, Unbounded};

/// What lasts from one tree of a solve to the next.
pub(crate) struct Run<'a> {
    pub(crate) model: &'a Model,
    pub(crate) options: &'a Options,
    pub(crate) hooks: Hooks<'a>,
    pub(crate) reductions: Reductions,
    pub(crate) audit: Audit,
    pub(crate) incumbent: Incumbent,
    /// Candidates that wait for the first tree, in the model's own columns.
    pub(crate) starts: Vec<Vec<f64>>,
    /// What has been proven, as a bound on a minimum.
    pub(crate) bound: f64,
    /// The nodes below the roots of all trees so far.
    pub(crate) nodes: u64,
    pub(crate) restarts: u32,
}

impl<'a> Run<'a> {
    pub(crate) fn new(model: &'a Model, options: &'a Options, hooks: Hooks<'a>) -> Self {
        let cutoff = options.cutoff.filter(|cutoff| !cutoff.is_nan());
        let ceiling =
            cutoff.map_or(f64::INFINITY, |cutoff| (model.sense().sign() * cutoff).max(-1e300));
        let mut audit = Audit::new(model, options.audit.as_deref());
        audit.settle(ceiling);
        Self {
            model,
            options,
            hooks,
            reductions: Reductions::default(),
            audit,
            incumbent: Incumbent { values: None, ceiling },
            starts: options.start.iter().cloned().collect(),
            bound: f64::NEG_INFINITY,
            nodes: 0,
            restarts: 0,
        }
    }

    pub(crate) fn presolves(&self) -> bool {
        self.options.uses(Technique::Presolve) && !self.hooks.need_columns()
    }

    /// Keeps a checked solution if it is the best so far, and says whether it is.
    pub(crate) fn record(&mut self, values: Vec<f64>) -> bool {
        let objective = self.model.objective(&values);
        let better = self.model.sense().sign() * objective < self.incumbent.ceiling;
        if better {
            if let Some(listener) = &mut self.hooks.listener {
                listener(objective, &values);
            }
            self.incumbent =
                Incumbent { values: Some(values), ceiling: self.model.sense().sign() * objective };
            self.audit.settle(self.incumbent.ceiling);
        }
        better
    }

    /// Searches until the optimum is proven, or says what ended the search before that.
    pub(crate) fn search(&mut self, effort: Effort, monitor: &mut Monitor<'_>) -> Result<(), Stop> {
        if self.hooks.lazy.is_none() {
            for start in std::mem::take(&mut self.starts) {
                repair(self.model, start, false, monitor).map(|values| self.record(values)).ok();
            }
        }
        let mut restarted: Option<(Model, Pseudocosts)> = None;
        loop {
            let (model, known) =
                (restarted.as_ref().map_or(self.model, |last| &last.0), self.reductions.len());
            let program = if self.presolves() {
                self.reductions.reduce(
                    model,
                    effort.probing_rounds(),
                    &mut self.audit,
                    monitor.clock(),
                )
            } else {
                Some(Program::new(model))
            };
            let Some(program) = program else {
                self.bound = self.incumbent.ceiling;
                return Ok(());
            };
            let mut workspace =
                Workspace::new(program).map_err(|_| Stop::Limit(Limit::Numerical))?;
            if let Some((_, earlier)) = &restarted {
                workspace
                    .pseudocosts
                    .inherit(earlier, |col| self.reductions.earlier_column(col, known));
            }
            let mut search = Search::new(self, &mut workspace, effort, monitor);
            match search.explore() {
                Err(Stop::Restart) => {
                    restarted = Some((search.tightened_model(), workspace.pseudocosts))
                }
                end => return end,
            }
            self.restarts += 1;
        }
    }

    /// The outcome of a search that has ended as given.
    pub(crate) fn outcome(
        mut self,
        end: Result<(), Stop>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        if let Some(by) = self.audit.verdict(self.bound) {
            return Err(Error::Removed { by });
        }
        let limit = match end {
            Ok(()) => None,
            Err(Stop::Limit(limit)) => Some(limit),
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Unbounded(ray)) => return self.unbounded(ray, monitor),
            Err(Stop::Restart) => Some(Limit::Work),
        };
        let bound = self.model.sense().sign() * self.bound.min(self.incumbent.ceiling) + 0.0;
        let proof = if self.nodes > 0 { Proof::Tree } else { Proof::Cuts };
        Ok(match (self.incumbent.values.take(), limit) {
            (Some(values), _) => {
                let (objective, values) = (self.model.objective(&values), values.into());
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
            (None, None) if self.nodes > 0 => Outcome::Infeasible(proof),
            (None, None) => Outcome::Infeasible(self.farkas(monitor)?.unwrap_or(proof)),
        })
    }

    /// The proof that anyone can check, if the relaxation of the original is itself infeasible.
    fn farkas(&self, monitor: &mut Monitor<'_>) -> Result<Option<Proof>, Error> {
        let mut simplex = Simplex::new(self.model)?;
        simplex.solve(Method::Auto, &mut monitor.quiet());
        let checked =
            simplex.farkas().filter(|farkas| check::infeasible(self.model, farkas).is_ok());
        Ok(checked.map(Proof::Farkas))
    }

    /// A program with rational data and an unbounded relaxation is unbounded if it has any solution
    /// (Meyer 1974). So one is sought, with no objective.
    fn unbounded(self, mut ray: Ray, monitor: &mut Monitor<'_>) -> Result<Outcome, Error> {
        let bound = -self.model.sense().sign() * f64::INFINITY;
        if self.reductions.len() > 0 {
            let mut simplex = Simplex::new(self.model)?;
            if let End::Stopped(reason) = simplex.solve(Method::Auto, &mut monitor.quiet()) {
                return Ok(Outcome::Stopped { reason, bound });
            }
            ray = simplex.ray().unwrap_or(ray);
        }
        let mut aimless = self.model.clone();
        aimless.columns().for_each(|col| aimless.set_cost(col, 0.0));
        let options = Options { cutoff: None, audit: None, ..self.options.clone() };
        let mut run = Run::new(&aimless, &options, Hooks { listener: None, ..self.hooks });
        let mut quiet = monitor.quiet();
        let end = run.search(Effort::Full, &mut quiet);
        let outcome = run.outcome(end, &mut quiet)?;
        *monitor.stats_mut() += quiet.stats();
        Ok(match outcome {
            Outcome::Optimal(best) | Outcome::Feasible { best, .. }
                if check::unbounded(self.model, &ray).is_ok() =>
            {
                Outcome::Unbounded(Unbounded { point: best.values, ray })
            }
            Outcome::Infeasible(proof) => Outcome::Infeasible(proof),
            Outcome::Stopped { reason, .. } => Outcome::Stopped { reason, bound },
            _ => Outcome::Stopped { reason: Limit::Numerical, bound },
        })
    }
}
