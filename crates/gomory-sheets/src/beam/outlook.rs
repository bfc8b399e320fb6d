//! What an empty board is likely to be worth, read from small tables.

use super::Shape;
use crate::instance::{Size, X, Y};

/// The most cells along a side in the tables of lengths, and in the table of densities.
const FINE_BITS: u32 = 11;
const COARSE: usize = 32;

#[derive(Default)]
pub(super) struct Outlook {
    fine: [u32; 2],
    coarse: [u32; 2],
    /// For each side, the most of it that pieces in a row can cover.
    usable: [Vec<f32>; 2],
    /// For each length, the least height of a piece that is no longer.
    lowest: Vec<u64>,
    /// For each size, the greatest value for its area of a piece that fits, up to a cap.
    density: Vec<f32>,
}

impl Outlook {
    /// Returns the steps taken.
    pub(super) fn load(&mut self, shapes: &[Shape], room: Size, cap: f64) -> u64 {
        let shift = |bits: u32| room.map(|side| (side.ilog2() + 1).saturating_sub(bits));
        (self.fine, self.coarse) = (shift(FINE_BITS), shift(COARSE.ilog2()));
        self.lowest.clear();
        self.lowest.resize((room[X] >> self.fine[X]) as usize + 1, u64::MAX);
        self.density.clear();
        self.density.resize(COARSE * COARSE, 0.0);
        for shape in shapes {
            let lowest = &mut self.lowest[(shape.size[X] >> self.fine[X]) as usize];
            *lowest = shape.size[Y].min(*lowest);
            let cell = self.cell(shape.size);
            self.density[cell] = self.density[cell].max(shape.density().min(cap) as f32);
        }
        for at in 1..self.lowest.len() {
            self.lowest[at] = self.lowest[at].min(self.lowest[at - 1]);
        }
        for at in 1..COARSE * COARSE {
            let shorter = if at % COARSE > 0 { self.density[at - 1] } else { 0.0 };
            let lower = if at >= COARSE { self.density[at - COARSE] } else { 0.0 };
            self.density[at] = self.density[at].max(shorter).max(lower);
        }
        [X, Y].into_iter().for_each(|axis| self.load_usable(shapes, axis, room[axis]));
        (6 * (self.usable[X].len() + self.usable[Y].len() + COARSE * COARSE) + 300 * shapes.len())
            as u64
    }

    fn load_usable(&mut self, shapes: &[Shape], axis: usize, side: u64) {
        let shift = self.fine[axis];
        let cells = (side >> shift) as usize + 1;
        let mut sums = [0_u64; 1 << (FINE_BITS - 6)];
        sums[0] = 1;
        for shape in shapes {
            let step = (shape.size[axis] >> shift).max(1) as usize;
            // Bundles of 1, 2, 4, ... copies.
            let bundles = (0..=shape.demand.ilog2()).map(|doubling| step << doubling);
            for step in bundles.take_while(|&step| step < cells) {
                let (words, bits) = (step / 64, step % 64);
                for word in (words..cells.div_ceil(64)).rev() {
                    let below = if word > words { sums[word - words - 1] } else { 0 };
                    sums[word] |= sums[word - words] << bits | below >> 1 >> (63 - bits);
                }
            }
        }
        let (unit, mut covered) = ((1_u64 << shift) as f32, 0.0);
        self.usable[axis].clear();
        self.usable[axis].extend((0..cells).map(|at| {
            if sums[at / 64] >> (at % 64) & 1 == 1 {
                covered = at as f32 * unit;
            }
            covered
        }));
    }

    fn cell(&self, size: Size) -> usize {
        (size[Y] >> self.coarse[Y]) as usize * COARSE + (size[X] >> self.coarse[X]) as usize
    }

    /// A whole number, which is zero only if no piece fits.
    #[inline]
    pub(super) fn worth(&self, size: Size) -> i64 {
        let [x, y] = [X, Y].map(|axis| (size[axis] >> self.fine[axis]) as usize);
        if self.lowest[x] > size[Y] {
            return 0;
        }
        (self.density[self.cell(size)] * self.usable[X][x] * self.usable[Y][y]) as i64 + 1
    }
}
