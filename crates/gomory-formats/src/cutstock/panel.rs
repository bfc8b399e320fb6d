//! What an order for sheets has beyond lengths: widths, grain, banding and four trims.

use super::length::{Length, Unit};
use crate::ReadError;
use crate::table::{Cell, is_in, words};

/// No edge band is thicker than this many tenths of a millimetre, so a larger size is its height.
pub(super) const THICKEST_BAND: u32 = 50;

/// No tape is lower than this many millimetres, so a smaller section without a unit is in inches.
const LOWEST_TAPE: u32 = 10;

/// The second side of a part or a sheet, and what goes with it.
#[derive(Clone, Debug, Default)]
pub(super) struct Panel {
    pub(super) width: Length,
    pub(super) grain: Option<Grain>,
    /// Whether its row forbids turning, whatever the grain.
    pub(super) is_locked: bool,
    /// Left, right, bottom and top, as are the trims.
    pub(super) bands: [Option<Band>; 4],
    pub(super) trim: [Option<Length>; 4],
    /// Whether the sizes are those to cut, from which the banding is already taken.
    pub(super) is_raw: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grain {
    Along,
    Across,
    /// It may not turn, for whatever reason.
    Fixed,
    Free,
    /// An empty cell: it is free, unless a setting forbids turning.
    Unsaid,
}

/// The banding of one edge.
#[derive(Clone, Debug)]
pub(super) struct Band {
    pub(super) name: String,
    pub(super) thickness: Option<Length>,
}

/// The settings that only an order for sheets has.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    /// At the bottom and at the top. The draft has the other two.
    pub(super) trim: (Length, Length),
    pub(super) min_offcut: Option<(Length, Length)>,
    pub(super) band: Option<Length>,
    pub(super) overlength: Length,
    pub(super) stages: Option<u32>,
    pub(super) starts_across: bool,
    pub(super) rotate: Option<bool>,
    pub(super) by_area: bool,
}

pub(super) const STAGES: &str = "2, 3 or any";
pub(super) const DIRECTION: &str = "along or across";
pub(super) const SIZE: &str = "a length and a width, such as 2440x1220 or 8ft x 4ft";

const ALONG: &str =
    "h horizontal l length lengthwise long along x-axis langs laengs longueur largo";
const ACROSS: &str = "v vertical w width widthwise across cross y-axis quer largeur ancho travers";
const NONE: &str = "none n/a any free both ignore ohne keine aucun sans ninguna sin";

/// The limit that a text names, which may be none.
pub(super) fn stages(text: &str) -> Option<Option<u32>> {
    match text.trim() {
        "2" => Some(Some(2)),
        "3" => Some(Some(3)),
        text => is_in("any unlimited", text).then_some(None),
    }
}

/// Whether a text says across and not along, if it says either.
pub(super) fn is_across(text: &str) -> Option<bool> {
    let word = words(text).join("-");
    [false, true].into_iter().find(|&across| is_in(if across { ACROSS } else { ALONG }, &word))
}

/// The two sides of `2440x1220`. A unit after either holds for both.
pub(super) fn sides<E>(
    text: &str,
    read: impl Fn(&str) -> Result<Option<Length>, E>,
) -> Result<Option<(Length, Length)>, E> {
    let Some((one, other)) = text.split_once(['x', 'X', '×', '*']) else { return Ok(None) };
    Ok(read(one.trim())?.zip(read(other.trim())?).map(|(one, other)| alike(one, other)))
}

/// Two sides, of which one without a unit gets the other's.
pub(super) fn alike(one: Length, other: Length) -> (Length, Length) {
    let fill = |own: Length, other: Length| Length { unit: own.unit.or(other.unit), ..own };
    (fill(one, other), fill(other, one))
}

impl Grain {
    /// What a cell under a heading such as `Grain direction` says.
    pub(super) fn of(cell: Cell<'_>) -> Result<Self, ReadError> {
        match (is_across(cell.text()), cell.flag()) {
            (Some(true), _) => Ok(Self::Across),
            (Some(false), _) | (_, Ok(true)) => Ok(Self::Along),
            (_, Ok(false)) => Ok(Self::Free),
            _ if cell.is_empty() => Ok(Self::Unsaid),
            _ if cell.is_blank() || is_in(NONE, cell.text()) => Ok(Self::Free),
            _ => Err(cell.expected("length, width, yes or no")),
        }
    }

    pub(super) fn turning(may_turn: bool) -> Self {
        if may_turn { Self::Free } else { Self::Fixed }
    }
}

impl Band {
    /// A mark, a thickness, or a name that may hold one, as `ABS white (1 mm x 22 mm)` does.
    pub(super) fn of(cell: Cell<'_>) -> Result<Option<Self>, ReadError> {
        let text = cell.text();
        if cell.is_blank() || cell.flag() == Ok(false) || is_in(NONE, text) {
            return Ok(None);
        }
        if cell.is_value() {
            let thickness = Some(Length::of(cell)?).filter(|it| !it.value.is_zero());
            return Ok(
                thickness.map(|it| Self { name: format!("{text} thick"), thickness: Some(it) })
            );
        }
        let name = if cell.flag().is_ok() { "" } else { text };
        Ok(Some(Self { name: name.to_owned(), thickness: thickness_in(name) }))
    }
}

/// The least size in a name that has a unit, or is a side of a section as in `22x2`.
fn thickness_in(name: &str) -> Option<Length> {
    let plain = name.to_lowercase().replace(',', ".").replace(" mm", "mm").replace(" in", "in");
    let plain = plain.replace(['×', '*'], "x").replace(" x ", "x");
    let sizes = plain.split([' ', '(', ')', '[', ']', '_', ';']).flat_map(|word| {
        let pair = sides(word, |text| Ok::<_, ()>(Length::parse(text))).ok().flatten();
        let pair = pair.map(|(one, other)| {
            let is_small = one.value.max(other.value) < LOWEST_TAPE.into();
            let is_inches = is_small || one.is_fraction || other.is_fraction;
            let unit = if is_inches { Unit::Inch } else { Unit::Millimetre };
            [one, other].map(|it| Length { unit: it.unit.or(Some(unit)), ..it })
        });
        let alone = Length::parse(word).filter(|it| it.unit.is_some());
        pair.into_iter().flatten().chain(alone)
    });
    let sized = sizes.filter_map(|it| Some((it.value.checked_mul(it.unit?.size())?, it)));
    let thin = sized.filter(|(size, _)| !size.is_zero() && *size <= THICKEST_BAND.into());
    thin.min_by_key(|it| it.0).map(|it| it.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_is_as_thick_as_the_least_size_in_its_name() {
        for (name, thickness) in [
            ("ABS white (1 mm x 22 mm)", Some("1")),
            ("Kante 23x0,8", Some("0.8")),
            ("Oak 2mm", Some("2")),
            ("White 22mm", None),
            ("H1180 ST37", None),
            ("Box 2", None),
            ("Oak 3/4 x 1/4", None),
        ] {
            let found = thickness_in(name).map(|it| it.value.to_string());
            assert_eq!(found.as_deref(), thickness, "{name}");
        }
    }
}
