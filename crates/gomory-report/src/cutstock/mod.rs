//! A cutting plan: what to cut, what to buy, and what is left over.

mod labels;
mod mill;
mod picture;
mod shortage;
pub(crate) mod words;

use std::collections::BTreeMap;

use gomory_cutstock::{Layout, Outcome, Plan, Stock};
use gomory_formats::cutstock::{Objective, Order};

#[cfg(feature = "sheets")]
pub(crate) use self::labels::page as label_page;
pub use self::labels::{MOST_LABELS, Paper, labels};
use self::words::{heading, stock_heading};
use crate::table::Place;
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
    // The offcuts that are used up have no row, and the new ones come last and carry nothing.
    let remains = |&(at, stock): &(usize, &Stock)| {
        !stock.is_offcut
            || stock.quantity.is_none_or(|quantity| quantity as f64 > plan.rolls_of(at))
    };
    let listed = order.problem().stocks.iter().enumerate().filter(remains);
    let carried = listed.map(|(at, _)| words::of_stock(order, at).collect()).collect();
    Report::new("Stock").table(carrying(table, carried).whole())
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
        Objective::Cost => report.fact("Cost", Cell::money(plan.cost() / price_scale)),
        Objective::Length if problem.change_cost > 0 => {
            report.fact(heading(order, "Cost in stock length"), plan.cost() / price_scale)
        }
        Objective::Length => report.fact(heading(order, "Stock length"), plan.cost() / price_scale),
        _ if problem.change_cost > 0 => {
            report.fact(format!("Cost in {}", order.stock_name().many()), plan.cost() / price_scale)
        }
        _ => report.fact(stock_heading(order), plan.cost()),
    };
    let bound = if order.objective() == Objective::Cost { Cell::money } else { Cell::from };
    report =
        report.action(action(order, plan)).fact("Lower bound", bound(plan.bound() / price_scale));
    if order.objective() != Objective::Rolls || problem.change_cost > 0 {
        report = report.fact(stock_heading(order), plan.rolls() - offcuts);
    }
    if offcuts > 0.0 {
        report = report.fact("Offcuts used", offcuts);
    }
    report = report
        .fact("Patterns", plan.pattern_count())
        .fact(heading(order, "Waste"), plan.waste() / length_scale)
        .fact("Waste share", Cell::percent(plan.waste() / used.max(1.0)));
    report = with_diagrams(mill::facts(report, order, plan), order, plan);
    report.csv = Some(Box::new(move || layouts(order, plan, "Rolls", false)));
    let tables = [
        Some(layouts(order, plan, &stock_heading(order), true).placed(Place::Nowhere)),
        Some(purchases(order, plan).placed(Place::First)),
        fetched(order, plan).map(|table| table.placed(Place::First)),
        kept(order, plan),
        mill::quantities(order, plan).or_else(|| overruns(order, plan)),
        cuts(order, plan),
    ];
    tables.into_iter().flatten().fold(report, Report::table)
}

/// What to buy, with each kind if they are few.
fn action(order: &Order, plan: &Plan) -> String {
    const NAMED: usize = 3;
    let bought = totals(order, plan, false);
    let kind = |(&(material, at), &count): (&(Option<&String>, usize), &f64)| {
        let material = material.map_or(String::new(), |material| format!(" in {material}"));
        words::counted(order, count, &order.problem().stocks[at]) + &material
    };
    match bought.len() {
        0 if plan.layouts().is_empty() => "There is nothing to cut.".to_owned(),
        0 => "Buy nothing: the offcuts on hand are enough.".to_owned(),
        1..=NAMED => format!("Buy {}.", bought.iter().map(kind).collect::<Vec<_>>().join("; ")),
        kinds => format!("Buy {}, of {kinds} kinds.", words::amount(order, bought.values().sum())),
    }
}

/// How much is taken of each offcut, or of each other stock, by material.
fn totals<'a>(
    order: &'a Order,
    plan: &Plan,
    offcuts: bool,
) -> BTreeMap<(Option<&'a String>, usize), f64> {
    let mut totals = BTreeMap::new();
    for layout in plan.layouts() {
        if order.problem().stocks[layout.stock].is_offcut == offcuts {
            *totals.entry((material(order, layout), layout.stock)).or_insert(0.0) += layout.count;
        }
    }
    totals
}

/// Adds a section of diagrams for each material.
fn with_diagrams<'a>(report: Report<'a>, order: &'a Order, plan: &'a Plan) -> Report<'a> {
    let numbered: Vec<_> = plan.layouts().iter().enumerate().collect();
    let groups = numbered.chunk_by(|one, next| material(order, one.1) == material(order, next.1));
    let is_alone = groups.clone().count() == 1;
    groups.fold(report, |report, layouts| {
        let unnamed = if is_alone { "Cutting diagrams" } else { "No material" };
        let title = material(order, layouts[0].1).map_or(unnamed, String::as_str);
        let layouts = layouts.to_vec();
        report.figure(title, move || picture::draw(order, &layouts))
    })
}

