//! Plans with the terms of a real shop: whole units, least lots and batches, costs that differ by
//! period, several machines and late delivery.
//!
//! The decomposition is still (18). Only the recursion of one product knows of the terms.

mod branching;
mod improve;
mod item;
mod master;
mod parts;
mod piecewise;
mod recursion;
mod search;

use gomory_core::{Limit, Method, Monitor};
use gomory_master::Ending;
use rayon::ThreadPool;

use self::item::{Item, Lot, Shop};
use self::master::Program;
use self::search::Standing;
use crate::compact::require_rates;
use crate::solve::conclude;
use crate::{
    Error, Obstacle, Options, Outcome, Overtime, Problem, Product, Route, Shortage, check, shortage,
};

/// Threads are started for this many products.
pub(crate) const WORTH_THREADS: usize = 64;
/// The steps of a recursion unit by unit, beyond which one on segments serves batches better.
const SLOW_BY_UNITS: f64 = 2e7;

/// Whether the problem is to be solved here, or an error if it must be and cannot.
pub(crate) fn is_needed(problem: &Problem, options: &Options) -> Result<bool, Error> {
    let allows = |term| match options.simplex {
        _ if options.relax => Err(Error::Unsupported("a relaxed plan", term)),
        Method::Auto => require_rates(problem, term),
        _ => Err(Error::Unsupported("the paper's primal or dual form", term)),
    };
    if let Some(term) = problem.extension() {
        return allows(term).map(|()| true);
    }
    let is_slow = |units: f64| problem.periods() as f64 * units * units > SLOW_BY_UNITS;
    let mut volumes = problem.products().iter().filter_map(Product::units_in_batches);
    Ok(volumes.any(is_slow) && allows("batches").is_ok())
}

pub(crate) fn solve(
    problem: &Problem,
    options: &Options,
    pool: Option<&ThreadPool>,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let shop = Shop::new(problem)?;
    let mut standing = Standing::new(&shop, options);
    let (mut program, mut root) = Program::new(&shop, pool, monitor.clock())?;
    let mut plan = Vec::from_iter(shop.items.iter().map(lot_for_lot));
    program.seed(&mut root, &plan)?;
    standing.offer(&plan, monitor);
    if let Some(start) = &options.start {
        begin_from(start, &shop, &mut plan);
        standing.offer(&plan, monitor);
    }
    let (ending, bound) = program.generate(&mut root, f64::INFINITY, monitor)?;
    if ending == Ending::Infeasible {
        let up_to = |last| lacking(problem, last, pool, monitor).unwrap_or(Err(Limit::Numerical));
        return Ok(match shortage::first(problem.periods(), up_to) {
            Ok(shortage) => Outcome::Infeasible(Obstacle::Hours(shortage)),
            Err(reason) => Outcome::Stopped { reason, bound: 0.0 },
        });
    }
    standing.bound = bound.max(0.0);
    let (prices, mut weights) = (program.prices(&root), vec![0.0; plan.len()]);
    for (schedule, weight) in master::mixture(&root) {
        if weight > weights[schedule.item] {
            let lots = schedule.lots.iter().filter(|lot| lot.packs > 0.0);
            plan[schedule.item] = lots.map(|lot| Lot::new(lot.slot, lot.packs)).collect();
            weights[schedule.item] = weight;
        }
    }
    if let Some(start) = &options.start {
        let mut mended = plan.clone();
        begin_from(start, &shop, &mut mended);
        standing.offer(&mended, monitor);
    }
    standing.search((program, root), plan, options, monitor)?;
    let Standing { plan, bound, limit, .. } = standing;
    if plan.is_none() && bound == f64::INFINITY {
        return Ok(Outcome::Infeasible(Obstacle::Setups));
    }
    let plan = plan.and_then(|plan| {
        let lots = shop.items.iter().zip(&plan).map(|(item, lots)| item.quantities(lots));
        check::plan(problem, lots.collect(), Vec::new(), prices, bound)
    });
    Ok(conclude(plan, (bound, limit.unwrap_or(Limit::Numerical)), options, monitor))
}

/// The schedule that makes what falls due in each period, on the first route.
fn lot_for_lot(item: &Item<'_>) -> Vec<Lot> {
    let (mut lots, mut made) = (Vec::new(), 0.0);
    for (t, &due) in item.due.iter().enumerate() {
        if due > made {
            let packs = (due - made).max(item.least);
            lots.push(Lot::new(t * item.route_count(), packs));
            made += packs;
        }
    }
    lots
}

/// Takes those schedules of a start that are allowed.
fn begin_from(start: &[Vec<f64>], shop: &Shop<'_>, plan: &mut [Vec<Lot>]) {
    for ((item, given), lots) in shop.items.iter().zip(start).zip(plan) {
        if check::cost_of(item.product, given).is_some() {
            *lots = item.schedule(given, 1.0);
        }
    }
}

/// What the periods up to `last` lack: the bound of the problem in which only forbidden hours cost.
fn lacking(
    problem: &Problem,
    last: usize,
    pool: Option<&ThreadPool>,
    monitor: &Monitor<'_>,
) -> Result<Result<Option<Shortage>, Limit>, Error> {
    let rows = (0..problem.regular_hours().len()).filter(|row| row % problem.periods() <= last);
    let (hours, overtime): (Vec<_>, Vec<_>) = rows
        .map(|row| {
            let (regular, limit) = (problem.regular_hours()[row], problem.overtime()[row].limit);
            let hours = (regular + limit.unwrap_or(0.0)).min(crate::error::LARGEST);
            (hours, Overtime::at(f64::from(limit.is_some())))
        })
        .unzip();
    let mut early = Problem::with_hours(hours, problem.machines().to_vec())?;
    early.set_overtime(overtime)?;
    for product in problem.products().iter().filter(|it| it.late_cost.is_none()) {
        let free = |route: &Route| route.clone().costing(0.0, 0.0);
        let (demand, routes) = (product.demand[..=last].to_vec(), product.routes.iter().map(free));
        let product = Product { demand, routes: routes.collect(), ..product.clone() };
        early.add(product.setup_cost(0.0).unit_cost(0.0).holding_cost(0.0).costs_by_period([]))?;
    }
    let shop = Shop::new(&early)?;
    let (mut program, mut root) = Program::new(&shop, pool, monitor.clock())?;
    let (ending, hours) = program.generate(&mut root, f64::INFINITY, &mut monitor.quiet())?;
    if let Ending::Stopped(limit) = ending {
        return Ok(Err(limit));
    }
    let prices = program.prices(&root);
    let worth = prices.iter().zip(early.regular_hours()).map(|(price, it)| price * it).sum::<f64>();
    let is_short = hours > shortage::ROUND_OFF * worth.max(1.0);
    Ok(Ok(is_short.then_some(Shortage { period: last, hours, prices })))
}
