//! What the user says about an order outside its files.

use super::draft::{Draft, Entry};
use super::length::{LENGTH, Length, UNIT, Unit};
use super::mill::Mill;
use super::weight::{DENSITY, Density};
use crate::answer::Saved;
use crate::{Decimal, Input, ReadError, decimal, limits};

#[rustfmt::skip]
const NAMES: [&str; 15] = [
    "stock", "offcut", "kerf", "trim", "min_offcut", "max_pieces", "overrun", "unit", "by_length",
    "underrun", "min_trim", "max_trim", "change_cost", "min_run", "linear_weight",
];

/// Settings that take the place of a file's own. Each is [set](Self::set) from text.
#[derive(Clone, Debug, Default)]
pub struct Options {
    settings: Vec<Setting>,
    mill: Mill,
}

#[derive(Clone, Debug)]
enum Setting {
    Stock(Box<Entry>),
    Kerf(Length),
    Trim(Length, Length),
    MinOffcut(Length),
    MaxPieces(u64),
    Overrun(Decimal),
    Unit(Unit),
    ByLength(bool),
}

/// The text of a setting is not what was expected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionError(pub(super) &'static str);

impl std::fmt::Display for OptionError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "expected {}", self.0)
    }
}

impl std::error::Error for OptionError {}

/// Sets one of a mill's settings from the text of a flag or a JSON member.
pub(super) fn set_mill(mill: &mut Mill, name: &str, text: &str) -> Result<(), OptionError> {
    let length = || Length::parse(text).ok_or(OptionError(LENGTH));
    let up_to = |text: &str, most: Decimal| {
        decimal::parse(text.trim()).filter(|value| (Decimal::ZERO..=most).contains(value))
    };
    match name {
        "min_trim" => mill.min_trim = Some(length()?),
        "max_trim" => mill.max_trim = Some(length()?),
        "change_cost" => {
            let cost = up_to(text, limits::MAGNITUDE.into());
            mill.change_cost = Some(cost.ok_or(OptionError("a number of 0 or more"))?);
        }
        "min_run" => mill.min_run = Some(text.parse().map_err(|_| OptionError("a whole number"))?),
        "underrun" => {
            let percent = text.strip_suffix('%').and_then(|it| up_to(it, Decimal::ONE_HUNDRED));
            mill.underrun =
                Some(percent.ok_or(OptionError("a percentage up to 100%, such as 5%"))?);
        }
        "linear_weight" => mill.density = Some(Density::parse(text).ok_or(OptionError(DENSITY))?),
        _ => return Err(OptionError("the name of a setting")),
    }
    Ok(())
}

impl Options {
    /// Adds a setting. Lengths may have fractions and units.
    ///
    /// | Name | Text |
    /// | --- | --- |
    /// | `stock` | `LENGTH[:PRICE[:QUANTITY]]`. Repeatable; replaces the file's stock but not its offcuts |
    /// | `offcut` | `LENGTH[:QUANTITY]`. Repeatable |
    /// | `kerf`, `min_offcut` | A length |
    /// | `trim` | A length for each end, or `START:END` |
    /// | `max_pieces` | The most pieces on one roll |
    /// | `overrun`, `underrun` | A percentage, such as `5%` |
    /// | `min_trim`, `max_trim` | The least and the most length of a roll that is left uncut |
    /// | `change_cost` | What each pattern costs, in the unit of what is minimised |
    /// | `min_run` | The fewest rolls in a pattern |
    /// | `linear_weight` | A weight for a length, such as `0.888kg/m` |
    /// | `unit` | The unit of lengths that state none |
    /// | `by_length` | `true` to use the least length of stock, whatever its price |
    pub fn set(mut self, name: &str, text: &str) -> Result<Self, OptionError> {
        let length = |text: &str| Length::parse(text).ok_or(OptionError(LENGTH));
        self.settings.push(match name {
            "stock" | "offcut" => {
                let is_offcut = name == "offcut";
                let shape = OptionError(if is_offcut {
                    "LENGTH or LENGTH:QUANTITY"
                } else {
                    "LENGTH, LENGTH:PRICE or LENGTH:PRICE:QUANTITY"
                });
                if !is_offcut && text.contains(['x', 'X', '×']) {
                    return Err(OptionError("one length: `gomory sheets` cuts in two directions"));
                }
                let mut parts = text.split(':');
                let length = length(parts.next().unwrap_or(""))?;
                let (price, quantity) = terms(parts, is_offcut).ok_or(shape)?;
                if length.value.is_zero() {
                    return Err(OptionError("a length above 0"));
                }
                Setting::Stock(Box::new(Entry { price, is_offcut, ..Entry::new(length, quantity) }))
            }
            "kerf" => Setting::Kerf(length(text)?),
            "trim" => {
                let (start, end) = text.split_once(':').unwrap_or((text, text));
                Setting::Trim(length(start)?, length(end)?)
            }
            "min_offcut" => Setting::MinOffcut(length(text)?),
            "max_pieces" => Setting::MaxPieces(
                text.parse()
                    .ok()
                    .filter(|&limit| limit > 0)
                    .ok_or(OptionError("a whole number above 0"))?,
            ),
            "overrun" => Setting::Overrun(
                text.strip_suffix('%')
                    .and_then(amount)
                    .ok_or(OptionError("a percentage, such as 5%"))?,
            ),
            "unit" => Setting::Unit(Unit::named(text).ok_or(OptionError(UNIT))?),
            "by_length" => {
                Setting::ByLength(text.parse().map_err(|_| OptionError("true or false"))?)
            }
            _ => return set_mill(&mut self.mill, name, text).map(|()| self),
        });
        Ok(self)
    }

