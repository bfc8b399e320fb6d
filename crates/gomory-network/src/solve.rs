//! The course of a solve: a proof that it is impossible, or a method, then the check.

use std::convert::identity;

use gomory_core::{Clock, Limit, Method, Monitor, Step};

use crate::dominant::Dominant;
use crate::incumbent::{Grace, Incumbent};
use crate::oracle::Oracle;
use crate::program::Program;
use crate::{Approach, Design, Error, Options, Outcome, PricedCut, Problem, Shortfall};
use crate::{check, direct};

/// A relative gap that is round-off, whatever gap was asked for.
const ROUND_OFF: f64 = 1e-8;
/// The share of the least requirement below which a capacity is round-off.
const DUST: f64 = 1e-11;

/// The cheapest design, with the default options and no limit.
///
/// # Errors
/// As for [`solve_with`].
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// The cheapest design. On a limit, a design that works and a bound.
///
/// # Errors
/// If the problem is malformed or too large, has modules or routing costs, or the start does not
/// fit it.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    problem.require_no_terms()?;
    let Some(trimmed) = problem.trimmed() else { return design(problem, options, monitor) };
    let restore = |mut design: Design| {
        for (capacity, (_, arc)) in design.capacities.iter_mut().zip(problem.arcs()) {
            *capacity = capacity.max(arc.installed);
        }
        design
    };
    Ok(design(&trimmed, options, monitor)?.map(restore, identity, identity))
}

fn design(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let mut grace = Grace::new(monitor.clock());
    let dominant = match grace.run(|clock| Dominant::of(problem, clock))? {
        Ok(dominant) => dominant,
        Err(reason) => return Ok(Outcome::Stopped { reason, bound: 0.0 }),
    };
    let mut oracle = Oracle::new(problem, &dominant)?;
    let ceilings = oracle.ceilings();
    let short = grace.run(|clock| {
        oracle.set_clock(clock);
        oracle.short_cuts(&ceilings)
    })?;
    match short.map(|cuts| cuts.into_iter().next()) {
        Ok(None) => {}
        Ok(Some(cut)) => {
            return Ok(Outcome::Infeasible(Shortfall { available: cut.total(&ceilings), cut }));
        }
        Err(reason) => return Ok(Outcome::Stopped { reason, bound: 0.0 }),
    }
    monitor.trace(Step::Note, || {
        let (all, kept) = (problem.requirements().len(), dominant.requirements.len());
        format!("{kept} of {all} requirements are dominant")
    });
    let mut start = ceilings;
    if let Some(given) = &options.start {
        if given.len() != start.len() {
            return Err(Error::Start { arcs: start.len(), found: given.len() });
        }
        let mended = grace.run(|clock| mend(problem, &dominant, given, &mut oracle, clock))?;
        start = mended.ok().flatten().unwrap_or(start);
    }

    oracle.set_clock(monitor.clock());
    let mut incumbent = Incumbent::new(problem, &dominant, monitor.clock());
    let automatic = options.simplex == Method::Auto;
    let constructed = automatic.then(|| direct::construct(problem, &mut oracle)).flatten();
    let (approach, (found, mut cuts)) = match (constructed, options.simplex) {
        (Some(constructed), _) => (Approach::Construction, constructed),
        (None, method) if monitor.check().is_err() => (approach(method), (start.clone(), vec![])),
        (None, method) => {
            let mut program = Program::new(problem, &dominant, monitor.is_tracing())?;
            let mut best = start.clone();
            if method == Method::Primal {
                program.primal(&mut oracle, &mut best, &mut incumbent, monitor)?;
            } else {
                let aim = (automatic, options.gap);
                program.dual(&mut oracle, &mut best, &mut incumbent, aim, monitor)?;
            }
            (approach(method), (best, program.prices()))
        }
    };

    let bound = check::bound(problem, dominant.largest(), &cuts);
    let checked = grace.run(|clock| {
        let mended = mend(problem, &dominant, &found, &mut oracle, clock)?;
        let cheaper = mended.filter(|found| problem.cost_of(found) <= problem.cost_of(&start));
        let capacities = cheaper.unwrap_or_else(|| start.clone());
        Ok(check::works(problem, &dominant.requirements, &capacities, clock)?.then_some(capacities))
    })?;
    let is_stopped = monitor.check().is_err();
    let capacities = match checked {
        Ok(Some(capacities)) if is_stopped && incumbent.cost() < problem.cost_of(&capacities) => {
            incumbent.checked.unwrap_or(capacities)
        }
        Ok(Some(capacities)) => capacities,
        Ok(None) => {
            monitor.give_up(Limit::Numerical);
            return Ok(Outcome::Stopped { reason: Limit::Numerical, bound });
        }
        // The start has carried a flow for each dominant requirement.
        Err(_) => incumbent.checked.unwrap_or(start),
    };
    let cost = problem.cost_of(&capacities);
    let bound = bound.min(cost);
    let share = |cut: &PricedCut| cut.price * cut.cut.requirement.amount;
    cuts.retain(|cut| cut.price > 0.0);
    cuts.sort_by(|a, b| share(b).total_cmp(&share(a)).then_with(|| a.cut.nodes.cmp(&b.cut.nodes)));
    let best = Design { capacities, cost, bound, cuts, approach };
    if cost - bound <= options.gap.max(ROUND_OFF) * cost {
        return Ok(Outcome::Optimal(best));
    }
    monitor.give_up(Limit::Numerical);
    Ok(Outcome::Feasible { best, bound })
}

fn approach(method: Method) -> Approach {
    match method {
        Method::Auto => Approach::Mixed,
        Method::Primal => Approach::Primal,
        _ => Approach::Dual,
    }
}

/// Brings capacities within their bounds, and makes up for what they lack.
fn mend(
    problem: &Problem,
    dominant: &Dominant,
    capacities: &[f64],
    oracle: &mut Oracle<'_>,
    clock: &Clock,
) -> Result<Option<Vec<f64>>, Error> {
    let dust = DUST * dominant.requirements.last().map_or(0.0, |pair| pair.amount);
    let mut capacities = problem.within_bounds(capacities, dominant.largest(), dust);
    oracle.set_clock(clock);
    Ok(oracle.repair(&mut capacities, 0)?.then_some(capacities))
}
