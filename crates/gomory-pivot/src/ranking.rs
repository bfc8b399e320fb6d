//! The best of many candidates whose merits change a few at a time.

use crate::simd;

const BLOCK: usize = 64;
/// Marks a block in which some merit has changed.
const STALE: i32 = -1;

/// Merits in blocks, with the best of each block kept, so that a sparse pivot rescans few.
///
/// A key is the bit pattern of the merit as an `f32`, which orders like the merit, with the place
/// in the block in its low bits: one vectorised maximum gives both.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    keys: Vec<i32>,
    tops: Vec<i32>,
}

impl Ranking {
    /// Starts again with `len` candidates of no merit.
    pub(crate) fn reset(&mut self, len: usize) {
        self.keys.clear();
        self.keys.resize(len.next_multiple_of(BLOCK), 0);
        self.tops.clear();
        self.tops.resize(len.div_ceil(BLOCK), 0);
    }

    /// Gives the merit `gain² / weight`, or none if `gain` is within `tolerance`.
    #[inline(always)]
    pub(crate) fn set(&mut self, at: usize, gain: f64, weight: f64, tolerance: f64) {
        let merit = (gain * gain) as f32 / weight as f32;
        let bits = (merit.to_bits() as i32 & (i32::MAX - (BLOCK as i32 - 1))).max(BLOCK as i32);
        self.keys[at] = (bits | (at % BLOCK) as i32) & -i32::from(gain > tolerance);
        self.tops[at / BLOCK] = STALE;
    }

    pub(crate) fn remove(&mut self, at: usize) {
        self.keys[at] = 0;
        self.tops[at / BLOCK] = STALE;
    }

    /// The candidate of greatest merit, if any has merit.
    pub(crate) fn best(&mut self) -> Option<usize> {
        simd::dispatch(
            #[inline(always)]
            || {
                let (mut best, mut best_block) = (0, 0);
                let blocks = self.keys.as_chunks::<BLOCK>().0;
                for (block, (top, keys)) in self.tops.iter_mut().zip(blocks).enumerate() {
                    if *top == STALE {
                        *top = keys.iter().fold(0, |top, &key| top.max(key));
                    }
                    if *top > best {
                        (best, best_block) = (*top, block);
                    }
                }
                (best > 0).then_some(best_block * BLOCK + best as usize % BLOCK)
            },
        )
    }
}
