//! From a problem to a checked plan, one material after another.

use gomory_core::tolerance::GAP;
use gomory_core::{Limit, Method, Monitor, relative_gap};
use gomory_master::Ending;

use crate::finish::{self, Draft};
use crate::part::{self, Part};
use crate::pattern::{Cutting, Mix};
use crate::search::{self, Best, Share};
use crate::shortage::{self, Supply};
use crate::{Error, Options, Plan, Problem, Proof, Shortage, check, mill, relax};

/// A plan, or the reason why there is none. It is never unbounded.
pub type Outcome = gomory_core::Outcome<Plan, Shortage, ()>;

/// Finds the cheapest plan in whole rolls, with the default [`Options`] and no time limit.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves as `options` say, within the limits of `monitor`.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    if let Some(rule) = problem.mill_rule()
        && (options.relax || options.simplex != Method::Auto)
    {
        let method = if options.relax { "the relaxation" } else { "a choice of simplex method" };
        return Err(Error::Unsupported { rule, method });
    }
    let too_long = part::too_long(problem);
    if !too_long.is_empty() {
        return Ok(Outcome::Infeasible(Shortage { too_long, ..Shortage::default() }));
    }
    let parts = part::split(problem, monitor.is_tracing().then_some(options.shown_units.0))?;
    let mut draft = Draft::new(problem);
    let solve = match problem.mill_rule() {
        Some(_) => mill::solve,
        None if options.relax => relaxed,
        None => whole,
    };
    if let Some(outcome) = solve(&parts, &mut draft, options, monitor)? {
        if let Outcome::Stopped { reason, .. } = outcome {
            monitor.give_up(reason);
        }
        return Ok(outcome);
    }
    let plan = draft.into_plan();
    check::check(problem, &plan, options.relax)?;
    let gap = if options.relax { options.gap.max(GAP) } else { options.gap };
    Ok(if relative_gap(plan.cost, plan.bound) <= gap {
        Outcome::Optimal(plan)
    } else {
        let usual = if options.relax { Limit::Numerical } else { Limit::Work };
        monitor.give_up(monitor.stopped_by().unwrap_or(usual));
        Outcome::Feasible { bound: plan.bound, best: plan }
    })
}

/// Fills `draft` with whole rolls, or says why that cannot be done.
fn whole(
    parts: &[Part],
    draft: &mut Draft<'_>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Outcome>, Error> {
    let (mut bests, mut shortage, mut stopped) = (Vec::new(), Shortage::default(), None);
    for part in parts {
        match shortage::first_plan(
            part,
            part.adopt(&options.start, &part.instance.demands),
            options,
            monitor,
        )? {
            Supply::Enough(cutting) => bests.push(Best::new(&part.instance, cutting)),
            Supply::Short(best) => shortage.record(draft.problem, part, best),
            Supply::Unknown(limit) => stopped = Some(limit),
        }
    }
    if let Some(outcome) = without_plan(shortage, stopped) {
        return Ok(Some(outcome));
    }
    let unit = |part: &Part| part.price_unit as f64 / options.shown_units.1;
    let worth =
        |part: &Part, best: &Best| (unit(part) * best.cost as f64, unit(part) * best.bound as f64);
    let mut total = parts
        .iter()
        .zip(&bests)
        .map(|(part, best)| worth(part, best))
        .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    // Under a time limit a hard material must not starve the others, so each first gets a short turn.
    let hasty = Options {
        patience: Some(options.patience.map_or(FIRST_TURN, |patience| patience.min(FIRST_TURN))),
        ..options.clone()
    };
    for options in [&hasty, options].into_iter().skip(usize::from(parts.len() == 1)) {
        for (part, best) in parts.iter().zip(&mut bests) {
            let own = worth(part, best);
            let share = Share { unit: unit(part), others: (total.0 - own.0, total.1 - own.1) };
            *best = search::improve(&part.instance, best.clone(), Some(share), options, monitor)?;
            total = (share.others.0 + worth(part, best).0, share.others.1 + worth(part, best).1);
        }
    }
    let patterns: usize = bests.iter().map(|best| best.cutting.len()).sum();
    for (part, mut best) in parts.iter().zip(bests) {
        let tidy = options.tidy && (patterns <= MOST_TIDIED_LATE || monitor.check().is_ok());
        finish::arrange(draft.problem, part, &mut best.cutting, tidy);
        draft.add(part, &fractional(best.cutting), true);
        draft.prove(part, best.bound as f64, &best.prices.0);
        if best.bound > best.prices.1 {
            draft.proof = Proof::Search;
        }
    }
    Ok(None)
}

/// The most patterns that are still tidied once the clock has stopped the solve.
const MOST_TIDIED_LATE: usize = 2000;

/// The patience of each material's first turn, in millions of steps.
pub(crate) const FIRST_TURN: u64 = 100;

/// Fills `draft` with fractional rolls, or says why that cannot be done.
fn relaxed(
    parts: &[Part],
    draft: &mut Draft<'_>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Outcome>, Error> {
    let (mut shortage, mut stopped) = (Shortage::default(), None);
    for part in parts {
        let (instance, start) =
            (&part.instance, fractional(part.adopt(&options.start, &part.instance.demands)));
        let is_whole_cost = parts.len() == 1
            && part.price_unit as f64 * instance.cost_unit() == options.shown_units.1;
        let solved = if instance.bins.is_empty() {
            None
        } else {
            Some(relax::solve(instance, start, is_whole_cost, options, monitor)?)
        };
        match solved.map(|solved| (solved.mix, solved.ending, solved.bound, solved.prices)) {
            Some((Some(mix), _, bound, prices)) => {
                draft.add(part, &mix, false);
                draft.prove(part, bound, &prices);
            }
            Some((None, Ending::Stopped(limit), ..)) => stopped = Some(limit),
            _ => match shortage::first_plan(part, Vec::new(), options, monitor)? {
                Supply::Short(mut best) => {
                    // The proof must hold for the relaxation's patterns too.
                    let proof = relax::solve(
                        &part.with_extra_stock(),
                        Vec::new(),
                        false,
                        options,
                        monitor,
                    )?;
                    best.prices = (proof.prices, u64::from(proof.bound > 0.0));
                    shortage.record(draft.problem, part, best);
                }
                Supply::Unknown(limit) => stopped = Some(limit),
                Supply::Enough(_) => stopped = Some(Limit::Numerical),
            },
        }
    }
    Ok(without_plan(shortage, stopped))
}

pub(crate) fn without_plan(shortage: Shortage, stopped: Option<Limit>) -> Option<Outcome> {
    if shortage.missing.is_empty() {
        stopped.map(|reason| Outcome::Stopped { reason, bound: 0.0 })
    } else {
        Some(Outcome::Infeasible(shortage))
    }
}

pub(crate) fn fractional(cutting: Cutting) -> Mix {
    cutting.into_iter().map(|(pattern, rolls)| (pattern, rolls as f64)).collect()
}
