//! The way in: a first plan by local search, then branch, cut and price if the order allows it.

use gomory_core::{Limit, Monitor, relative_gap};
use gomory_search::Patience;

use crate::local::{LocalSearch, first_slice};
use crate::{Error, Obstacle, Options, Outcome, Plan, Problem, bound, exact};

/// The share of the usual local search that comes before the first relaxation.
const OPENING: u64 = 16;
/// The stops from which the first relaxation may take so long that another bound comes first.
const MANY_STOPS: usize = 125;
/// The work between two reports, where local search runs alone.
const SLICE: u64 = 100_000_000;

/// Solves with the default options and no limit. On a large order that may never end.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves as `options` say, within the monitor's limits.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let start = options.start.clone().map(|routes| Plan::new(problem, routes)).transpose()?;
    if let Some(obstacle) = Obstacle::find(problem, monitor.clock()) {
        return Ok(Outcome::Infeasible(obstacle));
    }
    let mut search = LocalSearch::new(problem);
    start.iter().for_each(|plan| search.seed(plan.routes()));
    search.run(first_slice(problem) / OPENING, monitor.clock());
    let is_large = problem.places().len() > MANY_STOPS || !exact::fits(problem);
    let mut bound = if is_large { bound::quick(problem, monitor.clock()) } else { 0 };
    let is_proven = |best: Option<&Plan>, bound: i64| {
        best.is_some_and(|best| {
            bound >= best.cost() || relative_gap(best.cost() as f64, bound as f64) <= options.gap
        })
    };
    let mut found = None;
    if !exact::fits(problem) {
        let mut patience = Patience::new(options.work_patience);
        while !is_proven(search.best(), bound) {
            let (best, before) = (search.best().map(|best| best.cost() as f64), search.work());
            if monitor.report("improving routes", best, Some(bound as f64)).is_err() {
                break;
            }
            search.run(SLICE, monitor.clock());
            if search.work() == before || patience.is_spent(before, best, bound as f64) {
                monitor.give_up(Limit::Work);
                break;
            }
        }
    } else if !is_proven(search.best(), bound) && monitor.check().is_ok() {
        let Some(ended) = exact::solve(problem, options, &mut search, bound, monitor)? else {
            if search.best().is_some() {
                return Err(Error::Solver("the search ruled out a plan that is valid".to_owned()));
            }
            return Ok(Outcome::Infeasible(Obstacle::Search));
        };
        (found, bound) = ended;
    }
    let best = found.into_iter().chain(search.best().cloned()).min_by_key(Plan::cost);
    if !is_large && !is_proven(best.as_ref(), bound) {
        bound = bound.max(bound::quick(problem, monitor.clock()));
    }
    let is_optimal = is_proven(best.as_ref(), bound);
    let Some(mut best) = best else {
        let reason = monitor.stopped_by().unwrap_or(Limit::Work);
        return Ok(Outcome::Stopped { reason, bound: bound as f64 });
    };
    best.bound = bound.min(best.cost());
    Ok(if is_optimal {
        Outcome::Optimal(best)
    } else {
        Outcome::Feasible { best, bound: bound as f64 }
    })
}
