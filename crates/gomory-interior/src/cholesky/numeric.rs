//! The arithmetic of the factor, looking left: each panel takes its updates, and is then solved.

use std::sync::{Mutex, PoisonError};

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};
use gomory_core::simd::{self, axpy, dot};
use gomory_core::{Clock, Limit};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::Cholesky;
use super::panels::{Panel, Panels, Update};

/// The rows of a panel that one thread takes at a time. No panel is wider.
const STRIP: usize = 512;
/// From this many products, and this depth, faer's kernels are faster than plain loops.
const KERNEL_PRODUCTS: usize = 2000;
const KERNEL_DEPTH: usize = 4;
/// A factor of fewer products is made by one thread.
const SHARED_PRODUCTS: f64 = 2e7;
/// A panel with this many values is worth a look at the clock, and a task of its own.
const LARGE_PANEL: usize = 4096;

/// What a pivot must reach, in the direction of its sign, and what stands in if it does not.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guard {
    pub(crate) least: f64,
    pub(crate) spare: f64,
}

#[derive(Default)]
struct Scratch {
    /// Where each row of the strip at hand begins.
    starts: Vec<u32>,
    /// The rows of the source that are columns of the target, times `D`.
    scaled: Vec<f64>,
    product: Vec<f64>,
}

type Task<'a> = dyn Fn(usize, &mut [f64]) -> Result<(), Limit> + Sync + 'a;

/// The threads, each with its scratch space.
pub(super) struct Crew {
    pool: Option<ThreadPool>,
    scratches: Vec<Mutex<Scratch>>,
}

impl Crew {
    pub(super) fn new(threads: usize, products: f64, side: usize) -> Self {
        let tasks = if products >= SHARED_PRODUCTS { side } else { 1 };
        let pool = gomory_core::threads::pool(threads, tasks).unwrap_or_default();
        let scratch = |_| Mutex::new(Scratch { starts: vec![0; side], ..Scratch::default() });
        let count = pool.as_ref().map_or(1, ThreadPool::current_num_threads);
        Self { scratches: (0..count).map(scratch).collect(), pool }
    }

    /// Runs `task` on each part of `values`, with its number.
    fn share(&self, parts: Vec<&mut [f64]>, task: &Task<'_>) -> Result<(), Limit> {
        let run = |(at, part)| task(at, part);
        match &self.pool {
            Some(pool) if parts.len() > 1 => {
                pool.install(|| parts.into_par_iter().enumerate().try_for_each(run))
            }
            _ => parts.into_iter().enumerate().try_for_each(run),
        }
    }
}

/// What the panels of one level read.
struct Level<'a> {
    panels: &'a Panels,
    earlier: &'a [f64],
    guards: &'a [Guard],
    crew: &'a Crew,
    clock: &'a Clock,
}

impl Cholesky {
    /// Factors the matrix that was set. There is one guard for each of its indices.
    pub(crate) fn factor(&mut self, guards: &[Guard], clock: &Clock) -> Result<(), Limit> {
        let mut placed = guards.to_vec();
        guards.iter().zip(&self.places).for_each(|(&guard, &at)| placed[at as usize] = guard);
        let (panels, crew) = (&self.panels, &self.crew);
        for level in &panels.levels {
            let list = &panels.list[level.clone()];
            let (earlier, mut rest) = self.values.split_at_mut(list[0].values().start);
            let mut take = |panel: &Panel| rest.split_off_mut(..panel.values().len());
            let parts = list.iter().filter_map(&mut take).collect();
            let level = Level { panels, earlier, guards: &placed, crew, clock };
            crew.share(parts, &|at, values| level.factor(&list[at], values))?;
        }
        Ok(())
    }
}

