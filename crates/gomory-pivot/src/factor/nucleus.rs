//! Gaussian elimination on what singletons leave of a basis: Markowitz's (1957) choice of pivots
//! with a threshold for stability, arranged as in Suhl and Suhl (1990), and dense at the end.

use super::SINGULAR;
use super::buckets::Buckets;
use super::long::LongColumns;
use crate::lists::{Entry, Lists};
use crate::simd::{self, axpy, max};
use crate::work::TINY;

/// A pivot must be this share of the largest entry in its column: at first, and after trouble.
const THRESHOLDS: [f64; 3] = [0.1, 0.4, 0.9];
/// How many rows and columns are searched, once there is a candidate.
const SEARCHED: usize = 4;
/// What is left is treated as dense once this share of it is nonzero.
const DENSE_SHARE: f64 = 0.5;
/// Stands for the largest entry of a column that has changed.
const UNKNOWN: f64 = -1.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Nucleus {
    /// The row and column of each pivot, in order.
    pub(super) pivots: Vec<(usize, usize)>,
    /// What the last factoring cost, in entries visited.
    pub(super) work: usize,
    /// By how much a pivot must pass the size that is singular.
    pub(super) margin: f64,
    care: usize,
    /// Each column has first its `done` entries, in rows that were pivots, and then the active.
    columns: Lists,
    done: Vec<u32>,
    largest: Vec<f64>,
    long: LongColumns,
    /// For each row, the columns of its active entries.
    rows: Lists<u32>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    active_entries: usize,
    /// The pivot column over the pivot: as a list, and by rows.
    multipliers: Vec<Entry>,
    multiplier_of: Vec<f64>,
    /// For each row, the last update of a column that had an entry there.
    seen: Vec<u32>,
    stamp: u32,
    block: Vec<f64>,
    block_rows: Vec<usize>,
    block_columns: Vec<usize>,
}

impl Nucleus {
    pub(super) fn singular(&self) -> f64 {
        SINGULAR + self.margin
    }

    pub(super) fn be_careful(&mut self) {
        self.care = (self.care + 1).min(THRESHOLDS.len() - 1);
    }

    pub(super) fn start(&mut self, row_counts: impl Iterator<Item = u32>) {
        self.rows.reset(row_counts.map(|count| count + 4));
        self.columns.clear();
        self.pivots.clear();
        (self.active_entries, self.work) = (0, 0);
    }

    pub(super) fn add_column(&mut self, entries: impl Iterator<Item = Entry>) {
        let column = self.columns.count() as u32;
        for entry in entries {
            self.columns.write(entry);
            self.rows.push(entry.index(), column);
            self.active_entries += 1;
        }
        self.columns.close(4);
    }

    /// The column of the `nth` pivot, as it stood then.
    pub(super) fn pivot_column(&self, nth: usize) -> &[Entry] {
        self.columns.get(self.pivots[nth].1)
    }

    /// Pivots until nothing of any size is left.
    pub(super) fn factor(&mut self) {
        let (height, width) = (self.rows.count(), self.columns.count());
        self.done.clear();
        self.done.resize(width, 0);
        self.largest.clear();
        self.largest.resize(width, UNKNOWN);
        self.multiplier_of.resize(height, 0.0);
        self.seen.clear();
        self.seen.resize(height, 0);
        self.stamp = 0;
        self.column_buckets.reset(width, height);
        self.row_buckets.reset(height, width);
        let mean = self.active_entries.div_ceil(width.max(1));
        for column in 0..width {
            if self.long.offer(column, self.columns.get(column), (height, mean)) {
                for at in 0..self.columns.len(column) {
                    self.unlist(self.columns.get(column)[at].index(), column);
                }
                self.columns.truncate(column, 0);
            } else {
                self.column_buckets.insert(column, self.columns.len(column));
            }
        }
        (0..height).for_each(|row| self.row_buckets.insert(row, self.rows.len(row)));
        while self.pivots.len() < height.min(width) {
            let (rows, columns) = (height - self.pivots.len(), width - self.pivots.len());
            let is_dense = self.active_entries as f64 > DENSE_SHARE * (rows * columns) as f64;
            match (!is_dense).then(|| self.search(rows.max(columns))).flatten() {
                Some((row, column)) => self.eliminate(row, column),
                None if self.long.len() > 0 => self.list_long_columns(),
                None if is_dense => return self.finish_dense(),
                None => return,
            }
        }
        self.list_long_columns();
    }

