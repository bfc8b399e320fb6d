//! Plans made sheet after sheet, and the quickest way to fill one: the tallest piece that fits.

use std::cmp::Reverse;
use std::rc::Rc;

use crate::instance::{Instance, Size, X, Y};
use crate::pattern::{Block, Cutting, Draft, Pattern};
use crate::space::{Space, axis_of};

/// The most priced bins that are compared for one sheet.
const RIVALS: usize = 12;
/// More equal boards than this are cut as one block.
const MANY_BOARDS: u64 = 16;

/// Extends `draft` by the pattern that is worth most for its cost, as often as that is wanted, until
/// nothing more fits or `fill` gives up. `fill` is given a bin and the demands.
pub(crate) fn extend(
    instance: &Instance,
    draft: &mut Draft,
    values: &[f64],
    mut fill: impl FnMut(usize, &[u64]) -> Option<Pattern>,
) {
    let mut is_useless = vec![false; instance.bins.len()];
    while draft.lacking > 0 {
        let (mut best, mut rivals) = (None::<(f64, Pattern)>, 0);
        for (at, bin) in instance.bins.iter().enumerate() {
            if draft.supplies[at] == 0 || is_useless[at] {
                continue;
            }
            let Some(pattern) = fill(at, &draft.demands) else { return };
            is_useless[at] = pattern.counts.is_empty();
            if is_useless[at] {
                continue;
            }
            let rate = bin.cost as f64 / pattern.value(values);
            if best.as_ref().is_none_or(|best| rate < best.0) {
                best = Some((rate, pattern));
            }
            rivals += 1;
            if bin.cost == 0 || rivals == RIVALS {
                break;
            }
        }
        let Some((_, pattern)) = best else { return };
        let sheets = pattern.repeats(&draft.demands);
        draft.cut(&Rc::new(pattern), sheets);
    }
}

/// Completes `draft` at once, unless the sheets run out.
pub(crate) fn complete(instance: &Instance, mut draft: Draft) -> Option<Cutting> {
    let mut shelves = Shelves::new(instance);
    extend(instance, &mut draft, &instance.areas(), |bin, left| Some(shelves.fill(bin, left)));
    draft.finished()
}

/// First fit by decreasing height, in logarithmic time for each block.
pub(crate) struct Shelves<'a> {
    instance: &'a Instance,
    /// The tallest first.
    shapes: Vec<(usize, Size)>,
    /// A binary tree over the shapes, with the least length under each node of those still wanted.
    shortest: Vec<u64>,
    used: Vec<u64>,
}

impl<'a> Shelves<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let mut shapes: Vec<_> = instance.shapes().collect();
        shapes.sort_by_key(|&(_, shape)| Reverse([shape[Y], shape[X]]));
        let shortest = vec![u64::MAX; 2 * shapes.len().next_power_of_two()];
        let mut shelves = Self { instance, shapes, shortest, used: vec![0; instance.items.len()] };
        (0..shelves.shapes.len()).for_each(|at| shelves.set(at, true));
        shelves
    }

    fn set(&mut self, at: usize, is_wanted: bool) {
        let mut node = self.shortest.len() / 2 + at;
        self.shortest[node] = if is_wanted { self.shapes[at].1[X] } else { u64::MAX };
        while node > 1 {
            node /= 2;
            self.shortest[node] = self.shortest[2 * node].min(self.shortest[2 * node + 1]);
        }
    }

    fn tallest(&self, room: Size) -> Option<usize> {
        let leaves = self.shortest.len() / 2;
        let mut node = leaves + self.shapes.partition_point(|(_, shape)| shape[Y] > room[Y]);
        while *self.shortest.get(node)? > room[X] {
            node = (node + 1) >> (node + 1).trailing_zeros();
            if node == 1 {
                return None;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.shortest[2 * node] > room[X]);
        }
        Some(node - leaves)
    }

    /// One sheet. Demands may only fall from call to call.
    pub(crate) fn fill(&mut self, bin: usize, demands: &[u64]) -> Pattern {
        let stages = self.instance.stages;
        let mut spaces = vec![Space::sheet(self.instance.bins[bin].size)];
        let (mut blocks, mut set_aside) = (Vec::new(), Vec::new());
        while let Some(space) = spaces.pop() {
            let Some(at) = self.tallest(space.size) else { continue };
            let (item, shape) = self.shapes[at];
            if self.used[item] == demands[item] {
                self.set(at, false);
                set_aside.extend((demands[item] > 0).then_some(at));
                spaces.push(space);
                continue;
            }
            let mut copies = space.most(shape, demands[item] - self.used[item], stages);
            if copies[axis_of(space.stage)] <= MANY_BOARDS {
                copies[axis_of(space.stage)] = 1;
            }
            blocks.push(Block::new(item, space.corner, shape, copies));
            self.used[item] += copies[X] * copies[Y];
            spaces.extend(space.split(shape, copies, stages));
        }
        set_aside.into_iter().for_each(|at| self.set(at, true));
        blocks.iter().for_each(|block| self.used[block.item] = 0);
        Pattern::new(bin, blocks)
    }
}
