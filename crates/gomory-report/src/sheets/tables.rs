//! The tables of a plan for sheets.

use std::collections::BTreeMap;

use gomory_formats::Decimal;
use gomory_formats::decimal::to_f64;
use gomory_formats::sheets::{Objective, Order};
use gomory_sheets::{Direction, Plan, Trim};

use super::{Laid, banding, counted, label, laid, steps};
use crate::cutstock::words::{self, heading};
use crate::cutstock::{carrying, length, table};
use crate::text::list;
use crate::{Cell, Report, Table};

/// How many are taken of each offcut, or of each other sheet, by material.
fn totals<'a>(all: &[Laid<'a>], offcuts: bool) -> BTreeMap<(Option<&'a String>, usize), u64> {
    let mut totals = BTreeMap::new();
    for it in all.iter().filter(|it| it.sheet().is_offcut == offcuts) {
        *totals.entry((it.batch.material.as_ref(), it.stock())).or_default() += it.layout.count;
    }
    totals
}

/// What to buy, with each kind if they are few.
pub(super) fn action(order: &Order, all: &[Laid<'_>]) -> String {
    const NAMED: usize = 3;
    let bought = totals(all, false);
    let kind = |(&(material, at), &count): (&(Option<&String>, usize), &u64)| {
        counted(order, count, &order.sheets()[at])
            + &material.map_or(String::new(), |it| format!(" in {it}"))
    };
    match bought.len() {
        0 if all.is_empty() => "There is nothing to cut.".to_owned(),
        0 => "Buy nothing: the offcuts on hand are enough.".to_owned(),
        1..=NAMED => format!("Buy {}.", bought.iter().map(kind).collect::<Vec<_>>().join("; ")),
        kinds => format!("Buy {} sheets, of {kinds} kinds.", bought.values().sum::<u64>()),
    }
}

pub(super) fn layouts(order: &Order, all: &[Laid<'_>]) -> Table {
    let row = |&it: &Laid<'_>| {
        let parts = it.parts().into_iter().map(|(index, count)| {
            let label = label(order, index).map_or(String::new(), |label| format!("{label} "));
            format!("{count} x {label}({})", order.show(order.panels()[index].cut))
        });
        let (sheet, (area, waste)) = (it.sheet(), it.areas());
        let kind = if sheet.is_offcut { " offcut" } else { "" };
        [
            it.number.into(),
            it.layout.count.into(),
            it.batch.material.as_ref().into(),
            (order.show((sheet.length, sheet.width)) + kind).into(),
            Cell::percent(waste / area),
            list(parts).into(),
        ]
    };
    let headings =
        ["Layout", "Sheets", "Material", &heading(order.list(), "Sheet"), "Waste", "Parts"];
    table("Layouts", headings, all.iter().map(row).collect())
}

/// The offcuts to use, or the sheets to buy.
pub(super) fn taken(order: &Order, all: &[Laid<'_>], offcuts: bool) -> Table {
    let (list, totals) = (order.list(), totals(all, offcuts));
    let row = |(&(material, at), &count): (&(Option<&String>, usize), &u64)| {
        let (sheet, is_priced) =
            (&order.sheets()[at], order.objective() == Objective::Cost && !offcuts);
        let price = is_priced.then(|| to_f64(list.price(sheet.price)));
        [
            material.into(),
            length(list, sheet.length),
            length(list, sheet.width),
            list.problem().stocks[at].label.as_ref().into(),
            count.into(),
            price.map(Cell::money).into(),
            price.map(|price| Cell::money(count as f64 * price)).into(),
        ]
    };
    let (title, count) =
        if offcuts { ("Offcuts to use", "Quantity") } else { ("To buy", "Sheets") };
    let headings = [
        "Material",
        &heading(list, "Length"),
        &heading(list, "Width"),
        "Label",
        count,
        "Price",
        "Cost",
    ];
    let carried = totals.keys().map(|key| words::of_stock(list, key.1).collect()).collect();
    carrying(table(title, headings, totals.iter().map(row).collect()), carried)
}

/// The edges and the length of each kind of banding, the overlength included.
pub(super) fn bands(order: &Order) -> Table {
    let (list, mut kinds) = (order.list(), BTreeMap::<_, (u64, Decimal)>::new());
    for (panel, line) in
        order.panels().iter().zip(&list.problem().pieces).filter(|it| it.1.quantity > 0)
    {
        let (length, width) = panel.finished;
        for (band, side) in panel.bands.iter().zip([width, width, length, length]) {
            let Some(band) = band else { continue };
            // Banding with no name of its own matches the part.
            let is_named =
                band.contains(char::is_alphabetic) && !band.starts_with(char::is_numeric);
            let sums =
                kinds.entry((band, line.material.as_ref().filter(|_| !is_named))).or_default();
            let one = list.length(side.saturating_add(order.band_overlength()));
            *sums = (
                sums.0.saturating_add(line.quantity),
                sums.1.saturating_add(one.saturating_mul(line.quantity.into())),
            );
        }
    }
    let (name, units) = match list.unit() {
        Some("mm") => ("Length (m)".to_owned(), 1000),
        Some("cm") => ("Length (m)".to_owned(), 100),
        Some("in") => ("Length (ft)".to_owned(), 12),
        _ => (heading(list, "Length"), 1),
    };
    let row = |((band, material), (edges, sum)): ((&String, Option<&String>), (u64, Decimal))| {
        let hundredths = sum.saturating_mul(Decimal::ONE_HUNDRED) / Decimal::from(units);
        let band = Some(band).filter(|band| !band.is_empty());
        [
            band.into(),
            material.into(),
            edges.into(),
            (hundredths.ceil() / Decimal::ONE_HUNDRED).into(),
        ]
    };
    table("Edge banding", ["Band", "For", "Edges", &name], kinds.into_iter().map(row).collect())
}

pub(super) fn kept(order: &Order, all: &[Laid<'_>]) -> Table {
    let list = order.list();
    let rows = all.iter().flat_map(|&it| {
        it.kept().map(move |rect| {
            let [length, width] = [rect.length, rect.width].map(|side| length(list, side));
            [
                it.batch.material.as_ref().into(),
                length,
                width,
                it.layout.count.into(),
                it.number.into(),
            ]
        })
    });
    let headings =
        ["Material", &heading(list, "Length"), &heading(list, "Width"), "Quantity", "Layout"];
    table("New offcuts", headings, rows.collect())
}

/// Every piece of every layout, with its place and its sides as it lies.
pub(super) fn pieces(order: &Order, all: &[Laid<'_>]) -> Table {
    let (list, mut rows, mut carried) = (order.list(), Vec::new(), Vec::new());
    for &it in all {
        for piece in &it.layout.pieces {
            let (index, rect, sheet) = (it.index(piece), piece.rect, it.sheet());
            let size = |units| Cell::from(list.length(units));
            rows.push([
                it.number.into(),
                it.layout.count.into(),
                it.batch.material.as_ref().into(),
                size(sheet.length),
                size(sheet.width),
                (index + 1).into(),
                label(order, index).into(),
                size(rect.x),
                size(rect.y),
                size(rect.length),
                size(rect.width),
                if it.is_turned(piece) { "yes" } else { "no" }.into(),
                Some(banding(it.panel(piece))).filter(|text| !text.is_empty()).into(),
            ]);
            carried.push(words::of_piece(list, index).collect());
        }
    }
    let [length, width] = ["Length", "Width"].map(|name| heading(list, name));
    #[rustfmt::skip]
    let headings = [
        "Layout", "Sheets", "Material", "Sheet length", "Sheet width", "Part", "Label", "X", "Y", &length,
        &width, "Turned", "Banding",
    ];
    carrying(table("Pieces", headings, rows), carried)
}

/// Every cut in the order of sawing.
pub(super) fn cuts(order: &Order, all: &[Laid<'_>]) -> Table {
    let (list, mut rows) = (order.list(), Vec::new());
    for &it in all {
        let steps = steps::of(it.layout);
        for (number, step) in (1_usize..).zip(&steps.all) {
            rows.extend(step.iter().map(|&at| it.layout.cuts[at]).map(|cut| {
                [
                    it.number.into(),
                    number.into(),
                    order.show((cut.rect.length, cut.rect.width)).into(),
                    if cut.direction == Direction::Along { "rip" } else { "crosscut" }.into(),
                    length(list, cut.offset()),
                    length(list, cut.length()),
                    steps.fate(it, cut.sides[0]).into(),
                ]
            }));
        }
    }
    let headings = ["Layout", "Step", "Board", "Cut", &heading(list, "Fence"), "Run", "Gives"];
    table("Cuts", headings, rows)
}

/// The stock on hand once `plans` are cut, as a table that the next job can read.
pub fn stock_after(order: &Order, plans: &[Plan]) -> Report<'static> {
    let (list, all) = (order.list(), laid(order, plans));
    let (mut sheets, mut new) = (order.sheets().to_vec(), BTreeMap::<_, u64>::new());
    for it in all {
        let left = &mut sheets[it.stock()].quantity;
        *left = left.map(|left| left.saturating_sub(it.layout.count));
        for rect in it.kept() {
            let grain = order.grain_of(it.stock());
            *new.entry((it.batch.material.as_ref(), rect.length, rect.width, grain))
                .or_default() += it.layout.count;
        }
    }
    let size = |units| Cell::from(list.length(units));
    let row = |sides: (u64, u64), cells: [Cell; 5], is_offcut: bool, trim: Option<Trim>| {
        let ([quantity, price, material, label, grain], [length, width]) =
            (cells, [sides.0, sides.1].map(size));
        let trims = trim.map(|it| [it.left, it.right, it.bottom, it.top].map(size));
        let [left, right, bottom, top] = trims.unwrap_or_default();
        let offcut = if is_offcut { "yes" } else { "no" }.into();
        [length, width, quantity, price, material, label, grain, offcut, left, right, bottom, top]
    };
    let (mut rows, mut carried) = (Vec::new(), Vec::new());
    for (at, sheet) in
        sheets.iter().enumerate().filter(|(_, it)| !it.is_offcut || it.quantity != Some(0))
    {
        let stock = &list.problem().stocks[at];
        let cells = [
            sheet.quantity.into(),
            order.price_of(at).into(),
            stock.material.as_ref().into(),
            stock.label.as_ref().into(),
            order.grain_of(at).into(),
        ];
        let usual = if sheet.is_offcut { Trim::default() } else { order.rules().trim };
        rows.push(row(
            (sheet.length, sheet.width),
            cells,
            sheet.is_offcut,
            sheet.trim.filter(|&it| it != usual),
        ));
        carried.push(words::of_stock(list, at).collect());
    }
    for ((material, length, width, grain), count) in new {
        let cells = [count.into(), Cell::default(), material.into(), Cell::default(), grain.into()];
        rows.push(row((length, width), cells, true, None));
    }
    let [length, width, left, right, bottom, top] =
        ["Length", "Width", "Left trim", "Right trim", "Bottom trim", "Top trim"]
            .map(|it| heading(list, it));
    let headings = [
        &length, &width, "Quantity", "Price", "Material", "Label", "Grain", "Offcut", &left,
        &right, &bottom, &top,
    ];
    Report::new("Stock").table(carrying(table("Stock", headings, rows), carried))
}
