//! Plans of vehicle routing: each route is driven again in whole numbers.

mod enumerate;
mod obstacle;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::routing::{Deliveries, Quantum};
use gomory_routing::{DEPOT, Fleet, Problem, Route, Vehicle};

use crate::exact::{self, Rational, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

/// A time that never comes.
const NEVER: i64 = i64::MAX / 4;

/// Checks an answer of `gomory route`. `deliveries` must have the answer's options applied.
///
/// The bound of a problem of a dozen stops is proven by an enumeration of its own.
pub fn check(deliveries: &Deliveries, saved: &Saved) -> Result<Verdict, Rejection> {
    let (mut verdict, mut objective) = (Verdict::default(), None);
    crate::verdict::require_shape(saved)?;
    let cost = |units: i64| exact::decimal(deliveries.cost.of(units));
    if matches!(saved.status(), "optimal" | "feasible") {
        objective = Some(cost(plan(deliveries, saved.solution()?)?));
        let limits = if deliveries.problem.is_timed() {
            "capacities, windows and shifts"
        } else {
            "capacities"
        };
        verdict.prove(format!("every stop is visited once, within the fleet and its {limits}"));
    }
    if !deliveries.rounded.is_empty() {
        let rounded = deliveries.rounded.join(", and ");
        verdict.leave_open(format!(
            "that this holds with no rounding: as in the solve, the check takes {rounded}"
        ));
    }
    if saved.status() == "infeasible" {
        match obstacle::prove(deliveries, saved)?
            .ok_or_else(|| enumerate::least_cost(&deliveries.problem))
        {
            Ok(reason) => verdict.prove(format!("there is no plan: {reason}")),
            Err(Some(None)) => verdict.prove("there is no plan, by a list of all routes"),
            Err(Some(Some(least))) => {
                ensure!(false, "there is a plan of cost {}", show(&cost(least)))
            }
            Err(None) => {
                verdict.leave_open("that there is no plan: this rests on the solver's search")
            }
        }
        return Ok(verdict);
    }
    let bound = enumerate::least_cost(&deliveries.problem).flatten().map(cost);
    if let Some((least, stated)) = bound.as_ref().zip(saved.bound().ok()) {
        ensure!(
            exact::number(stated)? <= *least,
            "there is a plan of cost {}, which beats its bound",
            show(least)
        );
    }
    let (sense, precision) = (Sense::Minimize, Precision::Exact);
    let beyond = Some("the solver's cuts and search tree");
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// The earliest start and the latest return of a vehicle.
fn hours(problem: &Problem, vehicle: &Vehicle) -> (i64, i64) {
    let depot = &problem.places()[DEPOT];
    (depot.ready.max(vehicle.ready), depot.due.unwrap_or(NEVER).min(vehicle.due.unwrap_or(NEVER)))
}

/// Requires a member, if it is there, to be this number.
fn agree(node: Node<'_>, key: &str, quantum: &Quantum, units: i64) -> Result<(), Rejection> {
    let Some(stated) = node.find(key) else { return Ok(()) };
    let (stated, value) = (exact::number(stated)?, exact::decimal(quantum.of(units)));
    ensure!(stated == value, "a {key} is {}, not {}", show(&value), show(&stated));
    Ok(())
}

/// Requires the routes to be a plan, and returns its cost.
fn plan(deliveries: &Deliveries, solution: Node<'_>) -> Result<i64, Rejection> {
    let (problem, routes) = (&deliveries.problem, deliveries.routes(solution)?);
    let (mut visits, mut used) =
        (vec![0_usize; problem.places().len()], vec![0; problem.vehicles().len()]);
    routes.iter().flat_map(|route| &route.stops).for_each(|&stop| visits[stop] += 1);
    ensure!(visits[DEPOT] == 0, "a route lists the depot among its stops");
    for (name, &count) in deliveries.names.iter().zip(&visits).skip(1) {
        ensure!(count == 1, "stop {name} is visited {count} times");
    }
    match problem.fleet() {
        Fleet::Exactly(count) => {
            ensure!(routes.len() == count, "it has {} routes, not exactly {count}", routes.len())
        }
        Fleet::AtMost(most) => {
            ensure!(routes.len() <= most, "it has {} routes for a fleet of {most}", routes.len())
        }
        _ => {}
    }
    let (mut distance, mut cost) = (0, 0);
    for ((route, node), number) in routes.iter().zip(solution.get("routes")?.items()?).zip(1..) {
        let vehicle = &problem.vehicles()[route.vehicle];
        ensure!(!route.stops.is_empty(), "route {number} has no stops");
        used[route.vehicle] += 1;
        ensure!(
            vehicle.count.is_none_or(|count| used[route.vehicle] <= count),
            "no vehicle of its kind is left for route {number}"
        );
        let load = route.stops.iter().map(|&stop| problem.places()[stop].demand).sum();
        let shown = deliveries.load.of(load);
        ensure!(
            vehicle.capacity.is_none_or(|it| load <= it),
            "route {number} carries {shown}, above its capacity"
        );
        let length = drive(deliveries, route, node, number)?;
        let price = vehicle.fixed_cost + vehicle.distance_cost * length;
        agree(node, "load", &deliveries.load, load)?;
        agree(node, "distance", &deliveries.distance, length)?;
        agree(node, "cost", &deliveries.cost, price)?;
        (distance, cost) = (distance + length, cost + price);
    }
    agree(solution, "distance", &deliveries.distance, distance)?;
    if let Some(units) = solution.find("units") {
        let Deliveries { load, distance, time, .. } = deliveries;
        for (key, quantum) in [("load", load), ("distance", distance), ("time", time)] {
            let Some(stated) = units.find(key) else { continue };
            let stated = stated.name()?;
            ensure!(stated == quantum.unit, "the unit of {key} is not the input's");
        }
    }
    Ok(cost)
}

/// Requires the route to have a timetable, and the stated one to be such. Returns its length.
fn drive(
    deliveries: &Deliveries,
    route: &Route,
    node: Node<'_>,
    number: usize,
) -> Result<i64, Rejection> {
    let (problem, names) = (&deliveries.problem, &deliveries.names);
    let vehicle = &problem.vehicles()[route.vehicle];
    let path = [&[DEPOT], &route.stops[..], &[DEPOT]].concat();
    let (mut length, mut gaps) = (0, Vec::new());
    for pair in path.windows(2) {
        let leg = problem.distance(pair[0], pair[1]).zip(problem.time(pair[0], pair[1]));
        let missing = || {
            Rejection::Wrong(format!(
                "there is no leg from {} to {}",
                names[pair[0]], names[pair[1]]
            ))
        };
        let (distance, time) = leg.ok_or_else(missing)?;
        length += distance;
        gaps.push(problem.places()[pair[0]].service + time);
    }
    let window = |&place: &usize| match &problem.places()[place] {
        _ if place == DEPOT => hours(problem, vehicle),
        stop => (stop.ready, stop.due.unwrap_or(NEVER)),
    };
    let windows = Vec::from_iter(path.iter().map(window));
    let time = |units: i64| exact::decimal(deliveries.time.of(units));
    let timetable: Vec<Rational> = if let Some(starts) = node.find("starts") {
        let ends = [exact::number(node.get("start")?)?, exact::number(node.get("end")?)?];
        [&ends[..1], &exact::numbers(starts, route.stops.len())?, &ends[1..]].concat()
    } else {
        ensure!(
            node.find("start").is_none() && node.find("end").is_none(),
            "route {number} has a start or an end, but no starts of service"
        );
        // The latest start that meets every due time gives the shortest route.
        let latest = |next: i64, (gap, window): (&i64, &(i64, i64))| window.1.min(next - gap);
        let mut now =
            gaps.iter().zip(&windows).rfold(windows[0].1, latest).clamp(windows[0].0, NEVER);
        now = now.min(windows.iter().map(|window| window.0).max().unwrap_or(0));
        let step = |(gap, window): (&i64, &(i64, i64))| {
            now = window.0.max(now + gap);
            time(now)
        };
        [&0].into_iter().chain(&gaps).zip(&windows).map(step).collect()
    };
    for (at, (start, &(ready, due))) in timetable.iter().zip(&windows).enumerate() {
        let name = &names[path[at]];
        ensure!(*start <= time(due), "route {number} is at {name} too late");
        let is_possible = at == 0 || *start >= &timetable[at - 1] + time(gaps[at - 1]);
        ensure!(
            *start >= time(ready) && is_possible,
            "route {number} cannot start at {name} as early as it says"
        );
    }
    let duration = &timetable[timetable.len() - 1] - &timetable[0];
    ensure!(
        vehicle.shift.is_none_or(|shift| duration <= time(shift)),
        "route {number} is longer than its shift"
    );
    Ok(length)
}
