//! A cutting plan: what to cut, what to buy, and what is left over.

mod picture;
mod shortage;

use gomory_cutstock::{Layout, Outcome, Plan, Stock};
use gomory_formats::cutstock::{Objective, Order};

use crate::{Cell, Report, Table};

/// The list of single cuts holds no more rows than a worksheet does.
const MOST_CUTS: u64 = 1_000_000;

/// The plan, or why there is none.
pub fn report<'a>(order: &'a Order, outcome: &'a Outcome) -> Report<'a> {
    let report = Report::new("Cutting plan");
    match (outcome.solution(), outcome) {
        (Some(plan), _) => of_plan(report, order, plan),
        (_, Outcome::Infeasible(shortage)) => shortage::explain(report, order, shortage),
        _ => report,
    }
}

/// The stock on hand once `plan` is cut, as a table that the next job can read.
pub fn stock_after(order: &Order, plan: &Plan) -> Report<'static> {
    let length = heading(order, "Length");
    let mut table =
        Table::new("Stock", [length.as_str(), "Quantity", "Price", "Material", "Label", "Offcut"]);
    for stock in plan.stock_after(order.problem()) {
        let is_priced = order.objective() == Objective::Cost && !stock.is_offcut;
        table.push([
            order.length(stock.length).into(),
            stock.quantity.into(),
            is_priced.then(|| order.price(stock.price)).into(),
            stock.material.into(),
            stock.label.into(),
            if stock.is_offcut { "yes" } else { "no" }.into(),
        ]);
    }
    Report::new("Stock").table(table.whole())
}

fn of_plan<'a>(mut report: Report<'a>, order: &'a Order, plan: &'a Plan) -> Report<'a> {
    let (problem, (length_scale, price_scale)) = (order.problem(), order.scales());
    let stock_of = |layout: &Layout| &problem.stocks[layout.stock];
    let offcuts = plan
        .layouts()
        .iter()
        .filter(|layout| stock_of(layout).is_offcut)
        .fold(0.0, |sum, layout| sum + layout.count);
    let used: f64 =
        plan.layouts().iter().map(|layout| layout.count * stock_of(layout).length as f64).sum();
    report = match order.objective() {
        Objective::Cost => report.fact("Cost", plan.cost() / price_scale),
        Objective::Length => report.fact(heading(order, "Stock length"), plan.cost() / price_scale),
        _ => report.fact("Rolls", plan.cost()),
    };
    report = report.fact("Lower bound", plan.bound() / price_scale);
    if order.objective() != Objective::Rolls {
        report = report.fact("Rolls", plan.rolls() - offcuts);
    }
    if offcuts > 0.0 {
        report = report.fact("Offcuts used", offcuts);
    }
    report = report
        .fact("Patterns", plan.pattern_count())
        .fact(heading(order, "Waste"), plan.waste() / length_scale)
        .fact("Waste share", Cell::percent(plan.waste() / used.max(1.0)))
        .figure("Cutting diagrams", move || picture::draw(order, plan));
    let tables = [
        Some(layouts(order, plan)),
        Some(purchases(order, plan)),
        kept(order, plan),
        overruns(order, plan),
        cuts(order, plan),
    ];
    tables.into_iter().flatten().fold(report, Report::table)
}

/// `name` with the order's unit, if it has one.
fn heading(order: &Order, name: &str) -> String {
    order.unit().map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
}

/// A length: a number, unless the order writes it as a fraction.
fn length(order: &Order, units: u64) -> Cell {
    let text = order.show(units);
    if text.contains('/') { text.into() } else { order.length(units).into() }
}

fn material<'a>(order: &'a Order, layout: &Layout) -> Option<&'a String> {
    order.problem().pieces[layout.runs.first()?.piece].material.as_ref()
}

/// What a stock is called, apart from its length.
fn stock_name(stock: &Stock) -> Option<&str> {
    stock.label.as_deref().or(stock.is_offcut.then_some("offcut"))
}

/// A table of `rows`, without the columns that are empty throughout.
fn table<const N: usize>(title: &str, headings: [&str; N], rows: Vec<[Cell; N]>) -> Table {
    let is_used: [bool; N] = std::array::from_fn(|column| {
        rows.is_empty() || rows.iter().any(|row| row[column] != Cell::default())
    });
    let mut table = Table::new(
        title,
        headings.into_iter().zip(is_used).filter(|pair| pair.1).map(|pair| pair.0),
    );
    for row in rows {
        table.push(row.into_iter().zip(is_used).filter(|pair| pair.1).map(|pair| pair.0));
    }
    table.whole()
}

