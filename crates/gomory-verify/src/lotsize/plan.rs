//! The lots, stock, hours and cost of a saved plan.

use std::collections::HashMap;

use gomory_formats::json::Node;
use gomory_formats::lotsize::Instance;
use gomory_lotsize::{Problem, Product};

use super::oracle::Hours;
use super::states;
use crate::Rejection;
use crate::exact::{self, Errors, Rational, TOLERANCE, float, show};
use crate::verdict::ensure;

/// The members of `solution.costs`.
const KINDS: [&str; 5] = ["setup", "production", "holding", "late", "overtime"];

/// The hours of each machine and period, and the cost of each of the [`KINDS`].
struct Totals {
    load: Vec<Rational>,
    costs: [Rational; 5],
}

impl Totals {
    fn new(problem: &Problem) -> Self {
        Self {
            load: vec![Rational::ZERO; problem.regular_hours().len()],
            costs: Default::default(),
        }
    }

    /// Adds `weight` times the hours and costs of lots, which are listed route by route. Fails with
    /// the position of one that is not allowed.
    fn add_lots(
        &mut self,
        product: &Product,
        weight: &Rational,
        lots: &[Rational],
        errors: &Errors,
    ) -> Result<(), usize> {
        let (periods, least, multiple) =
            (product.demand.len(), float(product.least_lot), product.multiple.map(float));
        for (route, lots) in lots.chunks(periods).enumerate() {
            let steps =
                Vec::from_iter(product.steps(route).map(|(machine, it)| (machine, Hours::new(it))));
            let own = product
                .routes
                .get(route)
                .map_or([0.0; 2], |it| [it.setup_cost, it.unit_cost])
                .map(float);
            for (t, lot) in lots.iter().enumerate().filter(|it| !it.1.is_zero()) {
                // Only the digits that a saved number lacks may keep it from being a multiple.
                let is_multiple = |batch: &Rational| {
                    let error = exact::abs(&(lot - batch * (lot / batch).round()));
                    errors.allow(error, &(lot * TOLERANCE * TOLERANCE))
                };
                let is_allowed = *lot > Rational::ZERO
                    && errors.allow(&least - lot, &(TOLERANCE * &least))
                    && (lot.is_int() || !product.is_whole())
                    && multiple.as_ref().is_none_or(is_multiple);
                for (machine, hours) in &steps {
                    let hours = hours.of(lot).filter(|_| is_allowed).ok_or(route * periods + t)?;
                    self.load[machine * periods + t] += weight * hours;
                }
                let costs = product.costs_in(t);
                self.costs[0] += weight * (float(costs.setup) + &own[0]);
                self.costs[1] += weight * (float(costs.unit) + &own[1]) * lot;
            }
        }
        Ok(())
    }
}

/// A period, with its machine if there are several.
pub(super) fn place(instance: &Instance, row: usize) -> String {
    let (periods, machines) = (&instance.periods, instance.problem.machines());
    let period = &periods[row % periods.len()];
    match machines.len() {
        0 | 1 => format!("period {period}"),
        _ => format!("{} in period {period}", machines[row / periods.len()]),
    }
}

/// Whether the hours allow each period to make just what falls due in it, on the first routes.
pub(super) fn fits_lot_for_lot(problem: &Problem) -> bool {
    let (mut totals, errors) = (Totals::new(problem), Errors::default());
    let is_allowed = problem.products().iter().filter(|it| it.late_cost.is_none()).all(|product| {
        let (mut stock, safety, least) =
            (float(product.opening_stock), float(product.safety_stock), float(product.least_lot));
        let lots = product.demand.iter().map(|&demand| {
            stock -= float(demand);
            let lot = if stock < safety {
                states::round_up(product, (&safety - &stock).max(least.clone()))
            } else {
                Rational::ZERO
            };
            stock += &lot;
            lot
        });
        totals.add_lots(product, &Rational::ONE, &Vec::from_iter(lots), &errors).is_ok()
    });
    let mut rows = totals.load.iter().zip(problem.regular_hours()).zip(problem.overtime());
    is_allowed
        && rows.all(|((load, &regular), it)| {
            it.limit.is_none_or(|it| *load <= float(regular) + float(it))
        })
}

