//! A valuable pattern that obeys the demands, by beam search (after Fontan and Libralesso 2020).
//!
//! A step cuts a block of equal pieces from the corner of the latest empty board. A state is judged
//! by the value of its pieces and the [`Outlook`] of its empty boards, and competes only with states
//! that have used up about as much of the sheet.

mod outlook;

use std::cmp::Reverse;

use crate::effort::Effort;
use crate::instance::{Instance, Size, X, Y, area, fits};
use crate::pattern::{Block, Pattern};
use crate::space::{Space, axis_of};
use outlook::Outlook;

/// The most items that one search looks at.
const MOST_ITEMS: usize = 400;
/// Values are whole numbers, with a sheet of the densest item worth this.
const FULL_VALUE: f64 = (1_u64 << 50) as f64;
/// A block below this share of the sheet is cut only if it has all the copies that fit.
const TINY: f64 = 1.0 / 400.0;
/// How finely states are told apart by the area that they have used up.
const LEVELS_PER_PIECE: f64 = 3.0;
const MOST_LEVELS: f64 = 150.0;
/// Each search discounts empty boards by a random share up to this, for variety.
const MOST_DISCOUNT: f64 = 0.12;
const STEPS_PER_SHAPE: u64 = 5;
const STEPS_PER_MOVE: u64 = 60;
const STEPS_PER_STATE: u64 = 600;
/// About the most states of one search, which bounds its width.
const MOST_STATES: f64 = 200_000.0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Shape {
    item: usize,
    size: Size,
    value: i64,
    demand: u64,
}

impl Shape {
    fn density(&self) -> f64 {
        self.value as f64 / area(self.size)
    }
}

/// An empty board on a stack, whose lower part is shared among states.
#[derive(Clone, Copy)]
struct Free {
    space: Space,
    worth: i64,
    below: u32,
    /// The worth and the area of it and all below it.
    total: (i64, f64),
}

/// A state, as the step that leads to it.
#[derive(Clone, Copy)]
struct Move {
    score: i64,
    value: i64,
    parent: u32,
    free: u32,
    shape: u32,
    stage: u32,
    copies: Size,
}

/// The best few of the moves that are pushed. Those of equal score and value count as one.
#[derive(Default)]
struct Best {
    moves: Vec<Move>,
    floor: i64,
}

impl Best {
    #[inline]
    fn push(&mut self, step: Move, width: usize) {
        self.moves.push(step);
        if self.moves.len() >= 2 * width {
            self.thin(width);
        }
    }

    fn thin(&mut self, width: usize) {
        self.moves.sort_unstable_by_key(|step| Reverse((step.score, step.value)));
        self.moves.dedup_by_key(|step| (step.score, step.value));
        self.moves.truncate(width);
        self.floor = self.moves.get(width - 1).map_or(self.floor, |step| step.score);
    }
}

/// A workspace that is kept from search to search.
#[derive(Default)]
pub(crate) struct Beam {
    shapes: Vec<Shape>,
    outlook: Outlook,
    frees: Vec<Free>,
    states: Vec<Move>,
    /// The moves that wait, by how much of the sheet they have used up.
    levels: Vec<Best>,
    fullest: Best,
    used: Vec<u64>,
    stages: u32,
    sheet_area: f64,
    levels_per_area: f64,
    width: usize,
    wanted: usize,
}

impl Beam {
    /// Up to `wanted` patterns, the best first, with `width` states at each level. There are none if
    /// no piece of any value fits. It ends early once the effort is over.
    pub(crate) fn search(
        &mut self,
        instance: &Instance,
        bin: usize,
        (values, demands): (&[f64], &[u64]),
        (width, wanted): (usize, usize),
        effort: &mut Effort,
    ) -> Vec<Pattern> {
        (self.width, self.wanted, self.stages) = (width, wanted, instance.stages);
        let room = instance.bins[bin].size;
        if !self.load(instance, room, values, demands, effort) {
            return Vec::new();
        }
        let root = self.stack(Space::sheet(room), NONE);
        effort.spend(self.expand(NONE, root, 0, 0));
        let mut level = 0;
        while level < self.levels.len() && !effort.is_over() {
            let mut best = std::mem::take(&mut self.levels[level]);
            best.thin(self.width);
            for step in best.moves.drain(..) {
                let Free { space, below, .. } = self.frees[step.free as usize];
                let shape = self.shapes[step.shape as usize].size;
                let spaces =
                    Space { stage: step.stage, ..space }.split(shape, step.copies, self.stages);
                let top = spaces.into_iter().fold(below, |below, space| self.stack(space, below));
                self.states.push(step);
                effort.spend(self.expand(self.states.len() as u32 - 1, top, step.value, level + 1));
            }
            self.levels[level] = best;
            level += 1;
        }
        self.fullest.thin(wanted);
        self.fullest.moves.iter().map(|&last| self.pattern(bin, last)).collect()
    }

