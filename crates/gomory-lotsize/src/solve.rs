//! The course of a solve: the linear program, a whole plan, the check.

use gomory_core::{Limit, Method, Monitor, relative_gap};
use rayon::ThreadPool;

use crate::error::check_length;
use crate::plant::Plant;
use crate::relaxation::{End, Relaxation};
use crate::{
    Error, Obstacle, Options, Outcome, Plan, Problem, check, integer, paper, shop, shortage,
};

/// A relative gap that is round-off, whatever gap was asked for.
const ROUND_OFF: f64 = 1e-8;
/// Threads are started for this many products with a set-up and a rate, or for any others.
const WORTH_THREADS: usize = 1000;

/// A whole plan, with the default options and no time limit.
///
/// # Errors
/// As for [`solve_with`].
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// A whole plan or, if the options relax it, the optimum of the linear program.
///
/// # Errors
/// If the problem is malformed, the start or an option does not fit it, or threads cannot be started.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    if let Some(start) = &options.start {
        check_length("the products of the start", start.len(), problem.products().len())?;
    }
    if shop::is_needed(problem, options)? {
        let pool = start_threads(problem.products().len() >= shop::WORTH_THREADS, options)?;
        return shop::solve(problem, options, pool.as_ref(), monitor);
    }
    let plant = Plant::new(problem);
    let pool = start_threads(plant.items.len() >= WORTH_THREADS || !plant.is_linear(), options)?;
    let (relaxation, end) = match options.simplex {
        Method::Auto => Relaxation::solved(&plant, 0.0, pool.as_ref(), monitor),
        method => {
            let solved = paper::solve(&plant, method, pool.as_ref(), monitor)?;
            if solved.is_infeasible {
                if let Ok(shortage) = shortage::find(&plant, pool.as_ref(), monitor) {
                    return Ok(Outcome::Infeasible(Obstacle::Hours(shortage)));
                }
            } else if options.relax
                && let Some(plan) = solved.plan(problem).filter(|plan| is_proven(plan, options))
            {
                return Ok(Outcome::Optimal(plan));
            }
            solved.hand_over(&plant, pool.as_ref(), monitor)
        }
    };
    let (prices, bound) = (relaxation.boxstep.centre().to_vec(), relaxation.bound.max(0.0));
    let (plan, bound, reason) = match end {
        End::Cutoff => {
            return Ok(match shortage::find(&plant, pool.as_ref(), monitor) {
                Ok(shortage) => Outcome::Infeasible(Obstacle::Hours(shortage)),
                Err(reason) => Outcome::Stopped { reason, bound: 0.0 },
            });
        }
        _ if options.relax => {
            let plan =
                check::plan(problem, relaxation.production(), relaxation.splits(), prices, bound);
            (plan, bound, if let End::Stopped(limit) = end { limit } else { Limit::Numerical })
        }
        _ => {
            let integer::Found { production, bound, limit } =
                integer::search(relaxation, options, monitor)?;
            if production.is_none() && limit.is_none() {
                return Ok(Outcome::Infeasible(Obstacle::Setups));
            }
            let plan =
                production.and_then(|lots| check::plan(problem, lots, Vec::new(), prices, bound));
            (plan, bound, limit.unwrap_or(Limit::Numerical))
        }
    };
    Ok(conclude(plan, (bound, reason), options, monitor))
}

fn is_proven(plan: &Plan, options: &Options) -> bool {
    relative_gap(plan.cost, plan.bound) <= options.gap + ROUND_OFF
}

/// What a checked plan may claim. `reason` is why the search ended, if it has no proof.
pub(crate) fn conclude(
    plan: Option<Plan>,
    (bound, reason): (f64, Limit),
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Outcome {
    match plan {
        Some(plan) if is_proven(&plan, options) => Outcome::Optimal(plan),
        plan => {
            monitor.give_up(reason);
            let feasible = |best: Plan| Outcome::Feasible { bound: best.bound, best };
            plan.map_or(Outcome::Stopped { reason, bound }, feasible)
        }
    }
}

fn start_threads(is_worth: bool, options: &Options) -> Result<Option<ThreadPool>, Error> {
    gomory_core::threads::pool(options.threads, if is_worth { usize::MAX } else { 1 })
        .map_err(|error| Error::Threads(error.to_string()))
}