    fn list_long_columns(&mut self) {
        while let Some((column, entries)) = self.long.pop() {
            for entry in entries {
                self.columns.push(column, entry);
                self.rows.push(entry.index(), column as u32);
                self.row_buckets.remove(entry.index());
                self.row_buckets.insert(entry.index(), self.rows.len(entry.index()));
                self.active_entries += 1;
            }
            self.column_buckets.insert(column, self.active(column).len());
        }
    }

    #[inline]
    fn active(&self, column: usize) -> &[Entry] {
        &self.columns.get(column)[self.done[column] as usize..]
    }

    /// The least size of a pivot in `column`.
    #[inline]
    fn least_pivot(&mut self, column: usize) -> f64 {
        if self.largest[column] == UNKNOWN {
            let sizes = self.active(column).iter().map(|entry| entry.value().abs());
            self.largest[column] = sizes.fold(0.0, max);
        }
        max(THRESHOLDS[self.care] * self.largest[column], self.singular())
    }

    /// A stable pivot with little fill-in, from the shortest rows and columns.
    fn search(&mut self, longest: usize) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..=longest {
            let mut next = self.column_buckets.first(count);
            while let Some(column) = next {
                let least = self.least_pivot(column);
                for entry in self.active(column) {
                    let fill = (count - 1) * (self.rows.len(entry.index()) - 1);
                    if fill < least_fill && entry.value().abs() >= least {
                        (best, least_fill) = (Some((entry.index(), column)), fill);
                    }
                }
                searched += 1;
                if least_fill <= (count - 1) * (count - 1)
                    || (best.is_some() && searched >= SEARCHED)
                {
                    return best;
                }
                next = self.column_buckets.next(column);
            }
            let mut next = self.row_buckets.first(count);
            while let Some(row) = next {
                for at in 0..count {
                    let column = self.rows.get(row)[at] as usize;
                    let fill = (count - 1) * (self.active(column).len() - 1);
                    if fill < least_fill {
                        let least = self.least_pivot(column);
                        let stable = |e: &Entry| e.index() == row && e.value().abs() >= least;
                        if self.active(column).iter().any(stable) {
                            (best, least_fill) = (Some((row, column)), fill);
                        }
                    }
                }
                searched += 1;
                if least_fill <= count * (count - 1) || (best.is_some() && searched >= SEARCHED) {
                    return best;
                }
                next = self.row_buckets.next(row);
            }
        }
        best
    }

    /// Moves the entry of `row` to the done part of `column`, and returns it.
    #[inline]
    fn retire(&mut self, row: usize, column: usize) -> f64 {
        let active = &mut self.columns.get_mut(column)[self.done[column] as usize..];
        let at = active.iter().position(|entry| entry.index() == row).unwrap_or_default();
        active.swap(0, at);
        self.done[column] += 1;
        self.active_entries -= 1;
        active[0].value()
    }

    #[inline]
    fn unlist(&mut self, row: usize, column: usize) {
        let at = self.rows.get(row).iter().position(|&listed| listed as usize == column);
        self.rows.swap_remove(row, at.unwrap_or_default());
        self.active_entries -= 1;
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        self.pivots.push((row, column));
        self.row_buckets.remove(row);
        self.column_buckets.remove(column);
        let scale = 1.0 / self.retire(row, column);
        self.multipliers.clear();
        for at in 0..self.active(column).len() {
            let entry = self.active(column)[at];
            self.multipliers.push(Entry::new(entry.index(), scale * entry.value()));
            self.multiplier_of[entry.index()] = scale * entry.value();
            self.unlist(entry.index(), column);
        }
        for at in 0..self.rows.len(row) {
            let other = self.rows.get(row)[at] as usize;
            if other != column {
                let value = self.retire(row, other);
                self.update_column(other, value);
            }
        }
        self.long.eliminate(row, &self.multipliers, |column, entry| {
            self.columns.push(column, entry);
            self.done[column] += 1;
        });
        for entry in &self.multipliers {
            self.multiplier_of[entry.index()] = 0.0;
            self.row_buckets.remove(entry.index());
            self.row_buckets.insert(entry.index(), self.rows.len(entry.index()));
        }
        self.work += 100;
    }

    /// Subtracts `value` times the multipliers from the active part of `column`.
    #[inline]
    fn update_column(&mut self, column: usize, value: f64) {
        self.stamp += 1;
        let done = self.done[column] as usize;
        let (mut met, mut cancelled) = (0, false);
        let (multiplier_of, seen) = (&self.multiplier_of[..], &mut self.seen[..]);
        for entry in &mut self.columns.get_mut(column)[done..] {
            let multiplier = multiplier_of[entry.index()];
            let new = entry.value() - value * multiplier;
            *entry = Entry::new(entry.index(), new);
            seen[entry.index()] = self.stamp;
            met += usize::from(multiplier != 0.0);
            cancelled |= new.abs() <= TINY;
        }
        if met < self.multipliers.len() {
            for entry in self.multipliers.iter().filter(|entry| seen[entry.index()] != self.stamp) {
                self.columns.push(column, Entry::new(entry.index(), -value * entry.value()));
                self.rows.push(entry.index(), column as u32);
                self.active_entries += 1;
            }
        }
        if cancelled {
            self.drop_cancelled(column);
        }
        let count = self.active(column).len();
        self.largest[column] = UNKNOWN;
        self.column_buckets.remove(column);
        self.column_buckets.insert(column, count);
        self.work += 20 + 2 * (count + self.multipliers.len());
    }

    fn drop_cancelled(&mut self, column: usize) {
        for at in (self.done[column] as usize..self.columns.len(column)).rev() {
            let entry = self.columns.get(column)[at];
            // Only rows of the pivot column are filed again, so only they may change in length.
            if entry.value().abs() <= TINY && self.multiplier_of[entry.index()] != 0.0 {
                self.columns.swap_remove(column, at);
                self.unlist(entry.index(), column);
            }
        }
    }

    /// Eliminates what is left as a dense block with partial pivoting, shortest columns first.
    fn finish_dense(&mut self) {
        let (mut rows, mut columns) =
            (std::mem::take(&mut self.block_rows), std::mem::take(&mut self.block_columns));
        rows.clear();
        rows.extend((0..self.rows.count()).filter(|&row| self.row_buckets.contains(row)));
        columns.clear();
        columns.extend((0..self.columns.count()).filter(|&at| self.column_buckets.contains(at)));
        columns.sort_unstable_by_key(|&column| self.active(column).len());
        let height = rows.len();
        rows.iter().enumerate().for_each(|(at, &row)| self.seen[row] = at as u32);
        self.block.clear();
        self.block.resize(height * columns.len(), 0.0);
        for (&column, dense) in columns.iter().zip(self.block.chunks_exact_mut(height)) {
            let done = self.done[column] as usize;
            for entry in &self.columns.get(column)[done..] {
                dense[self.seen[entry.index()] as usize] = entry.value();
            }
            self.columns.truncate(column, done);
        }
        let mut rank = 0;
        for (nth, &column) in columns.iter().enumerate() {
            let (dense, later) = self.block[nth * height..].split_at_mut(height);
            let best = (rank..height).max_by(|&a, &b| dense[a].abs().total_cmp(&dense[b].abs()));
            let Some(best) = best.filter(|&best| dense[best].abs() > SINGULAR + self.margin) else {
                continue;
            };
            rows.swap(rank, best);
            dense.swap(rank, best);
            self.pivots.push((rows[rank], column));
            for (at, &value) in dense.iter().enumerate().filter(|pair| pair.1.abs() > TINY) {
                self.columns.push(column, Entry::new(rows[at], value));
            }
            simd::dispatch(
                #[inline(always)]
                || {
                    let scale = -1.0 / dense[rank];
                    for other in later.chunks_exact_mut(height) {
                        other.swap(rank, best);
                        if other[rank].abs() > TINY {
                            axpy(scale * other[rank], &dense[rank + 1..], &mut other[rank + 1..]);
                        }
                    }
                },
            );
            rank += 1;
        }
        self.work += height * height * height / 12;
        (self.block_rows, self.block_columns) = (rows, columns);
    }
}
