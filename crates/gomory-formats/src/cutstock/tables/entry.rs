//! One row as a part or as stock.

use super::super::draft::{Draft, Entry, Overrun};
use super::super::length::{Length, Unit};
use super::fields::{ALLOWANCE, IS_OFFCUT, KERF, LABEL, LENGTH, OVERRUN, QUANTITY};
use super::roles::{Roles, has_word};
use crate::table::{Book, Cell, Row, Table, flag, is_in, words};
use crate::units::{self, Dimension, Measure};
use crate::{Decimal, ReadError};

const UNLIMITED: &str = "unlimited inf ∞ unbegrenzt illimité ilimitado";

/// What a part has a number of.
const FEATURES: &str = "hole holes bolt bolts bend bends screw screws";

/// Words that show a table's headings to be French.
const FRENCH: &str = "longueur largeur laize lg repere libelle nom designation";

/// What may follow a count.
const PIECES: &str = "x × off no nr pc pcs ea st stk stück u ud uds";

pub(super) fn part(draft: &mut Draft, row: Row<'_>, roles: &Roles<'_>) -> Result<Entry, ReadError> {
    let mut piece = common(draft, row, roles)?;
    if row.cell(&LABEL).text().eq_ignore_ascii_case(KERF.name()) {
        return Err(row.error("a setting stands among the parts: move it above the header"));
    }
    if let Some(cell) = row.filled(&ALLOWANCE) {
        piece.length = piece
            .length
            .plus(Length::of(cell)?)
            .ok_or_else(|| cell.expected("a length that can be added"))?;
    }
    if super::mill::part(&mut piece, row, roles)? {
        return Ok(piece);
    }
    piece.quantity = row.column(&QUANTITY).map(count).transpose()?;
    if let Some(cell) = roles.multiplier.map(|it| row.at(it.column()).called("multiplier")) {
        let product = piece.quantity.unwrap_or(1).checked_mul(count(cell)?);
        piece.quantity = Some(product.ok_or_else(|| cell.expected("a smaller number"))?);
    }
    piece.overrun = row.filled(&OVERRUN).map(overrun).transpose()?;
    Ok(piece)
}

pub(super) fn stock(
    draft: &mut Draft,
    row: Row<'_>,
    roles: &Roles<'_>,
    are_offcuts: bool,
) -> Result<Entry, ReadError> {
    let mut stock = common(draft, row, roles)?;
    let is_limit = |cell: &Cell<'_>| !is_in(UNLIMITED, cell.text());
    stock.quantity = row.filled(&QUANTITY).filter(is_limit).map(count).transpose()?;
    stock.is_offcut = row.filled(&IS_OFFCUT).map_or(Ok(are_offcuts), Cell::flag)?;
    let cell = roles.price.map(|heading| row.at(heading.column()).called("price"));
    if let Some(cell) = cell.filter(|cell| !cell.is_empty()) {
        let (mut measure, heading) = (Measure::stated(cell), cell.captions()[0]);
        if let Some(unit) = roles.price_unit.map(|it| row.at(it.column())) {
            measure.per.extend(Measure::of_unit(&format!("per {}", unit.text())).per);
        }
        let is_by_metre = words(heading).iter().any(|word| word == "meterpreis");
        let by_metre =
            units::Unit::named("m").filter(|_| is_by_metre).map(|unit| (Decimal::ONE, unit));
        stock.price = Some(cell.non_negative()?.saturating_mul(measure.scale));
        stock.priced_per = measure.per(Dimension::Length).or(by_metre);
        if let Some(area) = measure.per(Dimension::Area).filter(|_| stock.panel.is_some()) {
            return Ok(Entry { priced_per: Some(area), ..stock });
        }
        let is_other = |per: &&(Decimal, units::Unit)| {
            per.1.dimension() != Dimension::Length && **per != (Decimal::ONE, units::Unit::PIECE)
        };
        // "Per metre linéaire" is written "ml", which is a volume too.
        match measure.per.iter().find(is_other).map(|per| per.1.symbol()) {
            None => {}
            Some("ml") => stock.priced_per = units::Unit::named("m").map(|it| (Decimal::ONE, it)),
            Some(unit) => {
                let pass = flag("ignore", heading);
                return Err(cell.error(format!(
                    "a price by the {unit} cannot be converted: give it for each piece or by length, or give {pass}"
                )));
            }
        }
    }
    Ok(stock)
}

