//! One sheet as a tree of boards that can be edited.
//!
//! A board is only as large as its pieces, and all spare room is implicit. So a strip may grow into
//! what its neighbours leave, and taking a piece out merges the waste around it.

use crate::instance::{Size, X, Y, area, fits};
use crate::pattern::{Block, Pattern};
use crate::tree::Tree;

const NONE: u32 = u32::MAX;
/// In place of an item: a board of other boards, and a node that is not in use.
const BOARD: u32 = u32::MAX;
const SPARE: u32 = u32::MAX - 1;
const ROOT: u32 = 0;
/// Only the boards of a node with no more than this many are ever regrouped.
const MOST_GROUPED: usize = 10;

#[derive(Clone, Copy)]
struct Node {
    size: Size,
    item: u32,
    first: u32,
    next: u32,
}

/// A place for one more piece.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// The largest piece that fits, if its boards grow as far as they can.
    pub(super) room: Size,
    /// What the piece comes to lie next to, along `axis`.
    pub(super) neighbour: Size,
    pub(super) axis: usize,
    node: u32,
    /// Whether the neighbour is only those boards of the node that are no longer than it.
    is_group: bool,
}

/// What decides which gaps there are.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) stages: u32,
    /// No piece has a shorter side on either axis, or a smaller area.
    pub(super) least: (Size, f64),
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) bin: usize,
    pub(super) room: Size,
    pub(super) gaps: Vec<Gap>,
    /// The area of the largest gap.
    pub(super) widest: f64,
    /// The area of the pieces.
    pub(super) load: f64,
    nodes: Vec<Node>,
    spare: Vec<u32>,
    depth: u32,
}

