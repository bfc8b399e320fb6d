//! One way to cut a sheet, and plans made of such ways.

use std::rc::Rc;

use crate::instance::{Instance, Size, X, Y};

/// Copies of one item in rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) item: usize,
    pub(crate) corner: Size,
    /// The size of one copy.
    pub(crate) shape: Size,
    /// The copies along each axis.
    pub(crate) copies: Size,
}

impl Block {
    pub(crate) fn single(item: usize, corner: Size, shape: Size) -> Self {
        Self { item, corner, shape, copies: [1, 1] }
    }

    pub(crate) fn count(&self) -> u64 {
        self.copies[X] * self.copies[Y]
    }

    /// Each copy as a block of its own.
    pub(crate) fn singles(self) -> impl Iterator<Item = Self> {
        (0..self.count()).map(move |at| {
            let steps = [at % self.copies[X], at / self.copies[X]];
            let corner = [X, Y].map(|axis| self.corner[axis] + steps[axis] * self.shape[axis]);
            Self::single(self.item, corner, self.shape)
        })
    }
}

/// Pieces on one sheet. Its cuts are found from their places, so any of them may be left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub(crate) bin: usize,
    pub(crate) blocks: Vec<Block>,
    /// Each item that it holds, ascending, with its copies.
    pub(crate) counts: Vec<(usize, u64)>,
}

impl Pattern {
    pub(crate) fn new(bin: usize, mut blocks: Vec<Block>) -> Self {
        blocks.retain(|block| block.count() > 0);
        let mut counts: Vec<_> = blocks.iter().map(|block| (block.item, block.count())).collect();
        counts.sort_unstable();
        counts.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { 0 };
            is_same
        });
        Self { bin, blocks, counts }
    }

    pub(crate) fn pieces(&self) -> u64 {
        self.counts.iter().map(|&(_, count)| count).sum()
    }

    /// The area of its pieces.
    pub(crate) fn area(&self, instance: &Instance) -> f64 {
        self.counts.iter().map(|&(item, count)| instance.items[item].area * count as f64).sum()
    }

    /// How often it can be cut before some item passes its demand.
    pub(crate) fn repeats(&self, demands: &[u64]) -> u64 {
        self.counts.iter().map(|&(item, count)| demands[item] / count).min().unwrap_or(0)
    }
}

/// Patterns, each with its number of sheets.
pub(crate) type Cutting = Vec<(Rc<Pattern>, u64)>;

pub(crate) fn cost(instance: &Instance, cutting: &Cutting) -> u64 {
    cutting.iter().map(|(pattern, sheets)| instance.bins[pattern.bin].cost * sheets).sum()
}
