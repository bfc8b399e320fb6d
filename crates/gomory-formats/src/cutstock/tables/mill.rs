//! The columns and settings of a mill: ranges, weights, trims, changes and runs.

use super::super::draft::{Draft, Entry, Overrun};
use super::super::mill::{Amount, Wanted};
use super::super::weight::{DENSITY, Density, kilograms};
use super::entry;
use super::fields::{LENGTH, OVERRUN, PARTS, QUANTITY};
use super::roles::{Roles, has_word};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Row, Table, flag, is_in, words};
use crate::units::{Dimension, Measure, Unit, non_negative};
use crate::{Decimal, ReadError};

pub(super) static UNDERRUN: Field =
    Field::optional(&["underrun", "under run", "mindermenge", "unterlieferung"]).exact();
#[rustfmt::skip]
pub(super) static MIN_QUANTITY: Field = Field::optional(&[
    "min quantity", "minimum quantity", "least quantity", "min qty", "minimum qty", "quantity min",
    "qty min", "at least", "mindestmenge",
    "min menge", "quantite min", "quantite minimale", "cantidad minima",
]).exact();
#[rustfmt::skip]
pub(super) static MAX_QUANTITY: Field = Field::optional(&[
    "max quantity", "maximum quantity", "most quantity", "max qty", "maximum qty", "quantity max",
    "qty max", "at most", "hochstmenge", "max menge", "quantite max",
    "quantite maximale", "cantidad maxima",
]).exact();
#[rustfmt::skip]
pub(super) static LINEAR_WEIGHT: Field = Field::optional(&[
    "linear weight", "weight per length", "linear density", "metergewicht", "poids lineaire", "peso lineal",
]).exact();
pub(super) static PIECE_WEIGHT: Field =
    Field::optional(&["piece weight", "weight each", "stuckgewicht"]).exact();

#[rustfmt::skip]
pub(super) static MIN_TRIM: Field = Field::optional(&[
    "min trim", "minimum trim", "least trim", "min edge trim", "minimum edge trim", "min randbeschnitt",
]).exact();
#[rustfmt::skip]
pub(super) static MAX_TRIM: Field = Field::optional(&[
    "max trim", "maximum trim", "most trim", "max edge trim", "maximum edge trim", "max waste",
    "maximum waste", "max randbeschnitt", "max verschnitt",
]).exact();
#[rustfmt::skip]
pub(super) static CHANGE_COST: Field = Field::optional(&[
    "change cost", "cost per change", "changeover cost", "pattern change cost", "knife change cost",
    "setup cost", "set up cost", "pattern cost", "cost per pattern", "rustkosten", "cout de reglage",
    "coste de cambio",
]).exact();
pub(super) static MIN_RUN: Field = Field::optional(&[
    "min run",
    "minimum run",
    "least run",
    "min run length",
    "minimum run length",
])
.exact();

/// Words that make a weight that of one piece.
const EACH: &str = "unit each piece roll reel bar einzelgewicht unitaire unitario";

/// Headings that may limit the quantity, but as well be minutes or the tolerance of a length.
static VAGUE: [(&str, &Field); 4] = [
    ("min minimum", &MIN_QUANTITY),
    ("max maximum", &MAX_QUANTITY),
    ("under", &UNDERRUN),
    ("over", &OVERRUN),
];

/// The tolerance of a length is at most one part in so many.
const TOLERANCE_PARTS: u32 = 20;

/// The field that a vague heading may mean.
fn vague(heading: Cell<'_>) -> Option<&'static Field> {
    let name = words(heading.text().split(['(', '[']).next()?).concat();
    VAGUE.iter().find(|it| is_in(it.0, &name)).map(|it| it.1)
}

/// Whether a column such as `Min` holds the limits of the lengths.
pub(super) fn is_tolerance(table: Table<'_>, heading: Cell<'_>) -> bool {
    let is_near = |cell: Cell<'_>| match (cell.decimal(), cell.row().cell(&LENGTH).decimal()) {
        (Ok(limit), Ok(length)) => {
            (limit - length).abs() <= length / Decimal::from(TOLERANCE_PARTS)
        }
        _ => false,
    };
    vague(heading).is_some() && table.below(heading).all(is_near)
}

