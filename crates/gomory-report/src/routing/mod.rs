//! Routes, and a sheet for each driver.

mod picture;

use gomory_core::Clock;
use gomory_formats::decimal;
use gomory_formats::routing::{Deliveries, Quantum};
use gomory_routing::{DEPOT, Fault, Obstacle, Outcome, Plan, Trip};
use maud::{Markup, html};

use crate::table::Place;
use crate::text::list;
use crate::{Cell, Report, Table, bands, svg};

/// The most stops that the table of routes spells out for one route.
const SPELLED: usize = 60;
/// The most stops that cannot be served for which a sentence is written.
const EXPLAINED: usize = 20;

/// The stops in order and the routes, or the reason why there is no plan.
pub fn report<'a>(deliveries: &'a Deliveries, outcome: &'a Outcome) -> Report<'a> {
    let mut report = Report::new("Vehicle routes");
    if let Outcome::Infeasible(obstacle) = outcome {
        return reasons(deliveries, obstacle).into_iter().fold(report, Report::note);
    }
    let Some(plan) = outcome.solution() else { return report };
    let (trips, stops) = (plan.trips(), deliveries.names.len() - 1);
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let (routes, depot) = (trips.len(), place(deliveries, DEPOT));
    report = report.action(format!(
        "Drive {routes} route{} from {depot} to {stops} stop{}.",
        plural(routes),
        plural(stops)
    ));
    if deliveries.is_priced {
        report = report.fact("Cost", cost(deliveries, plan.cost()));
    }
    report = report
        .fact(titled("Distance", &deliveries.distance), deliveries.distance.of(plan.distance()));
    if !outcome.is_optimal() {
        report = report.fact("Bound", cost(deliveries, plan.bound()));
    }
    if !deliveries.places.is_empty() {
        report = report.figure("Map", move || picture::all(deliveries, plan));
    }
    for (index, trip) in trips.iter().enumerate() {
        let vehicle =
            deliveries.vehicles.get(trip.vehicle).map_or(String::new(), |name| format!(": {name}"));
        report = report.figure(format!("Route {}{vehicle}", index + 1), move || {
            sheet(deliveries, trip, index)
        });
    }
    report
        .fact("Routes", routes)
        .table(all_stops(deliveries, plan))
        .table(summary(deliveries, plan))
}

fn titled(name: &str, quantum: &Quantum) -> String {
    if quantum.unit.is_empty() { name.to_owned() } else { format!("{name} ({})", quantum.unit) }
}

fn amount(quantum: &Quantum, units: i64) -> String {
    format!("{} {}", quantum.of(units), quantum.unit).trim_end().to_owned()
}

fn cost(deliveries: &Deliveries, units: i64) -> Cell {
    let value = deliveries.cost.of(units);
    if deliveries.is_priced { Cell::money(decimal::to_f64(value)) } else { value.into() }
}

fn time(deliveries: &Deliveries, units: i64) -> Cell {
    if deliveries.time.unit.is_empty() {
        deliveries.time.of(units).into()
    } else {
        deliveries.clock(units).into()
    }
}

/// The name of a place within a sentence.
fn place(deliveries: &Deliveries, at: usize) -> String {
    let name = &deliveries.names[at];
    match name.parse::<u64>() {
        Ok(_) if at == DEPOT => "the depot".to_owned(),
        Ok(_) => format!("stop {name}"),
        Err(_) => name.clone(),
    }
}

/// The columns of a table, each if it applies. Every row must be made of the same ones.
type Columns = Vec<(String, Cell)>;

fn table(title: &str, rows: impl Iterator<Item = Columns>) -> Table {
    let mut rows = rows.peekable();
    let mut table =
        Table::new(title, rows.peek().into_iter().flatten().map(|column| column.0.clone()));
    rows.for_each(|row| table.push(row.into_iter().map(|column| column.1)));
    table
}

fn which(deliveries: &Deliveries, trip: &Trip, index: usize) -> Columns {
    let vehicle = deliveries.vehicles.get(trip.vehicle).map(|name| ("Vehicle".into(), name.into()));
    [("Route".into(), (index + 1).into())].into_iter().chain(vehicle).collect()
}