impl Sheet {
    pub(super) fn new(bin: usize, room: Size, tree: Option<&Tree>, rules: &Rules) -> Self {
        let mut sheet = Self { bin, room, ..Self::default() };
        match tree {
            Some(tree) => sheet.plant(tree, NONE),
            None => sheet.node([0, 0], BOARD, NONE, NONE),
        };
        sheet.refresh(rules);
        sheet
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub(super) fn copy(&mut self, other: &Self) {
        self.gaps.clone_from(&other.gaps);
        self.nodes.clone_from(&other.nodes);
        self.spare.clone_from(&other.spare);
        (self.bin, self.room, self.depth) = (other.bin, other.room, other.depth);
        (self.widest, self.load) = (other.widest, other.load);
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len() - self.spare.len()
    }

    /// The least rectangle around the pieces.
    pub(super) fn extent(&self) -> Size {
        self.nodes[ROOT as usize].size
    }

    fn plant(&mut self, tree: &Tree, next: u32) -> u32 {
        let at = self.node(tree.size, tree.item.map_or(BOARD, |item| item as u32), NONE, next);
        let first = tree.boards.iter().fold(NONE, |next, board| self.plant(board, next));
        self.nodes[at as usize].first = first;
        at
    }

    fn node(&mut self, size: Size, item: u32, first: u32, next: u32) -> u32 {
        let node = Node { size, item, first, next };
        let Some(at) = self.spare.pop() else {
            self.nodes.push(node);
            return self.nodes.len() as u32 - 1;
        };
        self.nodes[at as usize] = node;
        at
    }

    fn release(&mut self, at: u32) {
        self.nodes[at as usize].item = SPARE;
        self.spare.push(at);
    }

    fn boards(&self, at: u32) -> impl Iterator<Item = (u32, &Node)> + Clone {
        let mut next = self.nodes[at as usize].first;
        std::iter::from_fn(move || {
            let node = self.nodes.get(next as usize)?;
            Some((std::mem::replace(&mut next, node.next), node))
        })
    }

    /// Puts a piece in a gap. [`refresh`](Self::refresh) must follow.
    pub(super) fn insert(&mut self, gap: Gap, item: usize, shape: Size) {
        let (at, old) = (gap.node as usize, self.nodes[gap.node as usize]);
        if gap.is_group {
            let (mut board, mut lists) = (old.first, [NONE, NONE]);
            while let Some(node) = self.nodes.get_mut(board as usize) {
                let list = &mut lists[usize::from(node.size[gap.axis] <= gap.neighbour[gap.axis])];
                board = std::mem::replace(&mut node.next, std::mem::replace(list, board));
            }
            let group = self.node([0, 0], BOARD, lists[1], NONE);
            let piece = self.node(shape, item as u32, NONE, group);
            self.nodes[at].first = self.node([0, 0], BOARD, piece, lists[0]);
        } else {
            let next = match old.item {
                BOARD => old.first,
                _ => self.node(old.size, old.item, NONE, NONE),
            };
            self.nodes[at].first = self.node(shape, item as u32, NONE, next);
            self.nodes[at].item = BOARD;
        }
    }

    /// Takes out a piece or a whole board. [`refresh`](Self::refresh) must follow.
    pub(super) fn ruin(&mut self, random: &mut fastrand::Rng, out: &mut Vec<usize>) {
        let at = loop {
            let at = random.u32(..self.nodes.len() as u32);
            if self.nodes[at as usize].item != SPARE {
                break at;
            }
        };
        self.empty(at, out);
    }

    /// Takes out pieces until the rest fit a smaller room.
    pub(super) fn shrink(&mut self, room: Size, rules: &Rules, out: &mut Vec<usize>) {
        self.room = room;
        while !fits(self.extent(), room) {
            let axis = usize::from(self.extent()[Y] > room[Y]);
            let (mut at, mut along) = (ROOT, Y);
            // The smallest of boards in a row, and the longest of boards abreast.
            let order = |node: &Node, along: usize| match along == axis {
                true => area(node.size),
                false => -(node.size[axis] as f64),
            };
            while let Some((board, _)) =
                self.boards(at).min_by(|a, b| order(a.1, along).total_cmp(&order(b.1, along)))
            {
                (at, along) = (board, 1 - along);
            }
            self.empty(at, out);
            self.settle(ROOT, Y);
        }
        self.refresh(rules);
    }

    /// Turns a node into a board with nothing on it.
    fn empty(&mut self, at: u32, out: &mut Vec<usize>) {
        let Node { item, first: mut board, .. } = self.nodes[at as usize];
        out.extend((item != BOARD).then_some(item as usize));
        while board != NONE {
            self.empty(board, out);
            self.release(board);
            board = self.nodes[board as usize].next;
        }
        (self.nodes[at as usize].item, self.nodes[at as usize].first) = (BOARD, NONE);
    }

    /// Brings the sizes and the gaps up to date.
    pub(super) fn refresh(&mut self, rules: &Rules) {
        self.depth = self.settle(ROOT, Y);
        let mut gaps = std::mem::take(&mut self.gaps);
        gaps.clear();
        self.load = self.find_gaps(ROOT, (Y, 1), self.room, rules, &mut gaps);
        self.widest = gaps.iter().map(|gap| area(gap.room)).fold(0.0, f64::max);
        self.gaps = gaps;
    }

    /// Drops the empty boards under a node, dissolves those of one board, and sets the sizes.
    /// Returns at least the stages that the node takes.
    fn settle(&mut self, at: u32, axis: usize) -> u32 {
        let (mut board, mut kept) = (self.nodes[at as usize].first, NONE);
        let (mut along, mut across, mut depth) = (0, 0, 0);
        while board != NONE {
            let next = self.nodes[board as usize].next;
            if self.nodes[board as usize].item == BOARD {
                depth = depth.max(self.settle(board, 1 - axis));
                let only = self.nodes[board as usize].first;
                if only == NONE || self.nodes[only as usize].next == NONE {
                    self.release(board);
                    board = if only == NONE { next } else { self.dissolve(only, next) };
                    continue;
                }
            }
            let node = &mut self.nodes[board as usize];
            node.next = std::mem::replace(&mut kept, board);
            (along, across) = (along + node.size[axis], across.max(node.size[1 - axis]));
            board = next;
        }
        let node = &mut self.nodes[at as usize];
        (node.first, node.size[axis], node.size[1 - axis]) = (kept, along, across);
        depth + 1
    }

    /// Puts a piece, or the boards of a board, before `next`, and returns the first.
    fn dissolve(&mut self, at: u32, next: u32) -> u32 {
        let last = self.boards(at).last().map_or(at, |(last, _)| last);
        self.nodes[last as usize].next = next;
        if last == at {
            return at;
        }
        self.release(at);
        self.nodes[at as usize].first
    }

    /// Lists the gaps under a node that may grow to `room`. Returns the area of its pieces.
    fn find_gaps(
        &self,
        at: u32,
        (axis, stage): (usize, u32),
        room: Size,
        rules: &Rules,
        gaps: &mut Vec<Gap>,
    ) -> f64 {
        let (size, cross) = (self.nodes[at as usize].size, 1 - axis);
        let slack = room[axis] - size[axis];
        let sized =
            |along: u64, across: u64| if axis == X { [along, across] } else { [across, along] };
        let offer = |gaps: &mut Vec<Gap>, room: Size, neighbour, axis, node, is_group| {
            if fits(rules.least.0, room) && area(room) >= rules.least.1 {
                gaps.push(Gap { room, neighbour, axis, node, is_group });
            }
        };
        offer(gaps, sized(slack, room[cross]), size, axis, at, false);
        let may_group =
            self.depth + 2 <= rules.stages && self.boards(at).nth(MOST_GROUPED).is_none();
        let mut load = 0.0;
        for (board, node) in self.boards(at) {
            let (along, across) = (node.size[axis], node.size[cross]);
            let beside = room[cross] - across;
            if node.item == BOARD {
                let room = sized(along + slack, room[cross]);
                load += self.find_gaps(board, (cross, stage + 1), room, rules, gaps);
            } else {
                load += area(node.size);
                if stage < rules.stages {
                    offer(gaps, sized(along + slack, beside), node.size, cross, board, false);
                }
            }
            if may_group && beside >= rules.least.0[cross] && (at == ROOT || across < size[cross]) {
                let shorter = self.boards(at).filter(|other| other.1.size[cross] <= across);
                let sum: u64 = shorter.clone().map(|other| other.1.size[axis]).sum();
                let leader = shorter.clone().find(|other| other.1.size[cross] == across);
                if sum > along && leader.is_some_and(|leader| leader.0 == board) {
                    offer(gaps, sized(sum + slack, beside), sized(sum, across), cross, at, true);
                }
            }
        }
        load
    }

    pub(super) fn pattern(&self) -> Pattern {
        let (mut waiting, mut blocks) = (vec![(ROOT, Y, [0, 0])], Vec::new());
        while let Some((at, axis, mut corner)) = waiting.pop() {
            for (board, node) in self.boards(at) {
                match node.item {
                    BOARD => waiting.push((board, 1 - axis, corner)),
                    item => blocks.push(Block::single(item as usize, corner, node.size)),
                }
                corner[axis] += node.size[axis];
            }
        }
        Pattern::new(self.bin, blocks)
    }
}