/// Says how to read a column that is passed over, though it may be `field`.
fn offer(book: &Book<'_>, table: Table<'_>, heading: Cell<'_>, field: &Field) {
    let (name, read) =
        (heading.text(), flag("column", &format!("{}={}", field.name(), heading.text())));
    book.note(
        table,
        format!(
            "the column `{}` does not limit the quantity; {read} makes it do so",
            shorten(name)
        ),
    );
}

/// The columns of a table of parts that tell weights.
#[derive(Default)]
pub(super) struct Columns<'a> {
    /// Whether the table may have any of a mill's columns.
    pub(super) is_read: bool,
    /// A least quantity with no most, which is only carried along: it may be the least order.
    pub(super) detail: Option<Cell<'a>>,
    /// The weight of a piece or of a length.
    density: Option<Cell<'a>>,
    /// The weight of a whole line, in a table with no quantity.
    weight: Option<Cell<'a>>,
}

fn is_mass(measure: &Measure) -> bool {
    measure.unit.is_some_and(|unit| unit.dimension() == Dimension::Mass)
}

/// Whether a table's quantities may be weights, as their heading says.
pub(super) fn weighs(table: Table<'_>, unit: Unit) -> bool {
    unit.dimension() == Dimension::Mass && table.may_have(&LINEAR_WEIGHT)
}

impl<'a> Columns<'a> {
    pub(super) fn of(book: &Book<'_>, table: Table<'a>) -> Result<Self, ReadError> {
        let has_rules = book.find(&PARTS).is_some_and(|parts| parts.may_have(&LINEAR_WEIGHT));
        for heading in table.other_columns().filter(|&it| has_rules && table.has_numbers(it)) {
            let mut rules = [&MIN_TRIM, &MAX_TRIM, &CHANGE_COST, &MIN_RUN].into_iter();
            if let Some(rule) = rules.find(|it| it.is_named(heading.text())).map(Field::name) {
                // A part may have a set-up of its own, at a later step.
                if has_word(heading.text(), "setup set rustkosten") {
                    let name = shorten(heading.text());
                    book.note(table, format!("the column `{name}` is not charged; `--change-cost` prices each pattern"));
                    continue;
                }
                return Err(table.error(format!(
                    "the column `{}` is not supported, as one {rule} holds for the whole order: give `--{}` and {}",
                    shorten(heading.text()),
                    rule.replace(' ', "-"),
                    flag("ignore", heading.text())
                )));
            }
        }
        if !table.may_have(&LINEAR_WEIGHT) {
            return Ok(Self::default());
        }
        let measure = |&heading: &Cell<'a>| {
            table.below(heading).next().map(Measure::stated).unwrap_or_default()
        };
        let masses = table.other_columns().filter(|it| is_mass(&measure(it)));
        let is_each = |it: &Cell<'a>| has_word(it.text(), EACH) || !measure(it).per.is_empty();
        let is_weighed = table
            .heading(&QUANTITY)
            .or(table.heading(&MIN_QUANTITY))
            .is_none_or(|it| is_mass(&measure(&it)));
        for heading in masses.clone().filter(|_| is_weighed) {
            for (words, field) in [("min minimum", &MIN_QUANTITY), ("max maximum", &MAX_QUANTITY)] {
                if has_word(heading.text(), words) && !table.has(field) {
                    return Err(table.refuse(heading, "may limit the quantity", field));
                }
            }
        }
        let named = table.heading(&LINEAR_WEIGHT).or(table.heading(&PIECE_WEIGHT));
        let by_length = masses.clone().find(|it| measure(it).is_by_length());
        let guessed = by_length.or_else(|| masses.clone().find(is_each).filter(|_| is_weighed));
        let has_quantity = table.has(&QUANTITY) || table.has(&MIN_QUANTITY);
        let is_alone = !is_weighed
            && table.has(&QUANTITY)
            && !(table.has(&MAX_QUANTITY) || table.has(&OVERRUN) || book.is_told(&MIN_QUANTITY));
        let detail = table.heading(&MIN_QUANTITY).filter(|_| is_alone);
        if let Some(heading) = detail {
            table.take(heading, "detail");
            offer(book, table, heading, &MIN_QUANTITY);
        }
        for heading in table.other_columns().filter(|&it| has_quantity && table.has_numbers(it)) {
            let is_open = |field: &&Field| !table.has(field) && !is_tolerance(table, heading);
            if let Some(field) = vague(heading).filter(is_open) {
                offer(book, table, heading, field);
            }
            let is_margin = has_word(heading.text(), "tolerance toleranz tolerancia");
            if is_margin && heading.text().contains('%') {
                let name = shorten(heading.text());
                let way = "columns `underrun (%)` and `overrun (%)` do";
                book.note(table, format!("the column `{name}` gives the quantity no range; {way}"));
            }
        }
        Ok(Self {
            is_read: true,
            detail,
            density: named.or(guessed),
            weight: masses.clone().find(|it| !is_each(it)).filter(|_| !has_quantity),
        })
    }
}

