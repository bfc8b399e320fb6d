//! A supernodal `L·D·Lᵀ` of a quasi-definite matrix, on faer's ordering, supernodes and kernels.
//!
//! The loop over the supernodes is our own. It heeds the clock, judges each pivot beside its own
//! diagonal, and splits its work in the same way for any number of threads.

mod dissection;
mod graph;
mod numeric;
mod ordering;
mod panels;
mod separator;

use gomory_core::Clock;
use gomory_core::simd::{self, axpy, dot};

pub(crate) use self::dissection::improved;
use self::numeric::Crew;
pub(crate) use self::numeric::Guard;
pub(crate) use self::ordering::{Ordering, Pattern};
use self::panels::Panels;
use crate::Error;

/// The values of the factor that are made between two looks at the clock.
const FILLED_AT_ONCE: usize = 1 << 22;

pub(crate) struct Cholesky {
    panels: Panels,
    /// Each panel row by row, with `D` in place of the ones of `L`.
    values: Vec<f64>,
    /// Where each entry of the pattern lies in `values`.
    slots: Vec<usize>,
    /// The place in the factor of each index of the matrix.
    places: Vec<u32>,
    permuted: Vec<f64>,
    crew: Crew,
}

impl Cholesky {
    pub(crate) fn new(
        pattern: &Pattern,
        ordering: Ordering,
        threads: usize,
        clock: &Clock,
    ) -> Result<Self, Error> {
        let lacking = || Error::Memory { bytes: ordering.bytes() };
        let panels = Panels::new(pattern, &ordering).ok_or_else(lacking)?;
        let (mut values, mut slots) = (Vec::new(), Vec::new());
        values.try_reserve_exact(panels.value_count()).map_err(|_| lacking())?;
        // The system may promise more than it has, so whoever watches the memory gets time to object.
        while values.len() < panels.value_count() {
            clock.check()?;
            values.resize(panels.value_count().min(values.len() + FILLED_AT_ONCE), 0.0);
        }
        slots.try_reserve_exact(pattern.indices.len()).map_err(|_| lacking())?;
        let crew = Crew::new(threads, ordering.multiplications, pattern.side());
        let places = ordering.places;
        for (line, &one) in places.iter().enumerate() {
            let others = pattern.line(line).iter().map(|&index| places[index as usize]);
            slots.extend(others.map(|other| panels.slot(one.max(other), one.min(other))));
        }
        Ok(Self { panels, values, slots, permuted: vec![0.0; places.len()], places, crew })
    }

    /// Makes the matrix zero.
    pub(crate) fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// Sets an entry of the matrix, by its number in the pattern.
    #[inline(always)]
    pub(crate) fn set(&mut self, entry: usize, value: f64) {
        self.values[self.slots[entry]] = value;
    }

    /// Solves in place. The indices beyond `vector` have a right-hand side of zero.
    pub(crate) fn solve(&mut self, vector: &mut [f64]) {
        let (x, panels, values) = (&mut self.permuted[..], &self.panels, &self.values[..]);
        x.fill(0.0);
        vector.iter().zip(&self.places).for_each(|(&value, &place)| x[place as usize] = value);
        simd::dispatch(
            #[inline(always)]
            || {
                forward(panels, values, x);
                backward(panels, values, x);
            },
        );
        vector.iter_mut().zip(&self.places).for_each(|(value, &place)| *value = x[place as usize]);
    }
}

/// Solves with `L·D`.
#[inline(always)]
fn forward(panels: &Panels, values: &[f64], x: &mut [f64]) {
    for panel in &panels.list {
        let (width, rows) = (panel.width, &panels.rows(panel)[panel.width..]);
        let (square, below) = values[panel.values()].split_at(width * width);
        let (own, later) = x[panel.first..].split_at_mut(width);
        let skipped = panel.first + width;
        if let [only] = own {
            rows.iter().zip(below).for_each(|(&row, l)| later[row as usize - skipped] -= l * *only);
            *only /= square[0];
            continue;
        }
        for at in 1..width {
            own[at] -= dot(&square[at * width..][..at], &own[..at]);
        }
        for (&row, line) in rows.iter().zip(below.chunks_exact(width)) {
            later[row as usize - skipped] -= dot(line, own);
        }
        (0..width).for_each(|at| own[at] /= square[at * width + at]);
    }
}

/// Solves with `Lᵀ`.
#[inline(always)]
fn backward(panels: &Panels, values: &[f64], x: &mut [f64]) {
    for panel in panels.list.iter().rev() {
        let (width, rows) = (panel.width, &panels.rows(panel)[panel.width..]);
        let (square, below) = values[panel.values()].split_at(width * width);
        let (own, later) = x[panel.first..].split_at_mut(width);
        let known = rows.iter().map(|&row| later[row as usize - panel.first - width]);
        if let [only] = own {
            *only -= known.zip(below).map(|(x, l)| x * l).sum::<f64>();
            continue;
        }
        known.zip(below.chunks_exact(width)).for_each(|(x, line)| axpy(-x, line, own));
        for at in (1..width).rev() {
            axpy(-own[at], &square[at * width..][..at], own);
        }
    }
}
