//! The way in: the proofs of infeasibility, then the master that the options name.

use std::borrow::Cow;

use gomory_core::{Clock, Limit, Method, Monitor, Outcome as Found, relative_gap};

use crate::lagrange::Search;
use crate::problem::Instance;
use crate::shortfall::tightened;
use crate::transport::{Flow, Transport};
use crate::{Error, Master, Options, Outcome, Problem, Shortfall, benders};

/// The relative gap by which a plan's own cost may differ from the search's.
const ROUND_OFF: f64 = 1e-8;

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
    refuse_unsupported(problem, options)?;
    let tight = match tightened(problem)? {
        Ok(tight) => tight,
        Err(shortfall) => return Ok(Outcome::Infeasible(shortfall)),
    };
    let instance = match Instance::new(&tight, monitor.clock()) {
        Ok(instance) => instance,
        Err(reason) => return Ok(Outcome::Stopped { reason, bound: f64::NEG_INFINITY }),
    };
    if let Some(mut found) = shortfall(&instance, monitor.clock())? {
        // A reason must hold for the problem as it was stated.
        if matches!(tight, Cow::Owned(_)) {
            let stated = Instance::new(problem, monitor.clock()).ok();
            let own = stated.map(|stated| shortfall(&stated, monitor.clock())).transpose()?;
            found = own.flatten().unwrap_or(Shortfall::Search);
        }
        return Ok(Outcome::Infeasible(found));
    }
    let (master, mut search) = (options.master_in_use(), Search::new(&instance, options)?);
    let (plan, bound, reason) = if master == Master::Lagrangean {
        match search.explore(u64::MAX, monitor)? {
            Found::Infeasible(()) => return Ok(Outcome::Infeasible(Shortfall::Search)),
            found => (found.into_solution(), search.bound, monitor.stopped_by()),
        }
    } else {
        // The root of the Lagrangean tree gives a first plan, and the prices.
        let first = search.explore(1, &mut monitor.quiet())?.into_solution();
        let start = first.as_ref().map(|plan| plan.levels().to_vec());
        let start = start.unwrap_or_else(|| vec![1.0; problem.plants().len()]);
        let (best, bound, reason) = match benders::solve(&instance, options, start, monitor)? {
            Found::Infeasible(_) => return Ok(Outcome::Infeasible(Shortfall::Search)),
            Found::Stopped { reason, bound } => (None, Some(bound), Some(reason)),
            found => {
                let bound = found.solution().and_then(|best| best.bound());
                (found.into_solution(), bound, monitor.stopped_by())
            }
        };
        let mut transport = Transport::new(&instance, master != Master::Paper)?;
        let plan = best.map(|best| transport.plan(best.values().to_vec(), monitor.clock()));
        (plan.transpose()?.flatten().or(first), bound.unwrap_or(f64::NEG_INFINITY), reason)
    };
    let reason = reason.unwrap_or(Limit::Numerical);
    let Some(mut best) = plan else { return Ok(Outcome::Stopped { reason, bound }) };
    let bound = bound.min(best.cost());
    (best.bound, best.prices) = (bound.is_finite().then_some(bound), search.root_prices);
    if relative_gap(best.cost(), bound) <= options.gap + ROUND_OFF {
        return Ok(Outcome::Optimal(best));
    }
    monitor.give_up(reason);
    Ok(Outcome::Feasible { best, bound })
}

fn refuse_unsupported(problem: &Problem, options: &Options) -> Result<(), Error> {
    const SINGLE: &str = "serving each customer from one plant";
    let (rule, method) = match (problem.is_single_source(), options.master_in_use()) {
        (true, _) if options.relax => (SINGLE, "the relaxation"),
        (true, _) if options.simplex != Method::Auto => (SINGLE, "a choice of simplex method"),
        (true, Master::Strong) => (SINGLE, "the strong master"),
        (true, Master::Paper) => (SINGLE, "the paper's master"),
        (_, Master::Paper) if problem.has_min_throughput() => {
            ("a least throughput", "the paper's master")
        }
        _ => return Ok(()),
    };
    Err(Error::Unsupported { rule, method })
}

/// A reason why not even all plants together, or the largest few, can serve everyone.
fn shortfall(instance: &Instance<'_>, clock: &Clock) -> Result<Option<Shortfall>, Error> {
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
    Ok(match Transport::without_minima(instance)?.solve(&levels, clock)? {
        Flow::Short(customers) => Shortfall::of(problem, customers),
        _ => None,
    })
}
