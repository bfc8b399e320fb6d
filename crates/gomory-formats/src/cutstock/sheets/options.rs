//! What the user says about an order for sheets outside its files.

use super::super::draft::{Draft, Entry};
use super::super::length::{LENGTH, Length};
use super::super::options::{self, OptionError};
use super::super::panel::{self, Rules};
use crate::answer::Saved;
use crate::{Input, ReadError};

#[rustfmt::skip]
const NAMES: [&str; 12] = [
    "sheet", "offcut", "kerf", "trim", "min_offcut", "band", "band_overlength", "unit", "stages",
    "first_cut", "rotate", "by_area",
];

/// Settings that take the place of a file's own. Each is [set](Self::set) from text.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Those that a cut list has too.
    list: options::Options,
    settings: Vec<Setting>,
}

#[derive(Clone, Debug)]
enum Setting {
    Sheet(Box<Entry>),
    Trim([Length; 4]),
    MinOffcut(Length, Length),
    Band(Length),
    Overlength(Length),
    Stages(Option<u32>),
    StartsAcross(bool),
    Rotate(bool),
    ByArea(bool),
}

impl Options {
    /// Adds a setting. Lengths may have fractions and units, and a size is `LENGTHxWIDTH`.
    ///
    /// | Name | Text |
    /// | --- | --- |
    /// | `sheet` | `SIZE[:PRICE[:QUANTITY]]`. Repeatable; replaces the file's sheets but not its offcuts |
    /// | `offcut` | `SIZE[:QUANTITY]`. Repeatable |
    /// | `kerf`, `band_overlength` | A length |
    /// | `band` | The thickness of all edge banding |
    /// | `trim` | A length for each edge, or `LEFT:RIGHT:BOTTOM:TOP` |
    /// | `min_offcut` | A size, or a length for both sides |
    /// | `unit` | The unit of lengths that state none |
    /// | `stages` | `2`, `3` or `any` |
    /// | `first_cut` | `along` or `across` |
    /// | `rotate` | `true` to let parts turn, unless their rows say otherwise |
    /// | `by_area` | `true` to use the least area of sheets, whatever their prices |
    pub fn set(mut self, name: &str, text: &str) -> Result<Self, OptionError> {
        let length = |text: &str| Length::parse(text).ok_or(OptionError(LENGTH));
        let sides = |text: &str| panel::sides(text, |side| length(side).map(Some));
        let switch = || text.parse().map_err(|_| OptionError("true or false"));
        let setting = match name {
            "kerf" | "unit" => return Ok(Self { list: self.list.set(name, text)?, ..self }),
            "sheet" | "offcut" => {
                let (size, rest) = text.split_at(text.find(':').unwrap_or(text.len()));
                let (length, width) = sides(size)?.ok_or(OptionError(panel::SIZE))?;
                if length.value.is_zero() || width.value.is_zero() {
                    return Err(OptionError("sides above 0"));
                }
                let is_offcut = name == "offcut";
                let shape = OptionError(match is_offcut {
                    true => "SIZE or SIZE:QUANTITY",
                    false => "SIZE, SIZE:PRICE or SIZE:PRICE:QUANTITY",
                });
                let (price, quantity) =
                    options::terms(rest.split(':').skip(1), is_offcut).ok_or(shape)?;
                let sheet = Entry { price, quantity, is_offcut, ..Entry::sheet(length, width) };
                Setting::Sheet(Box::new(sheet))
            }
            "trim" => match text.split(':').map(length).collect::<Result<Vec<_>, _>>()?[..] {
                [all] => Setting::Trim([all; 4]),
                [left, right, bottom, top] => Setting::Trim([left, right, bottom, top]),
                _ => return Err(OptionError("a length, or LEFT:RIGHT:BOTTOM:TOP")),
            },
            "min_offcut" => match sides(text)? {
                Some((one, other)) => Setting::MinOffcut(one, other),
                None => Setting::MinOffcut(length(text)?, length(text)?),
            },
            "band" => Setting::Band(length(text)?),
            "band_overlength" => Setting::Overlength(length(text)?),
            "stages" => Setting::Stages(panel::stages(text).ok_or(OptionError(panel::STAGES))?),
            "first_cut" => {
                Setting::StartsAcross(panel::is_across(text).ok_or(OptionError(panel::DIRECTION))?)
            }
            "rotate" => Setting::Rotate(switch()?),
            "by_area" => Setting::ByArea(switch()?),
            _ => return Err(OptionError("the name of a setting")),
        };
        self.settings.push(setting);
        Ok(self)
    }

    /// The settings that a saved answer records: each is a text, or a list of them.
    pub fn of_answer(saved: &Saved) -> Result<Self, ReadError> {
        options::recorded(saved, &NAMES, Self::set)
    }

    pub(super) fn has_sheets(&self) -> bool {
        self.settings.iter().any(|it| matches!(it, Setting::Sheet(sheet) if !sheet.is_offcut))
    }

    pub(super) fn apply(&self, draft: &mut Draft, rules: &mut Rules, input: &Input) {
        self.list.apply(draft, input);
        if self.has_sheets() && draft.stocks.iter().any(|stock| !stock.is_offcut) {
            input.say("Replaced", "the sheets of the input, by `--sheet`");
            draft.stocks.retain(|stock| stock.is_offcut);
        }
        for setting in self.settings.iter().cloned() {
            let mut seen = |length| draft.seen(length, |cause| input.error(cause));
            match setting {
                Setting::Sheet(sheet) => {
                    seen(sheet.length);
                    draft.stocks.push(*sheet);
                }
                Setting::Trim(trim) => {
                    let [left, right, bottom, top] = trim.map(seen);
                    (draft.trim, rules.trim) = ((left, right), (bottom, top));
                }
                Setting::MinOffcut(one, other) => rules.min_offcut = Some((seen(one), seen(other))),
                Setting::Band(thickness) => rules.band = Some(seen(thickness)),
                Setting::Overlength(length) => rules.overlength = seen(length),
                Setting::Stages(stages) => rules.stages = stages,
                Setting::StartsAcross(across) => rules.starts_across = across,
                Setting::Rotate(rotate) => rules.rotate = Some(rotate),
                Setting::ByArea(by_area) => rules.by_area = by_area,
            }
        }
    }
}
