//! What a solve returns.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Direction, Problem, Sheet};

/// A rectangle on a sheet, measured from the sheet's untrimmed corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rect {
    /// Where it begins along the sheet's length.
    pub x: u64,
    /// Where it begins along the sheet's width.
    pub y: u64,
    /// Its side along the sheet's length.
    pub length: u64,
    /// Its side along the sheet's width.
    pub width: u64,
}

impl Rect {
    /// Length times width.
    pub fn area(&self) -> u128 {
        u128::from(self.length) * u128::from(self.width)
    }
}

/// One copy of a part, in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Piece {
    /// The position of the part in the problem.
    pub part: usize,
    /// What it covers.
    pub rect: Rect,
    /// Whether the part's length lies across the sheet.
    pub is_turned: bool,
}

/// A board that holds no piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Leftover {
    /// What it covers, once the saw has taken its kerf.
    pub rect: Rect,
    /// Whether it is large enough to keep, by [`Problem::min_offcut`].
    pub is_kept: bool,
}

/// What becomes of a board: a node in a layout's tree of cuts, by its position in the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Board {
    /// This cut divides it.
    Cut(usize),
    /// It is this piece.
    Piece(usize),
    /// It is this leftover.
    Leftover(usize),
    /// It was no wider than the kerf, and the saw took it all.
    Dust,
}

/// A cut from edge to edge of a board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cut {
    /// The board that it divides.
    pub rect: Rect,
    /// The way that it runs.
    pub direction: Direction,
    /// The `y` of a cut along the sheet, or the `x` of one across. The kerf lies beyond it.
    pub position: u64,
    /// Its stage, from 1. A cut that only trims a piece may lie one beyond the limit.
    pub stage: u32,
    /// The board before the cut, and that beyond the kerf.
    pub sides: [Board; 2],
}

impl Cut {
    /// How far the saw runs.
    pub fn length(&self) -> u64 {
        match self.direction {
            Direction::Along => self.rect.length,
            Direction::Across => self.rect.width,
        }
    }

    /// The size of the board that it takes off, to which the fence is set.
    pub fn offset(&self) -> u64 {
        match self.direction {
            Direction::Along => self.position.saturating_sub(self.rect.y),
            Direction::Across => self.position.saturating_sub(self.rect.x),
        }
    }
}

/// Sheets that are all cut alike, into the same parts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Layout {
    /// The position of the sheet in the problem.
    pub sheet: usize,
    /// The number of sheets.
    pub count: u64,
    /// The number of its pattern, from 0. Layouts that differ only in which of several parts of one
    /// size they hold share one.
    pub pattern: usize,
    /// What becomes of the [trimmed sheet](Problem::usable).
    pub root: Board,
    /// The cuts in the order of sawing: all of a board's, and then those of each board that they
    /// give. The trim at the sheet's edges is not among them.
    pub cuts: Vec<Cut>,
    /// The pieces.
    pub pieces: Vec<Piece>,
    /// The leftovers.
    pub leftovers: Vec<Leftover>,
}

impl Layout {
    /// The leftover of the greatest area.
    pub fn largest_leftover(&self) -> Option<&Leftover> {
        self.leftovers.iter().max_by_key(|leftover| leftover.rect.area())
    }
}

/// How to cut an order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) layouts: Vec<Layout>,
    pub(crate) cost: u64,
    pub(crate) bound: u64,
}

impl Plan {
    /// The layouts: those of offcuts first, then the most used, and the emptiest last.
    pub fn layouts(&self) -> &[Layout] {
        &self.layouts
    }

    /// The price of all the sheets that are used. At the default price that is their number.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// A cost that no plan can beat, with the stages and the turning that the problem allows.
    pub fn bound(&self) -> u64 {
        self.bound
    }

    /// The number of sheets, offcuts included.
    pub fn sheets(&self) -> u64 {
        self.layouts.iter().map(|layout| layout.count).sum()
    }

    /// The number of sheets of the kind at this position.
    pub fn sheets_of(&self, sheet: usize) -> u64 {
        self.layouts.iter().filter(|layout| layout.sheet == sheet).map(|layout| layout.count).sum()
    }

    /// The number of different patterns, which is how often the saw must be set.
    pub fn pattern_count(&self) -> usize {
        self.layouts.last().map_or(0, |layout| layout.pattern + 1)
    }

    /// The leftover of the greatest area, after the position of its layout.
    pub fn largest_leftover(&self) -> Option<(usize, &Leftover)> {
        let layouts = self.layouts.iter().enumerate();
        let largest = layouts.filter_map(|(at, layout)| Some((at, layout.largest_leftover()?)));
        largest.max_by_key(|(_, leftover)| leftover.rect.area())
    }

    /// The sheets that are on hand once the plan is cut: what `problem` had, less what is used,
    /// and then the new offcuts, which need no trim.
    pub fn stock_after(&self, problem: &Problem) -> Vec<Sheet> {
        let mut sheets = problem.sheets.clone();
        let mut offcuts: BTreeMap<_, u64> = BTreeMap::new();
        for layout in &self.layouts {
            if let Some(Sheet { quantity: Some(left), .. }) = sheets.get_mut(layout.sheet) {
                *left = left.saturating_sub(layout.count);
            }
            for Leftover { rect, .. } in layout.leftovers.iter().filter(|it| it.is_kept) {
                *offcuts.entry(Reverse((rect.length, rect.width))).or_default() += layout.count;
            }
        }
        sheets.retain(|sheet| !(sheet.is_offcut && sheet.quantity == Some(0)));
        sheets.extend(offcuts.into_iter().map(|(Reverse((length, width)), count)| {
            Sheet::offcut(length, width, count).trim(crate::Trim::default())
        }));
        sheets
    }
}

/// Why an order cannot be cut.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortage {
    /// The parts that fit no kind of sheet, however many there were. If there are any, the other
    /// fields are empty.
    pub too_large: Vec<usize>,
    /// Parts, each with the number of them left uncut when the sheets run out. Which parts are left
    /// is a choice; that some must be is proven.
    pub missing: Vec<(usize, u64)>,
    /// Kinds of sheet, each with a further number that together are enough for the missing parts.
    pub extra_sheets: Vec<(usize, u64)>,
}
