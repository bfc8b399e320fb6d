//! Reading the numbers of several tables in units that agree.

use rustc_hash::FxHashMap;

use super::measure::product;
use super::{Dimension, Measure, Unit};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, flag, mentions, stretch};
use crate::{Decimal, ReadError, decimal, limits};

/// Conversions that "Read as" lists.
const LISTED: usize = 8;

type Ratio = (Decimal, Decimal);

/// What numbers measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// What is made, sent or packed, in the first unit that is stated for it.
    Goods,
    /// In hours.
    Time,
    /// In the first unit that is stated for it.
    Length,
    /// In one currency.
    Money,
    /// A percentage, as a fraction of 1.
    Share,
}

/// What numbers may be a rate of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Per {
    Goods,
    Length,
    Hour,
    Period,
    Lot,
}

/// A field with what its numbers mean.
#[derive(Clone, Copy)]
pub(crate) struct Quantity(pub(crate) &'static Field, pub(crate) Kind, pub(crate) &'static [Per]);

/// Converts numbers from the units that their headings or cells state.
pub(crate) struct Converter<'a> {
    book: &'a Book<'a>,
    goods: Measure,
    money: Measure,
    length: Option<Unit>,
    period: Option<Unit>,
    ratios: FxHashMap<(&'static str, Kind, [&'a str; 4]), (Ratio, bool)>,
    /// For goods and for time, the first number that has no unit and the first that is converted.
    bare: [Option<(Cell<'a>, &'a str, &'static Field)>; 2],
    converted: [Option<String>; 2],
    notes: Vec<String>,
    lost_digits: bool,
}

impl<'a> Converter<'a> {
    pub(crate) fn new(book: &'a Book<'a>) -> Self {
        Self {
            book,
            goods: Measure::default(),
            money: Measure::default(),
            length: None,
            period: None,
            ratios: FxHashMap::default(),
            bare: [None; 2],
            converted: [None, None],
            notes: Vec::new(),
            lost_digits: false,
        }
    }

    /// Keeps money in thousands or millions, if that is how all these captions state it.
    pub(crate) fn count_money_as(&mut self, measures: impl IntoIterator<Item = Measure>) {
        let scales = Vec::from_iter(measures.into_iter().map(|measure| measure.scale));
        let common = scales.first().filter(|first| scales.iter().all(|scale| scale == *first));
        self.money.scale = common.copied().unwrap_or(Decimal::ONE);
    }

    pub(crate) fn set_length(&mut self, unit: Option<Unit>) {
        self.length = self.length.or(unit);
    }

    pub(crate) fn set_period(&mut self, unit: Option<Unit>) {
        self.period = self.period.or(unit);
    }

    /// A number of goods with its unit, for "Read as".
    pub(crate) fn goods(&self, amount: f64) -> String {
        let unit = self.goods.to_string();
        let times = if self.goods.scale == Decimal::ONE { "" } else { "x " };
        format!("{} {times}{unit}", show(amount)).trim_end().to_owned()
    }

    /// An amount of goods in another unit, which is taken for theirs if they state none.
    pub(crate) fn goods_in(&self, amount: Decimal, unit: Unit) -> Option<Decimal> {
        self.goods.unit.unwrap_or(unit).convert(amount.checked_mul(self.goods.scale)?, unit)
    }

    /// Whether goods are counted in thousands or more.
    pub(crate) fn is_scaled(&self) -> bool {
        self.goods.scale > Decimal::ONE
    }

    /// What turns lengths in `unit` into the unit of those that were read.
    pub(crate) fn lengths_in(&self, unit: Option<Unit>) -> f64 {
        stretch(unit, self.length)
    }

    /// The symbol of the unit of lengths, if any is stated.
    #[cfg(feature = "location")]
    pub(crate) fn length_unit(&self) -> Option<&'static str> {
        self.length.map(Unit::symbol)
    }

    /// The unit of lengths, for "Read as".
    pub(crate) fn length(&self) -> &'static str {
        self.length.map_or("unit of distance", Unit::symbol)
    }

    /// The number of a cell, of 0 or more.
    pub(crate) fn amount(&mut self, cell: Cell<'a>, quantity: Quantity) -> Result<f64, ReadError> {
        self.amount_under(cell, cell.captions(), "", quantity)
    }

    /// The same under other captions, as in a matrix, and with a `unit` from another cell of its row.
    pub(crate) fn amount_under(
        &mut self,
        cell: Cell<'a>,
        captions: [&'a str; 2],
        unit: &'a str,
        quantity: Quantity,
    ) -> Result<f64, ReadError> {
        let value = non_negative(cell, self.exact_under(cell, captions, unit, quantity)?)?;
        self.lost_digits |= decimal::loses_digits(value);
        Ok(decimal::to_f64(value))
    }

    /// The hours that a unit of goods takes at the speed in `cell`, such as 120 pieces an hour.
    pub(crate) fn hours_for_each(
        &mut self,
        cell: Cell<'a>,
        field: &Field,
    ) -> Result<f64, ReadError> {
        let (speed, measure) = (cell.positive()?, Measure::stated(cell));
        let hours = || {
            let (count, time) = measure
                .per(Dimension::Time)
                .or(self.book.is_told(field).then_some((Decimal::ONE, Unit::HOUR)))?;
            let own = Measure {
                per: Vec::new(),
                unit: measure.unit.filter(|&it| it != Unit::PIECE),
                ..measure.clone()
            };
            let (above, below) = own.ratio(&self.goods)?;
            time.convert(count.checked_mul(below)?, Unit::HOUR)?
                .checked_div(speed.checked_mul(above)?)
        };
        let hours = hours().ok_or_else(|| {
            let (told, heading) = (told(field, cell.captions()[0]), shorten(cell.captions()[0]));
            cell.error(format!(
                "`{heading}` is not in units of demand per hour, minute or second: \
                 say so in the heading, or give {told} if it is per hour"
            ))
        })?;
        self.lost_digits |= decimal::loses_digits(hours.normalize());
        Ok(decimal::to_f64(hours))
    }

    /// The number of a cell, of either sign, to 28 digits.
    pub(crate) fn exact(
        &mut self,
        cell: Cell<'a>,
        unit: &'a str,
        quantity: Quantity,
    ) -> Result<Decimal, ReadError> {
        self.exact_under(cell, cell.captions(), unit, quantity)
    }

    /// The same under other captions.
    pub(crate) fn exact_under(
        &mut self,
        cell: Cell<'a>,
        captions: [&'a str; 2],
        unit: &'a str,
        quantity: Quantity,
    ) -> Result<Decimal, ReadError> {
        let Quantity(field, kind, _) = quantity;
        let (value, suffix) = split(cell, kind)?;
        let key = (field.name(), kind, [captions[0], captions[1], unit, suffix]);
        let (ratio, is_bare) = match self.ratios.get(&key) {
            Some(&known) => known,
            None => {
                let found = match self.learn(cell, key.2, quantity) {
                    // Nothing is nothing in any unit.
                    Err(_) if value.is_zero() => return Ok(value),
                    found => found?,
                };
                self.ratios.insert(key, found);
                found
            }
        };
        if value.is_zero() {
            return Ok(value);
        }
        if is_bare && let Some(slot) = self.bare.get_mut(kind as usize) {
            slot.get_or_insert((cell, captions[0], field));
        }
        if ratio.0 == ratio.1 {
            return Ok(value);
        }
        let value = value.checked_mul(ratio.0).and_then(|it| it.checked_div(ratio.1));
        let value = value.filter(|it| it.abs() <= limits::MAGNITUDE.into() && !it.is_zero());
        Ok(value.ok_or_else(|| cell.expected("a number within the limit of 1e18"))?.normalize())
    }

    /// The ratio for the numbers under these captions, and whether they state no unit.
    fn learn(
        &mut self,
        cell: Cell<'a>,
        [heading, below, unit, suffix]: [&'a str; 4],
        quantity: Quantity,
    ) -> Result<(Ratio, bool), ReadError> {
        let Quantity(field, kind, _) = quantity;
        let stated = Measure::under([heading, below]).with(unit);
        let mut measure = stated.clone().with(suffix);
        // `800k` and `15%` are ways to write a number, unless the heading says the same.
        let mut written = Decimal::ONE;
        if measure.scale != stated.scale && stated.scale == Decimal::ONE {
            written = std::mem::replace(&mut measure.scale, Decimal::ONE);
        } else if suffix == "%" && kind == Kind::Goods && measure.unit != stated.unit {
            (written, measure.unit) = (Decimal::new(1, 2), stated.unit);
        }
        let unit = measure.unit.or((kind == Kind::Time).then_some(Unit::HOUR));
        self.book.note_measure(heading, Measure { unit, ..measure.clone() });
        let own_unit = format!("units in {heading}");
        let (told, heading) = (told(field, heading), shorten(heading));
        let is_told = self.book.is_told(field);
        let is_doubtful = |word: &&String| match word.strip_prefix("per ") {
            Some(word) => !self.goods.unknown.as_ref().is_some_and(|it| it.starts_with(word)),
            None => measure.unit.is_none() && matches!(kind, Kind::Time | Kind::Length),
        };
        if is_told {
            measure.unknown = None;
        } else if let Some(word) = measure.unknown.as_ref().filter(is_doubtful) {
            return Err(cell.error(format!(
                "`{}` in `{heading}` is no unit that can be converted: \
                 give {told} to take the numbers as they stand",
                shorten(word)
            )));
        }
        let ratio = match self.ratio(&measure, quantity) {
            Ok(ratio) => ratio,
            Err(_) if self.book.ignores(&own_unit) => {
                self.notes.push(format!("`{heading}` as it stands"));
                return Ok(((written, Decimal::ONE), false));
            }
            Err(wanted) => {
                let remedy =
                    if measure.unknown.is_some() { told } else { flag("ignore", &own_unit) };
                return Err(cell.error(format!(
                    "`{heading}` is in {}, which cannot be converted to {wanted}: \
                     convert it, or give {remedy} to take the numbers as they stand",
                    shorten(&measure.to_string())
                )));
            }
        };
        if ratio.0 != ratio.1 {
            let factor = show(decimal::to_f64(ratio.0) / decimal::to_f64(ratio.1));
            if let Some(slot) = self.converted.get_mut(kind as usize) {
                slot.get_or_insert_with(|| format!("`{heading}` is converted from {measure}"));
            }
            if self.notes.len() < LISTED {
                self.notes.push(format!("`{heading}` in {measure}, times {factor}"));
            }
        }
        if kind == Kind::Goods && measure.scale != Decimal::ONE {
            self.converted[kind as usize]
                .get_or_insert_with(|| format!("`{heading}` is in {measure}"));
        }
        let says_hours = kind == Kind::Time && mentions(&heading, "hour stunden heure hora");
        let is_bare = !says_hours && !Measure { per: Vec::new(), ..measure }.is_stated();
        let ratio = product(&[ratio, (written, Decimal::ONE)]);
        Ok((ratio.ok_or_else(|| cell.expected("a smaller unit"))?, is_bare && !is_told))
    }

    /// On failure, what the numbers should have been in.
    fn ratio(
        &mut self,
        measure: &Measure,
        Quantity(_, kind, rates): Quantity,
    ) -> Result<Ratio, String> {
        let into = |unit: Unit, dimension| match measure.unit {
            Some(own) if own.dimension() == dimension => own.ratio(unit),
            own => own.is_none().then_some((Decimal::ONE, Decimal::ONE)),
        };
        let mut parts = vec![(measure.scale, Decimal::ONE)];
        match kind {
            Kind::Goods => {
                if !self.goods.is_stated() {
                    self.goods = measure.clone();
                }
                let ratio = measure.ratio(&self.goods).ok_or_else(|| self.goods.to_string())?;
                self.goods.unit = self.goods.unit.or(measure.unit);
                self.set_period(self.goods.per(Dimension::Calendar).map(|per| per.1));
                return Ok(ratio);
            }
            Kind::Time => parts.push(into(Unit::HOUR, Dimension::Time).ok_or("hours")?),
            Kind::Length => {
                self.set_length(measure.unit);
                parts.push(
                    into(self.length.unwrap_or(Unit::KM), Dimension::Length).ok_or("a length")?,
                );
            }
            Kind::Money => {
                self.money.unit = self.money.unit.or(measure.unit);
                let currency = self.money.unit.filter(|it| it.dimension() == Dimension::Money);
                into(currency.unwrap_or(Unit::KM), Dimension::Money)
                    .ok_or(currency.map_or("money", Unit::symbol))?;
                parts.push((Decimal::ONE, self.money.scale));
            }
            Kind::Share => parts.push((Decimal::ONE, Decimal::ONE_HUNDRED)),
        }
        if rates.contains(&Per::Goods) && kind != Kind::Share {
            parts.push((self.goods.scale, Decimal::ONE));
        }
        for &(count, unit) in &measure.per {
            parts.extend([(Decimal::ONE, count), self.rate(unit, kind, rates)?]);
        }
        product(&parts).ok_or_else(|| "a number of this size".into())
    }

    /// What turns a rate per `unit` into one per the problem's own unit.
    fn rate(&mut self, unit: Unit, kind: Kind, rates: &[Per]) -> Result<Ratio, String> {
        let (per, own) = match (unit.dimension(), unit.symbol()) {
            (_, "unit") => (Per::Goods, unit),
            (_, "period") => (Per::Period, unit),
            (_, "distance") => (Per::Length, unit),
            (_, "lot" | "batch") => (Per::Lot, unit),
            (Dimension::Length, _) if rates.contains(&Per::Length) => {
                (Per::Length, *self.length.get_or_insert(unit))
            }
            (Dimension::Time, _) => (Per::Hour, Unit::HOUR),
            // The cost of holding goods for a month does not show that the periods are months.
            (Dimension::Calendar, _)
                if self.period.is_none()
                    && rates.contains(&Per::Goods)
                    && !rates.contains(&Per::Length) =>
            {
                return Err(
                    "a rate per period, as the periods' names do not say how long they are".into(),
                );
            }
            (Dimension::Calendar, _) => (Per::Period, *self.period.get_or_insert(unit)),
            (Dimension::Occasion, _) | (_, "truck") if self.goods.unit != Some(unit) => {
                return Err("a rate per unit".into());
            }
            _ if self.goods.unit.is_none() && self.goods.unknown.is_some() => {
                return Err(format!("a rate per {}", self.goods));
            }
            _ => (Per::Goods, *self.goods.unit.get_or_insert(unit)),
        };
        if !rates.contains(&per) {
            return Err(format!("a number that is not per {}", unit.symbol()));
        }
        // The hours of a week do not give those of a month.
        let ratio =
            own.ratio(unit).filter(|_| own == unit || (kind, per) != (Kind::Time, Per::Period));
        ratio.ok_or_else(|| format!("a rate per {}", own.symbol()))
    }

    /// Says what was converted, and whether any number has lost digits. A number without a unit is
    /// refused where others of its kind differ in theirs.
    pub(crate) fn finish(&self) -> Result<bool, ReadError> {
        let units = [self.goods.to_string(), "hours".into()];
        for ((bare, converted), unit) in self.bare.iter().zip(&self.converted).zip(units) {
            if let (Some((cell, heading, field)), Some(converted)) = (bare, converted) {
                if heading.is_empty() {
                    return Err(cell.error(format!(
                        "the {0} states no unit, while {converted}: \
                         put its unit in a title above the table, as in `{0} ({unit})`",
                        field.name()
                    )));
                }
                let (told, heading) = (told(field, heading), shorten(heading));
                return Err(cell.error(format!(
                    "`{heading}` states no unit, while {converted}: \
                     put its unit in the heading, or give {told} to read it in {unit}"
                )));
            }
        }
        let mut parts = self.notes.clone();
        if self.money.is_stated() {
            parts.push(format!("money in {}", self.money));
        }
        if !parts.is_empty() {
            self.book.say("Units", parts.join("; "));
        }
        Ok(self.lost_digits)
    }
}

/// The flag that names the column of a field.
fn told(field: &Field, heading: &str) -> String {
    flag("column", &format!("{}={heading}", field.name()))
}

/// `value`, which was read from `cell`, if it is 0 or more.
pub(crate) fn non_negative(cell: Cell<'_>, value: Decimal) -> Result<Decimal, ReadError> {
    if value < Decimal::ZERO { Err(cell.expected("a number of 0 or more")) } else { Ok(value) }
}

/// A number for "Read as", to six significant digits or as a whole number.
pub(crate) fn show(value: f64) -> String {
    let rounded = if value.abs() < 1e5 {
        format!("{value:.5e}").parse().unwrap_or(value)
    } else {
        value.round()
    };
    (rounded + 0.0).to_string()
}

/// The number of a cell, and the unit that stands with it.
fn split<'a>(cell: Cell<'a>, kind: Kind) -> Result<(Decimal, &'a str), ReadError> {
    let text = cell.text();
    if let Ok(whole) = text.parse::<i32>() {
        return cell.decimal().map(|_| (whole.into(), ""));
    }
    if let Some(seconds) = seconds(text).filter(|_| kind == Kind::Time) {
        return Ok((seconds.into(), "s"));
    }
    let sign = text.matches(['$', '€', '£', '¥']).next().unwrap_or("");
    let plain = cell.decimal().map(|value| (value, sign));
    if plain.is_ok() && !text.ends_with('%') {
        return plain;
    }
    let starts_unit = |&(at, c): &(usize, char)| {
        let is_rate = c == '/' && text[at + 1..].trim_start().starts_with(char::is_alphabetic);
        c.is_alphabetic() || c == '%' || is_rate
    };
    let Some((at, _)) = text.char_indices().find(starts_unit) else { return plain };
    let (number, suffix) = text.split_at(at);
    let Ok(value) = cell.decimal_in(number.trim()) else { return plain };
    let measure = Measure::of_unit(suffix);
    match suffix {
        "m" | "M" if !sign.is_empty() => Ok((value, if sign == "$" { "$ m" } else { "mio" })),
        // Millions or metres.
        "M" => plain,
        _ if measure.unknown.is_some() || !measure.is_stated() => plain,
        // A second number, as in `1 h 30`.
        _ if suffix.replace("m2", "").replace("m3", "").contains(|c: char| c.is_ascii_digit()) => {
            plain
        }
        _ => Ok((value, suffix)),
    }
}

/// The seconds of `1:30` or `1:30:00`, which are hours and minutes.
fn seconds(text: &str) -> Option<u64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let sixtieths = |part: &str| part.parse::<u64>().ok().filter(|&it| it < 60);
    Some(
        3600 * u64::from(hours.parse::<u32>().ok()?)
            + 60 * sixtieths(minutes)?
            + sixtieths(seconds)?,
    )
}