/// A length: a number, unless the order writes it as a fraction.
pub(crate) fn length(order: &Order, units: u64) -> Cell {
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
pub(crate) fn table<const N: usize>(
    title: &str,
    headings: [&str; N],
    rows: Vec<[Cell; N]>,
) -> Table {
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

/// A row for each layout, with its count under `counted`, and its pieces with `details` or without.
fn layouts(order: &Order, plan: &Plan, counted: &str, details: bool) -> Table {
    let problem = order.problem();
    let row = |(at, layout): (usize, &Layout)| {
        let runs = layout.runs.iter().map(|run| {
            let piece = &problem.pieces[run.piece];
            let label = piece.label.as_ref().map_or(String::new(), |label| format!(" {label}"));
            let carried = words::of_piece(order, run.piece).map(|(_, text)| text);
            let carried: Vec<_> = carried.filter(|text| details && !text.is_empty()).collect();
            let carried = if carried.is_empty() {
                String::new()
            } else {
                format!(" ({})", carried.join(" · "))
            };
            format!("{} x {}{label}{carried}", run.count, order.show(piece.length))
        });
        let stock = &problem.stocks[layout.stock];
        [
            (at + 1).into(),
            layout.count.into(),
            material(order, layout).into(),
            length(order, stock.length),
            stock_name(stock).into(),
            mill::trim(order, layout),
            length(order, layout.leftover),
            layout.keeps_offcut.then_some("keep").into(),
            runs.collect::<Vec<_>>().join(", ").into(),
        ]
    };
    let headings = [
        "Layout",
        counted,
        "Material",
        &heading(order, "Stock"),
        "Stock label",
        "Trim",
        "Leftover",
        "Offcut",
        "Pieces",
    ];
    table("Layouts", headings, plan.layouts().iter().enumerate().map(row).collect())
}

fn purchases(order: &Order, plan: &Plan) -> Table {
    let is_priced = order.objective() == Objective::Cost;
    let row = |((material, at), rolls): ((Option<&String>, usize), f64)| {
        let stock = &order.problem().stocks[at];
        let price = is_priced.then(|| stock.price as f64 / order.scales().1);
        [
            material.into(),
            length(order, stock.length),
            stock_name(stock).into(),
            rolls.into(),
            price.map(Cell::money).into(),
            price.map(|price| Cell::money(rolls * price)).into(),
        ]
    };
    let totals = totals(order, plan, false);
    let carried = totals.keys().map(|key| words::of_stock(order, key.1).collect()).collect();
    let headings =
        ["Material", &heading(order, "Stock"), "Label", &stock_heading(order), "Price", "Cost"];
    carrying(table("To buy", headings, totals.into_iter().map(row).collect()), carried)
}

fn fetched(order: &Order, plan: &Plan) -> Option<Table> {
    let row = |(&(material, at), &count): (&(Option<&String>, usize), &f64)| {
        let stock = &order.problem().stocks[at];
        [material.into(), length(order, stock.length), stock.label.as_ref().into(), count.into()]
    };
    let totals = Some(totals(order, plan, true)).filter(|totals| !totals.is_empty())?;
    let carried = totals.keys().map(|key| words::of_stock(order, key.1).collect()).collect();
    let headings = ["Material", &heading(order, "Length"), "Label", "Quantity"];
    Some(carrying(table("Offcuts to use", headings, totals.iter().map(row).collect()), carried))
}

/// Adds to each row its carried cells, with a column for each heading that has any.
pub(crate) fn carrying(mut table: Table, carried: Vec<Vec<(&str, &str)>>) -> Table {
    let own = table.headings.len();
    for (row, cells) in table.rows.iter_mut().zip(carried) {
        for (heading, text) in cells.into_iter().filter(|(_, text)| !text.is_empty()) {
            // Two columns may have one heading.
            let is_free = |&at: &usize| {
                table.headings[at] == heading && row.get(at).is_none_or(|it| *it == Cell::default())
            };
            let column = (own..table.headings.len()).find(is_free).unwrap_or_else(|| {
                table.headings.push(heading.to_owned());
                table.headings.len() - 1
            });
            row.resize(row.len().max(column + 1), Cell::default());
            row[column] = text.into();
        }
    }
    table.rows.iter_mut().for_each(|row| row.resize(table.headings.len(), Cell::default()));
    table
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
    let made = plan.pieces_cut(order.problem());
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
    let (mut rows, mut carried) = (Vec::new(), Vec::new());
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
                    piece.material.as_ref().into(),
                ]);
                carried.push(
                    words::of_piece(order, run.piece)
                        .chain(words::of_stock(order, layout.stock))
                        .collect(),
                );
            }
        }
    }
    let headings = [
        "Layout",
        &stock_heading(order),
        "Label",
        &heading(order, "Length"),
        "Start",
        "End",
        "Material",
    ];
    Some(carrying(table("Cuts", headings, rows), carried).for_spreadsheets())
}