    /// The settings that a saved answer records: each is a text, or a list of them.
    pub fn of_answer(saved: &Saved) -> Result<Self, ReadError> {
        recorded(saved, &NAMES, Self::set)
    }

    pub(super) fn has_stock(&self) -> bool {
        self.settings
            .iter()
            .any(|setting| matches!(setting, Setting::Stock(stock) if !stock.is_offcut))
    }

    pub(super) fn apply(&self, draft: &mut Draft, input: &Input) {
        if self.has_stock() {
            if draft.stocks.iter().any(|stock| !stock.is_offcut) {
                input.say("Replaced", "the stock of the input, by `--stock`");
            }
            draft.stocks.retain(|stock| stock.is_offcut);
        }
        let seen = |draft: &mut Draft, length| draft.seen(length, |cause| input.error(cause));
        draft.mill.replace_by(&self.mill);
        [self.mill.min_trim, self.mill.max_trim]
            .into_iter()
            .flatten()
            .for_each(|it| _ = seen(draft, it));
        for setting in self.settings.iter().cloned() {
            match setting {
                Setting::Stock(stock) => {
                    seen(draft, stock.length);
                    draft.stocks.push(*stock);
                }
                Setting::Kerf(kerf) => draft.kerf = seen(draft, kerf),
                Setting::Trim(start, end) => draft.trim = (seen(draft, start), seen(draft, end)),
                Setting::MinOffcut(length) => draft.min_offcut = Some(seen(draft, length)),
                Setting::MaxPieces(limit) => draft.max_pieces = Some(limit),
                Setting::Overrun(percent) => draft.overrun = percent,
                Setting::Unit(unit) => draft.unit = Some(unit),
                Setting::ByLength(by_length) => draft.by_length = by_length,
            }
        }
    }
}

fn amount(text: &str) -> Option<Decimal> {
    let range = Decimal::ZERO..=limits::MAGNITUDE.into();
    decimal::parse(text.trim()).filter(|value| range.contains(value))
}

/// The price and the quantity that follow the size of some stock. An offcut has no price.
pub(super) fn terms<'a>(
    mut parts: impl Iterator<Item = &'a str>,
    is_offcut: bool,
) -> Option<(Option<Decimal>, Option<u64>)> {
    let mut next = || parts.next().filter(|part| !part.is_empty());
    let price = if is_offcut { None } else { next() };
    let price = price.map_or(Some(None), |text| amount(text).map(Some))?;
    let quantity = next().map(|text| text.trim().parse()).transpose().ok()?;
    parts.next().is_none().then_some((price, quantity))
}

/// Options on which `set` is called with each text that an answer records under one of `names`.
pub(super) fn recorded<T: Default>(
    saved: &Saved,
    names: &[&str],
    set: fn(T, &str, &str) -> Result<T, OptionError>,
) -> Result<T, ReadError> {
    let mut options = T::default();
    for (name, node) in names.iter().filter_map(|name| Some((name, saved.option(name)?))) {
        for node in node.items().map_or_else(|_| vec![node], Iterator::collect) {
            let text = node.flag().map(|flag| flag.to_string()).or_else(|_| node.name())?;
            options = set(options, name, &text).map_err(|error| node.error(error))?;
        }
    }
    Ok(options)
}
