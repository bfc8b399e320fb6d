//! Blocks summed into groups.

use std::ops::Range;

/// Consecutive blocks in groups of nearly equal size.
///
/// One convexity row (dually, one cut) for each block takes the fewest rounds, and one for all, as
/// in the paper, gives the smallest `P`. Groups lie between: a group's column is the sum of its
/// blocks' best columns, which is what collecting their entries into one
/// [`Column`](gomory_core::Column) or [`Cut`](gomory_core::Cut) gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grouping {
    blocks: usize,
    groups: usize,
}

impl Grouping {
    /// Splits `blocks` into `groups`, but no more than there are blocks, and at least one if any.
    pub fn new(blocks: usize, groups: usize) -> Self {
        Self { blocks, groups: groups.max(1).min(blocks) }
    }

    /// The number of groups.
    pub fn group_count(&self) -> usize {
        self.groups
    }

    /// The blocks of a group.
    pub fn blocks(&self, group: usize) -> Range<usize> {
        let start = |group: usize| (group * self.blocks).div_ceil(self.groups.max(1));
        start(group).min(self.blocks)..start(group + 1).min(self.blocks)
    }

    /// The group of a block.
    pub fn group_of(&self, block: usize) -> usize {
        block * self.groups / self.blocks.max(1)
    }
}
