//! The vector that solves work on: dense values, with a list of where the nonzeros are.

use crate::lists::Entry;

/// A value of this size or less is round-off, and is dropped.
pub(crate) const TINY: f64 = 1e-14;

/// Stands for a value that cancelled to zero, so that its index is not listed twice.
const CANCELLED: f64 = 1e-100;

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) values: Vec<f64>,
    /// The first `count` are the nonzeros. One spare place lets loops write before they decide.
    pub(crate) index: Vec<u32>,
    pub(crate) count: usize,
    /// A running mean of the share of nonzeros that solves left here, which predicts the next.
    pub(crate) density: f64,
}

impl Work {
    /// Becomes the zero vector of length `len`.
    pub(crate) fn resize(&mut self, len: usize) {
        self.clear();
        self.values.resize(len, 0.0);
        self.index.resize(len + 1, 0);
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if 8 * self.count > self.values.len() {
            self.values.fill(0.0);
        } else {
            for &at in &self.index[..self.count] {
                self.values[at as usize] = 0.0;
            }
        }
        self.count = 0;
    }

    #[inline(always)]
    pub(crate) fn nonzeros(&self) -> impl Iterator<Item = (usize, f64)> {
        self.index[..self.count].iter().map(|&at| (at as usize, self.values[at as usize]))
    }

    /// Sets an entry that is zero.
    #[inline(always)]
    pub(crate) fn insert(&mut self, at: usize, value: f64) {
        self.values[at] = value;
        self.index[self.count] = at as u32;
        self.count += 1;
    }

    /// Adds `factor` times a sparse vector.
    #[inline(always)]
    pub(crate) fn add(&mut self, factor: f64, entries: &[Entry]) {
        let (values, index, mut count) = (&mut self.values[..], &mut self.index[..], self.count);
        for entry in entries {
            let old = values[entry.index()];
            index[count] = entry.index() as u32;
            count += usize::from(old == 0.0);
            let new = old + factor * entry.value();
            values[entry.index()] = if new == 0.0 { CANCELLED } else { new };
        }
        self.count = count;
    }

    /// Becomes a copy of a sparse vector.
    #[inline(always)]
    pub(crate) fn load(&mut self, entries: &[Entry]) {
        self.clear();
        entries.iter().for_each(|entry| self.insert(entry.index(), entry.value()));
    }

    /// Lists the nonzeros after `values` was written directly, and drops those up to `floor`.
    #[inline(always)]
    pub(crate) fn relist(&mut self, floor: f64) {
        let (index, mut count) = (&mut self.index[..], 0);
        for (at, value) in self.values.iter_mut().enumerate() {
            let keep = value.abs() > floor;
            *value = if keep { *value } else { 0.0 };
            index[count] = at as u32;
            count += usize::from(keep);
        }
        self.count = count;
    }

    pub(crate) fn squared_norm(&self) -> f64 {
        self.nonzeros().map(|(_, value)| value * value).sum()
    }

    /// Counts the present nonzeros into [`density`](Self::density).
    #[inline(always)]
    pub(crate) fn note_density(&mut self) {
        self.density += 0.1 * (self.count as f64 / self.index.len() as f64 - self.density);
    }
}
