//! Plans of plant location: the shipments, the cut of the saved prices, and shortfalls.

mod choices;
mod rules;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::location::Location;
use gomory_location::Problem;

use crate::exact::{self, Errors, Rational, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

/// Checks an answer of `gomory locate`. `location` must have the answer's options applied.
pub fn check(location: &Location, saved: &Saved) -> Result<Verdict, Rejection> {
    let (mut verdict, mut objective, mut bound) = (Verdict::of(location.rounding), None, None);
    crate::verdict::require_shape(saved)?;
    // The paper's own relaxation lets a share pass its plant's level, which strong cuts do not.
    let is_relaxed = saved.flag("relax")?;
    let is_weak = is_relaxed && saved.option("master").is_some_and(|it| it.text() == Ok("paper"));
    match saved.status() {
        "infeasible" => {
            match shortfall(location, saved.certificate()?, is_relaxed)? {
                Some(proven) => verdict.prove(proven),
                None => {
                    verdict.leave_open("that there is no plan: this rests on the solver's search")
                }
            }
            return Ok(verdict);
        }
        "optimal" | "feasible" => {
            let errors = &Errors::default();
            let levels = levels(location, saved.solution()?, is_relaxed, errors)?;
            objective = Some(cost(location, &levels, saved.solution()?, is_weak, errors)?);
            verdict.solution(
                "every customer is served from open plants within their capacities",
                errors,
            );
            rules::check(location, saved.solution()?, &levels, &mut verdict)?;
            if let Some(prices) = saved.certificate().ok().and_then(|it| it.find("prices")) {
                let prices = prices_of(location, prices)?;
                bound = (!is_weak).then(|| lower_bound(&location.problem, &prices));
            }
        }
        _ => {}
    }
    let (sense, precision) = (Sense::Minimize, Precision::Tolerant);
    let beyond = Some("the solver's cuts and search tree");
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// A price for each customer. An answer may have prices for those who need nothing too.
fn prices_of(location: &Location, prices: Node<'_>) -> Result<Vec<Rational>, Rejection> {
    let (served, idle) = (location.customers.len(), &location.idle);
    if prices.items()?.len() != served + idle.len() {
        return Ok(exact::numbers(prices, served)?);
    }
    let all = exact::numbers(prices, served + idle.len())?.into_iter().enumerate();
    Ok(all
        .filter(|(at, _)| idle.binary_search_by_key(at, |it| it.0).is_err())
        .map(|it| it.1)
        .collect())
}

/// How far each plant is open.
fn levels(
    location: &Location,
    solution: Node<'_>,
    is_relaxed: bool,
    errors: &Errors,
) -> Result<Vec<Rational>, Rejection> {
    let (problem, find, open) =
        (&location.problem, location.plant_finder(), solution.get("open")?.items()?);
    let given = if is_relaxed {
        exact::numbers(solution.get("levels")?, open.len())?
    } else {
        vec![Rational::ONE; open.len()]
    };
    let mut levels = vec![Rational::ZERO; location.plants.len()];
    for (plant, level) in open.zip(given) {
        let plant = find(plant)?;
        let name = &location.plants[plant];
        ensure!(levels[plant].is_zero(), "plant {name} is opened twice");
        ensure!(
            level > Rational::ZERO && level <= Rational::ONE,
            "plant {name} is open to {}",
            show(&level)
        );
        levels[plant] = level;
    }
    for ((plant, level), name) in problem.plants().iter().zip(&levels).zip(&location.plants) {
        ensure!(plant.forced != Some(true) || *level == Rational::ONE, "plant {name} must be open");
        ensure!(plant.forced != Some(false) || level.is_zero(), "plant {name} must be shut");
    }
    if let Some(most) = problem.most_open() {
        let count = exact::sum(levels.iter().cloned());
        ensure!(
            errors.allow(&count - Rational::from(most), &exact::TOLERANCE),
            "{} plants are open, not at most {most}",
            show(&count)
        );
    }
    Ok(levels)
}

/// Requires the shipments to serve everyone, and returns the plan's cost.
fn cost(
    location: &Location,
    levels: &[Rational],
    solution: Node<'_>,
    is_weak: bool,
    errors: &Errors,
) -> Result<Rational, Rejection> {
    let (problem, plant_of, customer_of) =
        (&location.problem, location.plant_finder(), location.customer_finder());
    let mut served = vec![Rational::ZERO; location.customers.len()];
    let (mut loads, mut cost) = (vec![Rational::ZERO; levels.len()], Rational::ZERO);
    let mut routes = std::collections::HashSet::new();
    let idle: std::collections::HashSet<&String> = location.idle.iter().map(|it| &it.1).collect();
    for shipment in solution.get("shipments")?.items()? {
        // Any share of nothing is nothing.
        if idle.contains(&shipment.get("customer")?.name()?) {
            continue;
        }
        let (plant, customer) =
            (plant_of(shipment.get("plant")?)?, customer_of(shipment.get("customer")?)?);
        let (from, to) = (&location.plants[plant], &location.customers[customer]);
        let (share, whole) =
            (exact::number(shipment.get("share")?)?, problem.costs(plant)[customer]);
        ensure!(routes.insert((plant, customer)), "plant {from} ships to customer {to} twice");
        ensure!(whole.is_finite(), "plant {from} may not serve customer {to}");
        ensure!(!levels[plant].is_zero(), "plant {from} ships but is not open");
        let fits = share >= Rational::ZERO && (is_weak || errors.at_most(&share, &levels[plant]));
        ensure!(fits, "plant {from} ships a share of {} to customer {to}", show(&share));
        loads[plant] += &share * float(problem.demands()[customer]);
        cost += &share * float(whole);
        served[customer] += share;
    }
    for (share, name) in served.iter().zip(&location.customers) {
        ensure!(
            errors.close(share, &Rational::ONE),
            "customer {name} gets {} of its demand",
            show(share)
        );
    }
    for (((plant, level), load), name) in
        problem.plants().iter().zip(levels).zip(&loads).zip(&location.plants)
    {
        if let Some(room) = exact::finite(plant.capacity).map(|capacity| capacity * level) {
            ensure!(
                errors.at_most(load, &room),
                "plant {name} ships {}, above its capacity of {}",
                show(load),
                show(&room)
            );
        }
        cost += level * float(plant.fixed_cost);
    }
    Ok(cost)
}

/// The least sum of `cost·x` over items `(cost, size)` with `0 ≤ x ≤ 1`, taking the cheapest per
/// unit of size first, up to `room`. All costs are negative, or else the room must be filled.
fn fill(mut items: Vec<(Rational, Rational)>, mut room: Rational) -> Rational {
    let mut total = exact::sum(
        items.extract_if(.., |item| item.1.is_zero()).map(|item| item.0.min(Rational::ZERO)),
    );
    items.sort_by_cached_key(|(cost, size)| cost / size);
    for (cost, size) in items {
        if room > Rational::ZERO {
            total += cost * (&room / &size).min(Rational::ONE);
            room -= size;
        }
    }
    total
}

/// The prices, plus the least that the plants can cost after what they earn at those prices.
///
/// It holds for plants open in part too. The limit on their number is used only if that gives more.
fn lower_bound(problem: &Problem, prices: &[Rational]) -> Rational {
    let demands: Vec<Rational> = problem.demands().iter().map(|&demand| float(demand)).collect();
    let total = exact::sum(demands.iter().cloned());
    let (mut bound, mut need) = (exact::sum(prices.iter().cloned()), total.clone());
    let (mut gaining, mut others) = (Vec::new(), Vec::new());
    for (number, plant) in
        problem.plants().iter().enumerate().filter(|it| it.1.forced != Some(false))
    {
        let routes = problem.costs(number).iter().zip(prices).zip(&demands);
        let net = routes.filter_map(|((&cost, price), demand)| {
            Some((exact::finite(cost)? - price, demand.clone()))
        });
        let size =
            exact::finite(plant.capacity).unwrap_or_else(|| total.clone()).min(total.clone());
        let (gains, losses): (Vec<_>, Vec<_>) = net.partition(|it| it.0 < Rational::ZERO);
        // What the least throughput asks beyond the customers who gain is served at a loss.
        let forced = float(plant.min_throughput) - exact::sum(gains.iter().map(|it| it.1.clone()));
        let loss = if forced > Rational::ZERO { fill(losses, forced) } else { Rational::ZERO };
        let cost = float(plant.fixed_cost) + fill(gains, size.clone()) + loss;
        if plant.forced == Some(true) {
            (bound, need) = (bound + cost, need - size);
        } else if cost <= Rational::ZERO {
            need -= size;
            gaining.push(cost);
        } else {
            others.push((cost, size));
        }
    }
    gaining.sort();
    let forced = problem.plants().iter().filter(|plant| plant.forced == Some(true)).count();
    let room = problem.most_open().map_or(usize::MAX, |most| most.saturating_sub(forced));
    let within_limit = exact::sum(gaining.iter().take(room).cloned());
    let mut dear = Vec::from_iter(others.iter().map(|it| it.0.clone()));
    dear.sort();
    let more = problem.exactly_open().map_or(0, |_| room.saturating_sub(gaining.len()));
    let within_limit = within_limit + exact::sum(dear.into_iter().take(more));
    bound + within_limit.max(exact::sum(gaining) + fill(others, need))
}

/// What the certificate of an infeasible answer proves, unless it rests on a search.
fn shortfall(
    location: &Location,
    certificate: Node<'_>,
    is_relaxed: bool,
) -> Result<Option<String>, Rejection> {
    let (problem, find) = (&location.problem, location.customer_finder());
    let plants = |forced| {
        (0..location.plants.len()).filter(move |&it| problem.plants()[it].forced == forced)
    };
    let Some(room) =
        problem.most_open().unwrap_or(usize::MAX).checked_sub(plants(Some(true)).count())
    else {
        return Ok(Some("more plants are forced open than the limit allows".into()));
    };
    if let Some(customer) = certificate.find("unreachable") {
        let customer = find(customer)?;
        let (name, mut usable) =
            (&location.customers[customer], plants(None).chain(plants(Some(true))));
        ensure!(
            usable.all(|plant| problem.costs(plant)[customer].is_infinite()),
            "a plant can serve customer {name}"
        );
        return Ok(Some(format!("no plant can serve customer {name}")));
    }
    if let Some(proven) = rules::shortfall(location, certificate)? {
        return Ok(Some(proven));
    }
    let Some(customers) = certificate.find("customers") else {
        // Only these rules, or a limit that keeps some plant shut, take a search to refute.
        let has_rules = problem.is_single_source() || problem.has_min_throughput();
        ensure!(has_rules || room < plants(None).count(), "it names no customers that fall short");
        let room = room.min(plants(None).count());
        let [forced, mut free] = [Some(true), None].map(|it| Vec::from_iter(plants(it)));
        free.sort_by(|&a, &b| {
            problem.plants()[b].capacity.total_cmp(&problem.plants()[a].capacity)
        });
        let can_serve = choices::any_serves(problem, &forced, &free, room);
        ensure!(
            has_rules || can_serve != Some(true),
            "it is called infeasible, but plants within the limit can serve everyone"
        );
        // Plants that are open in part may do what no choice of whole ones can.
        let is_proven = can_serve == Some(false) && !is_relaxed;
        return Ok(
            is_proven.then(|| "no choice of plants within the limit can serve everyone".into())
        );
    };
    let customers =
        customers.items()?.map(find).collect::<Result<std::collections::BTreeSet<_>, _>>()?;
    let demand = |served: &dyn Fn(usize) -> bool| {
        exact::sum(
            customers.iter().filter(|&&it| served(it)).map(|&it| float(problem.demands()[it])),
        )
    };
    let reach = |plant: usize| {
        let allowed = demand(&|customer| problem.costs(plant)[customer].is_finite());
        exact::finite(problem.plants()[plant].capacity).into_iter().fold(allowed, Rational::min)
    };
    let mut free: Vec<Rational> = plants(None).map(reach).collect();
    free.sort();
    let most = exact::sum(plants(Some(true)).map(reach).chain(free.into_iter().rev().take(room)));
    let (needed, sent) = (exact::spell(&demand(&|_| true)), exact::spell(&most));
    ensure!(most < demand(&|_| true), "the customers need {needed}, and {sent} can reach them");
    Ok(Some(format!(
        "there is no plan: the customers need {needed}, and only {sent} can reach them"
    )))
}
