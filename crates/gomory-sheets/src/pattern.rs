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
    /// How far each row lies above the one before.
    pub(crate) row_height: u64,
}

impl Block {
    pub(crate) fn new(item: usize, corner: Size, shape: Size, copies: Size) -> Self {
        Self { item, corner, shape, copies, row_height: shape[Y] }
    }

    pub(crate) fn single(item: usize, corner: Size, shape: Size) -> Self {
        Self::new(item, corner, shape, [1, 1])
    }

    pub(crate) fn count(&self) -> u64 {
        self.copies[X] * self.copies[Y]
    }

    fn singles(self) -> impl Iterator<Item = Self> {
        (0..self.count()).map(move |at| {
            let steps = [at % self.copies[X], at / self.copies[X]];
            let pitch = [self.shape[X], self.row_height];
            let corner = [X, Y].map(|axis| self.corner[axis] + steps[axis] * pitch[axis]);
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

    /// Each piece as a block of its own.
    pub(crate) fn singles(&self) -> Vec<Block> {
        self.blocks.iter().flat_map(|block| block.singles()).collect()
    }

    /// The area of its pieces.
    pub(crate) fn area(&self, instance: &Instance) -> f64 {
        self.counts.iter().map(|&(item, count)| instance.items[item].area * count as f64).sum()
    }

    /// How often it can be cut before some item passes its demand.
    pub(crate) fn repeats(&self, demands: &[u64]) -> u64 {
        self.counts.iter().map(|&(item, count)| demands[item] / count).min().unwrap_or(0)
    }

    /// The same with at most `most(item, copies)` of each item.
    pub(crate) fn limited(&self, mut most: impl FnMut(usize, u64) -> u64) -> Self {
        let mut left: Vec<u64> =
            self.counts.iter().map(|&(item, count)| most(item, count)).collect();
        let mut blocks = Vec::new();
        for &block in &self.blocks {
            let left = &mut left[self.counts.partition_point(|&(item, _)| item < block.item)];
            let kept = block.count().min(*left);
            let (rows, rest) = (kept / block.copies[X], kept % block.copies[X]);
            let corner = [block.corner[X], block.corner[Y] + rows * block.row_height];
            blocks.push(Block { copies: [block.copies[X], rows], ..block });
            blocks.push(Block { copies: [rest, 1], corner, ..block });
            *left -= kept;
        }
        Self::new(self.bin, blocks)
    }

    pub(crate) fn value(&self, values: &[f64]) -> f64 {
        self.counts.iter().map(|&(item, count)| values[item] * count as f64).sum()
    }
}

/// Patterns, each with its number of sheets.
pub(crate) type Cutting = Vec<(Rc<Pattern>, u64)>;

pub(crate) fn cost(instance: &Instance, cutting: &Cutting) -> u64 {
    cutting.iter().map(|(pattern, sheets)| instance.bins[pattern.bin].cost * sheets).sum()
}

/// A plan in the making, with the pieces that it lacks and the sheets that it leaves.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(crate) cutting: Cutting,
    pub(crate) demands: Vec<u64>,
    pub(crate) supplies: Vec<u64>,
    /// The sum of the demands.
    pub(crate) lacking: u64,
}

impl Draft {
    pub(crate) fn new(instance: &Instance) -> Self {
        let (demands, supplies) = (instance.demands(), instance.supplies());
        Self { cutting: Vec::new(), demands, supplies, lacking: instance.pieces() }
    }

    /// Begins with as much of `cutting` as is wanted, in its order.
    pub(crate) fn of(instance: &Instance, cutting: &[(Rc<Pattern>, u64)]) -> Self {
        let mut draft = Self::new(instance);
        cutting.iter().for_each(|(pattern, sheets)| draft.cut(pattern, *sheets));
        draft
    }

    /// Cuts up to so many sheets, and leaves out the pieces that are no longer wanted.
    pub(crate) fn cut(&mut self, pattern: &Rc<Pattern>, sheets: u64) {
        let (mut pattern, mut sheets) = (pattern.clone(), sheets.min(self.supplies[pattern.bin]));
        while sheets > 0 && !pattern.counts.is_empty() {
            let repeats = pattern.repeats(&self.demands).min(sheets);
            if repeats == 0 {
                pattern = Rc::new(pattern.limited(|item, _| self.demands[item]));
                continue;
            }
            pattern.counts.iter().for_each(|&(item, count)| self.demands[item] -= count * repeats);
            self.lacking -= pattern.pieces() * repeats;
            self.supplies[pattern.bin] -= repeats;
            sheets -= repeats;
            self.cutting.push((pattern.clone(), repeats));
        }
    }

    /// The plan, if nothing is lacking.
    pub(crate) fn finished(self) -> Option<Cutting> {
        (self.lacking == 0).then_some(self.cutting)
    }
}
