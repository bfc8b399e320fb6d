//! From a problem to a checked plan.

use gomory_core::{Limit, Monitor};
use gomory_knapsack::Never;

use crate::instance::Instance;
use crate::{Error, Options, Plan, Problem, Shortage, greedy, layout};

/// The end of a solve: `Optimal`, `Feasible` with a bound, `Infeasible` with a [`Shortage`], or
/// `Stopped` if limited sheets are neither shown to be enough nor proven too few.
pub type Outcome = gomory_core::Outcome<Plan, Shortage, Never>;

/// Solves with the default options and no time limit.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves under the limits of `monitor`.
pub fn solve_with(
    problem: &Problem,
    _options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    let instance = match Instance::new(problem) {
        Ok(instance) => instance,
        Err(too_large) => {
            return Ok(Outcome::Infeasible(Shortage { too_large, ..Shortage::default() }));
        }
    };
    monitor.give_up(Limit::Work);
    Ok(match greedy::plan(&instance) {
        Some(cutting) => {
            Outcome::Feasible { best: layout::plan(problem, &instance, &cutting, 0)?, bound: 0.0 }
        }
        None => Outcome::Stopped { reason: Limit::Work, bound: 0.0 },
    })
}
