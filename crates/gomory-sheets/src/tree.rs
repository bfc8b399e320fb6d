//! The tree of cuts that parts the pieces of a pattern, found from their places.

use std::cmp::Reverse;

use crate::instance::{Instance, MANY_STAGES, Size, X, Y, area};
use crate::pattern::{Block, Pattern};

/// A piece, or boards side by side with nothing between them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tree {
    /// The least rectangle around it.
    pub(crate) size: Size,
    /// The item, if it is a piece.
    pub(crate) item: Option<usize>,
    /// The boards, the longest first. They follow each other along one axis, and their own boards
    /// along the other.
    pub(crate) boards: Vec<Tree>,
}

impl Tree {
    /// The tree whose boards follow each other along `axis`, if `stages` are enough. It makes every
    /// cut as early as it can, which never costs a stage.
    fn part(pieces: &mut [Block], axis: usize, stages: u32) -> Option<Self> {
        let stages = stages.checked_sub(1)?;
        pieces.sort_unstable_by_key(|piece| piece.corner[axis]);
        let (mut boards, mut start, mut reach) = (Vec::new(), 0, 0);
        for end in 1..=pieces.len() {
            let last = pieces[end - 1];
            reach = reach.max(last.corner[axis] + last.shape[axis]);
            if pieces.get(end).is_none_or(|next| next.corner[axis] >= reach) {
                boards.push(match end - start {
                    1 => Self { size: last.shape, item: Some(last.item), boards: Vec::new() },
                    _ => Self::part(&mut pieces[start..end], 1 - axis, stages)?,
                });
                start = end;
            }
        }
        let order = |board: &Self| Reverse((board.size[1 - axis], board.size[axis]));
        boards.sort_by(|a, b| order(a).cmp(&order(b)).then_with(|| a.cmp(b)));
        let mut size = [0; 2];
        size[axis] = boards.iter().map(|board| board.size[axis]).sum();
        size[1 - axis] = boards.first().map_or(0, |board| board.size[1 - axis]);
        Some(Self { size, item: None, boards })
    }

    /// Lets boards that fall equally short of `length` be trimmed by one cut before they are parted,
    /// where `stages` allow. That saves cuts, and leaves their waste in one piece.
    fn trim_together(&mut self, axis: usize, length: u64, stages: u32) {
        let mut boards = Vec::new();
        for run in self.boards.chunk_by(|a, b| a.size[1 - axis] == b.size[1 - axis]) {
            let (mut run, mut size) = (run.to_vec(), run[0].size);
            let is_grouped = run.len() > 1
                && size[1 - axis] < length
                && run.iter().all(|board| board.stages() + 3 <= stages);
            let left = stages - if is_grouped { 3 } else { 1 };
            for board in run.iter_mut().filter(|board| board.item.is_none()) {
                board.trim_together(1 - axis, board.size[axis], left);
            }
            if is_grouped {
                size[axis] = run.iter().map(|board| board.size[axis]).sum();
                let around = |boards| Self { size, item: None, boards };
                run = vec![around(vec![around(run)])];
            }
            boards.extend(run);
        }
        self.boards = boards;
    }

    fn stages(&self) -> u32 {
        self.boards.iter().map(|board| board.stages() + 1).max().unwrap_or(0)
    }

    /// The tree of a pattern that begins with strips.
    pub(crate) fn strips(instance: &Instance, pattern: &Pattern) -> Option<Self> {
        Self::part(&mut pattern.singles(), Y, instance.stages)
    }

    /// The tree of a pattern and the axis of its boards: of the two ways to begin, that which leaves
    /// the larger leftover. There is none if the pattern cannot be cut.
    pub(crate) fn of(instance: &Instance, pattern: &Pattern) -> Option<(Self, usize)> {
        let mut pieces = pattern.singles();
        let room = instance.bins[pattern.bin].size;
        let stages = instance.stages + u32::from(instance.stages == MANY_STAGES);
        let trees = [(X, stages - 1), (Y, stages)].map(|(axis, stages)| {
            let mut tree = Self::part(&mut pieces, axis, stages)?;
            tree.trim_together(axis, room[1 - axis], stages);
            Some((tree, axis))
        });
        let leftover = |(tree, axis): &(Self, usize)| tree.largest_leftover(*axis, room);
        trees.into_iter().flatten().max_by(|a, b| leftover(a).total_cmp(&leftover(b)))
    }

    /// The area of the largest leftover of a pattern.
    pub(crate) fn leftover(instance: &Instance, pattern: &Pattern) -> f64 {
        let room = instance.bins[pattern.bin].size;
        Self::of(instance, pattern).map_or(0.0, |(tree, axis)| tree.largest_leftover(axis, room))
    }

    /// The area of the largest leftover when it is cut from `room`.
    fn largest_leftover(&self, axis: usize, room: Size) -> f64 {
        let with = |side: u64| if axis == X { [side, room[Y]] } else { [room[X], side] };
        let inner = |board: &Self| board.largest_leftover(1 - axis, with(board.size[axis]));
        self.boards.iter().map(inner).fold(area(with(room[axis] - self.size[axis])), f64::max)
    }
}