/// The cost of the plan, if it works and its other members agree with its lots.
pub(super) fn cost(
    instance: &Instance,
    solution: Node<'_>,
    relax: bool,
    errors: &Errors,
) -> Result<Rational, Rejection> {
    let (problem, periods) = (&instance.problem, instance.periods.len());
    let splits = solution.find("splits").filter(|_| relax).map(Node::entries).transpose()?;
    let splits: HashMap<_, _> = splits.into_iter().flatten().collect();
    let setups = relax.then(|| instance.by_product(solution.get("setups")?)).transpose()?;
    let production = instance.by_product(solution.get("production")?)?;
    let stated = |member| solution.find(member).map(|rows| instance.by_product(rows)).transpose();
    let (stock, late, mut totals) = (stated("stock")?, stated("late")?, Totals::new(problem));
    // The figures that follow from the lots are rounded, and nothing rests on them.
    let shown = Errors::default();
    for (number, (product, lots)) in
        problem.products().iter().zip(instance.lots(solution)?).enumerate()
    {
        let name = &product.name;
        let schedule = |node: Node<'_>| {
            Ok::<_, Rejection>((
                exact::number(node.get("weight")?)?,
                exact::numbers(node.get("lots")?, periods)?,
            ))
        };
        let schedules: Vec<_> = match splits.get(name.as_str()) {
            Some(split) => split.items()?.map(schedule).collect::<Result<_, _>>()?,
            None => vec![(Rational::ONE, lots.into_iter().map(float).collect())],
        };
        let weights = schedules.iter().map(|schedule| schedule.0.clone());
        let is_mixture = weights.clone().all(|w| w >= Rational::ZERO)
            && errors.close(&exact::sum(weights), &Rational::ONE);
        ensure!(is_mixture, "the weights of {name} do not add up to 1");
        let mut net = vec![Rational::ZERO; periods];
        for (weight, lots) in &schedules {
            totals.add_lots(product, weight, lots, errors).map_err(|at| {
                let (lot, period) = (show(&lots[at]), &instance.periods[at % periods]);
                Rejection::Wrong(format!(
                    "{name} cannot be made in a lot of {lot} in period {period}"
                ))
            })?;
            let (mut stock, safety) = (float(product.opening_stock), float(product.safety_stock));
            let mut due = &safety - &stock;
            for (t, period) in instance.periods.iter().enumerate() {
                let demand = float(product.demand[t]);
                stock += exact::sum(lots[t..].iter().step_by(periods).cloned()) - &demand;
                due += demand;
                let lacking = (&safety - &stock).max(Rational::ZERO);
                match product.late_cost {
                    Some(price) => totals.costs[3] += weight * float(price) * lacking,
                    None => ensure!(
                        lacking.is_zero() || errors.allow(lacking.clone(), &(TOLERANCE * &due)),
                        "{name} lacks {} in period {period}",
                        show(&lacking)
                    ),
                }
                if stock > Rational::ZERO {
                    totals.costs[2] += weight * float(product.costs_in(t).holding) * &stock;
                }
                net[t] += weight * &stock;
            }
        }
        let size = exact::slack(&float(product.demand.iter().sum::<f64>() + product.opening_stock));
        for (t, period) in instance.periods.iter().enumerate() {
            let made = schedules.iter().flat_map(|(weight, lots)| {
                lots[t..].iter().step_by(periods).map(move |it| weight * it)
            });
            let set =
                || exact::sum(schedules.iter().filter(|s| !s.1[t].is_zero()).map(|s| s.0.clone()));
            let agrees = if relax { errors } else { &shown }
                .close(&float(production[number][t]), &exact::sum(made))
                && setups.iter().all(|setups| errors.close(&float(setups[number][t]), &set()));
            let parts = if relax { "mixture of its schedules" } else { "sum of its routes" };
            ensure!(agrees, "{name} is not the {parts} in period {period}");
            for (rows, own, what) in
                [(&stock, net[t].clone(), "in stock"), (&late, -&net[t], "waiting")]
            {
                let own = own.max(Rational::ZERO);
                let agrees = rows
                    .as_ref()
                    .is_none_or(|rows| exact::abs(&(float(rows[number][t]) - &own)) <= size);
                ensure!(agrees, "{name} has {} {what} after period {period}", show(&own));
            }
        }
    }
    totals.costs[4] = overtime(instance, solution, &totals.load, errors)?;
    let cost = exact::sum(totals.costs.iter().cloned());
    for (kind, own) in KINDS.iter().zip(&totals.costs) {
        let stated =
            solution.find("costs").map(|costs| exact::number(costs.get(kind)?)).transpose()?;
        let agrees = stated.is_none_or(|stated| exact::abs(&(stated - own)) <= exact::slack(&cost));
        ensure!(agrees, "its {kind} cost is {}", show(own));
    }
    check_routes(instance, solution)?;
    Ok(cost)
}