    /// Lists the shapes and prepares the tables. Says whether there are any.
    fn load(
        &mut self,
        instance: &Instance,
        room: Size,
        values: &[f64],
        demands: &[u64],
        effort: &mut Effort,
    ) -> bool {
        let density = |item: usize| values[item] / instance.items[item].area;
        let is_useful = |&item: &usize| {
            demands[item] > 0 && density(item) > 0.0 && instance.items[item].fits(room)
        };
        let mut items: Vec<usize> = (0..demands.len()).filter(is_useful).collect();
        effort.spend(demands.len() as u64 + 60 * items.len() as u64);
        items.sort_by(|&a, &b| density(b).total_cmp(&density(a)));
        if items.len() > MOST_ITEMS {
            effort.random.shuffle(&mut items[MOST_ITEMS / 2..]);
            items.truncate(MOST_ITEMS);
        }
        let Some(&densest) = items.first() else { return false };
        self.sheet_area = area(room);
        let scale = FULL_VALUE / self.sheet_area;
        // Empty boards are valued like the items that come after the best one to three sheetfuls.
        let mut to_fill = self.sheet_area * (1.0 + 2.0 * effort.random.f64());
        let (mut cap, mut pieces, mut covered) = (0.0, 0.0, 0.0);
        self.shapes.clear();
        for &at in &items {
            let (item, share) = (&instance.items[at], density(at) / density(densest));
            let value = (share * scale * item.area) as i64 + 1;
            let shapes = item.shapes.iter().filter(|&&size| fits(size, room));
            self.shapes.extend(shapes.map(|&size| Shape {
                item: at,
                size,
                value,
                demand: demands[at],
            }));
            let copies = (demands[at] as f64).min((self.sheet_area / item.area).floor());
            if to_fill > 0.0 {
                cap = share * scale;
            }
            to_fill -= copies * item.area;
            (pieces, covered) = (pieces + copies, covered + copies * item.area);
        }
        let per_sheet = pieces * self.sheet_area / covered;
        self.width = self.width.min((MOST_STATES / per_sheet.min(2.0 / TINY)) as usize);
        let levels = (LEVELS_PER_PIECE * per_sheet).min(MOST_LEVELS);
        self.levels_per_area = levels / self.sheet_area;
        cap *= 1.0 - MOST_DISCOUNT * effort.random.f64();
        effort.spend(self.outlook.load(&self.shapes, room, cap));
        self.used.resize(demands.len(), 0);
        self.frees.clear();
        self.states.clear();
        for best in self.levels.iter_mut().chain([&mut self.fullest]) {
            best.moves.clear();
            best.floor = 0;
        }
        true
    }

    /// Puts a board on a stack, unless nothing fits it, and returns the top.
    fn stack(&mut self, space: Space, below: u32) -> u32 {
        let worth = self.outlook.worth(space.size);
        if worth == 0 {
            return below;
        }
        let under = self.frees.get(below as usize).map_or((0, 0.0), |free| free.total);
        let total = (under.0 + worth, under.1 + area(space.size));
        self.frees.push(Free { space, worth, below, total });
        self.frees.len() as u32 - 1
    }

