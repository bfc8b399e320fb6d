//! Three stages or any number: a table of what each board is worth, raised stage by stage.
//!
//! The first layer has the best single piece for each size of board. Each further layer solves, for
//! every row or every column of the one before, the knapsack of boards side by side. With any number
//! of stages that goes on until nothing changes.

use super::raster::Raster;
use super::{MOST_PATTERNS, Worth};
use crate::effort::Effort;
use crate::instance::{Instance, MANY_STAGES, Size, X, Y, area, fits};
use crate::pattern::{Block, Pattern};

const MOST_POINTS: usize = 2000;
const MOST_LAYERS: usize = 16;
/// An item of which more than this many fit a sheet is left out.
const MOST_COPIES: f64 = 2000.0;
/// Values are rounded up to whole numbers, the greatest to this, so that sums are exact.
const GREATEST_VALUE: f64 = (1_u64 << 36) as f64;

/// A point on each axis.
type Cell = [usize; 2];

pub(crate) struct Table {
    rasters: [Raster; 2],
    /// Items with their true shapes, and those in units.
    shapes: Vec<(usize, Size, Size)>,
    is_ignored: Vec<bool>,
    /// Each with the axis of its knapsacks. Only the first `depth` are in use.
    layers: Vec<(usize, Vec<u64>)>,
    depth: usize,
    values: Vec<u64>,
}

impl Table {
    pub(super) fn new(instance: &Instance, cells: usize, effort: &mut Effort) -> Self {
        let envelope = area(instance.envelope());
        let mut is_ignored: Vec<_> =
            instance.items.iter().map(|item| item.area * MOST_COPIES < envelope).collect();
        let raster = |axis: usize, unit: u64, effort: &mut Effort| {
            let shapes = instance.shapes().filter(|&(item, _)| !is_ignored[item]);
            let mut lengths: Vec<_> = shapes.map(|(_, shape)| shape[axis]).collect();
            lengths.sort_unstable();
            let sides: Vec<_> = instance.bins.iter().map(|bin| bin.size[axis]).collect();
            let common = gomory_core::common_divisor(lengths.iter().copied());
            Raster::new(&lengths, &sides, unit.max(common), effort)
        };
        let mut rasters = [X, Y].map(|axis| raster(axis, 1, effort));
        loop {
            let counts = [X, Y].map(|axis| rasters[axis].points.len());
            let axis = usize::from(counts[Y] > counts[X]);
            if counts[X] * counts[Y] <= cells && counts[axis] <= MOST_POINTS {
                break;
            }
            rasters[axis] = raster(axis, (rasters[axis].unit * 5).div_ceil(4), effort);
        }
        rasters.iter_mut().for_each(Raster::link);
        effort.spend(rasters.iter().map(|raster| raster.points.len().pow(2) as u64).sum());
        let in_units = |shape: Size| [X, Y].map(|axis| shape[axis] / rasters[axis].unit);
        for (item, shape) in instance.shapes() {
            is_ignored[item] |= in_units(shape).contains(&0);
        }
        let shapes = instance.shapes().filter(|&(item, _)| !is_ignored[item]);
        let shapes = shapes.map(|(item, shape)| (item, shape, in_units(shape))).collect();
        Self { rasters, shapes, is_ignored, layers: Vec::new(), depth: 0, values: Vec::new() }
    }

    pub(super) fn is_exact(&self) -> bool {
        let divides = |axis: usize| {
            self.shapes.iter().all(|shape| shape.1[axis].is_multiple_of(self.rasters[axis].unit))
        };
        divides(X) && divides(Y)
    }

    pub(super) fn ignores(&self, item: usize) -> bool {
        self.is_ignored[item]
    }