impl Level<'_> {
    fn factor(&self, panel: &Panel, values: &mut [f64]) -> Result<(), Limit> {
        let (width, is_large) = (panel.width, values.len() >= LARGE_PANEL);
        let strips = |values: &mut [f64], task: &(dyn Fn(usize, &mut [f64]) + Sync)| {
            let timed = |at: usize, strip: &mut [f64]| self.clock.check().map(|()| task(at, strip));
            if is_large {
                return self.crew.share(values.chunks_mut(STRIP * width).collect(), &timed);
            }
            task(0, values);
            Ok(())
        };
        if !self.panels.updates(panel).is_empty() {
            strips(values, &|at, strip| self.update(panel, at * STRIP, strip))?;
        }
        let (square, below) = values.split_at_mut(width * width);
        factor_square(square, &self.guards[panel.first..][..width]);
        strips(below, &|_, strip| solve_strip(square, width, strip))
    }

    /// Subtracts what the earlier panels give to the rows of `panel` from `skipped` on.
    fn update(&self, panel: &Panel, skipped: usize, strip: &mut [f64]) {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.crew.scratches.len();
        let mut scratch =
            self.crew.scratches[thread].lock().unwrap_or_else(PoisonError::into_inner);
        let all = self.panels.rows(panel);
        let rows = &all[skipped..][..strip.len() / panel.width];
        for (at, &row) in rows.iter().enumerate() {
            scratch.starts[row as usize] = (at * panel.width) as u32;
        }
        let within = (rows.len() < all.len()).then(|| (rows[0], rows[rows.len() - 1]));
        simd::dispatch(
            #[inline(always)]
            || {
                for &update in self.panels.updates(panel) {
                    self.subtract(panel, update, within, strip, &mut scratch);
                }
            },
        );
    }

    #[inline(always)]
    fn subtract(
        &self,
        target: &Panel,
        update: Update,
        within: Option<(u32, u32)>,
        strip: &mut [f64],
        Scratch { starts, scaled, product }: &mut Scratch,
    ) {
        let source = &self.panels.list[update.source as usize];
        let (depth, values) = (source.width, &self.earlier[source.values()]);
        let (all, from) = (self.panels.rows(source), update.from as usize);
        let columns = &all[from..update.to as usize];
        let (top, bottom) = within.map_or((from, all.len()), |(first, last)| {
            (all.partition_point(|&row| row < first), all.partition_point(|&row| row <= last))
        });
        let (rows, lines, count) = (&all[top..bottom], &values[top * depth..], columns.len());
        if rows.is_empty() {
            return;
        }
        scaled.resize(scaled.len().max(depth * count), 0.0);
        let is_small = depth < KERNEL_DEPTH || rows.len() * count * depth < KERNEL_PRODUCTS;
        let own = values[from * depth..].chunks_exact(depth).take(count);
        if is_small {
            for (at, line) in own.enumerate() {
                (0..depth).for_each(|k| scaled[k * count + at] = line[k] * values[k * depth + k]);
            }
        } else {
            product.resize(product.len().max(depth), 0.0);
            product.iter_mut().zip(0..depth).for_each(|(pivot, k)| *pivot = values[k * depth + k]);
            for (line, out) in own.zip(scaled.chunks_exact_mut(depth)) {
                out.iter_mut().zip(line).zip(&*product).for_each(|((out, l), d)| *out = l * d);
            }
        }
        let is_run = |list: &[u32]| (list[list.len() - 1] - list[0]) as usize == list.len() - 1;
        let (is_dense, left) = (is_run(columns), columns[0] as usize - target.first);
        let start = |row: u32| starts[row as usize] as usize;
        let into = Columns { list: columns, first: target.first, is_dense };
        // Of the square on the diagonal, only the lower half is needed.
        let needed = |at: usize| count.min(top + at + 1 - from);
        if depth == 1 {
            for (at, (&row, &factor)) in rows.iter().zip(lines).enumerate() {
                into.subtract(factor, &scaled[..needed(at)], &mut strip[start(row)..]);
            }
        } else if is_small {
            product.resize(product.len().max(count), 0.0);
            for (at, (&row, line)) in rows.iter().zip(lines.chunks_exact(depth)).enumerate() {
                let sums = &mut product[..needed(at)];
                sums.iter_mut().zip(&*scaled).for_each(|(sum, value)| *sum = line[0] * value);
                (1..depth).for_each(|k| axpy(line[k], &scaled[k * count..], sums));
                into.subtract(1.0, sums, &mut strip[start(row)..]);
            }
        } else {
            let (height, first) = (rows.len(), start(rows[0]));
            let lines = MatRef::from_row_major_slice(&lines[..height * depth], height, depth);
            let scaled = MatRef::from_column_major_slice(&scaled[..depth * count], depth, count);
            let size = height * target.width;
            if is_dense && start(rows[height - 1]) + target.width - first == size {
                let block = MatMut::from_row_major_slice_mut(
                    &mut strip[first..][..size],
                    height,
                    target.width,
                );
                return multiply(block.subcols_mut(left, count), Accum::Add, lines, scaled, -1.0);
            }
            product.resize(product.len().max(height * count), 0.0);
            let product = &mut product[..height * count];
            let block = MatMut::from_row_major_slice_mut(product, height, count);
            multiply(block, Accum::Replace, lines, scaled, 1.0);
            for (at, (&row, sums)) in rows.iter().zip(product.chunks_exact(count)).enumerate() {
                into.subtract(1.0, &sums[..needed(at)], &mut strip[start(row)..]);
            }
        }
    }
}

