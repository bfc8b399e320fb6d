//! The problem as the search sees it: no kerf, no trim, equal parts merged, first cuts along `x`.
//!
//! Every part and every trimmed sheet grows by one kerf each way, after which cuts have no width.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use crate::{Direction, Problem};

/// The sides of a rectangle, or a point, indexed by [`X`] and [`Y`].
pub(crate) type Size = [u64; 2];
/// The axis that the strips of the first stage run along.
pub(crate) const X: usize = 0;
/// The axis that those strips are stacked along.
pub(crate) const Y: usize = 1;
/// The stages that stand for any number where patterns are built. Bounds do not rely on it.
pub(crate) const MANY_STAGES: u32 = 40;

pub(crate) fn area(size: Size) -> f64 {
    size[X] as f64 * size[Y] as f64
}

pub(crate) fn fits(size: Size, room: Size) -> bool {
    size[X] <= room[X] && size[Y] <= room[Y]
}

/// The parts that are interchangeable.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// The one or two ways in which it may lie.
    pub(crate) shapes: Vec<Size>,
    pub(crate) area: f64,
    pub(crate) demand: u64,
    /// Its parts, by their position in the problem.
    pub(crate) parts: Vec<usize>,
}

impl Item {
    pub(crate) fn fits(&self, room: Size) -> bool {
        self.shapes.iter().any(|&shape| fits(shape, room))
    }
}

/// A kind of sheet that holds some item.
#[derive(Clone, Debug)]
pub(crate) struct Bin {
    pub(crate) size: Size,
    pub(crate) cost: u64,
    /// How many there are; never more than the pieces of the order.
    pub(crate) supply: u64,
    pub(crate) is_offcut: bool,
    /// Its position in the problem.
    pub(crate) sheet: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// The largest first.
    pub(crate) items: Vec<Item>,
    /// The cheapest for their area first, and of those the smallest.
    pub(crate) bins: Vec<Bin>,
    /// 2, 3 or [`MANY_STAGES`].
    pub(crate) stages: u32,
    /// Whether [`X`] is the sheet's width.
    pub(crate) is_transposed: bool,
}

impl Instance {
    /// Fails with the parts that fit no sheet.
    pub(crate) fn new(problem: &Problem) -> Result<Self, Vec<usize>> {
        let limit = problem.stages.limit();
        let is_transposed = limit.is_some() && problem.first_cut == Direction::Across;
        let grown = |length: u64, width: u64| {
            (if is_transposed { [width, length] } else { [length, width] })
                .map(|side| side + problem.kerf)
        };
        let pieces: u64 = problem.parts.iter().map(|part| part.quantity).sum();
        let bins = problem.sheets.iter().enumerate().map(|(at, sheet)| Bin {
            size: grown(problem.usable(sheet).length, problem.usable(sheet).width),
            cost: sheet.price,
            supply: sheet.quantity.map_or(pieces, |quantity| quantity.min(pieces)),
            is_offcut: sheet.is_offcut,
            sheet: at,
        });
        let mut bins: Vec<Bin> = bins.collect();
        let (mut merged, mut too_large) = (BTreeMap::<Vec<Size>, Vec<usize>>::new(), Vec::new());
        for (at, part) in problem.parts.iter().enumerate().filter(|(_, part)| part.quantity > 0) {
            let mut shapes = vec![grown(part.length, part.width)];
            shapes.extend(part.may_turn.then(|| grown(part.width, part.length)));
            shapes.retain(|&shape| bins.iter().any(|bin| fits(shape, bin.size)));
            shapes.sort_unstable_by_key(|&shape| Reverse(shape));
            shapes.dedup();
            if shapes.is_empty() { &mut too_large } else { merged.entry(shapes).or_default() }
                .push(at);
        }
        if !too_large.is_empty() {
            return Err(too_large);
        }
        let item = |(shapes, parts): (Vec<Size>, Vec<usize>)| {
            let demand = parts.iter().map(|&part| problem.parts[part].quantity).sum();
            Item { area: area(shapes[0]), shapes, demand, parts }
        };
        let mut items: Vec<Item> = merged.into_iter().map(item).collect();
        items.sort_by(|a, b| b.area.total_cmp(&a.area));
        bins.retain(|bin| items.iter().rev().any(|item| item.fits(bin.size)));
        let order = |bin: &Bin| (bin.cost as f64 / area(bin.size), area(bin.size));
        bins.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(Ordering::Equal));
        Ok(Self { items, bins, stages: limit.unwrap_or(MANY_STAGES), is_transposed })
    }

    pub(crate) fn demands(&self) -> Vec<u64> {
        self.items.iter().map(|item| item.demand).collect()
    }

    pub(crate) fn supplies(&self) -> Vec<u64> {
        self.bins.iter().map(|bin| bin.supply).collect()
    }

    pub(crate) fn pieces(&self) -> u64 {
        self.items.iter().map(|item| item.demand).sum()
    }

    pub(crate) fn areas(&self) -> Vec<f64> {
        self.items.iter().map(|item| item.area).collect()
    }

    /// Each way in which each item may lie.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = (usize, Size)> {
        let items = self.items.iter().enumerate();
        items.flat_map(|(at, item)| item.shapes.iter().map(move |&shape| (at, shape)))
    }

    /// The least rectangle around every bin.
    pub(crate) fn envelope(&self) -> Size {
        [X, Y].map(|axis| self.bins.iter().map(|bin| bin.size[axis]).max().unwrap_or(1))
    }

    /// The cost of the dearest bin, and at least 1.
    pub(crate) fn dearest(&self) -> u64 {
        self.bins.iter().map(|bin| bin.cost).fold(1, u64::max)
    }

    /// What every cost is a multiple of.
    pub(crate) fn cost_step(&self) -> u64 {
        gomory_core::common_divisor(self.bins.iter().map(|bin| bin.cost)).max(1)
    }
}