fn layouts(order: &Order, plan: &Plan) -> Table {
    let problem = order.problem();
    let row = |(at, layout): (usize, &Layout)| {
        let runs = layout.runs.iter().map(|run| {
            let piece = &problem.pieces[run.piece];
            let label = piece.label.as_ref().map_or(String::new(), |label| format!(" {label}"));
            format!("{} x {}{label}", run.count, order.show(piece.length))
        });
        let stock = &problem.stocks[layout.stock];
        [
            (at + 1).into(),
            layout.count.into(),
            material(order, layout).into(),
            length(order, stock.length),
            stock_name(stock).into(),
            length(order, layout.leftover),
            layout.keeps_offcut.then_some("keep").into(),
            runs.collect::<Vec<_>>().join(", ").into(),
        ]
    };
    let headings = [
        "Layout",
        "Rolls",
        "Material",
        &heading(order, "Stock"),
        "Stock label",
        "Leftover",
        "Offcut",
        "Pieces",
    ];
    table("Layouts", headings, plan.layouts().iter().enumerate().map(row).collect())
}

fn purchases(order: &Order, plan: &Plan) -> Table {
    let mut totals = std::collections::BTreeMap::new();
    for layout in
        plan.layouts().iter().filter(|layout| !order.problem().stocks[layout.stock].is_offcut)
    {
        *totals.entry((material(order, layout), layout.stock)).or_insert(0.0) += layout.count;
    }
    let is_priced = order.objective() == Objective::Cost;
    let row = |((material, at), rolls): ((Option<&String>, usize), f64)| {
        let stock = &order.problem().stocks[at];
        [
            material.into(),
            length(order, stock.length),
            stock_name(stock).into(),
            rolls.into(),
            is_priced.then(|| order.price(stock.price)).into(),
            is_priced.then(|| rolls * stock.price as f64 / order.scales().1).into(),
        ]
    };
    table(
        "To buy",
        ["Material", &heading(order, "Stock"), "Label", "Rolls", "Price", "Cost"],
        totals.into_iter().map(row).collect(),
    )
}

fn kept(order: &Order, plan: &Plan) -> Option<Table> {
    let keeping = plan.layouts().iter().enumerate().filter(|(_, layout)| layout.keeps_offcut);
    let row = |(at, layout): (usize, &Layout)| {
        [
            material(order, layout).into(),
            length(order, layout.leftover),
            layout.count.into(),
            (at + 1).into(),
        ]
    };
    let rows: Vec<_> = keeping.map(row).collect();
    (!rows.is_empty()).then(|| {
        table("New offcuts", ["Material", &heading(order, "Length"), "Quantity", "Layout"], rows)
    })
}

fn overruns(order: &Order, plan: &Plan) -> Option<Table> {
    let pieces = &order.problem().pieces;
    let mut made = vec![0.0; pieces.len()];
    for layout in plan.layouts() {
        layout.runs.iter().for_each(|run| made[run.piece] += layout.count * run.count as f64);
    }
    let over = pieces.iter().zip(made).filter(|(piece, made)| *made >= piece.quantity as f64 + 0.5);
    let rows: Vec<_> = over
        .map(|(piece, made)| {
            [
                length(order, piece.length),
                piece.label.as_ref().into(),
                piece.quantity.into(),
                made.into(),
            ]
        })
        .collect();
    (!rows.is_empty())
        .then(|| table("Overrun", [&heading(order, "Length"), "Label", "Ordered", "Cut"], rows))
}

/// Every piece of every layout with its position, unless there are too many to list.
fn cuts(order: &Order, plan: &Plan) -> Option<Table> {
    let problem = order.problem();
    let total = plan
        .layouts()
        .iter()
        .flat_map(|layout| &layout.runs)
        .fold(0_u64, |sum, run| sum.saturating_add(run.count));
    if total > MOST_CUTS {
        return None;
    }
    let mut rows = Vec::new();
    for (at, layout) in plan.layouts().iter().enumerate() {
        for run in &layout.runs {
            let piece = &problem.pieces[run.piece];
            for start in (0..run.count).map(|copy| run.start + copy * (piece.length + problem.kerf))
            {
                let [size, from, to] =
                    [piece.length, start, start + piece.length].map(|units| length(order, units));
                rows.push([
                    (at + 1).into(),
                    layout.count.into(),
                    piece.label.as_ref().into(),
                    size,
                    from,
                    to,
                ]);
            }
        }
    }
    Some(
        table(
            "Cuts",
            ["Layout", "Rolls", "Label", &heading(order, "Length"), "Start", "End"],
            rows,
        )
        .for_spreadsheets(),
    )
}
