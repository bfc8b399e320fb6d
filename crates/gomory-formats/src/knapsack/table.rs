//! A table of items, with the capacity in a row above it.

use rust_decimal::RoundingStrategy;

use super::{Entry, Listing};
use crate::decimal::{self, Scale};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Schema, Table, counted, flag, is_in, mentions, words};
use crate::units::{Converter, Dimension, Kind, Measure, Quantity, non_negative};
use crate::{Decimal, Input, ReadError};

#[rustfmt::skip]
const VALUE: Field = Field::required(&[
    "value", "profit", "benefit", "worth", "utility", "revenue", "return", "npv", "score", "price",
    "wert", "nutzen", "gewinn", "kapitalwert", "ertrag", "valeur", "benefice", "van", "gain",
    "valor", "beneficio", "vpn", "preis", "prix", "precio",
]);
#[rustfmt::skip]
const WEIGHT: Field = Field::required(&[
    "weight", "size", "mass", "volume", "cost", "length", "space", "investment", "capex", "effort", "story points",
    "gewicht", "volumen", "kosten", "investition", "aufwand", "poids", "cout", "investissement",
    "peso", "coste", "costo", "inversion",
]);
#[rustfmt::skip]
const COPIES: Field = Field::optional(&[
    "copies", "quantity", "qty", "count", "available", "stock", "limit", "max", "amount", "on hand",
    "anzahl", "menge", "stuckzahl", "bestand", "quantite", "qte", "cantidad",
]).counts();
#[rustfmt::skip]
const NAME: Field = Field::optional(&[
    "item", "name", "label", "id", "description", "product", "project", "article", "sku", "summary",
    "title", "projekt", "artikel", "bezeichnung", "projet", "objet", "nom", "proyecto", "articulo",
    "nombre",
]);
#[rustfmt::skip]
const CAPACITY: Field = Field::optional(&[
    "capacity", "budget", "max weight", "weight limit", "payload", "max volume", "total budget",
    "budget limit", "kapazitat", "nutzlast", "capacite", "charge utile", "capacidad", "presupuesto",
]);
const ITEMS: Schema = Schema::new(&["items"], &[&VALUE, &WEIGHT, &COPIES, &NAME]);

/// Unread columns with these words would rule on which items go together.
const MATTERS: &str =
    "mandatory must required committed min minimum pflicht obligatoire obligatorio";
const LINKED: &str =
    "depend requires prerequisite predecessor exclusive excludes conflict abhangig";

/// Cells that force an item in, under any heading.
const FORCING: &str = "must musthave musttake mustinclude mandatory compulsory forced muss pflicht \
    obligatoire obligatorio obligatoria";
/// Headings of a decision, and the further cells that force an item in or out under them.
const DECISIONS: (&str, &str) = (
    "take pack include select choose choice decision force rule status mitnehmen auswahl prendre incluir",
    "always required force never mustnot exclude excluded forbidden immer nie toujours jamais siempre nunca",
);

/// Kinds of capacity, each with the words of the column that uses it up.
const RESOURCES: [(&str, &str); 3] = [
    ("budget presupuesto", "cost invest capex spend kosten cout inversion"),
    ("volume", "volume"),
    ("weight payload nutzlast utile", "weight mass gewicht poids peso"),
];

