//! Why an order cannot be cut from its sheets.

use gomory_formats::sheets::Order;
use gomory_sheets::{Part, Shortage};

use super::{TITLE, counted, label};
use crate::Report;
use crate::cutstock::table;
use crate::cutstock::words::heading;
use crate::text::list;

/// The report on `shortages`, each after the position of its batch in the order.
pub fn shortage(order: &Order, shortages: &[(usize, Shortage)]) -> Report<'static> {
    let (mut report, mut large, mut missing) = (Report::new(TITLE), Vec::new(), Vec::new());
    for (batch, shortage) in shortages.iter().map(|(at, it)| (&order.batches()[*at], it)) {
        let (problem, material) = (&batch.problem, batch.material.as_ref());
        let rooms = Vec::from_iter(problem.sheets.iter().map(|sheet| problem.usable(sheet)));
        let named = |at: usize| {
            let index = batch.parts[at];
            [
                (index + 1).into(),
                label(order, index).into(),
                material.into(),
                order.show(order.panels()[index].cut).into(),
            ]
        };
        for &at in &shortage.too_large {
            let ([number, label, material, size], Part { length, width, .. }) =
                (named(at), problem.parts[at]);
            let sheets = match rooms.is_empty() {
                true => "none of this material".to_owned(),
                false => list(rooms.iter().map(|room| order.show((room.length, room.width)))),
            };
            let fits_turned = rooms.iter().any(|room| width <= room.length && length <= room.width);
            let remedy = fits_turned.then_some("it would fit if it could turn");
            large.push([number, label, material, size, sheets.into(), remedy.into()]);
        }
        for &(at, count) in &shortage.missing {
            let [number, label, material, size] = named(at);
            missing.push([
                number,
                label,
                material,
                size,
                problem.parts[at].quantity.into(),
                count.into(),
            ]);
        }
        for &(sheet, count) in &shortage.extra_sheets {
            let material = material.map_or(String::new(), |material| format!(" in {material}"));
            let lacking = counted(order, count, &problem.sheets[sheet]);
            report = report.note(format!("The stock is short: add {lacking}{material}."));
        }
    }
    let size = heading(order.list(), "Size");
    let tables = [
        table(
            "Parts that fit no sheet",
            ["Part", "Label", "Material", &size, "Sheets after trim", "Remark"],
            large,
        ),
        table(
            "Parts left when the sheets run out",
            ["Part", "Label", "Material", &size, "Ordered", "Short"],
            missing,
        ),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).fold(report, Report::table)
}