/// The columns of a target that an update reaches, and whether they are neighbours.
struct Columns<'a> {
    list: &'a [u32],
    first: usize,
    is_dense: bool,
}

impl Columns<'_> {
    #[inline(always)]
    fn subtract(&self, factor: f64, values: &[f64], line: &mut [f64]) {
        if self.is_dense {
            return axpy(-factor, values, &mut line[self.list[0] as usize - self.first..]);
        }
        for (&column, value) in self.list.iter().zip(values) {
            line[column as usize - self.first] -= factor * value;
        }
    }
}

#[inline(never)]
fn multiply(block: MatMut<f64>, mode: Accum, left: MatRef<f64>, right: MatRef<f64>, factor: f64) {
    matmul(block.transpose_mut(), mode, right.transpose(), left.transpose(), factor, Par::Seq);
}

/// Turns a row of the matrix into one of `L·D`, by the rows of `square` that precede its end.
#[inline(always)]
fn substitute(square: &[f64], width: usize, line: &mut [f64]) {
    for at in 1..line.len() {
        line[at] -= dot(&square[at * width..][..at], &line[..at]);
    }
}

fn factor_square(square: &mut [f64], guards: &[Guard]) {
    let width = guards.len();
    simd::dispatch(
        #[inline(always)]
        || {
            for (at, guard) in guards.iter().enumerate() {
                let (above, line) = square.split_at_mut(at * width);
                substitute(above, width, &mut line[..at]);
                let mut pivot = line[at];
                for k in 0..at {
                    let entry = line[k] / above[k * width + k];
                    pivot -= entry * std::mem::replace(&mut line[k], entry);
                }
                line[at] = if pivot / guard.least >= 1.0 { pivot } else { guard.spare };
            }
        },
    );
}

fn solve_strip(square: &[f64], width: usize, strip: &mut [f64]) {
    let is_small = width < 2 * KERNEL_DEPTH || strip.len() * width < 2 * KERNEL_PRODUCTS;
    if !is_small {
        let height = strip.len() / width;
        let lines = MatMut::from_column_major_slice_mut(strip, width, height);
        let lower = MatRef::from_row_major_slice(square, width, width);
        solve_unit_lower_triangular_in_place(lower, lines, Par::Seq);
    }
    if width == 1 {
        let inverse = square[0].recip();
        return strip.iter_mut().for_each(|value| *value *= inverse);
    }
    let inverses: Vec<f64> = square.iter().step_by(width + 1).map(|pivot| pivot.recip()).collect();
    simd::dispatch(
        #[inline(always)]
        || {
            for line in strip.chunks_exact_mut(width) {
                if is_small {
                    substitute(square, width, line);
                }
                line.iter_mut().zip(&inverses).for_each(|(value, inverse)| *value *= inverse);
            }
        },
    );
}
