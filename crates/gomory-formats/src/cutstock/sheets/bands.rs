//! The thickness of edge banding, and its unit.

use std::ops::RangeInclusive;

use super::super::draft::{Draft, Entry};
use super::super::length::{Length, Unit};
use super::super::panel::{self, Rules};
use crate::error::shorten;
use crate::table::listed;
use crate::{Decimal, Input, ReadError};

/// The longest side of a sheet is such a number in millimetres, and in no other unit.
const SHEET_IN_MILLIMETRES: RangeInclusive<u32> = 1000..=7000;

/// A metric band in an order in inches is rounded to one part in this many of an inch.
const INCH_PARTS: u32 = 64;

/// Leaves each band the thickness that is to be taken off its part, which `given` overrides.
pub(super) fn settle(parts: &mut [panel::Panel], given: Option<Length>, input: &Input) {
    let is_one = |it: Length| it.unit.is_none() && it.value == Decimal::ONE;
    // Where no band has another number, a 1 only marks the edge.
    let bands = parts.iter().flat_map(|part| part.bands.iter().flatten());
    let are_marks = bands.filter_map(|it| it.thickness).all(|it| is_one(it) || it.unit.is_some());
    let mut unknown = std::collections::BTreeSet::new();
    let is_banded = parts.iter().any(|part| part.bands.iter().any(Option::is_some));
    for part in parts {
        for band in part.bands.iter_mut().flatten() {
            if are_marks && band.thickness.is_some_and(is_one) {
                (band.name, band.thickness) = Default::default();
            }
            band.thickness = given.or(band.thickness).filter(|_| !part.is_raw);
            unknown.extend((band.thickness.is_none() && !part.is_raw).then(|| band.name.clone()));
        }
    }
    if given.is_some() && !is_banded {
        input.note("a thickness of banding is given, but no edge is banded");
    }
    if !unknown.is_empty() {
        let name = |it: &String| {
            if it.is_empty() { "marked edges".into() } else { format!("`{}`", shorten(it)) }
        };
        let names = listed(unknown.iter().map(name), 4);
        input.note(format!(
            "nothing is taken off for banding of unknown thickness ({names}); `--band THICKNESS` gives it"
        ));
    }
}

/// A band such as `ABS 2mm` has a unit even where the parts have none. They are then taken in
/// millimetres if the size of the sheets leaves no doubt.
pub(super) fn infer_unit(
    draft: &mut Draft,
    (parts, stocks): (&[panel::Panel], &[panel::Panel]),
    rules: &Rules,
    input: &Input,
) -> Result<(), ReadError> {
    let sides = |entries: &[Entry], panels: &[panel::Panel]| {
        Vec::from_iter(entries.iter().zip(panels).flat_map(|(it, panel)| [it.length, panel.width]))
    };
    let (own, sheets) = (sides(&draft.pieces, parts), sides(&draft.stocks, stocks));
    let stated = |side: &Length| side.unit.or(side.titled);
    let is_open = draft.unit.is_none()
        && own.iter().all(|it| stated(it).is_none())
        && sheets.iter().filter_map(stated).all(|unit| unit == Unit::Millimetre);
    let mut bands = parts.iter().flat_map(|part| part.bands.iter().flatten());
    let found = bands.find_map(|band| Some((&band.name, band.thickness?.unit?)));
    let Some((name, unit)) = found.filter(|_| is_open) else { return Ok(()) };
    let band = match rules.band {
        Some(_) => "the banding".to_owned(),
        None => format!("the band `{}`", shorten(name)),
    };
    let longest = sheets.iter().map(|it| it.value).max().unwrap_or_default();
    let is_clear = u32::try_from(longest).is_ok_and(|it| SHEET_IN_MILLIMETRES.contains(&it));
    if unit != Unit::Millimetre || !is_clear {
        let unit = unit.symbol();
        return Err(input.error(format!(
            "{band} is in {unit}, and the parts have no unit: give `--unit UNIT`"
        )));
    }
    input.note(format!(
        "sizes without a unit are taken in mm, as {band} is; `--unit` gives another"
    ));
    draft.unit = Some(unit);
    Ok(())
}

/// Keeps an order in inches whose only metric sizes are those of its tapes.
pub(super) fn round_to_inches(draft: &Draft, parts: &mut [panel::Panel], input: &Input) {
    let is_imperial =
        |it: &Entry| it.length.unit.or(it.length.titled).or(draft.unit) >= Some(Unit::Inch);
    if !draft.pieces.iter().chain(&draft.stocks).all(is_imperial) {
        return;
    }
    let (step, thickest) =
        (Unit::Inch.size() / Decimal::from(INCH_PARTS), Decimal::from(panel::THICKEST_BAND));
    let bands = parts.iter_mut().flat_map(|part| part.bands.iter_mut().flatten());
    for thickness in bands.filter_map(|band| band.thickness.as_mut()) {
        let Some(unit) = thickness.unit.filter(|&unit| unit < Unit::Inch) else { continue };
        let size = thickness.value.saturating_mul(unit.size());
        let mut steps = (size / step).round();
        // Rounding makes no band too thick.
        if size <= thickest && steps * step > thickest {
            steps -= Decimal::ONE;
        }
        thickness.value = (steps / Decimal::from(INCH_PARTS)).normalize();
        thickness.unit = Some(Unit::Inch);
        input.note(format!("metric banding is taken to the nearest 1/{INCH_PARTS} in"));
    }
}
