//! The check of a plan on the problem as it was given.

use crate::{CostByKind, Plan, Problem, Product, Split};

/// The share of a demand, or of a period's hours, by which a plan may miss.
const TOLERANCE: f64 = 1e-7;
/// The share of a lot by which it may miss a multiple of its batch.
const MULTIPLE: f64 = 1e-13;

/// The plan with its hours and cost, if it meets every demand within the hours allowed.
///
/// `lots` has each product's quantities, route by route.
pub(crate) fn plan(
    problem: &Problem,
    lots: Vec<Vec<f64>>,
    splits: Vec<Split>,
    prices: Vec<f64>,
    bound: f64,
) -> Option<Plan> {
    let periods = problem.periods();
    let total = |lots: &Vec<f64>| (0..periods).map(|t| made(lots, t, periods)).collect();
    let (production, by_route) = match lots.iter().all(|lots| lots.len() == periods) {
        true => (lots, Vec::new()),
        false => (lots.iter().map(total).collect(), lots),
    };
    let (load, overtime, cost, by_kind) = Default::default();
    let mut plan =
        Plan { production, splits, load, overtime, prices, cost, bound, by_route, by_kind };
    let (mut load, mut cost, mut by_kind) =
        (vec![0.0; problem.regular_hours().len()], cost, by_kind);
    for (number, product) in problem.products().iter().enumerate() {
        for (weight, lots) in plan.schedules(number) {
            cost += weight * charge(product, lots, weight, &mut by_kind)?;
            for (route, lots) in lots.chunks(periods).enumerate() {
                for (machine, labour) in product.steps(route) {
                    let own = load[machine * periods..].iter_mut().zip(lots);
                    own.for_each(|(sum, &lot)| *sum += weight * labour.hours(lot));
                }
            }
        }
    }
    for ((&load, &regular), overtime) in
        load.iter().zip(problem.regular_hours()).zip(problem.overtime())
    {
        let (excess, limit) = (load - regular, overtime.limit.unwrap_or(f64::INFINITY));
        if excess > limit + TOLERANCE * load.max(1.0) {
            return None;
        }
        let hours = if excess > 1e-13 * load { excess.min(limit) } else { 0.0 };
        plan.overtime.push(hours);
        by_kind.overtime += hours * overtime.cost;
        cost += hours * overtime.cost;
    }
    Some(Plan { load, cost, by_kind, bound: bound.clamp(0.0, cost), ..plan })
}

/// The cost of a schedule's lots and stock, if its lots are allowed and meet the demand.
pub(crate) fn cost_of(product: &Product, lots: &[f64]) -> Option<f64> {
    charge(product, lots, 1.0, &mut CostByKind::default())
}

fn made(lots: &[f64], t: usize, periods: usize) -> f64 {
    lots.iter().skip(t).step_by(periods).sum()
}

/// The same, which also adds `weight` times each part of the cost to `sums`.
fn charge(product: &Product, lots: &[f64], weight: f64, sums: &mut CostByKind) -> Option<f64> {
    let (periods, routes) = (product.demand.len(), product.route_count());
    if lots.len() != periods * routes {
        return None;
    }
    let (mut stock, mut asked, mut cost) = (product.opening_stock, product.safety_stock, 0.0);
    for (t, demand) in product.demand.iter().enumerate() {
        let (mut setups, mut units) = (0.0, 0.0);
        for route in 0..routes {
            let lot = lots[route * periods + t];
            if lot != 0.0 {
                let (setup, unit) = product.lot_costs(route, t);
                allows(product, route, lot).then_some(())?;
                (setups, units, stock) = (setups + setup, units + unit * lot, stock + lot);
            }
        }
        (stock, asked) = (stock - demand, asked + demand);
        let lacking = product.safety_stock - stock;
        let late = match product.late_cost {
            Some(price) if lacking > MULTIPLE * asked => price * lacking,
            None if lacking > TOLERANCE * asked => return None,
            _ => 0.0,
        };
        let held = product.costs_in(t).holding * stock.max(0.0);
        sums.setup += weight * setups;
        sums.production += weight * units;
        sums.holding += weight * held;
        sums.late += weight * late;
        cost += held + setups + units + late;
    }
    Some(cost)
}

fn allows(product: &Product, route: usize, lot: f64) -> bool {
    let is_multiple = |batch: f64| (lot - batch * (lot / batch).round()).abs() <= MULTIPLE * lot;
    lot >= (1.0 - TOLERANCE) * product.least_lot
        && product.multiple.is_none_or(is_multiple)
        && (lot.fract() == 0.0 || !product.is_whole())
        && product.steps(route).all(|(_, labour)| labour.hours(lot).is_finite())
}