    pub(super) fn price(
        &mut self,
        instance: &Instance,
        values: &[f64],
        demands: &[u64],
        effort: &mut Effort,
    ) -> Option<Vec<Worth>> {
        let grid = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max) / GREATEST_VALUE;
        let whole = |(&value, &demand): (&f64, &u64)| match value > 0.0 && demand > 0 {
            true => (value / grid) as u64 + 1,
            false => 0,
        };
        self.values = values.iter().zip(demands).map(whole).collect();
        self.fill_pieces();
        let is_limited = instance.stages < MANY_STAGES;
        for axis in [Y, X].into_iter().cycle() {
            let has_risen = self.fill_stage(axis, effort);
            if effort.is_over() || self.depth > MOST_LAYERS {
                return None;
            }
            if if is_limited { self.depth == 4 } else { self.depth > 2 && !has_risen } {
                break;
            }
        }
        let worth = |(at, size): (usize, Size)| {
            let cell = [X, Y].map(|it| self.rasters[it].floor(size[it] / self.rasters[it].unit));
            let ceiling =
                self.value(self.depth - 1, cell) as f64 * grid * (1.0 + 4.0 * f64::EPSILON);
            Worth { ceiling, patterns: self.patterns(at, cell, is_limited, effort) }
        };
        Some(instance.bins.iter().map(|bin| bin.size).enumerate().map(worth).collect())
    }

    fn counts(&self) -> Cell {
        [X, Y].map(|axis| self.rasters[axis].points.len())
    }

    fn value(&self, layer: usize, cell: Cell) -> u64 {
        self.layers[layer].1[cell[Y] * self.counts()[X] + cell[X]]
    }

    fn new_layer(&mut self, axis: usize) {
        if self.layers.len() == self.depth {
            self.layers.push((axis, vec![0; self.counts()[X] * self.counts()[Y]]));
        }
        self.depth += 1;
    }

    fn fill_pieces(&mut self) {
        self.depth = 0;
        self.new_layer(X);
        let [columns, rows] = self.counts();
        let cells = &mut self.layers[0].1;
        cells.fill(0);
        for &(item, _, units) in &self.shapes {
            let [x, y] = [X, Y].map(|it| self.rasters[it].floor(units[it] - 1) + 1);
            if x < columns && y < rows {
                cells[y * columns + x] = cells[y * columns + x].max(self.values[item]);
            }
        }
        for y in 1..rows {
            for at in y * columns + 1..(y + 1) * columns {
                cells[at] = cells[at].max(cells[at - 1]).max(cells[at - columns]);
            }
        }
    }

    /// Adds the layer of boards side by side along `axis`, and says whether any is worth more.
    fn fill_stage(&mut self, axis: usize, effort: &mut Effort) -> bool {
        self.new_layer(axis);
        let (counts, raster) = (self.counts(), &self.rasters[axis]);
        let strides = [1, counts[X]];
        let (done, rest) = self.layers.split_at_mut(self.depth - 1);
        let (lower, upper) = (&done[self.depth - 2].1, &mut rest[0].1);
        let (mut boards, mut best) = (vec![0; counts[axis]], vec![0; counts[axis]]);
        let mut has_risen = false;
        for line in 0..counts[1 - axis] {
            let cells = (0..counts[axis]).map(|at| line * strides[1 - axis] + at * strides[axis]);
            let (mut is_new, mut steps) = (false, 12 * counts[axis]);
            for (board, cell) in boards.iter_mut().zip(cells.clone()) {
                is_new |= std::mem::replace(board, lower[cell]) != lower[cell];
            }
            if is_new {
                best.fill(0);
                // A board that smaller ones match together is never needed.
                for cut in 1..best.len() {
                    if boards[cut] > best[cut] {
                        for (at, &rest) in (cut..).zip(raster.rests(cut)) {
                            best[at] = best[at].max(boards[cut] + best[usize::from(rest)]);
                        }
                        steps += 5 * (best.len() - cut) / 2;
                    }
                }
                has_risen |= best != boards;
            }
            cells.zip(&best).for_each(|(cell, &value)| upper[cell] = value);
            effort.spend(steps as u64);
            if effort.is_over() {
                break;
            }
        }
        has_risen
    }

    /// The best pattern, and for variety the best with each of several items in its corner.
    fn patterns(
        &self,
        bin: usize,
        sheet: Cell,
        is_limited: bool,
        effort: &mut Effort,
    ) -> Vec<Pattern> {
        let (top, [along, across]) = (self.depth - 1, &self.rasters);
        let strip_layer = top - usize::from(is_limited);
        let room = [along.points[sheet[X]], across.points[sheet[Y]]];
        let mut led = Vec::new();
        for &(item, shape, units) in &self.shapes {
            if self.values[item] > 0 && fits(units, room) {
                let above = [sheet[X], across.floor(room[Y] - units[Y])];
                let height = room[Y] - across.points[above[Y]];
                let beside = [along.floor(room[X] - units[X]), across.floor(height)];
                let value =
                    self.values[item] + self.value(top, above) + self.value(strip_layer, beside);
                let boards = vec![(top, above, [0, height]), (strip_layer, beside, [units[X], 0])];
                led.push((value, vec![Block::single(item, [0, 0], shape)], boards));
            }
        }
        led.sort_by_key(|led| std::cmp::Reverse(led.0));
        led.dedup_by_key(|led| led.0);
        led.truncate(MOST_PATTERNS);
        led.push((0, Vec::new(), vec![(top, sheet, [0, 0])]));
        let pattern = |(_, mut blocks, boards)| {
            self.trace(boards, &mut blocks);
            effort.spend((blocks.len() * 4 * (sheet[X] + sheet[Y] + self.shapes.len())) as u64);
            Pattern::new(bin, blocks)
        };
        led.into_iter().map(pattern).collect()
    }

    /// Finds the pieces behind the values of boards, each a layer, a size and a corner in units.
    fn trace(&self, mut boards: Vec<(usize, Cell, Size)>, blocks: &mut Vec<Block>) {
        while let Some((layer, cell, corner)) = boards.pop() {
            let (value, axis) = (self.value(layer, cell), self.layers[layer].0);
            if value == 0 {
                continue;
            }
            if layer == 0 {
                let room = [X, Y].map(|axis| self.rasters[axis].points[cell[axis]]);
                let corner = [X, Y].map(|axis| corner[axis] * self.rasters[axis].unit);
                let mut shapes = self.shapes.iter();
                let piece = shapes.find(|it| self.values[it.0] == value && fits(it.2, room));
                blocks.extend(piece.map(|&(item, shape, _)| Block::single(item, corner, shape)));
                continue;
            }
            let raster = &self.rasters[axis];
            let parts = |cut: usize| {
                let (mut first, mut rest) = (cell, cell);
                (first[axis], rest[axis]) = (cut, raster.rests(cut)[cell[axis] - cut].into());
                (first, rest)
            };
            let is_best = |&(first, rest): &(Cell, Cell)| {
                self.value(layer - 1, first) + self.value(layer, rest) == value
            };
            if let Some((first, rest)) = (1..=cell[axis]).rev().map(parts).find(is_best) {
                let mut beyond = corner;
                beyond[axis] += raster.points[first[axis]];
                boards.extend([(layer - 1, first, corner), (layer, rest, beyond)]);
            }
        }
    }
}