/// The number of a text as it is written, and its own unit or else that of its cell.
fn split<'t>(cell: Cell<'_>, text: &'t str) -> (&'t str, Measure) {
    let is_plain = !text.ends_with('%') && cell.decimal_in(text).is_ok();
    match text.find(|c: char| c.is_alphabetic() || c == '%').filter(|_| !is_plain) {
        Some(unit) => (text[..unit].trim(), Measure::of_unit(&text[unit..])),
        None => (text, Measure::stated(cell)),
    }
}

/// The same, with the number read.
fn measured(cell: Cell<'_>, text: &str) -> Result<(Decimal, Measure), ReadError> {
    let (number, measure) = split(cell, text);
    let value = cell.decimal_in(if number.is_empty() { text } else { number })?;
    Ok((non_negative(cell, value)?, measure))
}

/// The weight in `text`, which stands in `cell`, if it is one. `unit` is that of its row.
fn weight(cell: Cell<'_>, text: &str, unit: Option<&Measure>) -> Result<Option<Amount>, ReadError> {
    let own = split(cell, text).1;
    let measure = unit.filter(|_| own.unit.is_none()).unwrap_or(&own);
    let Some(unit) = measure.unit.filter(|_| is_mass(measure)) else { return Ok(None) };
    let weight = kilograms(measured(cell, text)?.0, measure).filter(|_| measure.per.is_empty());
    let weight = weight.ok_or_else(|| cell.expected("a weight in g, kg, t, oz or lb"))?;
    Ok(Some(Amount::Weight(weight, unit)))
}

fn density(cell: Cell<'_>) -> Result<Density, ReadError> {
    let (value, measure) = measured(cell, cell.name()?)?;
    Density::of(value, &measure)
        .ok_or_else(|| cell.expected("a weight above 0 with its unit, such as kg/m"))
}

/// The two ends of a range such as `95-105` or `2 to 2.2 t`.
fn ends(text: &str) -> Option<(&str, &str)> {
    let (least, most) =
        ["..", " to ", " bis ", "–", "-"].iter().find_map(|it| text.split_once(it))?;
    let is_number = |it: &str| it.trim().starts_with(|c: char| c.is_ascii_digit());
    (is_number(least) && is_number(most) && !least.ends_with(['e', 'E']))
        .then(|| (least.trim(), most.trim()))
}

