//! The check of a production plan.

mod oracle;

use std::collections::HashMap;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::lotsize::Instance;

use crate::exact::{self, Errors, Rational, TOLERANCE, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};
use oracle::Exact;

const TREE: &str = "the solver's search tree";

/// Checks demand and hours, and derives the bound of the linear program from the saved prices by
/// an exact recursion for each product, which proves that no schedule was missed.
pub fn verify(instance: &Instance, saved: &Saved) -> Result<Verdict, Rejection> {
    let (mut verdict, relax) = (Verdict::of(instance.rounding), saved.flag("relax")?);
    crate::verdict::require_shape(saved)?;
    let products: Vec<_> = instance.problem.products().iter().map(Exact::new).collect();
    let prices = saved.certificate().ok().and_then(|certificate| certificate.find("prices"));
    if saved.status() == "infeasible" {
        let Some(prices) = prices else {
            ensure!(!relax, "it is called infeasible, but has no prices to prove that");
            ensure!(
                !fits_lot_for_lot(instance, &products),
                "it is called infeasible, but each period can make its own demand"
            );
            verdict.leave_open(format!("that no choice of set-ups fits: this rests on {TREE}"));
            return Ok(verdict);
        };
        let periods = prices.items()?.len();
        ensure!((1..=instance.periods.len()).contains(&periods), "there are {periods} prices");
        let lacking = lagrangian(instance, &products, prices, periods, false)?;
        let stated = exact::number(saved.certificate()?.get("hours")?)?;
        ensure!(
            lacking > Rational::ZERO && Errors::default().at_least(&lacking, &stated),
            "its prices prove no such shortage"
        );
        let (period, lacking) = (&instance.periods[periods - 1], exact::describe(&lacking));
        verdict.prove(format!(
            "there is no plan: by the prices up to period {period}, {lacking} hours are lacking"
        ));
        return Ok(verdict);
    }
    let errors = Errors::default();
    let objective = saved
        .solution()
        .ok()
        .map(|solution| cost(instance, &products, solution, relax, &errors))
        .transpose()?;
    if objective.is_some() {
        verdict.solution("every demand is met in time, within the hours of each period", &errors);
    }
    let bound =
        prices.map(|prices| lagrangian(instance, &products, prices, instance.periods.len(), true));
    let bound = bound.transpose()?;
    let beyond =
        if bound.is_none() { Some("prices that were not saved") } else { (!relax).then_some(TREE) };
    let (sense, precision, bound) =
        (Sense::Minimize, Precision::Tolerant, bound.max(Some(Rational::ZERO)));
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// Whether the hours allow each period to make just what falls due in it.
fn fits_lot_for_lot(instance: &Instance, products: &[Exact<'_>]) -> bool {
    let problem = &instance.problem;
    (0..instance.periods.len()).all(|t| {
        let hours = products.iter().map(|it| it.hours(&(&it.due[t + 1] - &it.due[t])));
        let most =
            problem.overtime()[t].limit.map(|it| float(it) + float(problem.regular_hours()[t]));
        let needed = hours.collect::<Option<Vec<_>>>().map(exact::sum);
        needed.is_some_and(|needed| most.is_none_or(|most| needed <= most))
    })
}

/// The cost of the plan, if it works.
fn cost(
    instance: &Instance,
    products: &[Exact<'_>],
    solution: Node<'_>,
    relax: bool,
    errors: &Errors,
) -> Result<Rational, Rejection> {
    let (problem, periods) = (&instance.problem, instance.periods.len());
    let splits = solution.find("splits").filter(|_| relax).map(Node::entries).transpose()?;
    let splits: HashMap<_, _> = splits.into_iter().flatten().collect();
    let setups = relax.then(|| instance.by_product(solution.get("setups")?)).transpose()?;
    let (mut load, mut cost) = (vec![Rational::ZERO; periods], Rational::ZERO);
    for (number, production) in
        instance.by_product(solution.get("production")?)?.into_iter().enumerate()
    {
        let (product, production) =
            (&products[number], Vec::from_iter(production.into_iter().map(float)));
        let name = &product.product.name;
        let schedule = |node: Node<'_>| {
            Ok::<_, Rejection>((
                exact::number(node.get("weight")?)?,
                exact::numbers(node.get("lots")?, periods)?,
            ))
        };
        let schedules = match splits.get(name.as_str()) {
            Some(split) => split.items()?.map(schedule).collect::<Result<_, _>>()?,
            None => vec![(Rational::ONE, production.clone())],
        };
        let weights = schedules.iter().map(|schedule| schedule.0.clone());
        let is_mixture = weights.clone().all(|w| w >= Rational::ZERO)
            && errors.close(&exact::sum(weights), &Rational::ONE);
        ensure!(is_mixture, "the weights of {name} do not add up to 1");
        for (weight, lots) in &schedules {
            let mut made = Rational::ZERO;
            for (t, lot) in lots.iter().enumerate() {
                let (period, due) = (&instance.periods[t], &product.due[t + 1]);
                let refused = || {
                    format!("{name} cannot be made in a lot of {} in period {period}", show(lot))
                };
                load[t] +=
                    weight * product.hours(lot).ok_or_else(|| Rejection::Wrong(refused()))?;
                made += lot;
                ensure!(
                    errors.allow(due - &made, &(TOLERANCE * due)),
                    "{name} lacks {} in period {period}",
                    show(&(due - &made))
                );
            }
            cost += weight * product.cost(lots);
        }
        for (t, period) in instance.periods.iter().enumerate().filter(|_| relax) {
            let mixed = exact::sum(schedules.iter().map(|(weight, lots)| weight * &lots[t]));
            let set =
                exact::sum(schedules.iter().filter(|s| !s.1[t].is_zero()).map(|s| s.0.clone()));
            let agrees = errors.close(&production[t], &mixed)
                && setups.iter().all(|setups| errors.close(&float(setups[number][t]), &set));
            ensure!(agrees, "{name} is not the mixture of its schedules in period {period}");
        }
    }
    for (t, hours) in exact::numbers(solution.get("overtime")?, periods)?.into_iter().enumerate() {
        let (period, overtime) = (&instance.periods[t], problem.overtime()[t]);
        let is_allowed =
            hours >= Rational::ZERO && overtime.limit.is_none_or(|limit| hours <= float(limit));
        ensure!(is_allowed, "period {period} cannot have {} hours of overtime", show(&hours));
        let there = float(problem.regular_hours()[t]) + &hours;
        ensure!(
            errors.at_most(&load[t], &there),
            "period {period} needs {} hours, but has {}",
            show(&load[t]),
            show(&there)
        );
        cost += hours * float(overtime.cost);
    }
    Ok(cost)
}

/// The bound that prices prove on the cost or else, for the first periods, on the hours lacking.
fn lagrangian(
    instance: &Instance,
    products: &[Exact<'_>],
    prices: Node<'_>,
    periods: usize,
    with_costs: bool,
) -> Result<Rational, Rejection> {
    let (problem, prices) = (&instance.problem, exact::numbers(prices, periods)?);
    let mut bound = Rational::ZERO;
    for (t, price) in prices.iter().enumerate() {
        let overtime = problem.overtime()[t];
        let cost = if with_costs { float(overtime.cost) } else { Rational::ZERO };
        let gain = (price - cost).max(Rational::ZERO);
        let is_valid = *price >= Rational::ZERO
            && (gain.is_zero() || overtime.limit.is_some())
            && (with_costs || *price <= Rational::ONE);
        ensure!(is_valid, "period {} cannot have the price {}", instance.periods[t], show(price));
        bound -=
            price * float(problem.regular_hours()[t]) + gain * float(overtime.limit.unwrap_or(0.0));
    }
    for product in products {
        let stuck = || Rejection::Wrong(format!("{} has no schedule", product.product.name));
        bound += product.cheapest(&prices, with_costs).ok_or_else(stuck)?;
    }
    Ok(bound)
}
