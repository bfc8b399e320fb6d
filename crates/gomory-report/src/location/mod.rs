//! Open plants and their customers.

use gomory_formats::location::Location;
use gomory_location::{Outcome, Plan, Shipment, Shortfall};
use maud::{Markup, html};

use crate::map::Map;
use crate::placing::Room;
use crate::svg::{self, FAINT, INK, MUTED, WIDTH, px};
use crate::table::Place;
use crate::text::list;
use crate::{Cell, Report, Table};

/// The most plants, and the most customers, that a picture labels.
const LABELLED: usize = 40;
/// The most plants that get a bar, and the most customers that get a dot.
const MOST_BARS: usize = 100;
const MOST_DOTS: usize = 10_000;

/// The shipments and the open plants, or the reason why there is no plan.
pub fn report<'a>(location: &'a Location, outcome: &'a Outcome) -> Report<'a> {
    let (problem, mut report) = (&location.problem, Report::new("Plant location"));
    if let Outcome::Infeasible(shortfall) = outcome {
        return report.note(reason(location, shortfall));
    }
    let Some(plan) = outcome.solution() else { return report };
    let distances = plan.distances(problem);
    let measured = |name: &str| {
        location.distance_unit.map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
    };
    let headings = ["Plant", "Customer", "Amount", "Share", "Cost"].map(String::from);
    let mut shipments = Table::new(
        "Shipments",
        headings.into_iter().chain(distances.map(|_| measured("Distance"))),
    );
    let has_handling = problem.plants().iter().any(|it| it.handling_cost != 0.0);
    let has_minima = problem.has_min_throughput();
    let more = [has_minima.then_some("Least load"), has_handling.then_some("Handling cost")];
    let headings = ["Plant", "Open", "Customers", "Load", "Capacity", "Fixed cost"];
    let headings = headings.into_iter().chain(more.into_iter().flatten());
    let mut plants = Table::new("Open plants", headings).whole().placed(Place::First);
    let (mut fixed, mut handling) = (0.0, 0.0);
    for plant in plan.open() {
        let (name, level, mut load) = (&location.plants[plant], plan.levels()[plant], 0.0);
        for &Shipment { customer, share, .. } in served(plan, plant) {
            let (amount, cost) =
                (share * problem.demands()[customer], share * problem.costs(plant)[customer]);
            let to = &location.customers[customer];
            let cells =
                [name.into(), to.into(), amount.into(), Cell::percent(share), Cell::money(cost)];
            let far = distances.and(problem.distance(plant, customer)).map(distance);
            shipments.push(cells.into_iter().chain(far));
            load += amount;
        }
        let (it, count) = (problem.plants()[plant], served(plan, plant).len() as f64);
        let capacity = Some(it.capacity).filter(|capacity| capacity.is_finite());
        let (cost, handled) = (level * it.fixed_cost, load * it.handling_cost);
        let cells = [
            name.into(),
            Cell::percent(level),
            count.into(),
            load.into(),
            capacity.into(),
            Cell::money(cost),
        ];
        let more = [
            has_minima.then(|| it.min_throughput.into()),
            has_handling.then(|| Cell::money(handled)),
        ];
        plants.push(cells.into_iter().chain(more.into_iter().flatten()));
        (fixed, handling) = (fixed + cost, handling + handled);
    }
    report = report
        .action(action(location, plan))
        .fact("Cost", Cell::money(plan.cost()))
        .fact("Fixed costs", Cell::money(fixed))
        .fact("Serving costs", Cell::money(plan.cost() - fixed));
    if has_handling {
        report = report.fact("Of which handling", Cell::money(handling));
    }
    if let Some(it) = distances {
        report = report
            .fact(measured("Average distance"), distance(it.average))
            .fact(measured("Longest distance"), distance(it.longest));
    }
    if !outcome.is_optimal() {
        report = report.fact("Bound", plan.bound().map(Cell::money));
    }
    if !location.places.is_empty() {
        report = report.figure("Plants and their customers", move || map(location, plan));
    }
    report
        .table(shipments)
        .table(plants)
        .figure("The load of each open plant", move || bars(location, plan))
}

