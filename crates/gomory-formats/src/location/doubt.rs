//! Columns of plants and customers that may set a rule, and are not read as one.

use rustc_hash::FxHashSet;

use super::fields::*;
use crate::ReadError;
use crate::error::shorten;
use crate::table::{Book, Cell, Table, flag, mentions, name_key, words};
use crate::units::{Dimension, Measure};

/// Refuses those that could change the plan, and notes those that more likely describe a row.
pub(super) fn check(
    book: &Book<'_>,
    sites: Table<'_>,
    markets: Table<'_>,
) -> Result<(), ReadError> {
    for (table, matters, are_plants) in
        [(sites, PLANT_MATTERS, true), (markets, CUSTOMER_MATTERS, false)]
    {
        for heading in table.other_columns() {
            let is_open = table.has_numbers(heading) && !table.has(&MAX_DISTANCE);
            match words(heading.text()).first().map(String::as_str) {
                Some("radius") if is_open && are_plants => {
                    return Err(table.refuse(heading, "may limit the distance", &MAX_DISTANCE));
                }
                // The size of a marker on a map, or days of stock.
                Some("radius" | "reichweite") if is_open => {
                    let read =
                        flag("column", &format!("{}={}", MAX_DISTANCE.name(), heading.text()));
                    book.note(
                        table,
                        format!("{read} makes `{}` limit the distance", shorten(heading.text())),
                    );
                }
                _ => table.refuse_if(heading, matters)?,
            }
        }
    }
    check_assignments(sites, markets)?;
    let least = sites.rows().filter_map(|row| row.filled(&MIN_THROUGHPUT));
    match least.chain(book.settings(&MIN_THROUGHPUT)).find(|&it| is_percent(it)) {
        Some(cell) => Err(cell.error(format!(
            "`{}` is a percentage: give the least throughput in units of demand, or give {} to pass it over",
            shorten(cell.captions()[0]),
            flag("ignore", cell.captions()[0])
        ))),
        None => Ok(()),
    }
}

fn is_percent(cell: Cell<'_>) -> bool {
    let is_stated =
        Measure::stated(cell).unit.is_some_and(|it| it.dimension() == Dimension::Percent);
    !cell.is_blank()
        && (is_stated || cell.text().ends_with('%') || cell.captions()[0].contains('%'))
}

/// Refuses a column such as `served by`, which names a plant for a customer.
fn check_assignments(sites: Table<'_>, markets: Table<'_>) -> Result<(), ReadError> {
    let ids = sites.other_columns().filter(|it| mentions(it.text(), "id no nr code number name"));
    let names = sites.heading(&PLANT).into_iter().chain(ids).flat_map(|it| sites.below(it));
    let names = FxHashSet::from_iter(names.map(|it| name_key(it.text())));
    let names_plant = |cell: Cell<'_>| {
        let mut texts = cell.text().split([',', ';', '/', '|']).chain([cell.text()]);
        texts.any(|it| names.contains(&name_key(it.trim())))
    };
    for heading in markets.other_columns() {
        let name = heading.text();
        if mentions(name, ASSIGNMENTS)
            && !mentions(name, RECORDS)
            && markets.below(heading).any(names_plant)
        {
            return Err(markets.error(format!(
                "the column `{}` ties customers to plants, and is not read: give {} to pass it over, \
                 and forbid their other routes with a `unit cost` of `-` if the tie must hold",
                shorten(name),
                flag("ignore", name)
            )));
        }
    }
    Ok(())
}
