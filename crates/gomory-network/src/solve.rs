//! The course of a solve: a proof that it is impossible, or a method, then the check.

use gomory_core::{Limit, Method, Monitor, Step};

use crate::dominant::Dominant;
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
/// If the problem is malformed or too large, or the start does not fit it.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    let dominant = Dominant::of(problem)?;
    let mut oracle = Oracle::new(problem, &dominant)?;
    let ceilings = oracle.ceilings();
    let short = oracle.short_cuts(&ceilings)?;
    if let Some(cut) = short.into_iter().next() {
        return Ok(Outcome::Infeasible(Shortfall { available: cut.total(&ceilings), cut }));
    }
    monitor.trace(Step::Note, || {
        let (all, kept) = (problem.requirements().len(), dominant.requirements.len());
        format!("{kept} of {all} requirements are dominant")
    });
    let dust = DUST * dominant.requirements.last().map_or(0.0, |pair| pair.amount);
    let mut start = ceilings.clone();
    if let Some(given) = &options.start {
        if given.len() != start.len() {
            return Err(Error::Start { arcs: start.len(), found: given.len() });
        }
        start = mend(given.clone(), dust, &mut oracle)?.unwrap_or(start);
    }

    let automatic = options.simplex == Method::Auto;
    let constructed = automatic.then(|| direct::construct(problem, &mut oracle)).flatten();
    let (approach, (found, mut cuts)) = match (constructed, options.simplex) {
        (Some(constructed), _) => (Approach::Construction, constructed),
        (None, method) => {
            let mut program = Program::new(problem, &dominant, monitor.is_tracing())?;
            let mut best = start.clone();
            let approach = if method == Method::Primal {
                program.primal(&mut oracle, &mut best, monitor)?;
                Approach::Primal
            } else {
                program.dual(&mut oracle, &mut best, (automatic, options.gap), monitor)?;
                if automatic { Approach::Mixed } else { Approach::Dual }
            };
            (approach, (best, program.prices()))
        }
    };

    let found = mend(found, dust, &mut oracle)?;
    let cheaper = found.filter(|found| problem.cost_of(found) <= problem.cost_of(&start));
    let capacities = cheaper.unwrap_or(start);
    let cost = problem.cost_of(&capacities);
    let bound = check::bound(problem, dominant.largest(), &cuts).min(cost);
    if !check::works(problem, &dominant.requirements, &capacities)? {
        return Ok(Outcome::Stopped { reason: Limit::Numerical, bound });
    }
    let share = |cut: &PricedCut| cut.price * cut.cut.requirement.amount;
    cuts.retain(|cut| cut.price > 0.0);
    cuts.sort_by(|a, b| share(b).total_cmp(&share(a)).then_with(|| a.cut.nodes.cmp(&b.cut.nodes)));
    let best = Design { capacities, cost, bound, cuts, approach };
    let is_proven = cost - bound <= options.gap.max(ROUND_OFF) * cost;
    Ok(if is_proven { Outcome::Optimal(best) } else { Outcome::Feasible { best, bound } })
}

/// Brings capacities within their bounds, and makes up for what they lack.
fn mend(
    mut capacities: Vec<f64>,
    dust: f64,
    oracle: &mut Oracle<'_>,
) -> Result<Option<Vec<f64>>, Error> {
    for ((capacity, arc), ceiling) in capacities.iter_mut().zip(&oracle.arcs).zip(oracle.ceilings())
    {
        let is_bought = *capacity > arc.installed + dust;
        *capacity = if is_bought { capacity.min(ceiling) } else { arc.installed };
    }
    Ok(oracle.repair(&mut capacities)?.then_some(capacities))
}
