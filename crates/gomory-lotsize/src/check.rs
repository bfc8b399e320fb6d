//! The check of a plan on the problem as it was given.

use crate::{Plan, Problem, Product, Split};

/// The share of a demand, or of a period's hours, by which a plan may miss.
const TOLERANCE: f64 = 1e-7;

/// The plan with its hours and cost, if it meets every demand within the hours allowed.
pub(crate) fn plan(
    problem: &Problem,
    production: Vec<Vec<f64>>,
    splits: Vec<Split>,
    prices: Vec<f64>,
    bound: f64,
) -> Option<Plan> {
    let (load, overtime) = Default::default();
    let mut plan = Plan { production, splits, load, overtime, prices, cost: 0.0, bound };
    let (mut load, mut cost) = (vec![0.0; problem.periods()], 0.0);
    for (number, product) in problem.products().iter().enumerate() {
        for (weight, lots) in plan.schedules(number) {
            cost += weight * cost_of(product, lots)?;
            load.iter_mut()
                .zip(lots)
                .for_each(|(sum, &lot)| *sum += weight * product.labour.hours(lot));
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
        cost += hours * overtime.cost;
    }
    Some(Plan { load, cost, bound: bound.clamp(0.0, cost), ..plan })
}

/// The cost of a schedule's set-ups and stock, if its lots are allowed and meet the demand.
pub(crate) fn cost_of(product: &Product, lots: &[f64]) -> Option<f64> {
    let (mut stock, mut asked, mut cost) = (product.opening_stock, product.safety_stock, 0.0);
    for (&lot, demand) in lots.iter().zip(&product.demand) {
        (stock, asked) = (stock + lot - demand, asked + demand);
        let is_allowed = lot >= 0.0 && product.labour.hours(lot).is_finite();
        if !is_allowed || stock < product.safety_stock - TOLERANCE * asked {
            return None;
        }
        cost += product.holding_cost * stock.max(0.0)
            + if lot > 0.0 { product.setup_cost } else { 0.0 };
    }
    (lots.len() == product.demand.len()).then_some(cost)
}
