//! An order of rectangles, and the sheets to cut it from.

use crate::{Error, Rect};

/// The longest side, kerf or trim.
const MAX_SIDE: u64 = 1 << 44;
/// The most pieces in one order.
pub(crate) const MAX_PIECES: u64 = 1_000_000_000_000;
/// The most that an order may cost with every piece on a sheet of its own: doubles hold it exactly.
const MAX_COST: u64 = 1 << 53;

/// One line of an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Part {
    /// The side that lies along the sheet's length, unless the part is turned.
    pub length: u64,
    /// The other side.
    pub width: u64,
    /// How many are ordered.
    pub quantity: u64,
    /// Whether it may be turned by 90 degrees, as a part without grain may.
    pub may_turn: bool,
}

impl Part {
    /// Exactly `quantity` pieces, each with its length along the sheet's.
    pub fn new(length: u64, width: u64, quantity: u64) -> Self {
        Self { length, width, quantity, may_turn: false }
    }

    /// Sets whether it may be turned by 90 degrees.
    #[must_use]
    #[doc(alias = "rotate", alias = "grain")]
    pub fn may_turn(mut self, may_turn: bool) -> Self {
        self.may_turn = may_turn;
        self
    }
}

/// What is lost at each edge of a sheet, its saw cut included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Trim {
    /// At `x = 0`.
    pub left: u64,
    /// At the end of the length.
    pub right: u64,
    /// At `y = 0`.
    pub bottom: u64,
    /// At the end of the width.
    pub top: u64,
}

impl Trim {
    /// The same on all four edges.
    pub fn all(trim: u64) -> Self {
        Self { left: trim, right: trim, bottom: trim, top: trim }
    }
}

/// A kind of sheet to cut from. `x` runs along its length and `y` along its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Sheet {
    /// Its length before trimming.
    pub length: u64,
    /// Its width before trimming.
    pub width: u64,
    /// What one costs, in the smallest unit of money.
    pub price: u64,
    /// How many there are, if that is limited.
    pub quantity: Option<u64>,
    /// Whether it is left over from an earlier job.
    pub is_offcut: bool,
    /// Its own trim, in place of the problem's.
    pub trim: Option<Trim>,
}

impl Sheet {
    /// Any number of sheets at a price of 1, so that the cost counts sheets.
    pub fn new(length: u64, width: u64) -> Self {
        Self { length, width, price: 1, quantity: None, is_offcut: false, trim: None }
    }

    /// Offcuts on hand. They cost nothing, and are used before new sheets even if that saves none.
    pub fn offcut(length: u64, width: u64, quantity: u64) -> Self {
        Self { price: 0, quantity: Some(quantity), is_offcut: true, ..Self::new(length, width) }
    }

    /// Sets the price of one sheet.
    #[must_use]
    pub fn price(mut self, price: u64) -> Self {
        self.price = price;
        self
    }

    /// Limits the number of sheets.
    #[must_use]
    pub fn quantity(mut self, quantity: u64) -> Self {
        self.quantity = Some(quantity);
        self
    }

    /// Gives the sheet a trim of its own.
    #[must_use]
    pub fn trim(mut self, trim: Trim) -> Self {
        self.trim = Some(trim);
        self
    }
}

/// How often the direction of the cuts may change.
///
/// A stage may have no cut. After the last, a board holds at most one piece, and trimming that
/// piece from its waste is free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Stages {
    /// Strips, and cuts across each strip.
    Two,
    /// The same, with third cuts in the direction of the first.
    Three,
    /// No limit, and so no fixed first direction.
    #[default]
    Any,
}

impl Stages {
    /// The number of stages, if it is limited.
    pub fn limit(self) -> Option<u32> {
        match self {
            Self::Two => Some(2),
            Self::Three => Some(3),
            Self::Any => None,
        }
    }
}

/// The way that a cut runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Direction {
    /// Along the sheet's length, at a fixed `y`: a rip.
    #[default]
    Along,
    /// Across it, at a fixed `x`: a crosscut.
    Across,
}