fn summary(deliveries: &Deliveries, plan: &Plan) -> Table {
    let has_loads = plan.trips().iter().any(|trip| trip.load > 0);
    let row = |(index, trip): (usize, &Trip)| {
        let mut row = which(deliveries, trip, index);
        row.push(("Stops".into(), trip.visits.len().into()));
        row.extend(
            has_loads
                .then(|| (titled("Load", &deliveries.load), deliveries.load.of(trip.load).into())),
        );
        row.push((
            titled("Distance", &deliveries.distance),
            deliveries.distance.of(trip.distance).into(),
        ));
        if deliveries.has_times {
            row.extend([
                ("Start".into(), time(deliveries, trip.start)),
                ("Back".into(), time(deliveries, trip.end)),
            ]);
        }
        row.extend(deliveries.is_priced.then(|| ("Cost".into(), cost(deliveries, trip.cost))));
        let names =
            trip.visits.iter().take(SPELLED).map(|visit| deliveries.names[visit.stop].as_str());
        let more = if trip.visits.len() > SPELLED { ", ..." } else { "" };
        row.push(("In this order".into(), (Vec::from_iter(names).join(", ") + more).into()));
        row
    };
    table("Routes", plan.trips().iter().enumerate().map(row)).whole().placed(Place::First)
}

fn all_stops(deliveries: &Deliveries, plan: &Plan) -> Table {
    let rows = plan.trips().iter().enumerate().flat_map(|(index, trip)| {
        (1..=trip.visits.len()).map(move |step| {
            [which(deliveries, trip, index), call(deliveries, trip, step)].concat()
        })
    });
    let table = table("Stops", rows).placed(Place::Nowhere);
    // With no timetable, the table of routes says it all.
    if deliveries.has_times { table } else { table.for_spreadsheets() }
}

/// A step of a trip. The first and the last are at the depot.
fn call(deliveries: &Deliveries, trip: &Trip, step: usize) -> Columns {
    let visit = |step: usize| trip.visits.get(step.checked_sub(1)?);
    let place = |step: usize| visit(step).map_or(DEPOT, |visit| visit.stop);
    let (problem, here) = (&deliveries.problem, place(step));
    let stop = &problem.places()[here];
    let mut row: Columns = vec![
        ("No.".into(), visit(step).map(|_| step).into()),
        ("Stop".into(), (&deliveries.names[here]).into()),
    ];
    if deliveries.has_times {
        let times = match visit(step) {
            Some(visit) => [Some(visit.arrival), Some(visit.start), Some(visit.departure)],
            None if step == 0 => [None, Some(trip.start), Some(trip.start + stop.service)],
            None => [Some(trip.end), None, None],
        };
        let cells = times.map(|units| units.map(|units| time(deliveries, units)).into());
        row.extend(["Arrive", "Start", "Leave"].map(String::from).into_iter().zip(cells));
        let window = match stop.due {
            Some(due) => format!("{} to {}", deliveries.clock(stop.ready), deliveries.clock(due)),
            None if stop.ready > 0 => format!("from {}", deliveries.clock(stop.ready)),
            None => String::new(),
        };
        row.push(("Window".into(), window.into()));
    }
    if problem.places().iter().any(|place| place.demand > 0) {
        row.push((
            titled("Demand", &deliveries.load),
            visit(step).map(|_| deliveries.load.of(stop.demand)).into(),
        ));
    }
    let leg = step.checked_sub(1).and_then(|before| problem.distance(place(before), here));
    row.push((
        titled("Leg", &deliveries.distance),
        leg.map(|leg| deliveries.distance.of(leg)).into(),
    ));
    row.extend(
        deliveries.details.iter().map(|(heading, texts)| (heading.clone(), (&texts[here]).into())),
    );
    row
}

/// What a driver takes along, which prints on paper of its own.
fn sheet(deliveries: &Deliveries, trip: &Trip, index: usize) -> Markup {
    let mut calls =
        table("", (0..trip.visits.len() + 2).map(|step| call(deliveries, trip, step))).whole();
    calls.keys = 2;
    let mut facts = vec![format!("Distance {}", amount(&deliveries.distance, trip.distance))];
    if trip.load > 0 {
        let capacity = deliveries.problem.vehicles()[trip.vehicle].capacity;
        let of =
            capacity.map_or(String::new(), |it| format!(" of {}", amount(&deliveries.load, it)));
        facts.push(format!("load {}{of}", amount(&deliveries.load, trip.load)));
    }
    if deliveries.has_times {
        facts.push(format!(
            "from {} to {}",
            deliveries.clock(trip.start),
            deliveries.clock(trip.end)
        ));
    }
    html! {
        div.driver {
            (svg::caption(&(facts.join(", ") + ".")))
            (bands::section(&calls))
            @if !deliveries.places.is_empty() { (picture::one(deliveries, trip, index)) }
        }
    }
}

