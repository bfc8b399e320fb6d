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

#[inline(always)]
fn key(at: usize, gain: f64, weight: f64, tolerance: f64) -> i32 {
    let merit = (gain * gain) as f32 / weight as f32;
    let bits = (merit.to_bits() as i32 & (i32::MAX - (BLOCK as i32 - 1))).max(BLOCK as i32);
    (bits | (at as i32 & (BLOCK as i32 - 1))) & -i32::from(gain > tolerance)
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
        self.keys[at] = key(at, gain, weight, tolerance);
        self.tops[at / BLOCK] = STALE;
    }

    /// Like [`set`](Self::set) for the first `count`, in a loop that can be vectorised.
    #[inline(always)]
    pub(crate) fn set_all(
        &mut self,
        count: usize,
        tolerance: f64,
        of: impl Fn(usize) -> (f64, f64),
    ) {
        let keys = &mut self.keys[..count];
        for at in 0..count {
            let (gain, weight) = of(at);
            keys[at] = key(at, gain, weight, tolerance);
        }
        self.tops.fill(STALE);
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
