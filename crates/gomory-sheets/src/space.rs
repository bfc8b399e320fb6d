//! An empty board, and what is left of it once a block is cut from its corner.

use crate::instance::{Size, X, Y};

/// The axis along which the boards of a stage follow each other.
pub(crate) fn axis_of(stage: u32) -> usize {
    if stage % 2 == 1 { Y } else { X }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    pub(crate) corner: Size,
    pub(crate) size: Size,
    /// The stage of its next cuts.
    pub(crate) stage: u32,
}

impl Space {
    pub(crate) fn sheet(size: Size) -> Self {
        Self { corner: [0, 0], size, stage: 1 }
    }

    /// The most copies of `shape` along each axis, of `left` in all: a whole board's worth first,
    /// and then such boards. The shape must fit.
    #[inline]
    pub(crate) fn most(&self, shape: Size, left: u64, stages: u32) -> Size {
        let (axis, mut copies) = (axis_of(self.stage), [1, 1]);
        let fitting = |axis: usize, left: u64| match left > 1 && 2 * shape[axis] <= self.size[axis]
        {
            true => (self.size[axis] / shape[axis]).min(left),
            false => 1,
        };
        if self.stage < stages {
            copies[1 - axis] = fitting(1 - axis, left);
        }
        if left >= 2 * copies[1 - axis] {
            copies[axis] = fitting(axis, left / copies[1 - axis]);
        }
        copies
    }

    /// What lies beyond the block's board, and what lies beside the block within that board. The
    /// second is empty if no stage is left to cut it.
    #[inline]
    pub(crate) fn split(&self, shape: Size, copies: Size, stages: u32) -> [Self; 2] {
        let (axis, cross) = (axis_of(self.stage), 1 - axis_of(self.stage));
        let extent = [shape[X] * copies[X], shape[Y] * copies[Y]];
        let (mut beyond, mut beside) = (*self, Self { stage: self.stage + 1, ..*self });
        beyond.corner[axis] += extent[axis];
        beyond.size[axis] -= extent[axis];
        beside.corner[cross] += extent[cross];
        beside.size[cross] -= extent[cross];
        let is_usable = beside.stage + u32::from(copies[axis] > 1) <= stages;
        beside.size[axis] = if is_usable { extent[axis] } else { 0 };
        [beyond, beside]
    }
}
