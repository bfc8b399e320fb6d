//! Turns patterns into the layouts of a plan: cuts in order, leftovers, and a part for each piece.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::instance::{Instance, Size, X, Y};
use crate::pattern::{self, Cutting};
use crate::ruin::MOST_PIECES;
use crate::tree::Tree;
use crate::{Board, Cut, Direction, Error, Layout, Leftover, Piece, Plan, Problem, Rect};

/// The most pieces that the layouts of one plan may list.
pub(crate) const MAX_LISTED: u64 = 500_000;
pub(crate) const LISTED: &str = "the number of pieces in all the different layouts";

/// The checked plan of a cutting that meets the demands exactly.
pub(crate) fn plan(
    problem: &Problem,
    instance: &Instance,
    cutting: &Cutting,
    bound: u64,
) -> Result<Plan, Error> {
    // Patterns with the same pieces are all cut in the way that leaves the most.
    let mut equal = BTreeMap::new();
    for (pattern, sheets) in cutting {
        let kept = equal.entry((pattern.bin, &pattern.counts)).or_insert((pattern, 0));
        kept.1 += sheets;
        if kept.0 != pattern
            && pattern.pieces() <= MOST_PIECES
            && Tree::leftover(instance, pattern) > Tree::leftover(instance, kept.0)
        {
            kept.0 = pattern;
        }
    }
    let mut patterns: Vec<_> = equal.into_values().collect();
    let listed = patterns.iter().map(|(pattern, _)| u128::from(pattern.pieces())).sum();
    Error::at_most(LISTED, listed, MAX_LISTED)?;
    patterns.sort_by_cached_key(|&(pattern, sheets)| {
        let is_new = !instance.bins[pattern.bin].is_offcut;
        (is_new, Reverse(sheets), Reverse(pattern.area(instance) as u128))
    });
    let mut names = Names::new(problem, instance);
    let (mut layouts, mut listed) = (Vec::new(), 0);
    for (number, (pattern, mut sheets)) in patterns.into_iter().enumerate() {
        let fault = || Error::Check("a pattern cannot be cut in its stages".into());
        let (tree, axis) = Tree::of(instance, pattern).ok_or_else(fault)?;
        let drawn = Saw::draw(problem, instance, pattern.bin, &tree, axis);
        while sheets > 0 {
            let count = names.repeats(&pattern.counts).clamp(1, sheets);
            let mut layout = Layout { count, pattern: number, ..drawn.clone() };
            for piece in &mut layout.pieces {
                piece.part = names.take(piece.part, count)?;
                piece.is_turned = piece.rect.length != problem.parts[piece.part].length;
            }
            listed += layout.pieces.len() as u128;
            Error::at_most(LISTED, listed, MAX_LISTED)?;
            layouts.push(layout);
            sheets -= count;
        }
    }
    let plan = Plan { layouts, cost: pattern::cost(instance, cutting), bound };
    plan.check(problem)?;
    Ok(plan)
}

/// For each item, the parts that still lack pieces and how many, the next one last.
struct Names(Vec<Vec<(usize, u64)>>);

impl Names {
    fn new(problem: &Problem, instance: &Instance) -> Self {
        let lacking = |&part: &usize| (part, problem.parts[part].quantity);
        let items = instance.items.iter();
        Self(items.map(|item| item.parts.iter().rev().map(lacking).collect()).collect())
    }

    /// How many sheets with these items can go to the next part of each.
    fn repeats(&self, counts: &[(usize, u64)]) -> u64 {
        let repeats = |&(item, count): &(usize, u64)| self.0[item].last().map(|it| it.1 / count);
        counts.iter().filter_map(repeats).min().unwrap_or(u64::MAX)
    }

    fn take(&mut self, item: usize, count: u64) -> Result<usize, Error> {
        let surplus = || Error::Check("more is cut than was ordered".into());
        let (part, left) = self.0[item].pop().ok_or_else(surplus)?;
        self.0[item].extend((left > count).then(|| (part, left - count)));
        Ok(part)
    }
}

