//! The phrases of a cutting plan, in its order's units and words.

use gomory_cutstock::{Layout, Stock};
use gomory_formats::cutstock::{Details, Order};

use crate::Cell;

/// `name` with the order's unit, if it has one.
pub(crate) fn heading(order: &Order, name: &str) -> String {
    order.unit().map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
}

/// `Bars`, or what else the stock is called, as a heading.
pub(super) fn stock_heading(order: &Order) -> String {
    let (first, rest) = order.stock_name().many().split_at(1);
    first.to_uppercase() + rest
}

/// A length with its unit.
pub(crate) fn measured(order: &Order, units: u64) -> String {
    let length = order.show(units);
    order.unit().map_or(length.clone(), |unit| format!("{length} {unit}"))
}

/// `3 bars`.
pub(super) fn amount(order: &Order, count: f64) -> String {
    let name = order.stock_name();
    format!("{} {}", Cell::from(count), if count == 1.0 { name.one() } else { name.many() })
}

/// `3 bars of 6000 mm`, or `1 offcut of 2400 mm`.
pub(super) fn counted(order: &Order, count: f64, stock: &Stock) -> String {
    let amount = match stock.is_offcut {
        true => format!("{} offcut{}", Cell::from(count), if count == 1.0 { "" } else { "s" }),
        false => amount(order, count),
    };
    format!("{amount} of {}", measured(order, stock.length))
}

/// What tells a layout's stock from others of its length, to follow [`counted`].
pub(super) fn origin(order: &Order, layout: &Layout) -> String {
    let label = order.problem().stocks[layout.stock].label.clone().unwrap_or_default();
    let parts = [label, details(of_stock(order, layout.stock))];
    parts.iter().filter(|part| !part.is_empty()).flat_map(|part| [" · ", part]).collect()
}

/// Carried cells after their headings: `Job: J1 · Angle: 45`.
pub(crate) fn details<'a>(cells: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let filled = cells.filter(|(_, text)| !text.is_empty());
    filled.map(|(heading, text)| format!("{heading}: {text}")).collect::<Vec<_>>().join(" · ")
}

/// The kerf and the trim that the positions allow for, also if there is none.
pub(super) fn losses(order: &Order) -> String {
    let problem = order.problem();
    let kerf = match problem.kerf {
        0 => "No kerf".to_owned(),
        kerf => format!("Kerf {}", measured(order, kerf)),
    };
    match problem.trim {
        (0, 0) => format!("{kerf}, no trim."),
        (start, end) if start == end => {
            format!("{kerf}, trim {} at each end.", measured(order, end))
        }
        (start, end) => {
            let [start, end] = [start, end].map(|trim| measured(order, trim));
            format!("{kerf}, trim {start} at the start and {end} at the end.")
        }
    }
}

/// The cells that are carried with a piece, each after its heading.
pub(crate) fn of_piece(order: &Order, piece: usize) -> impl Iterator<Item = (&str, &str)> {
    cells(order.piece_details(), piece)
}

/// The same for a stock.
pub(crate) fn of_stock(order: &Order, stock: usize) -> impl Iterator<Item = (&str, &str)> {
    cells(order.stock_details(), stock)
}

fn cells(details: &Details, index: usize) -> impl Iterator<Item = (&str, &str)> {
    details
        .headings()
        .iter()
        .zip(details.of(index))
        .map(|(heading, text)| (&heading[..], &text[..]))
}
