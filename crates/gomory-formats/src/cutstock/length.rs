//! Lengths as shops write them: `47.25`, `23 1/2`, `1.2 m`, `8' 6"`.

use crate::table::{Cell, is_in};
use crate::units::{self, Dimension, Measure};
use crate::{Decimal, ReadError, decimal, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Millimetre,
    Centimetre,
    Metre,
    Inch,
    Foot,
}

/// Each unit's symbol, then its other names.
const NAMES: [(Unit, &[&str]); 5] = [
    (Unit::Millimetre, &["mm", "millimetre", "millimetres", "millimeter", "millimeters"]),
    (Unit::Centimetre, &["cm", "centimetre", "centimetres", "centimeter", "centimeters"]),
    (Unit::Metre, &["m", "metre", "metres", "meter", "meters"]),
    (Unit::Inch, &["in", "inch", "inches", "\"", "''", "″", "”"]),
    (Unit::Foot, &["ft", "foot", "feet", "'", "′", "’"]),
];

/// Units of length that are not converted.
const OTHER_UNITS: &str = "dm um μm micron microns thou mil mils";

pub(super) const UNIT: &str = "a unit: mm, cm, m, in or ft";
pub(super) const LENGTH: &str = "a length of 0 or more, such as 47.25, 23 1/2, 1.2 m or 8' 6\"";

impl Unit {
    pub(super) fn named(text: &str) -> Option<Self> {
        let text = Some(text.trim().trim_end_matches('.')).filter(|text| !text.is_empty())?;
        let found = NAMES
            .iter()
            .find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
        let by_symbol = || {
            let symbol = units::Unit::named(&crate::table::words(text).concat())?.symbol();
            NAMES
                .iter()
                .find(|(_, names)| names[0] == symbol && text.chars().all(char::is_alphabetic))
        };
        found.or_else(by_symbol).map(|&(unit, _)| unit)
    }

    /// The unit that a heading such as `Length (mm)` or `length_in` ends in.
    pub(super) fn of_caption(caption: &str) -> Option<Self> {
        caption
            .rsplit(|c: char| " _/,()[]（）".contains(c))
            .find(|word| !word.is_empty())
            .and_then(Self::named)
    }

    pub(super) fn symbol(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    /// Its length in tenths of a millimetre.
    pub(super) fn size(self) -> Decimal {
        [10, 100, 10_000, 254, 3048][self as usize].into()
    }
}

/// A length that is not negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Length {
    pub(super) value: Decimal,
    pub(super) unit: Option<Unit>,
    /// Whether it was written in feet and inches, and is held in inches.
    pub(super) is_compound: bool,
    pub(super) is_fraction: bool,
    /// The unit that a title states for it, if it has none of its own.
    pub(super) titled: Option<Unit>,
}

impl Length {
    pub(super) fn bare(value: Decimal) -> Self {
        Self { value, ..Self::default() }
    }

