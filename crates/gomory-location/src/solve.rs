//! The way in: the proofs of infeasibility, then the master that the options name.

use gomory_core::{Clock, Limit, Monitor, relative_gap};

use crate::lagrange::Search;
use crate::problem::Instance;
use crate::transport::{Flow, Transport};
use crate::{Error, Master, Options, Outcome, Problem, Shortfall, benders};

/// Solves with the default options and no limit.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves as `options` say, within the monitor's limits.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let instance = Instance::new(problem);
    if let Some(shortfall) = shortfall(&instance)? {
        return Ok(Outcome::Infeasible(shortfall));
    }
    let (master, mut search) = (options.master_in_use(), Search::new(&instance, options)?);
    let found = if master == Master::Lagrangean {
        search.explore(u64::MAX, monitor)?
    } else {
        // The root of the Lagrangean tree gives a first plan, and the prices.
        let start = search.explore(1, &mut monitor.quiet())?.into_solution();
        let start = start.unwrap_or_else(|| vec![1.0; problem.plants().len()]);
        let outcome = benders::solve(&instance, options, start, monitor)?;
        search.bound =
            outcome.solution().and_then(|best| best.bound()).unwrap_or(f64::NEG_INFINITY);
        outcome.map(|best| best.values().to_vec(), drop, drop)
    };
    let (reason, bound) = match found {
        gomory_core::Outcome::Infeasible(()) => return Ok(Outcome::Infeasible(Shortfall::Search)),
        gomory_core::Outcome::Stopped { reason, bound } => (reason, bound),
        _ => (Limit::Numerical, search.bound),
    };
    let is_proven = found.is_optimal();
    let mut transport = Transport::new(&instance, master != Master::Paper)?;
    let plan = found.into_solution().map(|levels| transport.plan(levels)).transpose()?;
    let Some(mut best) = plan.flatten() else { return Ok(Outcome::Stopped { reason, bound }) };
    let bound = bound.min(best.cost());
    (best.bound, best.prices) = (bound.is_finite().then_some(bound), search.root_prices);
    // The plan's own cost may differ from the search's in the last digits.
    Ok(if is_proven && relative_gap(best.cost(), bound) <= options.gap + 1e-8 {
        Outcome::Optimal(best)
    } else {
        Outcome::Feasible { best, bound }
    })
}

/// A reason why not even all plants together, or the largest few, can serve everyone.
fn shortfall(instance: &Instance<'_>) -> Result<Option<Shortfall>, Error> {
    let problem = instance.problem;
    if let Some(customer) = instance.nearest.iter().position(Vec::is_empty) {
        return Ok(Some(Shortfall::Unreachable(customer)));
    }
    let everyone = Shortfall::of(problem, (0..instance.loads.len()).collect());
    let levels: Vec<f64> =
        problem.plants().iter().map(|it| f64::from(it.forced != Some(false))).collect();
    let usable = levels.iter().filter(|&&level| level > 0.0).count();
    if everyone.is_some() || instance.nearest.iter().all(|plants| plants.len() == usable) {
        return Ok(everyone);
    }
    Ok(match Transport::new(instance, false)?.solve(&levels, &Clock::default())? {
        Flow::Short(customers) => Shortfall::of(problem, customers),
        _ => None,
    })
}
