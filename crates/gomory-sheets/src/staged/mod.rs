//! Knapsacks in stages (Gilmore and Gomory 1965): the most that one sheet can be worth.
//!
//! They relax the demands, so their patterns may hold more of an item than was ordered.

mod raster;
mod strips;
mod table;

use crate::effort::Effort;
use crate::instance::Instance;
use crate::pattern::Pattern;
use strips::Strips;
use table::Table;

/// The most patterns that are read out for one bin.
const MOST_PATTERNS: usize = 12;

/// The cells of the finest tables. With these, two stages are solved exactly at any size.
pub(crate) const MOST_CELLS: usize = 640_000;

/// What a bin is worth at some values.
pub(crate) struct Worth {
    /// No pattern is worth more.
    pub(crate) ceiling: f64,
    pub(crate) patterns: Vec<Pattern>,
}

pub(crate) enum Staged {
    Strips(Box<Strips>),
    Table(Box<Table>),
}

impl Staged {
    /// The knapsacks for the instance's stages, in units as fine as tables of `cells` allow.
    pub(crate) fn new(instance: &Instance, cells: usize, effort: &mut Effort) -> Self {
        match instance.stages {
            2 => Self::Strips(Box::new(Strips::new(instance, cells, effort))),
            _ => Self::Table(Box::new(Table::new(instance, cells, effort))),
        }
    }

    /// Whether its patterns can be cut. Otherwise sizes were rounded down, and only ceilings hold.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Self::Strips(strips) => strips.is_exact(),
            Self::Table(table) => table.is_exact(),
        }
    }

    /// Whether an item is too small for it, so that its ceilings leave the item out.
    pub(crate) fn ignores(&self, item: usize) -> bool {
        matches!(self, Self::Table(table) if table.ignores(item))
    }

    /// The worth of each bin, unless the effort is over first.
    pub(crate) fn price(
        &mut self,
        instance: &Instance,
        values: &[f64],
        demands: &[u64],
        effort: &mut Effort,
    ) -> Option<Vec<Worth>> {
        match self {
            Self::Strips(strips) => strips.price(instance, values, demands, effort),
            Self::Table(table) => table.price(instance, values, demands, effort),
        }
    }
}