/// A distance to four significant digits, or as a whole number.
fn distance(value: f64) -> Cell {
    let short = || format!("{value:.3e}").parse().unwrap_or(value);
    if value < 1000.0 { short().into() } else { value.round().into() }
}

fn action(location: &Location, plan: &Plan) -> String {
    let (open, all) = (plan.open(), location.plants.len());
    if open.is_empty() {
        return "Open no plant.".to_owned();
    }
    let is_whole = open.iter().all(|&plant| plan.levels()[plant] == 1.0);
    let names = list(open.iter().map(|&plant| location.plants[plant].clone()));
    let manner = if is_whole { "" } else { ", some only in part" };
    format!("Open {} of {all} plants{manner}: {names}.", open.len())
}

/// Why there is no plan, in a sentence.
pub fn reason(location: &Location, shortfall: &Shortfall) -> String {
    let (problem, limit) = (&location.problem, location.problem.most_open());
    match shortfall {
        Shortfall::Capacity { customers, demand, capacity } => {
            let names: Vec<&str> =
                customers.iter().take(5).map(|&it| &location.customers[it][..]).collect();
            let who = match customers.len() {
                count if count == location.customers.len() => "all customers".to_owned(),
                count if count > names.len() => {
                    format!("{} and {} more", names.join(", "), count - names.len())
                }
                _ => names.join(", "),
            };
            let plants =
                limit.map_or("the plants".to_owned(), |most| format!("{most} of the plants"));
            let [demand, capacity, short] = [*demand, *capacity, demand - capacity].map(Cell::from);
            format!(
                "The demand of {who} is {demand}, but {plants} can send only {capacity}: a shortfall of {short}."
            )
        }
        Shortfall::Unreachable(customer) => {
            format!("No plant that may be open has a route to {}.", location.customers[*customer])
        }
        Shortfall::Forced => "More plants are forced open than the limit allows.".to_owned(),
        Shortfall::Oversized(customer) => format!(
            "{} must be served from one plant, and none that reaches it can send {}.",
            location.customers[*customer],
            Cell::from(problem.demands()[*customer])
        ),
        Shortfall::Throughput(plant) => format!(
            "{} must be open, and cannot send its least throughput of {}.",
            location.plants[*plant],
            Cell::from(problem.plants()[*plant].min_throughput)
        ),
        Shortfall::TooFew(count) => {
            format!("Exactly {} plants must be open, and only {count} can be.", limit.unwrap_or(0))
        }
        _ => {
            let count = if problem.exactly_open().is_some() {
                " of that number"
            } else {
                " within the limit"
            };
            let count = limit.map_or("", |_| count);
            let single = if problem.is_single_source() { " from one plant" } else { "" };
            let least = if problem.has_min_throughput() {
                " and give each plant its least throughput"
            } else {
                ""
            };
            format!("No set of plants{count} can serve every customer{single}{least}.")
        }
    }
}

fn served(plan: &Plan, plant: usize) -> &[Shipment] {
    let start = |plant: usize| plan.shipments().partition_point(|shipment| shipment.plant < plant);
    &plan.shipments()[start(plant)..start(plant + 1)]
}

