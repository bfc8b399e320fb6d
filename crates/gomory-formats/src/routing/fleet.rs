//! The vehicles of a table or of settings, and their speed.

use gomory_routing::Fleet;

use super::Rules;
use super::draft::Kind;
use super::fields::*;
use super::time::{self, Times};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Names, Row, Table, mentions, words};
use crate::units::{self, Converter, Dimension, Measure, Per, Quantity, Unit, non_negative};
use crate::{Decimal, ReadError, decimal};

/// The most kinds of vehicle.
const MOST_KINDS: usize = 1000;

/// The table of vehicles, if there is one.
pub(super) fn table<'a>(book: &'a Book<'_>) -> Result<Option<Table<'a>>, ReadError> {
    match (book.find(&VEHICLES), book.find(&DRIVERS)) {
        (Some(_), Some(second)) => {
            Err(second.error("this header begins a second table of vehicles: join the two"))
        }
        (Some(_), None) => book.table(&VEHICLES).map(Some),
        (None, Some(_)) => book.table(&DRIVERS).map(Some),
        (None, None) => Ok(None),
    }
}

/// The kinds of vehicle. What a row does not say, a setting may.
pub(super) fn kinds<'a>(
    book: &'a Book<'_>,
    rules: &Rules,
    units: &mut Converter<'a>,
    times: &mut Times<'a>,
) -> Result<Vec<Kind>, ReadError> {
    let mut kinds = match table(book)? {
        None => vec![kind(book, None, units, times)?],
        Some(table) => {
            table.refuse_any(VEHICLE_MATTERS)?;
            table.refuse_varying(VEHICLE_WORDS)?;
            if rules.capacity.is_none() && book.setting(&CAPACITY)?.is_none() {
                let mut cells = table.rows().filter_map(|row| row.column(&CAPACITY));
                if let Some(cell) = cells.find(|cell| cell.is_empty()) {
                    return Err(
                        cell.error("the capacity is missing: give a number, or `unlimited`")
                    );
                }
            }
            if table.rows().len() > MOST_KINDS {
                return Err(table.error(format!(
                    "there are more than {MOST_KINDS} rows of vehicles: give alike ones a `count`"
                )));
            }
            // With no counts, each row is one vehicle, unless the rows are called types.
            let heading = table.heading(&VEHICLE).map_or(Vec::new(), |cell| words(cell.text()));
            let is_type = heading.iter().any(|word| {
                word.ends_with("type") || word.ends_with("typ") || word == "kind" || word == "tipo"
            });
            let default = (!table.has(&COUNT) && table.has(&VEHICLE) && !is_type).then_some(1);
            if !table.has(&COUNT) {
                let plate = table.other_columns().find(|it| mentions(it.text(), PLATES));
                if let Some(plate) = plate.filter(|_| default.is_none()) {
                    return Err(plate.error(format!(
                        "with `{}`, a row may be one vehicle or any number: add a column `count`",
                        shorten(plate.text())
                    )));
                }
                let count = if default.is_some() {
                    "each row is one vehicle"
                } else {
                    "any number of each kind"
                };
                book.say("Counts", format!("{count}, as there is no column `count`"));
            }
            let (mut names, mut kinds) = (Names::new("vehicle"), Vec::new());
            for row in table.rows() {
                let name = row
                    .column(&VEHICLE)
                    .map(|cell| names.define(cell).map(|_| cell.text().to_owned()));
                let name =
                    name.transpose()?.unwrap_or_else(|| format!("Vehicle {}", kinds.len() + 1));
                let count =
                    row.filled(&COUNT).filter(|cell| !cell.is_endless()).map(count).transpose()?;
                kinds.push(Kind {
                    name: Some(name),
                    count: count.or(default),
                    ..kind(book, Some(row), units, times)?
                });
            }
            kinds
        }
    };
    let shift = rules.shift.as_deref().map(|text| {
        let (seconds, has_unit) = time::of_flag(text)?;
        times.is_real |= has_unit;
        (has_unit || !times.is_real || !time::is_hours(seconds)).then_some(seconds)
    });
    if shift == Some(None) {
        return Err(book
            .table(&STOPS)?
            .error("`--shift` must be a time such as 8:00, 7.5h or 450min"));
    }
    for kind in &mut kinds {
        (kind.capacity, kind.shift) =
            (rules.capacity.or(kind.capacity), shift.flatten().or(kind.shift));
    }
    Ok(kinds)
}