/// Reads the quantity of a part, its range and its weight. Says whether it has dealt with the
/// quantity, which it leaves alone if that is a plain count.
pub(super) fn part(piece: &mut Entry, row: Row<'_>, roles: &Roles<'_>) -> Result<bool, ReadError> {
    let (columns, at) = (&roles.mill, |heading: Cell<'_>| row.at(heading.column()));
    if !columns.is_read {
        return Ok(false);
    }
    let unit = roles.unit.map(|it| Measure::of_unit(at(it).text())).filter(is_mass);
    let mut wanted = Wanted::default();
    if let Some(cell) = row.filled(&QUANTITY) {
        match ends(cell.text()) {
            Some((least, most)) => {
                let most = amount(cell, most, unit.as_ref())?;
                let unit =
                    if let Amount::Weight(_, unit) = most { Some(unit.into()) } else { None };
                wanted.quantity = Some(amount(cell, least, unit.as_ref())?);
                (wanted.least, wanted.most) = (wanted.quantity, Some(most));
            }
            None => wanted.quantity = weight(cell, cell.text(), unit.as_ref())?,
        }
    }
    let is_weighed = matches!(wanted.quantity, Some(Amount::Weight(..)));
    let limit = |field: &Field| {
        let Some(cell) = row.filled(field).filter(|it| !it.is_blank()) else { return Ok(None) };
        let found = if cell.is_endless() {
            Amount::Pieces(u64::MAX)
        } else {
            amount(cell, cell.text(), unit.as_ref())?
        };
        let is_bare = cell.decimal().is_ok_and(|it| !it.is_zero())
            && Measure::stated(cell).unit.is_none_or(|it| it.dimension() != Dimension::Count);
        if is_weighed && is_bare && matches!(found, Amount::Pieces(_)) {
            return Err(cell.expected("a unit such as kg, pcs or %, as the quantity is a weight"));
        }
        Ok(Some(found))
    };
    let least = if columns.detail.is_some() { None } else { limit(&MIN_QUANTITY)? };
    let (most, under) = (limit(&MAX_QUANTITY)?, limit(&UNDERRUN)?);
    let has_twice = |limits: [bool; 3]| limits.into_iter().filter(|&it| it).count() > 1;
    if has_twice([wanted.least.is_some(), least.is_some(), under.is_some()])
        || has_twice([wanted.most.is_some(), most.is_some(), row.filled(&OVERRUN).is_some()])
    {
        return Err(row.error(
            "a limit of the quantity is given twice: keep a range, or an underrun and an overrun",
        ));
    }
    (wanted.least, wanted.most, wanted.under) =
        (wanted.least.or(least), wanted.most.or(most), under);
    if row.filled(&QUANTITY).is_none() {
        wanted.quantity = wanted.least.filter(|it| !matches!(it, Amount::Percent(_)));
    }
    wanted.weight = columns.weight.and_then(|heading| {
        Some((weight(at(heading), at(heading).text(), None).ok()??, heading.text().to_owned()))
    });
    let is_mass = |cell: &Cell<'_>| weight(*cell, cell.text(), None).is_ok_and(|it| it.is_some());
    if is_weighed || row.filled(&OVERRUN).is_some_and(|it| is_mass(&it)) {
        wanted.over = limit(&OVERRUN)?;
    }
    let own = columns.density.map(at).filter(|it| !it.is_blank()).map(density);
    let all = [wanted.quantity, wanted.least, wanted.most, wanted.under, wanted.over];
    let is_plain = all.iter().all(Option::is_none);
    // A weight that nothing is counted by may be any text.
    let is_needed = all.iter().flatten().any(|it| matches!(it, Amount::Weight(..)));
    wanted.density = if is_needed { own.transpose()? } else { own.and_then(Result::ok) };
    if !is_plain {
        wanted.refusals = Some([
            unweighed(row, &all),
            outside(row),
            row.error(
                "no whole number of pieces lies between the least and the most: widen the range",
            ),
        ]);
        counts(piece, &mut wanted, row, roles)?;
    }
    if !is_plain || wanted.density.is_some() || wanted.weight.is_some() {
        piece.wanted = Some(Box::new(wanted));
    }
    Ok(!is_plain)
}

/// Reads the plain quantity and overrun of a line, and multiplies its quantity, least and most.
fn counts(
    piece: &mut Entry,
    wanted: &mut Wanted,
    row: Row<'_>,
    roles: &Roles<'_>,
) -> Result<(), ReadError> {
    if wanted.quantity.is_none() {
        let cell = row
            .column(&QUANTITY)
            .ok_or_else(|| row.error("there is a limit, but no quantity and no least quantity"))?;
        wanted.quantity = Some(Amount::Pieces(entry::count(cell)?));
    }
    if wanted.over.is_none() {
        piece.overrun = row.filled(&OVERRUN).map(entry::overrun).transpose()?;
    }
    let Some(cell) = roles.multiplier.map(|it| row.at(it.column()).called("multiplier")) else {
        return Ok(());
    };
    let times = entry::count(cell)?;
    for amount in [&mut wanted.quantity, &mut wanted.least, &mut wanted.most].into_iter().flatten()
    {
        match amount {
            Amount::Pieces(count) => *count = count.saturating_mul(times),
            Amount::Weight(weight, _) => *weight = weight.saturating_mul(times.into()),
            Amount::Percent(_) => {}
        }
    }
    Ok(())
}

/// Pieces, a weight or a percentage.
fn amount(cell: Cell<'_>, text: &str, unit: Option<&Measure>) -> Result<Amount, ReadError> {
    if let Some(weight) = weight(cell, text, unit)? {
        return Ok(weight);
    }
    let (value, measure) = measured(cell, text)?;
    // "Min" in a heading is no minute.
    match measure.unit.map(Unit::dimension).filter(|&it| it != Dimension::Time) {
        Some(Dimension::Percent) => Ok(Amount::Percent(value)),
        None | Some(Dimension::Count) if text == cell.text() && measure.scale == Decimal::ONE => {
            entry::count(cell).map(Amount::Pieces)
        }
        None | Some(Dimension::Count)
            if value.fract().is_zero()
                && measure.scale == Decimal::ONE
                && words(text).len() <= 2 =>
        {
            u64::try_from(value).map(Amount::Pieces).map_err(|_| cell.expected("a smaller number"))
        }
        _ => Err(cell.expected("a whole number of pieces, a weight or a percentage")),
    }
}

/// The error for a line whose limits do not hold its quantity.
fn outside(row: Row<'_>) -> ReadError {
    let limits = [&MIN_QUANTITY, &MAX_QUANTITY].into_iter().filter_map(|field| row.filled(field));
    let flags = Vec::from_iter(limits.map(|it| flag("ignore", it.captions()[0]))).join(" and ");
    let way = if flags.is_empty() {
        "write the least first".to_owned()
    } else {
        format!("mend the row, or give {flags}")
    };
    row.error(format!("the quantity lies outside its least and its most: {way}"))
}

/// The error for a line in weights whose pieces have none.
fn unweighed(row: Row<'_>, amounts: &[Option<Amount>]) -> ReadError {
    let unit = amounts.iter().find_map(|it| match it {
        Some(Amount::Weight(_, unit)) => Some(unit.symbol()),
        _ => None,
    });
    row.error(format!(
        "the quantity is in {}, which is no count of pieces: give `--linear-weight`, such as 0.888kg/m or 2.8t/5600mm, \
         or a column `linear weight (kg/m)` or `piece weight (kg)`",
        unit.unwrap_or("a weight")
    ))
}

pub(super) fn settings(book: &Book<'_>, draft: &mut Draft) -> Result<(), ReadError> {
    draft.mill.min_trim = book.setting(&MIN_TRIM)?.map(|it| draft.length(it)).transpose()?;
    draft.mill.max_trim = book.setting(&MAX_TRIM)?.map(|it| draft.length(it)).transpose()?;
    let mill = &mut draft.mill;
    mill.min_run = book.setting(&MIN_RUN)?.map(Cell::whole).transpose()?;
    if let Some(cell) = book.setting(&CHANGE_COST)? {
        let measure = Measure::stated(cell);
        if measure
            .unit
            .is_some_and(|it| !matches!(it.dimension(), Dimension::Money | Dimension::Count))
        {
            return Err(cell.expected("a cost in the unit of the prices"));
        }
        mill.change_cost = Some(cell.non_negative()?.saturating_mul(measure.scale));
    }
    if let Some(cell) = book.setting(&UNDERRUN)? {
        match entry::overrun(cell)? {
            Overrun::Percent(percent) if percent <= Decimal::ONE_HUNDRED => {
                mill.underrun = Some(percent)
            }
            _ => return Err(cell.expected("a percentage up to 100%, such as 5%")),
        }
    }
    if let Some(cell) = book.setting(&LINEAR_WEIGHT)? {
        let found =
            Density::parse(cell.text()).or(density(cell).ok()).filter(|it| it.is_by_length());
        mill.density = Some(found.ok_or_else(|| cell.expected(DENSITY))?);
    }
    Ok(())
}