fn map(location: &Location, plan: &Plan) -> Markup {
    let map = Map::new(&location.places, 720.0);
    let (plants, customers) = map.points.split_at(location.plants.len());
    let open = plan.open();
    let coloured = || open.iter().copied().zip((0..).map(svg::colour));
    let shown = |plant| served(plan, plant).iter().filter(|it| it.customer < MOST_DOTS);
    let is_small = customers.len() <= LABELLED;
    let square = |(x, y): (f64, f64), fill: &str, edge: &str| {
        html! { rect x=(px(x - 7.0)) y=(px(y - 7.0)) width="14" height="14" fill=(fill) stroke=(edge) {} }
    };
    let mut room = Room::new(WIDTH, map.height);
    let named = open.iter().copied().filter(|_| open.len() <= LABELLED);
    let shut =
        (0..plants.len()).filter(|&it| plants.len() <= LABELLED / 2 && plan.levels()[it] == 0.0);
    named.clone().chain(shut.clone()).for_each(|plant| room.reserve(plants[plant], 7.0));
    customers.iter().filter(|_| is_small).for_each(|&at| room.reserve(at, 4.0));
    let body = html! {
        @for (plant, colour) in coloured() {
            @for it in shown(plant) {
                @let (x, y) = customers[it.customer];
                (svg::line(plants[plant], (x, y), colour, if is_small { 0.5 + 1.5 * it.share } else { 0.4 }))
                circle cx=(px(x)) cy=(px(y)) r=(if is_small { 4.0 } else { 2.0 }) fill=(colour) {}
            }
        }
        @for (plant, &at) in plants.iter().enumerate() {
            @if plan.levels()[plant] == 0.0 { (square(at, "none", MUTED)) }
        }
        @for (plant, colour) in coloured() { (square(plants[plant], colour, INK)) }
        @for plant in named.chain(shut) { (room.name(&location.plants[plant], plants[plant], 7.0)) }
        @for (name, &at) in location.customers.iter().zip(customers).filter(|_| is_small) { (room.name(name, at, 7.0)) }
    };
    html! {
        (map.with_scale(location.place_unit, "A map of the plants, with lines to their customers", body))
        (room.apology())
        (svg::caption("Filled squares are open plants, and hollow ones are shut. A dot is a customer, in its plant's colour."))
        @if customers.len() > MOST_DOTS { (svg::caption(&format!("Only the first {MOST_DOTS} customers are drawn."))) }
    }
}

/// A bar for each open plant, divided among its customers, over its capacity.
fn bars(location: &Location, plan: &Plan) -> Markup {
    const LEFT: f64 = 150.0;
    const RIGHT: f64 = 130.0;
    const ROW: f64 = 28.0;
    let (problem, open) = (&location.problem, plan.open());
    let amount = |it: &Shipment| it.share * problem.demands()[it.customer];
    let load = |plant| served(plan, plant).iter().map(amount).sum::<f64>();
    let total: f64 = problem.demands().iter().sum();
    let room =
        |plant: usize| Some(problem.plants()[plant].capacity).filter(|&it| it <= 2.0 * total);
    let longest =
        open.iter().map(|&plant| room(plant).unwrap_or_else(|| load(plant))).fold(1e-300, f64::max);
    let scale = (WIDTH - LEFT - RIGHT) / longest;
    let bar = |x: f64, y: f64, length: f64, fill: &str| {
        html! { rect x=(px(x)) y=(px(y)) width=(px(length)) height="22" fill=(fill) stroke="white" {} }
    };
    let row = |plant: usize| {
        let y = 3.0;
        let starts = served(plan, plant)
            .iter()
            .scan(LEFT, |x, it| Some(std::mem::replace(x, *x + scale * amount(it))));
        let end = LEFT + scale * room(plant).unwrap_or_else(|| load(plant));
        html! {
            (svg::label(LEFT - 8.0, y + 11.0, "end", &svg::fit(&location.plants[plant], LEFT - 12.0)))
            (bar(LEFT, y, end - LEFT, FAINT))
            (bar(LEFT, y, scale * load(plant), svg::tint(0)))
            @for (it, start) in served(plan, plant).iter().zip(starts) {
                @let length = scale * amount(it);
                @if length >= 2.0 { (bar(start, y, length, svg::tint(0))) }
                @let name = svg::fit(&location.customers[it.customer], length - 4.0);
                @if !name.is_empty() { (svg::label(start + length / 2.0, y + 11.0, "middle", &name)) }
            }
            (svg::label(end + 6.0, y + 11.0, "start", &Cell::from(load(plant)).to_string()))
        }
    };
    html! {
        (svg::legend([(svg::tint(0), "Served, by customer"), (FAINT, "Spare capacity")]))
        // A picture for each plant, so that the paper may end between any two.
        @for &plant in open.iter().take(MOST_BARS) { (svg::canvas(ROW, "The customers of an open plant", row(plant))) }
        @if open.len() > MOST_BARS { (svg::caption(&format!("Only the first {MOST_BARS} plants are drawn."))) }
    }
}