fn common(draft: &mut Draft, row: Row<'_>, roles: &Roles<'_>) -> Result<Entry, ReadError> {
    let cell = row.cell(&LENGTH);
    let mut length = Length::of(cell)?;
    if let Some(stated) = roles.unit.map(|heading| row.at(heading.column())) {
        let dimension = Measure::of_unit(stated.text()).unit.map(units::Unit::dimension);
        match (Unit::named(stated.text()), length.unit) {
            (Some(unit), None) => length.unit = Some(unit),
            (unit @ Some(_), own) if unit == own => {}
            _ if matches!(dimension, None | Some(Dimension::Count)) => {}
            _ if dimension == Some(Dimension::Mass)
                && roles.mill.is_read
                && row.filled(&QUANTITY).is_some() => {}
            _ => {
                let (unit, pass) = (stated.text(), flag("ignore", stated.captions()[0]));
                return Err(row.error(format!(
                    "the unit `{unit}` is neither the length's nor a count of pieces: convert the row, or give {pass}"
                )));
            }
        }
    }
    if length.value.is_zero() {
        return Err(cell.expected("a length above 0"));
    }
    let length = draft.seen(length, |cause| cell.error(cause));
    let label = row.filled(&LABEL).map(|cell| cell.text().to_owned());
    let panel = super::panels::of_row(draft, row)?;
    Ok(Entry { label, panel, ..Entry::new(length, None) })
}

/// A whole number, which may be written `4 pcs` or `4x`.
pub(super) fn count(cell: Cell<'_>) -> Result<u64, ReadError> {
    let text = cell.name()?.trim_end_matches('.');
    let (digits, word) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    match digits.parse() {
        Ok(count) if is_in(PIECES, word.trim()) => Ok(count),
        _ => cell.whole(),
    }
}

/// So many pieces, or a percentage if the cell or its heading says so.
pub(super) fn overrun(cell: Cell<'_>) -> Result<Overrun, ReadError> {
    let is_percent =
        Measure::stated(cell).unit.is_some_and(|it| it.dimension() == Dimension::Percent);
    let Some(number) = cell.name()?.strip_suffix('%').or(is_percent.then(|| cell.text())) else {
        return cell.whole().map(Overrun::Pieces);
    };
    let percent = Some(cell.decimal_in(number.trim())?).filter(|it| *it >= Decimal::ZERO);
    percent.map(Overrun::Percent).ok_or_else(|| cell.expected("a percentage of 0 or more"))
}

/// Refuses a column of quantities that are weights, lengths or serial numbers.
pub(super) fn check_quantities(book: &Book<'_>, table: Table<'_>) -> Result<(), ReadError> {
    let Some(heading) = table.heading(&QUANTITY) else {
        let label = table.heading(&LABEL).filter(|it| is_in("items parts teile", it.text()));
        return label
            .filter(|_| !book.is_told(&LABEL))
            .map_or(Ok(()), |it| book.check_unread(table, it));
    };
    let (mut cells, name) = (table.below(heading), heading.text());
    let stated = cells.clone().next().and_then(|cell| Measure::stated(cell).unit);
    // A lone "N" is no unit, and "in stock" no inches.
    let stated = stated.filter(|it| {
        it.dimension() != Dimension::Count && !words(name).starts_with(&["in".to_owned()])
    });
    if stated.is_some_and(|unit| super::mill::weighs(table, unit)) {
        return Ok(());
    }
    let scale = Some(Measure::of(name).scale).filter(|&it| it > Decimal::ONE);
    let scaled = scale.map(|it| format!("multiples of {it}"));
    if let Some(unit) = scaled.or(stated.map(|it| it.symbol().to_owned())) {
        let other = flag("column", "quantity=HEADING");
        return Err(table.error(format!(
            "`{name}` is in {unit}, which is no count of pieces: convert it, or name a column of counts with {other}"
        )));
    }
    if has_word(name, FEATURES) && !book.is_told(&QUANTITY) {
        return Err(table.refuse(heading, "may not count the pieces", &QUANTITY));
    }
    // "Nombre" is a count in French, and a name in Spanish.
    let is_french = [&LENGTH, &LABEL]
        .into_iter()
        .filter_map(|field| table.heading(field))
        .any(|it| has_word(it.text(), FRENCH));
    if words(name) == ["nombre"] && !is_french && !book.is_told(&QUANTITY) {
        let [label, quantity] =
            ["label", "quantity"].map(|it| flag("column", &format!("{it}={name}")));
        return Err(table.error(format!(
            "the column `{name}` may hold names or counts: give {label} or {quantity}"
        )));
    }
    let is_serial = cells.clone().zip(1..).all(|(cell, number)| cell.whole() == Ok(number));
    if is_serial
        && cells.nth(2).is_some()
        && is_in("number num n", name)
        && !book.is_told(&QUANTITY)
    {
        return Err(table.refuse(heading, "may only number the rows", &QUANTITY));
    }
    Ok(())
}
