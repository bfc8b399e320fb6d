//! The table as arrays over the capacity, filled with SIMD.
//!
//! Items come lightest first. A pattern is looked up through its heaviest item, so once that
//! weighs `w`, no room above `capacity - w` is asked for again and the arrays stop there.

use gomory_core::simd::dispatch;

use super::item::Bundle;

/// The most cells that are ever held: 32 MB.
pub(super) const MAX_CELLS: u64 = 4 << 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Dense {
    cells: Vec<f64>,
    /// Where the values of the bundles before each bundle begin.
    starts: Vec<usize>,
}

impl Dense {
    /// The cells that [`fill_layers`](Self::fill_layers) writes.
    pub(super) fn layered_cells(bundles: &[Bundle], capacity: u64) -> u64 {
        let first = bundles.first().map_or(0, |first| (capacity - first.weight).saturating_add(1));
        bundles
            .windows(2)
            .filter(|pair| pair[0].weight <= capacity - pair[1].weight)
            .fold(first, |sum, pair| {
                sum.saturating_add(capacity - pair[1].weight).saturating_add(1)
            })
    }

    /// One array for each bundle, over the bundles before it. With `max_waste`, room that cannot
    /// be filled so closely is worth minus infinity.
    pub(super) fn fill_layers(
        &mut self,
        bundles: &[Bundle],
        capacity: u64,
        max_waste: Option<u64>,
    ) {
        self.starts.clear();
        let Some(first) = bundles.first() else { return };
        let size = Self::layered_cells(bundles, capacity) as usize;
        if self.cells.len() < size {
            self.cells.resize(size, 0.0);
        }
        let mut end = (capacity - first.weight) as usize + 1;
        let allowed = max_waste.map_or(end, |waste| waste.min(end as u64 - 1) as usize + 1);
        self.cells[..allowed].fill(0.0);
        self.cells[allowed..end].fill(f64::NEG_INFINITY);
        self.starts.push(0);
        dispatch(
            #[inline(always)]
            || {
                let mut start = 0;
                for pair in bundles.windows(2) {
                    let weight = pair[0].weight as usize;
                    let length = (capacity - pair[1].weight) as usize + 1;
                    if weight < length {
                        let (done, rest) = self.cells.split_at_mut(end);
                        let (old, new) = (&done[start..start + length], &mut rest[..length]);
                        new[..weight].copy_from_slice(&old[..weight]);
                        choose(&mut new[weight..], &old[weight..], old, pair[0].profit);
                        (start, end) = (end, end + length);
                    }
                    self.starts.push(start);
                }
            },
        );
    }

    /// One array for items in unlimited supply, skipping those that lighter items dominate.
    /// Returns the cells updated, or `None` once `give_up` says so of them.
    pub(super) fn fill_single(
        &mut self,
        items: &[Bundle],
        capacity: u64,
        mut give_up: impl FnMut(u64) -> bool,
    ) -> Option<u64> {
        self.cells.clear();
        let Some(first) = items.first() else { return Some(0) };
        self.cells.resize((capacity - first.weight) as usize + 1, 0.0);
        dispatch(
            #[inline(always)]
            || {
                let mut work = 0;
                for item in items.iter().take_while(|item| item.weight <= capacity - item.weight) {
                    let weight = item.weight as usize;
                    if self.cells[weight] >= item.profit {
                        continue;
                    }
                    work += capacity - 2 * item.weight;
                    if give_up(work) {
                        return None;
                    }
                    // Each block of `weight` cells depends only on the block before it.
                    let mut blocks = self.cells[..=capacity as usize - weight].chunks_mut(weight);
                    let Some(mut before) = blocks.next() else { continue };
                    for block in blocks {
                        extend(block, before, item.profit);
                        before = block;
                    }
                }
                Some(work)
            },
        )
    }

    #[inline]
    pub(super) fn layer_value(&self, layer: usize, room: u64) -> f64 {
        self.cells[self.starts[layer] + room as usize]
    }

    #[inline]
    pub(super) fn single_value(&self, room: u64) -> f64 {
        self.cells[room as usize]
    }
}

/// Raises each of `cells` to the matching one of `rest` plus `profit`.
#[inline(always)]
fn extend(cells: &mut [f64], rest: &[f64], profit: f64) {
    let rest = &rest[..cells.len()];
    for at in 0..cells.len() {
        cells[at] = larger(cells[at], rest[at] + profit);
    }
}

/// The same, from the values in `without`.
#[inline(always)]
fn choose(cells: &mut [f64], without: &[f64], rest: &[f64], profit: f64) {
    let (without, rest) = (&without[..cells.len()], &rest[..cells.len()]);
    for at in 0..cells.len() {
        cells[at] = larger(without[at], rest[at] + profit);
    }
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