    /// Reads the text of a flag or a JSON string, whose decimal mark is a point.
    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::read(text, |text| plain_number(text).ok_or(())).ok().flatten()
    }

    /// Reads a cell. Without a unit of its own it has that of its heading, if any.
    pub(super) fn of(cell: Cell<'_>) -> Result<Self, ReadError> {
        Self::within(cell, cell.name()?)
    }

    /// Reads a part of a cell. Drawing programs put a tilde before a size that they have rounded.
    pub(super) fn within(cell: Cell<'_>, text: &str) -> Result<Self, ReadError> {
        let mut length =
            Self::read(text.trim_start_matches(['~', ' ']), |text| cell.decimal_in(text))?
                .ok_or_else(|| cell.expected(LENGTH))?;
        length.unit =
            length.unit.or_else(|| cell.captions().into_iter().find_map(Unit::of_caption));
        let Measure { unit, unknown, .. } =
            if length.unit.is_none() { Measure::stated(cell) } else { Measure::default() };
        let refusal = |unit: &str| {
            cell.error(format!("lengths in `{unit}` cannot be converted: expected {UNIT}"))
        };
        match unit.filter(|unit| {
            matches!(unit.dimension(), Dimension::Length | Dimension::Mass | Dimension::Percent)
        }) {
            Some(unit) => {
                // A yard is held in feet, and any other unit that is not kept in metres.
                let kept = Unit::named(unit.symbol());
                let kept =
                    kept.unwrap_or(if unit.symbol() == "yd" { Unit::Foot } else { Unit::Metre });
                let value =
                    units::Unit::named(kept.symbol()).and_then(|to| unit.convert(length.value, to));
                Ok(Self {
                    value: value.ok_or_else(|| refusal(unit.symbol()))?,
                    unit: Some(kept),
                    ..length
                })
            }
            None => match unknown.filter(|word| is_in(OTHER_UNITS, word)) {
                Some(unit) => Err(refusal(&unit)),
                None if length.unit.is_some() => Ok(length),
                None => match cell.titled_unit()?.map(units::Unit::symbol) {
                    Some(unit) => {
                        let titled = Some(Unit::named(unit).ok_or_else(|| refusal(unit))?);
                        Ok(Self { titled, ..length })
                    }
                    None => Ok(length),
                },
            },
        }
    }

    /// The sum, in the finer unit. A length without a unit has the other's.
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        let (Some(own), Some(theirs)) = (self.unit, other.unit) else {
            let is_clear = other.unit.is_none();
            return is_clear
                .then_some(Self { value: self.value.checked_add(other.value)?, ..self });
        };
        let is_mixed = (own >= Unit::Inch) != (theirs >= Unit::Inch);
        let unit = if is_mixed { Unit::Millimetre } else { own.min(theirs) };
        let [one, two] = [(self, own), (other, theirs)]
            .map(|(it, from)| it.value.checked_mul(from.size() / unit.size()));
        let is_fraction = self.is_fraction || other.is_fraction;
        Some(Self { value: one?.checked_add(two?)?, unit: Some(unit), is_fraction, ..self })
    }

    fn read<E>(text: &str, number: impl Fn(&str) -> Result<Decimal, E>) -> Result<Option<Self>, E> {
        let is_fraction = text.contains(['/', '¼', '½', '¾']);
        let is_mark = |c: char| c.is_alphabetic() || "'\"″”′’".contains(c);
        let in_range = |value: Decimal| (Decimal::ZERO..=limits::MAGNITUDE.into()).contains(&value);
        let (digits, rest) = text.split_at(text.find(is_mark).unwrap_or(text.len()));
        let (name, rest) = rest.split_at(rest.find(|c| !is_mark(c)).unwrap_or(rest.len()));
        let rest = rest
            .strip_prefix(". ")
            .unwrap_or(rest)
            .trim_start_matches([' ', '-'])
            .trim_end_matches('.');
        // An apostrophe before three digits groups thousands.
        let is_grouped = name == "'" && rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
        let Some(unit) = Unit::named(name).filter(|_| !is_grouped) else {
            let value = number(text.trim())?;
            return Ok(in_range(value).then_some(Self { value, is_fraction, ..Self::default() }));
        };
        let value = number(digits.trim())?;
        if rest.is_empty() {
            return Ok(in_range(value).then_some(Self {
                value,
                unit: Some(unit),
                is_fraction,
                ..Self::default()
            }));
        }
        let (digits, name) = rest.split_at(rest.find(is_mark).unwrap_or(rest.len()));
        if unit != Unit::Foot || !(name.is_empty() || Unit::named(name) == Some(Unit::Inch)) {
            return Ok(None);
        }
        let inches = number(digits.trim())?;
        let value =
            (in_range(value) && in_range(inches)).then(|| value * Decimal::from(12) + inches);
        Ok(value.map(|value| Self {
            value,
            unit: Some(Unit::Inch),
            is_compound: true,
            is_fraction,
            titled: None,
        }))
    }
}

/// Reads `47.25`, `3/8` or `23 1/2`, if a decimal holds it exactly.
fn plain_number(text: &str) -> Option<Decimal> {
    let Some((above, below)) = text.split_once('/') else { return decimal::parse(text) };
    let (whole, above) = above.rsplit_once([' ', '-']).unwrap_or(("0", above));
    let [whole, above, below] = [whole, above, below].map(|part| part.trim().parse::<u32>().ok());
    let below = below.filter(|&below| below.is_power_of_two() && below <= 256)?;
    Some(Decimal::from(whole?) + Decimal::from(above?) / Decimal::from(below))
}
