//! `P` written out, as in the paper: each pivot is one Gauss-Jordan step on it.

use std::mem::MaybeUninit;

use faer::dyn_stack::MemStack;
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::lu::partial_pivoting::inverse::{inverse, inverse_scratch};
use faer::{MatMut, Par};

use crate::lists::{Lists, scatter};
use crate::simd::{self, axpy};
use crate::work::{TINY, Work};

/// With a pivot this small, the sparse elimination is asked whether the basis is singular.
const DOUBTFUL: f64 = 1e-9;
/// Up to this side, setting up a blocked LU costs more than the elimination itself.
const TINY_SIDE: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Dense {
    side: usize,
    /// Column by column.
    inverse: Vec<f64>,
    result: Vec<f64>,
    /// What factoring works in.
    factors: Vec<f64>,
    orders: Vec<usize>,
    scratch: Vec<MaybeUninit<u8>>,
}

impl Dense {
    /// Inverts the columns `heads`. Returns `false` if they may be singular.
    pub(super) fn invert(&mut self, columns: &Lists, heads: &[u32]) -> bool {
        let side = heads.len();
        self.side = side;
        self.result.resize(side, 0.0);
        self.inverse.resize(side * side, 0.0);
        self.factors.clear();
        self.factors.resize(side * side, 0.0);
        if side <= TINY_SIDE {
            return self.eliminate(columns, heads);
        }
        for (&var, dense) in heads.iter().zip(self.factors.chunks_exact_mut(side)) {
            scatter(1.0, columns.get(var as usize), dense);
        }
        let needed = lu_in_place_scratch::<usize, f64>(side, side, Par::Seq, Default::default())
            .or(inverse_scratch::<usize, f64>(side, Par::Seq));
        self.scratch.resize(needed.unaligned_bytes_required(), MaybeUninit::uninit());
        self.orders.resize(2 * side, 0);
        let (stack, (order, inverse_order)) =
            (MemStack::new(&mut self.scratch), self.orders.split_at_mut(side));
        let mut factors = MatMut::from_column_major_slice_mut(&mut self.factors, side, side);
        let (_, order) = lu_in_place(
            factors.as_mut(),
            order,
            inverse_order,
            Par::Seq,
            stack,
            Default::default(),
        );
        // faer does not report a singular matrix, but leaves zeros or NaN on the diagonal.
        let is_regular = (0..side).all(|at| factors[(at, at)].abs() > DOUBTFUL);
        if is_regular {
            let out = MatMut::from_column_major_slice_mut(&mut self.inverse, side, side);
            inverse(out, factors.as_ref(), factors.as_ref(), order, Par::Seq, stack);
        }
        is_regular
    }

    /// Gauss-Jordan elimination with partial pivoting, from the identity and a column at a time.
    fn eliminate(&mut self, columns: &Lists, heads: &[u32]) -> bool {
        let (side, column) = (self.side, &mut self.result[..]);
        let (mut is_used, mut rows) = ([false; TINY_SIDE], [0; TINY_SIDE]);
        self.factors.iter_mut().step_by(side + 1).for_each(|one| *one = 1.0);
        for (step, &var) in heads.iter().enumerate() {
            column.fill(0.0);
            for entry in columns.get(var as usize) {
                axpy(entry.value(), &self.factors[entry.index() * side..][..side], column);
            }
            let free = (0..side).filter(|&row| !is_used[row]);
            let best =
                free.max_by(|&one, &other| column[one].abs().total_cmp(&column[other].abs()));
            let Some(row) = best.filter(|&row| column[row].abs() > DOUBTFUL) else { return false };
            (is_used[row], rows[step]) = (true, row);
            // The columns of the other rows are still those of the identity.
            for &used in &rows[..=step] {
                let target = &mut self.factors[used * side..][..side];
                if target[row] != 0.0 {
                    let share = target[row] / column[row];
                    axpy(-share, column, target);
                    target[row] = share;
                }
            }
        }
        for (at, value) in self.inverse.chunks_exact_mut(side.max(1)).enumerate() {
            let source = &self.factors[at * side..][..side];
            value.iter_mut().zip(rows).for_each(|(value, row)| *value = source[row]);
        }
        true
    }

    /// Updates cost no speed, so this bounds only the drift that the pivot's check does not see.
    pub(super) fn is_worn(&self, updates: usize) -> bool {
        updates >= 100 + 3 * self.side
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.side = other.side;
        self.inverse.clone_from(&other.inverse);
        self.result.resize(other.side, 0.0);
    }

    pub(super) fn ftran(&mut self, work: &mut Work) {
        simd::dispatch(
            #[inline(always)]
            || {
                let side = self.side;
                let column = |row: u32| &self.inverse[row as usize * side..][..side];
                let result = &mut self.result[..side];
                result.fill(0.0);
                // Four columns at a time read and write the result a quarter as often.
                let (fours, rest) = work.index[..work.count].as_chunks::<4>();
                for rows in fours {
                    let value = |at: usize| work.values[rows[at] as usize];
                    let (a, b, c, d) = (value(0), value(1), value(2), value(3));
                    let (p, q) = (column(rows[0]), column(rows[1]));
                    let (r, s) = (column(rows[2]), column(rows[3]));
                    for at in 0..side {
                        result[at] += (a * p[at] + b * q[at]) + (c * r[at] + d * s[at]);
                    }
                }
                for &row in rest {
                    axpy(work.values[row as usize], column(row), result);
                }
                std::mem::swap(&mut work.values, &mut self.result);
                work.relist(TINY);
            },
        );
    }

    pub(super) fn btran(&mut self, work: &mut Work) {
        simd::dispatch(
            #[inline(always)]
            || {
                let few = 6 * work.count < self.side;
                let columns = self.inverse.chunks_exact(self.side.max(1));
                for (result, column) in self.result.iter_mut().zip(columns) {
                    *result = if few {
                        work.nonzeros().map(|(at, value)| value * column[at]).sum()
                    } else {
                        simd::dot(column, &work.values)
                    };
                }
                std::mem::swap(&mut work.values, &mut self.result);
                work.relist(TINY);
            },
        );
    }

    pub(super) fn row(&self, position: usize, work: &mut Work) {
        for (value, column) in work.values.iter_mut().zip(self.inverse.chunks_exact(self.side)) {
            *value = column[position];
        }
        work.relist(TINY);
    }

    pub(super) fn update(&mut self, position: usize, entering: &Work) {
        simd::dispatch(
            #[inline(always)]
            || {
                let scale = 1.0 / entering.values[position];
                for column in self.inverse.chunks_exact_mut(self.side) {
                    if column[position].abs() > TINY {
                        let share = column[position] * scale;
                        axpy(-share, &entering.values, column);
                        column[position] = share;
                    } else {
                        column[position] = 0.0;
                    }
                }
            },
        );
    }
}
