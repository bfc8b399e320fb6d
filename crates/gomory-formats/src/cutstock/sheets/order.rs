//! An order for sheets, as one problem for each material.

use gomory_sheets::{Direction, Part, Problem, Sheet};

use super::super::panel::Grain;
use crate::{Decimal, cutstock};

/// What the cost of a plan counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Sheets, offcuts aside.
    Sheets,
    /// The prices of the sheets.
    Cost,
    /// The area of the sheets, offcuts aside, in [`Order::area_unit`].
    Area,
}

/// A part, as the shop knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Panel {
    /// What is cut. If the grain runs across the panel, its sides are exchanged here.
    pub part: Part,
    /// Its length and width to cut.
    pub cut: (u64, u64),
    /// Its length and width with the banding.
    pub finished: (u64, u64),
    /// The way that its grain runs, if the order says that it has one.
    pub grain: Option<Direction>,
    /// The banding of its left, right, bottom and top edges. The last two run along its length.
    /// A name may be empty.
    pub bands: [Option<String>; 4],
}

/// The parts of one material, and the sheets that they may be cut from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batch {
    /// The material with its thickness, if the order names it.
    pub material: Option<String>,
    /// What to solve.
    pub problem: Problem,
    /// The position in the order of each of the problem's parts.
    pub parts: Vec<usize>,
    /// The position in the order of each of the problem's sheets.
    pub sheets: Vec<usize>,
}

/// An order that was read. Its sizes and prices are in whole units, which its list turns back.
#[derive(Clone, Debug)]
pub struct Order {
    pub(super) list: cutstock::Order,
    pub(super) panels: Vec<Panel>,
    pub(super) sheets: Vec<Sheet>,
    /// The grain that each sheet states, as it lies.
    pub(super) grains: Vec<Option<Grain>>,
    pub(super) batches: Vec<Batch>,
    pub(super) rules: Problem,
    pub(super) objective: Objective,
    pub(super) overlength: u64,
    pub(super) prices: Vec<Option<Decimal>>,
}

impl Order {
    /// The same parts and stock as a cut list. It has their labels, materials and details, and the
    /// units of all sizes and prices.
    pub fn list(&self) -> &cutstock::Order {
        &self.list
    }

    /// The parts, in the order of the input.
    pub fn panels(&self) -> &[Panel] {
        &self.panels
    }

    /// The sheets and offcuts, each with its length along its grain if it serves a part with one.
    pub fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    /// A problem for each material of which something is ordered. No two share a limited sheet.
    pub fn batches(&self) -> &[Batch] {
        &self.batches
    }

    /// What all batches have in common: a problem with no parts and no sheets.
    pub fn rules(&self) -> &Problem {
        &self.rules
    }

    /// What the cost counts.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The price that the order states for the sheet at this position, whatever the cost counts.
    pub fn price_of(&self, sheet: usize) -> Option<Decimal> {
        self.prices.get(sheet).copied().flatten()
    }

    /// The grain that the order states for the sheet at this position, as [`sheets`](Self::sheets)
    /// has it and as a table writes it: `length`, `width` or `none`. Its offcuts have the same.
    pub fn grain_of(&self, sheet: usize) -> Option<&'static str> {
        self.grains.get(sheet)?.map(|grain| match grain {
            Grain::Along => "length",
            Grain::Across => "width",
            _ => "none",
        })
    }

    /// The banding that each edge takes beyond its length.
    pub fn band_overlength(&self) -> u64 {
        self.overlength
    }

    /// The unit of [`Objective::Area`], if the sizes have one.
    pub fn area_unit(&self) -> Option<&'static str> {
        self.list.unit().map(|unit| match unit {
            "in" => "in²",
            "ft" => "ft²",
            _ => "m²",
        })
    }

    /// Two sides as the order writes them: `720 x 560`.
    pub fn show(&self, (length, width): (u64, u64)) -> String {
        format!("{} x {}", self.list.show(length), self.list.show(width))
    }
}