/// An obstacle for each stop that no vehicle can serve, if that is why there is no plan.
pub fn unserved(deliveries: &Deliveries, obstacle: &Obstacle) -> Vec<Obstacle> {
    obstacle
        .stop()
        .map_or_else(Vec::new, |_| Obstacle::unserved(&deliveries.problem, &Clock::default()))
}

/// Why there is no plan: a sentence, or one for each stop that no vehicle can serve.
pub fn reasons(deliveries: &Deliveries, obstacle: &Obstacle) -> Vec<String> {
    let all = unserved(deliveries, obstacle);
    let (first, rest) = all.split_at(all.len().min(EXPLAINED));
    let first = if first.is_empty() { std::slice::from_ref(obstacle) } else { first };
    let mut sentences = Vec::from_iter(first.iter().map(|obstacle| reason(deliveries, obstacle)));
    if !rest.is_empty() {
        let names = rest.iter().map(|it| place(deliveries, it.stop().unwrap_or(DEPOT)));
        sentences.push(format!("Nor can any serve {}.", list(names)));
    }
    sentences
}

fn reason(deliveries: &Deliveries, obstacle: &Obstacle) -> String {
    let (problem, load) = (&deliveries.problem, |units| amount(&deliveries.load, units));
    let none =
        |stop, why: String| format!("No vehicle can serve {}: {why}.", place(deliveries, stop));
    match *obstacle {
        Obstacle::TooHeavy(stop) => {
            let existing = problem.vehicles().iter().filter(|kind| kind.count != Some(0));
            let largest = existing.filter_map(|kind| kind.capacity).max().unwrap_or(0);
            none(
                stop,
                format!(
                    "it needs {}, and the largest carries {}",
                    load(problem.places()[stop].demand),
                    load(largest)
                ),
            )
        }
        Obstacle::Unreachable(stop) => {
            none(stop, "no legs lead there from the depot and back".to_owned())
        }
        Obstacle::TooFar(stop) => {
            let (it, clock) = (&problem.places()[stop], |units| deliveries.clock(units));
            let window = it.due.map_or(String::new(), |due| {
                format!(" between {} and {}", clock(it.ready), clock(due))
            });
            let limit = if problem.vehicles().iter().any(|kind| kind.shift.is_some()) {
                " and within its shift"
            } else {
                ""
            };
            let drive = problem.time(DEPOT, stop).map_or(String::new(), |time| {
                format!(". The drive from the depot takes {}", clock(time))
            });
            none(
                stop,
                format!(
                    "none that can carry its load can be there{window} and be back in time{limit}{drive}"
                ),
            )
        }
        Obstacle::Capacity { demand, capacity } => {
            let [short, demand, capacity] = [demand - capacity, demand, capacity].map(load);
            format!(
                "The stops need {demand}, but the vehicles carry only {capacity}: a shortfall of {short}."
            )
        }
        Obstacle::Routes { possible: 0, .. } if problem.places().len() > 1 => {
            "There are stops, but no vehicle may be used.".to_owned()
        }
        Obstacle::Routes { needed, possible } => {
            format!(
                "{needed} routes are asked for, but the stops and the vehicles allow only {possible}."
            )
        }
        _ => "No routes of this fleet serve every stop within the limits.".to_owned(),
    }
}

/// The rule that some routes break, with the names of the file.
pub fn fault(deliveries: &Deliveries, fault: Fault) -> String {
    let place = |at| place(deliveries, at);
    match fault {
        Fault::NoSuchStop(_) => "a route lists the depot among its stops".to_owned(),
        Fault::Missed(stop) => format!("{} is not visited", place(stop)),
        Fault::Repeated(stop) => format!("{} is visited more than once", place(stop)),
        Fault::NoLeg(from, to) => format!("there is no leg from {} to {}", place(from), place(to)),
        Fault::Overload(stop) => format!("the load passes the capacity at {}", place(stop)),
        Fault::Late(at) => format!("{} is reached too late", place(at)),
        Fault::Shift(first) => {
            format!("the route that begins with {} is longer than the shift", place(first))
        }
        Fault::Count(kind) if kind < deliveries.vehicles.len() => {
            format!("{} is used more often than its count", deliveries.vehicles[kind])
        }
        _ => fault.to_string(),
    }
}
