//! Solving a written model, alone, with oracles for rows, or as Benders' master.

use std::sync::{Mutex, PoisonError};

use gomory::benders::{Decomposition, Plane, Reply};
use gomory::integer::Hooks;
use gomory::solve::{Approach, Options, Solution};
use gomory::{Clock, Cut, IdVec, Limit, Point, RowOracle, Search};
use pyo3::prelude::*;

use crate::errors::input;
use crate::found::Found;
use crate::model::{Model, Terms, in_columns};
use crate::run::{Caller, Limits};

const APPROACHES: [Approach; 7] = [
    Approach::Auto,
    Approach::Direct,
    Approach::InteriorPoint,
    Approach::Fractional,
    Approach::AllInteger,
    Approach::DantzigWolfe,
    Approach::Benders,
];

/// What is asked of one solve, and which of the callbacks it has.
#[derive(FromPyObject)]
struct Wishes {
    method: String,
    relax: bool,
    start: Option<Vec<f64>>,
    has_lazy: bool,
    has_cuts: bool,
    has_listener: bool,
}

/// A result with the activity of each row and the reduced cost of each column.
type Priced = (Found, Option<Vec<f64>>, Option<Vec<f64>>);

/// What the last solve of a model left for the next.
#[pyclass(frozen, module = "gomory._native")]
#[derive(Default)]
pub(crate) struct Solver(Mutex<gomory::solve::Solver>);

impl Solver {
    fn replace(&self, solver: gomory::solve::Solver) -> gomory::solve::Solver {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), solver)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn solve(&self, model: &Model, limits: Limits, hooks: &Bound<'_, PyAny>) -> PyResult<Priced> {
        let Wishes { method, relax, start, has_lazy, has_cuts, has_listener } = hooks.extract()?;
        let approach = APPROACHES.into_iter().find(|it| it.name() == method).ok_or_else(|| {
            let known = APPROACHES.map(Approach::name).join(", ");
            input(format!("there is no method `{method}`: choose from {known}"))
        })?;
        let options = Options::default().approach(approach).relax(relax);
        let options = start.into_iter().fold(options, Options::start);
        let model = model.shared();
        limits.run(hooks, |caller, monitor| {
            let mut solver = self.replace(Default::default());
            solver.set_options(options.gap(limits.gap).threads(limits.threads));
            let is_linear = model.is_linear() || relax;
            let is_steered = has_lazy || has_cuts || has_listener || limits.node_limit.is_some();
            let answer = if is_linear && has_lazy {
                solver.solve_lazy(&model, oracle(caller, "lazy"), monitor)
            } else if is_steered && !is_linear {
                let mut hooks = Hooks::default();
                if has_lazy {
                    hooks = hooks.lazy_rows(oracle(caller, "lazy"));
                }
                if has_cuts {
                    hooks = hooks.user_cuts(oracle(caller, "cuts"));
                }
                if has_listener {
                    hooks = hooks.on_solution(|objective, values| {
                        if caller.call("found", (objective, values.to_vec())) == Some(true) {
                            caller.cancel.cancel();
                        }
                    });
                }
                solver.search(&model, hooks, limits.node_limit, monitor)
            } else {
                solver.solve_with(&model, monitor)
            };
            self.replace(solver);
            let outcome = answer.map_err(input)?.outcome;
            let found = Found::new(&outcome, monitor, |best| {
                (best.objective(), best.bound(), best.values(), best.duals().map(IdVec::as_slice))
            });
            let best = outcome.solution();
            let activities = best.map(|best| model.activities(best.values()).into_vec());
            let duals = best.and_then(Solution::duals).filter(|_| !has_lazy);
            Ok((found, activities, duals.map(|duals| model.reduced_costs(duals).into_vec())))
        })
    }
}

/// Asks a callback for rows, each as a lower bound on its terms.
fn oracle(caller: &Caller, method: &'static str) -> impl RowOracle<()> {
    move |point: Point<'_>, found: &mut Vec<Cut<()>>| {
        let asked = (point.as_slice().to_vec(), point.is_direction());
        let Some(rows) = caller.call::<Vec<(f64, Terms)>>(method, asked) else {
            return Search::Heuristic;
        };
        found.extend(
            rows.into_iter().map(|(lower, terms)| Cut::at_least(in_columns(terms), lower, ())),
        );
        Search::Exact
    }
}

#[pyfunction]
pub(crate) fn benders(
    master: &Model,
    count: usize,
    limits: Limits,
    hooks: &Bound<'_, PyAny>,
) -> PyResult<Found> {
    let master = master.shared();
    limits.run(hooks, |caller, monitor| {
        let subproblem = |number: usize| {
            move |point: Point<'_>, _: &Clock| {
                let asked = (number, point.as_slice().to_vec(), point.is_direction());
                let plane = |constant, terms| Plane::new(constant, in_columns(terms));
                match caller.call::<(bool, f64, Terms)>("subproblem", asked) {
                    Some((true, constant, terms)) => Reply::Cost(plane(constant, terms)),
                    Some((false, constant, terms)) => Reply::Infeasible(plane(constant, terms)),
                    None => Reply::Stopped(Limit::Cancelled),
                }
            }
        };
        let options = gomory::benders::Options::default().gap(limits.gap).threads(1);
        let options = limits.node_limit.into_iter().fold(options, |it, nodes| it.node_limit(nodes));
        let problem = Decomposition::new((*master).clone(), count, subproblem);
        let outcome = problem.solve_with(&options, monitor).map_err(input)?;
        Ok(Found::new(&outcome, monitor, |best| {
            (best.objective(), best.bound(), best.values(), None)
        }))
    })
}