fn count(cell: Cell<'_>) -> Result<usize, ReadError> {
    if cell.is_blank() { Ok(0) } else { Ok(usize::try_from(cell.whole()?).unwrap_or(usize::MAX)) }
}

/// The limit on the routes that a setting gives.
pub(super) fn limit(book: &Book<'_>) -> Result<Fleet, ReadError> {
    let cell = book.setting(&FLEET)?.filter(|cell| !cell.is_endless());
    Ok(cell.map(count).transpose()?.map_or(Fleet::Free, Fleet::AtMost))
}

fn kind<'a>(
    book: &'a Book<'_>,
    row: Option<Row<'a>>,
    units: &mut Converter<'a>,
    times: &mut Times<'a>,
) -> Result<Kind, ReadError> {
    let cell = |field: &Field| -> Result<Option<Cell<'a>>, ReadError> {
        let own = row.and_then(|row| row.filled(field));
        let cell = if own.is_some() { own } else { book.setting(field)? };
        Ok(cell.filter(|cell| !cell.is_endless()))
    };
    let mut amount = |quantity: Quantity| {
        let read = |cell: Cell<'a>| match cell.is_blank() && quantity.1 == units::Kind::Money {
            true => Ok(Decimal::ZERO),
            false => non_negative(cell, units.exact(cell, "", quantity)?),
        };
        cell(quantity.0)?.map(read).transpose()
    };
    let capacity = amount(Quantity(&CAPACITY, units::Kind::Goods, &[]))?;
    let fixed_cost = amount(Quantity(&FIXED, units::Kind::Money, &[Per::Period]))?;
    let rate = amount(Quantity(&RATE, units::Kind::Money, &[Per::Length]))?;
    if let Some(empty) = row.and_then(|row| row.column(&RATE)).filter(|_| rate.is_none()) {
        empty.name()?;
    }
    let shift = cell(&SHIFT)?
        .filter(|cell| !cell.is_blank())
        .map(|cell| times.long(cell, cell.text()))
        .transpose()?;
    let usual = [book.setting(&READY)?, book.setting(&DUE)?];
    let hours = match row {
        Some(row) => times.hours_or(row, usual)?,
        None => times.window(usual.map(|cell| cell.map(|cell| (cell, cell.text()))))?,
    };
    Ok(Kind { capacity, fixed_cost, rate, shift, hours, ..Kind::default() })
}

/// The distance driven in an hour, with its unit if that is stated. All vehicles have one speed.
pub(super) fn speed(book: &Book<'_>) -> Result<Option<(f64, Option<Unit>)>, ReadError> {
    let rows = table(book)?.into_iter().flat_map(Table::rows);
    let mut found = None;
    for cell in book.setting(&SPEED)?.into_iter().chain(rows.filter_map(|row| row.filled(&SPEED))) {
        let (number, suffix) = time::split(cell.name()?);
        let [heading, below] = cell.captions();
        let stated = format!("{heading} {below} {suffix}").to_ascii_lowercase();
        let measure =
            if suffix.is_empty() { Measure::stated(cell) } else { Measure::of_unit(suffix) };
        let (unit, hours) = match measure.per(Dimension::Time) {
            _ if stated.contains("mph") => (Unit::named("mi"), Some(Decimal::ONE)),
            _ if ["kph", "kmh", "km/h"].iter().any(|it| stated.contains(it)) => {
                (Some(Unit::KM), Some(Decimal::ONE))
            }
            Some((count, time)) => (measure.unit, time.convert(count, Unit::HOUR)),
            None => (None, (!measure.is_stated()).then_some(Decimal::ONE)),
        };
        let value = decimal::to_f64(cell.decimal_in(number)?);
        let is_speed = value > 0.0 && unit.is_none_or(|unit| unit.dimension() == Dimension::Length);
        let hours = hours
            .filter(|_| is_speed)
            .ok_or_else(|| cell.expected("a number above 0 in km/h, mph or m/s"))?;
        let speed = (value / decimal::to_f64(hours), unit);
        if found.replace(speed).is_some_and(|earlier| earlier != speed) {
            return Err(
                cell.error("vehicles of different speeds are not supported: give all the slowest")
            );
        }
    }
    Ok(found)
}