/// Parts of one material to cut at least cost. All sizes are whole numbers of one unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Problem {
    /// The order.
    pub parts: Vec<Part>,
    /// What it may be cut from.
    pub sheets: Vec<Sheet>,
    /// What the saw takes between two pieces.
    pub kerf: u64,
    /// What is lost at the edges of each sheet that has no trim of its own.
    pub trim: Trim,
    /// The limit on stages.
    pub stages: Stages,
    /// The way that the first stage runs, if stages are limited.
    pub first_cut: Direction,
    /// The least sides, either way round, of a leftover that is kept as an offcut. Without them,
    /// all leftovers are waste.
    pub min_offcut: Option<(u64, u64)>,
}

impl Problem {
    /// Adds a line to the order.
    #[must_use]
    pub fn part(mut self, part: Part) -> Self {
        self.parts.push(part);
        self
    }

    /// Adds a kind of sheet.
    #[must_use]
    pub fn sheet(mut self, sheet: Sheet) -> Self {
        self.sheets.push(sheet);
        self
    }

    /// Sets what the saw takes between two pieces. Nothing is charged at an edge or against waste.
    #[must_use]
    pub fn kerf(mut self, kerf: u64) -> Self {
        self.kerf = kerf;
        self
    }

    /// Sets what is lost at the edges of a sheet.
    #[must_use]
    pub fn trim(mut self, trim: Trim) -> Self {
        self.trim = trim;
        self
    }

    /// Limits the stages. Default: any number.
    #[must_use]
    pub fn stages(mut self, stages: Stages) -> Self {
        self.stages = stages;
        self
    }

    /// Sets the way that the first of a limited number of stages runs. Default: along the length.
    #[must_use]
    pub fn first_cut(mut self, direction: Direction) -> Self {
        self.first_cut = direction;
        self
    }

    /// Keeps leftovers of at least these sides, either way round, as offcuts.
    #[must_use]
    pub fn min_offcut(mut self, length: u64, width: u64) -> Self {
        self.min_offcut = Some((length, width));
        self
    }

    /// What is left of `sheet` for pieces and kerfs after trimming.
    pub fn usable(&self, sheet: &Sheet) -> Rect {
        let trim = sheet.trim.unwrap_or(self.trim);
        Rect {
            x: trim.left,
            y: trim.bottom,
            length: sheet.length.saturating_sub(trim.left).saturating_sub(trim.right),
            width: sheet.width.saturating_sub(trim.bottom).saturating_sub(trim.top),
        }
    }

    /// Whether a leftover is large enough to keep.
    pub(crate) fn keeps(&self, leftover: Rect) -> bool {
        let Rect { length, width, .. } = leftover;
        self.min_offcut.is_some_and(|(a, b)| length >= a && width >= b || length >= b && width >= a)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if let Some(part) = self.parts.iter().position(|part| part.length.min(part.width) == 0) {
            return Err(Error::EmptyPart(part));
        }
        let parts = self.parts.iter().flat_map(|part| [part.length, part.width]);
        let sheets = self.sheets.iter().flat_map(|sheet| {
            let Trim { left, right, bottom, top } = sheet.trim.unwrap_or(self.trim);
            [sheet.length, sheet.width, left, right, bottom, top]
        });
        let longest = parts.chain(sheets).fold(self.kerf, u64::max);
        Error::at_most("a size, in its smallest unit,", longest.into(), MAX_SIDE)?;
        let count: u128 = self.parts.iter().map(|part| u128::from(part.quantity)).sum();
        Error::at_most("the number of pieces", count, MAX_PIECES)?;
        let dearest = self.sheets.iter().map(|sheet| sheet.price).max().unwrap_or(0);
        let what = "the highest price, in its smallest unit, times the number of pieces";
        Error::at_most(what, count.max(1) * u128::from(dearest), MAX_COST)
    }
}
