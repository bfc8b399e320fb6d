//! Why an order cannot be cut.

use gomory_cutstock::{Piece, Shortage};
use gomory_formats::cutstock::Order;

use super::{heading, length, table};
use crate::Report;

pub(super) fn explain<'a>(
    mut report: Report<'a>,
    order: &Order,
    shortage: &Shortage,
) -> Report<'a> {
    let problem = order.problem();
    let size = heading(order, "Length");
    if shortage.by_rules {
        return super::mill::explain(report, order, shortage);
    }
    if !shortage.too_long.is_empty() {
        let row = |piece: &Piece| {
            let serving = problem.stocks.iter().filter(|stock| stock.serves(piece));
            let longest = serving.map(|stock| problem.usable_length(stock)).max();
            let longest = longest
                .map_or("no stock of this material".into(), |longest| length(order, longest));
            [
                piece.label.as_ref().into(),
                piece.material.as_ref().into(),
                length(order, piece.length),
                longest,
            ]
        };
        let rows = shortage.too_long.iter().map(|&piece| row(&problem.pieces[piece])).collect();
        let longest = if problem.trim == (0, 0) && problem.min_trim == 0 {
            "Longest stock"
        } else {
            "Longest stock after trim"
        };
        return report.table(table(
            "Pieces that fit no stock",
            ["Label", "Material", &size, longest],
            rows,
        ));
    }
    let row = |&(piece, count): &(usize, u64)| {
        let piece = &problem.pieces[piece];
        [
            piece.label.as_ref().into(),
            piece.material.as_ref().into(),
            length(order, piece.length),
            piece.quantity.into(),
            count.into(),
        ]
    };
    let headings = ["Label", "Material", &size, "Ordered", "Short"];
    report = report.table(table(
        "Pieces left when the stock runs out",
        headings,
        shortage.missing.iter().map(row).collect(),
    ));
    for &(stock, rolls) in &shortage.extra_stock {
        let stock = &problem.stocks[stock];
        let material =
            stock.material.as_ref().map_or(String::new(), |material| format!(" in {material}"));
        report = report.note(format!(
            "The stock is short by {rolls} of length {}{material}.",
            order.show(stock.length)
        ));
    }
    report
}
