//! A production plan, and its load against the regular hours.

mod shop;

use gomory_formats::lotsize::Instance;
use gomory_lotsize::{Obstacle, Outcome, Plan};
use maud::{Markup, html};

use crate::chart::{Axis, Chart};
use crate::svg::{self, ALERT, INK, MAIN, px};
use crate::table::Place;
use crate::text::list;
use crate::{Cell, Report, Table};

/// The most products whose quantities the terminal and the page show in full.
const SHOWN: usize = 500;
/// The most machines whose hours the page draws.
const DRAWN: usize = 24;

/// The plan by product and period, or why there is none.
pub fn report<'a>(instance: &'a Instance, answer: &'a Outcome) -> Report<'a> {
    let report = Report::new("Production plan");
    if let Outcome::Infeasible(obstacle) = answer {
        return report.note(reason(instance, obstacle));
    }
    let Some(plan) = answer.solution() else { return report };
    let mut report = report.fact("Cost", Cell::money(plan.cost()));
    if !answer.is_optimal() {
        report = report.fact("Bound", Cell::money(plan.bound()));
    }
    report = report.fact("Overtime hours", plan.overtime().iter().sum::<f64>());
    let products = instance.problem.products().iter().enumerate();
    let stock = Vec::from_iter(products.map(|(at, it)| it.stock(plan.production(at))));
    let production = by_product("Production", instance, |number, t| plan.production(number)[t]);
    report = report.table(production.placed(Place::First));
    if let Some(table) = shop::lots(instance, plan) {
        report = report.table(table.placed(Place::First));
    }
    if let Some((sentence, table)) = shop::waiting(instance, &stock) {
        report = report.note(sentence).table(table.placed(Place::First));
    }
    report = report.table(by_product("Stock", instance, |number, t| stock[number][t].max(0.0)));
    report = report.table(hours(instance, plan)).table(shop::costs(instance, plan));
    if !plan.splits().is_empty() {
        report = report.table(splits(instance, plan));
    }
    for machine in 0..instance.problem.machine_count().min(DRAWN) {
        let title = match instance.problem.machines() {
            [] | [_] => "Hours by period".to_owned(),
            names => format!("Hours by period: {}", names[machine]),
        };
        report = report.figure(title, move || picture(instance, plan, machine));
    }
    report
}

/// Why there is no plan, in a sentence.
pub fn reason(instance: &Instance, obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Hours(shortage) => {
            let (period, hours) = (&instance.periods[shortage.period], Cell::from(shortage.hours));
            let machines = instance.problem.machines().iter().zip(shortage.prices.chunks(shortage.period + 1));
            let short = machines.filter(|it| it.1.iter().any(|&price| price > 0.0)).map(|it| it.0.clone());
            let place = match instance.problem.machine_count() {
                1 => String::new(),
                _ => format!(", on {}", list(Vec::from_iter(short).into_iter())),
            };
            format!("The demand up to period {period} needs at least {hours} more hours than there are{place}.")
        }
        _ => "The hours would do if set-ups could be shared out, but no choice of whole set-ups fits.".to_owned(),
    }
}

/// A number without the digits that would only widen its column.
fn short(value: f64) -> Cell {
    if value.abs() < 1.0 {
        format!("{value:.3e}").parse().unwrap_or(value)
    } else {
        (value * 1e4).round() / 1e4
    }
    .into()
}

fn by_period(title: &str, first: &[&str], instance: &Instance) -> Table {
    let headings = first.iter().copied().chain(instance.periods.iter().map(String::as_str));
    Table { keys: first.len(), ..Table::new(title, headings) }
}

fn by_product(title: &str, instance: &Instance, quantity: impl Fn(usize, usize) -> f64) -> Table {
    let (products, mut table) =
        (instance.problem.products(), by_period(title, &["Product"], instance));
    for (number, product) in products.iter().enumerate() {
        let quantities = (0..instance.periods.len()).map(|t| short(quantity(number, t)));
        table.push([Cell::from(&product.name)].into_iter().chain(quantities));
    }
    if products.len() <= SHOWN { table.whole() } else { table }
}

fn hours(instance: &Instance, plan: &Plan) -> Table {
    let (problem, periods) = (&instance.problem, &instance.periods);
    let keys = if problem.machine_count() > 1 { &["Machine", "Period"][..] } else { &["Period"] };
    let headings = keys.iter().copied().chain(["Load", "Regular", "Overtime", "Price of an hour"]);
    let mut table = Table { keys: keys.len(), ..Table::new("Hours", headings).whole() };
    for row in 0..plan.load().len() {
        let machine = problem.machines().get(row / periods.len()).filter(|_| keys.len() > 1);
        let names = machine.into_iter().chain([&periods[row % periods.len()]]).map(Cell::from);
        let hours =
            [plan.load(), problem.regular_hours(), plan.overtime()].map(|all| short(all[row]));
        let price = short(plan.prices()[row]).number().map(Cell::money);
        table.push(names.chain(hours).chain([price.into()]));
    }
    table
}

fn splits(instance: &Instance, plan: &Plan) -> Table {
    let mut table = by_period("Split products", &["Product", "Weight"], instance).whole();
    for split in plan.splits() {
        for (weight, lots) in &split.schedules {
            let first = [
                Cell::from(&instance.problem.products()[split.product].name),
                Cell::percent(*weight),
            ];
            table.push(first.into_iter().chain(lots.iter().map(|&lot| short(lot))));
        }
    }
    table
}

fn picture(instance: &Instance, plan: &Plan, machine: usize) -> Markup {
    let periods = instance.periods.len();
    let [regular, load, overtime] =
        [instance.problem.regular_hours(), plan.load(), plan.overtime()]
            .map(|all| &all[machine * periods..][..periods]);
    let (_, top) = svg::span(load.iter().chain(regular).copied());
    let chart =
        Chart::new(Axis::categories("Period", &instance.periods), Axis::numbers("Hours", 0.0, top));
    let bar = |t: usize, from: f64, to: f64, colour: &str| {
        let (left, right) = (chart.x(t as f64 + 0.15), chart.x(t as f64 + 0.85));
        html! {
            rect x=(px(left)) y=(px(chart.y(to))) width=(px(right - left)) height=(px(chart.y(from) - chart.y(to))) fill=(colour) {
                title { (instance.periods[t]) ": " (short(to - from)) " hours" }
            }
        }
    };
    let levels =
        regular.iter().chain(regular.last()).zip(0..).map(|(&hours, t)| (f64::from(t), hours));
    let plot = html! {
        @for (t, (&load, &overtime)) in load.iter().zip(overtime).enumerate() {
            (bar(t, 0.0, load - overtime, MAIN))
            @if overtime > 0.0 { (bar(t, load - overtime, load, ALERT)) }
        }
        (chart.steps(&Vec::from_iter(levels), INK))
    };
    html! {
        (svg::legend([(MAIN, "Regular work"), (ALERT, "Overtime"), (INK, "Regular hours")]))
        (chart.draw("The hours worked in each period, against the regular hours", plot))
    }
}