/// `has_capacity` is whether the user has given one in place of the file's.
pub(super) fn read(inputs: &[Input], has_capacity: bool) -> Result<Listing, ReadError> {
    let book = Book::read(inputs, &[&ITEMS], &[&CAPACITY])?;
    let table = book.table(&ITEMS)?;
    table.refuse_any(MATTERS)?;
    table.refuse_varying(LINKED)?;
    check_forced(table)?;
    let (mut weights, mut values) = (Converter::new(&book), Converter::new(&book));
    let (mut entries, mut names, unit_column) = (Vec::new(), Vec::new(), table.unit_column());
    let rate = table.rows().next().and_then(|row| {
        let mut per = Measure::stated(row.cell(&VALUE)).per.into_iter();
        per.find(|per| {
            !matches!(
                per.1.dimension(),
                Dimension::Count | Dimension::Calendar | Dimension::Occasion
            )
        })
    });
    for row in table.rows() {
        let (cell, unit) = (row.cell(&WEIGHT), unit_column.map_or("", |it| row.at(it).text()));
        let weight =
            non_negative(cell, weights.exact(cell, unit, Quantity(&WEIGHT, Kind::Goods, &[]))?)?;
        let cell = row.cell(&VALUE);
        let mut value = match cell.is_blank() && !cell.is_empty() {
            true => Decimal::ZERO,
            false => values.exact(cell, "", Quantity(&VALUE, Kind::Goods, &[]))?,
        };
        if let Some((count, unit)) = rate {
            let whole = weights
                .goods_in(weight, unit)
                .and_then(|it| it.checked_mul(value)?.checked_div(count));
            value = whole.ok_or_else(|| {
                cell.error(format!(
                    "the value is per {}, which is not the unit of the weight",
                    unit.symbol()
                ))
            })?;
        }
        let copies = row.column(&COPIES).map_or(Ok(Some(1)), copies)?;
        entries.push(Entry { value, weight, copies, line: row.line() });
        names.push(row.cell(&NAME).text().to_owned());
    }
    let setting = book.setting(&CAPACITY)?;
    setting.map_or(Ok(()), |cell| check_resource(&book, table, cell))?;
    let capacity = setting
        .filter(|_| !has_capacity)
        .map(|cell| capacity(cell, &entries, &mut weights))
        .transpose()?;

    let losing = entries.iter().filter(|it| it.value < Decimal::ZERO).count();
    if losing > 0 {
        book.leave_out(format!("{} of negative value", counted(losing, "item")));
    }
    let total = weights.goods(decimal::to_f64(total_weight(&entries)));
    let room = capacity.map_or(String::new(), |it| {
        format!("; a capacity of {}", weights.goods(decimal::to_f64(it)))
    });
    book.say(
        "Totals",
        format!("{}, weighing {total} with one of each{room}", counted(entries.len(), "item")),
    );
    weights.finish()?;
    values.finish()?;
    book.check_wording()?;
    book.finish()?;
    Ok(Listing { capacity, entries, names })
}

/// Refuses an unread column whose cells force items in or out, as `must` does.
fn check_forced(table: Table<'_>) -> Result<(), ReadError> {
    for heading in table.other_columns() {
        let decides = mentions(heading.text(), DECISIONS.0);
        let forces = |cell: &Cell<'_>| {
            let word = words(cell.text()).concat();
            is_in(FORCING, &word) || (decides && is_in(DECISIONS.1, &word))
        };
        if let Some(cell) = table.below(heading).find(forces) {
            return Err(cell.error(format!(
                "the column `{}` says `{}`, but no item can be forced in or out: give {} to pass it over",
                shorten(heading.text()),
                shorten(cell.text()),
                flag("ignore", heading.text())
            )));
        }
    }
    Ok(())
}

/// The capacity in the unit of the weights.
fn capacity<'a>(
    cell: Cell<'a>,
    entries: &[Entry],
    weights: &mut Converter<'a>,
) -> Result<Decimal, ReadError> {
    if let Ok(bare) = cell.non_negative()
        && !Measure::stated(cell).is_stated()
    {
        if weights.is_scaled() && bare > total_weight(entries).saturating_mul(Decimal::TEN) {
            return Err(cell.error(format!(
                "`{}` states no unit, and is far above the sum of the weights, which are in thousands or millions: \
                 give `--capacity` in their unit",
                shorten(cell.captions()[0])
            )));
        }
        return Ok(bare);
    }
    let capacity =
        non_negative(cell, weights.exact(cell, "", Quantity(&CAPACITY, Kind::Goods, &[]))?)?;
    if cell.decimal() == Ok(capacity) {
        return Ok(capacity);
    }
    // No sum of weights has more places than they have, so nothing is lost.
    let places = Scale::of(entries.iter().map(|it| it.weight)).places();
    Ok(capacity.round_dp_with_strategy(places, RoundingStrategy::ToZero).normalize())
}

fn total_weight(entries: &[Entry]) -> Decimal {
    entries.iter().fold(Decimal::ZERO, |sum, it| sum.saturating_add(it.weight))
}

/// Refuses a capacity, such as a budget, that is for another column than the one read as the weight.
fn check_resource(book: &Book<'_>, table: Table<'_>, capacity: Cell<'_>) -> Result<(), ReadError> {
    let (name, own) = (capacity.captions()[0], table.heading(&WEIGHT).map_or("", Cell::text));
    let resource = RESOURCES.iter().find(|it| mentions(name, it.0) && !mentions(own, it.1));
    let rival = resource.and_then(|resource| {
        table.other_columns().find(|&it| mentions(it.text(), resource.1) && table.has_numbers(it))
    });
    match rival.filter(|_| !book.is_told(&WEIGHT)) {
        Some(heading) => Err(table.refuse(
            heading,
            format!("may be what `{}` limits, and not `{}`", shorten(name), shorten(own)),
            &WEIGHT,
        )),
        None => Ok(()),
    }
}

fn copies(cell: Cell<'_>) -> Result<Option<u64>, ReadError> {
    if cell.is_endless() { Ok(None) } else { cell.whole().map(Some) }
}