    /// Offers every move from a state to the levels from `level` on. Returns the steps taken.
    fn expand(&mut self, state: u32, mut free: u32, value: i64, level: usize) -> u64 {
        let mut steps = STEPS_PER_STATE + self.count_used(state, true);
        let mut moves = 0;
        while moves == 0 && free != NONE {
            let top = self.frees[free as usize];
            let from =
                Move { score: 0, value, parent: state, free, shape: 0, stage: 0, copies: [0; 2] };
            for at in 0..self.shapes.len() {
                let Shape { item, size, demand, .. } = self.shapes[at];
                if fits(size, top.space.size) && self.used[item] < demand {
                    for stage in top.space.stage..=self.stages.min(top.space.stage + 1) {
                        moves += self.offer_blocks(
                            &top,
                            Move { shape: at as u32, stage, ..from },
                            level,
                        );
                    }
                }
            }
            steps += STEPS_PER_SHAPE * self.shapes.len() as u64;
            free = top.below;
        }
        steps + STEPS_PER_MOVE * moves + self.count_used(state, false)
    }

    /// Counts the pieces of a state, or clears the counts. Returns the steps taken.
    fn count_used(&mut self, mut state: u32, is_counting: bool) -> u64 {
        let mut steps = 0;
        while let Some(step) = self.states.get(state as usize) {
            let used = &mut self.used[self.shapes[step.shape as usize].item];
            *used = if is_counting { *used + step.copies[X] * step.copies[Y] } else { 0 };
            (state, steps) = (step.parent, steps + 4);
        }
        steps
    }

    /// Offers the blocks of one shape in one stage, and returns their number.
    #[inline]
    fn offer_blocks(&mut self, top: &Free, from: Move, level: usize) -> u64 {
        let shape = self.shapes[from.shape as usize];
        let (space, axis) = (Space { stage: from.stage, ..top.space }, axis_of(from.stage));
        let left = shape.demand - self.used[shape.item];
        let most = space.most(shape.size, left, self.stages);
        let (mut offered, may_stack) = (0, from.stage + 2 <= self.stages);
        let mut offer = |boards: u64, each: u64| {
            let copies = if axis == X { [boards, each] } else { [each, boards] };
            let is_tiny = (boards * each) as f64 * area(shape.size) < TINY * self.sheet_area;
            if copies == most || !is_tiny {
                self.offer(top, &space, Move { copies, ..from }, level);
                offered += 1;
            }
        };
        offer(1, 1);
        if left == 1 {
            return offered;
        }
        if most[1 - axis] > 1 {
            offer(1, most[1 - axis]);
        }
        if most[axis] > 1 {
            offer(most[axis], most[1 - axis]);
        }
        // A stack makes a board as wide as several pieces.
        if may_stack {
            for boards in 2..=left.min(3) {
                if boards * shape.size[axis] <= space.size[axis] {
                    offer(boards, 1);
                }
            }
        }
        offered
    }

    #[inline]
    fn offer(&mut self, top: &Free, space: &Space, mut step: Move, level: usize) {
        let shape = &self.shapes[step.shape as usize];
        step.value += shape.value * (step.copies[X] * step.copies[Y]) as i64;
        let (mut worth, mut open) = (top.total.0 - top.worth, top.total.1 - area(space.size));
        for part in space.split(shape.size, step.copies, self.stages) {
            let more = self.outlook.worth(part.size);
            worth += more;
            open += if more > 0 { area(part.size) } else { 0.0 };
        }
        if step.value > self.fullest.floor {
            self.fullest.push(Move { score: step.value, ..step }, self.wanted);
        }
        if worth == 0 {
            return;
        }
        let level = level.max(((self.sheet_area - open) * self.levels_per_area) as usize);
        if level >= self.levels.len() {
            self.levels.resize_with(level + 1, Best::default);
        }
        step.score = step.value + worth;
        if step.score > self.levels[level].floor {
            self.levels[level].push(step, self.width);
        }
    }

    fn pattern(&self, bin: usize, last: Move) -> Pattern {
        let steps =
            std::iter::successors(Some(&last), |step| self.states.get(step.parent as usize));
        let block = |step: &Move| {
            let Shape { item, size, .. } = self.shapes[step.shape as usize];
            let corner = self.frees[step.free as usize].space.corner;
            Block::new(item, corner, size, step.copies)
        };
        Pattern::new(bin, steps.map(block).collect())
    }
}
