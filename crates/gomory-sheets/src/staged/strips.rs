//! Two stages: one knapsack gives the best strip of each height, and another stacks the strips.

use gomory_knapsack::pricing::{Item, Pricer, Query, Rules};

use super::{MOST_CELLS, MOST_PATTERNS, Worth};
use crate::effort::Effort;
use crate::instance::{Instance, Size, X, Y};
use crate::pattern::{Block, Pattern};
use crate::problem::MAX_PIECES;

/// Loading and searching cost this much for each item, beyond what the pricer counts.
const STEPS_PER_ITEM: u64 = 150;
/// A unit of length stands for this many cells of a table.
const CELLS_PER_UNIT: u64 = 8;

/// The plain knapsack, with a search that settles for a bound rather than run long.
struct Brief;

impl Rules for Brief {
    fn is_empty(&self) -> bool {
        true
    }

    fn charge(&self, _: usize, _: u64) -> Option<f64> {
        Some(0.0)
    }

    fn push(&mut self, _: usize, _: u64) {}

    fn pop(&mut self, _: usize, _: u64) {}

    fn interrupted(&mut self) -> bool {
        true
    }
}

struct Strip {
    height: u64,
    /// No strip of this height is worth more.
    ceiling: f64,
    /// Items with their shapes and copies.
    runs: Vec<(usize, Size, u64)>,
}

pub(crate) struct Strips {
    pricer: Pricer,
    /// Lengths are rounded down to multiples of this, which can only make more fit.
    unit: u64,
}

impl Strips {
    pub(super) fn new(instance: &Instance, cells: usize, effort: &Effort) -> Self {
        let mut pricer = Pricer::new();
        pricer.set_clock(effort.clock().clone());
        let units = if cells < MOST_CELLS { cells as u64 / CELLS_PER_UNIT } else { u64::MAX };
        Self { pricer, unit: instance.envelope()[X].div_ceil(units) }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.unit == 1
    }

    pub(super) fn price(
        &mut self,
        instance: &Instance,
        values: &[f64],
        demands: &[u64],
        effort: &mut Effort,
    ) -> Option<Vec<Worth>> {
        let is_useful = |&(item, _): &(usize, Size)| values[item] > 0.0 && demands[item] > 0;
        let mut shapes: Vec<_> = instance.shapes().filter(is_useful).collect();
        shapes.sort_by_key(|(_, shape)| shape[Y]);
        let mut strips: Vec<Vec<Strip>> = instance.bins.iter().map(|_| Vec::new()).collect();
        let (mut low, unit) = (Vec::<(usize, Size)>::new(), self.unit);
        for equal in shapes.chunk_by(|a, b| a.1[Y] == b.1[Y]) {
            // The taller way to lay an item is the shorter.
            low.retain(|&(item, _)| equal.iter().all(|other| other.0 != item));
            low.extend(equal);
            let (height, before) = (equal[0].1[Y], self.pricer.work());
            let item = |&(at, shape): &(usize, Size)| {
                Item::new(shape[X] / unit, values[at]).copies(demands[at])
            };
            self.pricer.load(low.iter().map(item), instance.envelope()[X] / unit);
            for (bin, strips) in instance.bins.iter().zip(&mut strips) {
                let lower = strips.last().map_or(0.0, |strip| strip.ceiling);
                let ceiling = self
                    .pricer
                    .search(&Query::new(bin.size[X] / unit, lower).max_patterns(1), &mut Brief);
                if ceiling > lower {
                    let counts =
                        self.pricer.patterns().next().map_or(&[][..], |best| best.counts());
                    let runs = counts.iter().map(|&(at, copies)| (low[at].0, low[at].1, copies));
                    strips.push(Strip { height, ceiling, runs: runs.collect() });
                }
            }
            effort.spend(self.pricer.work() - before + STEPS_PER_ITEM * low.len() as u64);
            if effort.is_over() {
                return None;
            }
        }
        let stack = |(bin, strips): (usize, &Vec<Strip>)| self.stack(instance, bin, strips, effort);
        strips.iter().enumerate().map(stack).collect()
    }

    fn stack(
        &mut self,
        instance: &Instance,
        bin: usize,
        strips: &[Strip],
        effort: &mut Effort,
    ) -> Option<Worth> {
        let (height, before) = (instance.bins[bin].size[Y], self.pricer.work());
        self.pricer.load(strips.iter().map(|strip| Item::new(strip.height, strip.ceiling)), height);
        let query = Query::new(height, 0.9 * self.pricer.bound(height)).max_patterns(MOST_PATTERNS);
        let ceiling = self.pricer.search(&query, &mut Brief).max(0.0);
        let patterns = self.pricer.patterns().map(|stack| {
            let (mut blocks, mut y) = (Vec::new(), 0);
            for &(at, rows) in stack.counts() {
                let mut x = 0;
                for &(item, shape, copies) in &strips[at].runs {
                    let block =
                        Block::new(item, [x, y], shape, [copies, rows.min(MAX_PIECES / copies)]);
                    blocks.push(Block { row_height: strips[at].height, ..block });
                    x += copies * shape[X];
                }
                y += rows * strips[at].height;
            }
            Pattern::new(bin, blocks)
        });
        let patterns = patterns.collect();
        effort.spend(self.pricer.work() - before + STEPS_PER_ITEM * strips.len() as u64);
        (!effort.is_over()).then_some(Worth { ceiling, patterns })
    }
}