/// Writes down the cuts of a tree. Its pieces name items, not yet parts.
struct Saw<'a> {
    problem: &'a Problem,
    is_transposed: bool,
    origin: Rect,
    layout: Layout,
}

impl<'a> Saw<'a> {
    fn draw(
        problem: &'a Problem,
        instance: &Instance,
        bin: usize,
        tree: &Tree,
        axis: usize,
    ) -> Layout {
        let bin = &instance.bins[bin];
        let layout = Layout {
            sheet: bin.sheet,
            count: 1,
            pattern: 0,
            root: Board::Dust,
            cuts: Vec::new(),
            pieces: Vec::new(),
            leftovers: Vec::new(),
        };
        let origin = problem.usable(&problem.sheets[bin.sheet]);
        let mut saw = Self { problem, is_transposed: instance.is_transposed, origin, layout };
        saw.layout.root = saw.board(tree, axis, [0, 0], bin.size, None);
        saw.layout
    }

    /// A grown board at its true place and size.
    fn rect(&self, corner: Size, size: Size) -> Rect {
        let (along, across) = if self.is_transposed { (Y, X) } else { (X, Y) };
        Rect {
            x: self.origin.x + corner[along],
            y: self.origin.y + corner[across],
            length: size[along].saturating_sub(self.problem.kerf),
            width: size[across].saturating_sub(self.problem.kerf),
        }
    }

    /// Cuts `tree` from a board. `before` is the stage and the axis of the cut that gave the board.
    fn board(
        &mut self,
        tree: &Tree,
        axis: usize,
        mut corner: Size,
        mut room: Size,
        before: Option<(u32, usize)>,
    ) -> Board {
        if let Some(part) = tree.item.filter(|_| tree.size == room) {
            let rect = self.rect(corner, room);
            self.layout.pieces.push(Piece { part, rect, is_turned: false });
            return Board::Piece(self.layout.pieces.len() - 1);
        }
        let boards = if tree.item.is_some() { std::slice::from_ref(tree) } else { &tree.boards };
        if boards.len() == 1 && tree.size[axis] == room[axis] {
            return self.board(&boards[0], 1 - axis, corner, room, before);
        }
        let stage = match before {
            Some((stage, earlier)) => stage + u32::from(earlier != axis),
            None => 1 + u32::from(axis == X && self.problem.stages.limit().is_some()),
        };
        let is_along = (axis == Y) != self.is_transposed;
        let direction = if is_along { Direction::Along } else { Direction::Across };
        let (first, mut places) = (self.layout.cuts.len(), Vec::new());
        for board in boards {
            let mut size = room;
            size[axis] = board.size[axis];
            places.push((corner, size));
            if size != room {
                let (rect, taken) = (self.rect(corner, room), self.rect(corner, size));
                let position = if is_along { rect.y + taken.width } else { rect.x + taken.length };
                let sides = [Board::Dust, Board::Cut(self.layout.cuts.len() + 1)];
                self.layout.cuts.push(Cut { rect, direction, position, stage, sides });
            }
            corner[axis] += size[axis];
            room[axis] -= size[axis];
        }
        let last = self.layout.cuts.len() - 1;
        self.layout.cuts[last].sides[1] = self.leftover(self.rect(corner, room));
        for (at, (board, (corner, size))) in (first..).zip(boards.iter().zip(places)) {
            let side = self.board(board, 1 - axis, corner, size, Some((stage, axis)));
            self.layout.cuts[at.min(last)].sides[usize::from(at > last)] = side;
        }
        Board::Cut(first)
    }

    fn leftover(&mut self, rect: Rect) -> Board {
        if rect.area() == 0 {
            return Board::Dust;
        }
        self.layout.leftovers.push(Leftover { rect, is_kept: self.problem.keeps(rect) });
        Board::Leftover(self.layout.leftovers.len() - 1)
    }
}