/// Checks that the routes name their machines, and that a product's only route makes all of it.
fn check_routes(instance: &Instance, solution: Node<'_>) -> Result<(), Rejection> {
    let (problem, periods) = (&instance.problem, instance.periods.len());
    for product in problem.products() {
        let (name, count) = (&product.name, product.route_count());
        let Some(routes) = solution.find("routes").and_then(|it| it.find(name)) else { continue };
        ensure!(routes.items()?.len() == count, "{name} has another number of routes");
        for (at, route) in routes.items()?.enumerate() {
            let own = product.steps(at).filter_map(|it| problem.machines().get(it.0));
            let stated = route.get("machines")?.items()?.map(Node::name);
            let stated = stated.collect::<Result<Vec<_>, _>>()?;
            ensure!(own.eq(stated.iter()), "route {} of {name} has other machines", at + 1);
            if count == 1 {
                let made = exact::numbers(route.get("production")?, periods)?;
                let all = exact::numbers(solution.get("production")?.get(name)?, periods)?;
                let agrees = made.iter().zip(&all).all(|(a, b)| Errors::default().close(a, b));
                ensure!(agrees, "{name} is not the sum of its routes");
            }
        }
    }
    Ok(())
}

/// The cost of the overtime, if that is allowed and makes room for the load.
fn overtime(
    instance: &Instance,
    solution: Node<'_>,
    load: &[Rational],
    errors: &Errors,
) -> Result<Rational, Rejection> {
    let (problem, periods, mut cost) = (&instance.problem, instance.periods.len(), Rational::ZERO);
    let machines = match problem.machines() {
        [] | [_] => vec![solution],
        names => names
            .iter()
            .map(|name| solution.get("machines")?.get(name))
            .collect::<Result<_, _>>()?,
    };
    let mut totals = [vec![Rational::ZERO; periods], vec![Rational::ZERO; periods]];
    for (machine, hours) in machines.into_iter().enumerate() {
        let stated = hours.find("load").map(|it| exact::numbers(it, periods)).transpose()?;
        for (t, hours) in exact::numbers(hours.get("overtime")?, periods)?.into_iter().enumerate() {
            let row = machine * periods + t;
            let (place, overtime, load) =
                (place(instance, row), problem.overtime()[row], &load[row]);
            let is_allowed =
                hours >= Rational::ZERO && overtime.limit.is_none_or(|limit| hours <= float(limit));
            ensure!(is_allowed, "{place} cannot have {} hours of overtime", show(&hours));
            let there = float(problem.regular_hours()[row]) + &hours;
            ensure!(
                errors.at_most(load, &there),
                "{place} needs {} hours, but has {}",
                show(load),
                show(&there)
            );
            let agrees =
                stated.as_ref().is_none_or(|stated| Errors::default().close(&stated[t], load));
            ensure!(agrees, "{place} has a load of {} hours", show(load));
            totals[0][t] += load;
            totals[1][t] += &hours;
            cost += hours * float(overtime.cost);
        }
    }
    for (member, totals) in ["load", "overtime"].into_iter().zip(&totals) {
        let Some(stated) = solution.find(member) else { continue };
        for (t, stated) in exact::numbers(stated, periods)?.iter().enumerate() {
            let (period, own) = (&instance.periods[t], &totals[t]);
            let agrees = Errors::default().close(stated, own);
            ensure!(agrees, "the {member} of period {period} is {} hours in all", show(own));
        }
    }
    Ok(cost)
}
