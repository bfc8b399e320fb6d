//! The normal equations `A·Θ·Aᵀ`, with the dense columns kept apart as a border.
//!
//! The matrix that is factored is `[A_s·Θ_s·A_sᵀ  A_d; A_dᵀ  -Θ_d⁻¹]`, which is quasi-definite
//! (Vanderbei 1995). Conjugate gradients on the whole of `A·Θ·Aᵀ` make up for its small pivots.

use gomory_core::simd::{axpy, dot};
use gomory_core::{Clock, Limit};

use crate::Error;
use crate::cholesky::{Cholesky, Guard, Ordering, Pattern, improved};
use crate::matrix::largest;
use crate::standard::Standard;

/// A column may be dense if it has this many entries, and so many times the mean.
const DENSE_ENTRIES: usize = 40;
const DENSE_TIMES: usize = 8;
/// In a tall program, all columns but those this short may be better off in the border.
const SHORT: usize = 3;
/// A border costs accuracy, so it must save this factor of the work.
const BORDER_GAIN: f64 = 2.0;
/// Another border is tried only if a step costs this many times the forming of its matrix.
const WORTH_ORDERING: f64 = 20.0;
/// How many products of a dense kernel cost as much as a visit to a sparse entry.
const KERNEL_GAIN: f64 = 12.0;
/// The solves of a typical step, each of which passes twice through the factor.
const SOLVES: f64 = 4.0;
/// A pivot below this share of its diagonal is round-off: its row depends on the others.
const DEPENDENT: f64 = 1e-15;
/// The pivot that takes such a row out, and the share of its diagonal that stands in if the
/// border may yet need the row.
const DROPPED: f64 = 1e100;
const PROPPED: f64 = 1e-8;
/// The most conjugate gradients of one solve, and the most in a row that bring no gain.
const MOST_GRADIENTS: usize = 20;
const MOST_FAILURES: usize = 3;

/// A choice of the border, with the pattern and the ordering that follow from it.
#[derive(Debug)]
pub(crate) struct Plan {
    /// The index in the matrix of each variable of the border, and zero for the others.
    border: Vec<u32>,
    pattern: Pattern,
    ordering: Ordering,
    is_dissected: bool,
    /// The products that form the matrix.
    products: f64,
}

impl Plan {
    /// The best of a few borders.
    pub(crate) fn choose(program: &Standard, memory: usize, clock: &Clock) -> Result<Self, Error> {
        let (columns, height) = (&program.columns, program.rows.count());
        let lengths = || (0..columns.count()).map(|var| columns.range(var).len());
        let (longest, long) = (lengths().max().unwrap_or(0), lengths().filter(|&n| n > SHORT));
        let mean = columns.indices.len() / columns.count().max(1);
        let dense = DENSE_ENTRIES.max(DENSE_TIMES * mean).min(longest);
        let mut best = Self::new(program, dense, memory, clock);
        let is_tall = longest > SHORT && long.count() < height;
        for cut in [(dense < longest).then_some(longest), is_tall.then_some(SHORT)] {
            let (Some(cut), work) = (cut, best.as_ref().map_or(f64::INFINITY, Self::work)) else {
                continue;
            };
            let allowed = if cut == longest { work * BORDER_GAIN } else { work / BORDER_GAIN };
            let least = (cut as f64).powi(3) / 6.0 / KERNEL_GAIN + products(program, cut);
            // Another ordering must be cheap beside what it may save.
            if least < allowed
                && work > WORTH_ORDERING * products(program, cut)
                && let Ok(plan) = Self::new(program, cut, memory, clock)
                && plan.work() < allowed
            {
                best = Ok(plan);
            }
        }
        let plan = best?;
        let plan = if plan.bytes() > memory { plan.dissected(clock)? } else { plan };
        if plan.bytes() > memory { Err(Error::Memory { bytes: plan.bytes() }) } else { Ok(plan) }
    }

    /// With nested dissection, if that is better. It costs several factorings, so it waits until
    /// the factor is needed, or does not fit without it.
    pub(crate) fn dissected(self, clock: &Clock) -> Result<Self, Limit> {
        if self.is_dissected {
            return Ok(self);
        }
        let ordering = improved(&self.pattern, self.ordering, clock);
        clock.check().map(|()| Self { ordering, is_dissected: true, ..self })
    }

    /// With the columns of more than `cut` entries in the border.
    fn new(program: &Standard, cut: usize, memory: usize, clock: &Clock) -> Result<Self, Error> {
        let (columns, height) = (&program.columns, program.rows.count());
        let mut side = height as u32;
        let mut number = |var| match columns.range(var).len() > cut {
            true => (side, side += 1).0,
            false => 0,
        };
        let border: Vec<u32> = (0..columns.count()).map(&mut number).collect();
        let (mut starts, mut indices) = (vec![0], Vec::new());
        let (mut seen, mut heads) = (vec![u32::MAX; height], columns.starts.clone());
        for row in 0..side {
            let bytes = Pattern::ENTRY_BYTES * indices.len();
            let is_short = indices.try_reserve(side as usize).is_err();
            if is_short || bytes > memory || indices.len() > Pattern::MOST_ENTRIES {
                return Err(Error::Memory { bytes });
            }
            if row % 256 == 0 {
                clock.check()?;
            }
            indices.push(row);
            let own = (row < height as u32).then(|| program.rows.line(row as usize));
            for (var, _) in own.into_iter().flatten() {
                heads[var] += 1;
                if border[var] != 0 {
                    indices.push(border[var]);
                    continue;
                }
                for &other in &columns.indices[heads[var]..columns.starts[var + 1]] {
                    if std::mem::replace(&mut seen[other as usize], row) != row {
                        indices.push(other);
                    }
                }
            }
            starts.push(indices.len() as u32);
        }
        let bytes = Pattern::ENTRY_BYTES * indices.len();
        let pattern = Pattern { starts, indices };
        let ordering = Ordering::minimum_degree(&pattern).ok_or(Error::Memory { bytes })?;
        Ok(Self {
            border,
            pattern,
            ordering,
            is_dissected: false,
            products: products(program, cut),
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ordering.bytes()
    }

    /// What one factoring costs, in visits to a sparse entry.
    pub(crate) fn factor_work(&self) -> f64 {
        self.products + self.ordering.multiplications / KERNEL_GAIN + 6.0 * self.ordering.entries
    }

    pub(crate) fn solve_work(&self) -> f64 {
        1.5 * self.ordering.entries + 10.0 * self.pattern.side() as f64
    }

    fn work(&self) -> f64 {
        self.factor_work() + SOLVES * self.solve_work()
    }

    pub(crate) fn allocate<'a>(
        self,
        program: &'a Standard,
        threads: usize,
        clock: &Clock,
    ) -> Result<Normal<'a>, Error> {
        let (side, Self { border, pattern, ordering, .. }) = (self.pattern.side(), self);
        let cholesky = Cholesky::new(&pattern, ordering, threads, clock)?;
        let (weights, guards) = (vec![1.0; border.len()], vec![Guard::default(); side]);
        Ok(Normal { program, border, pattern, cholesky, weights, guards })
    }
}

fn products(program: &Standard, cut: usize) -> f64 {
    let lengths = program.columns.starts.windows(2).map(|ends| ends[1] - ends[0]);
    lengths.map(|length| if length > cut { length } else { length * (length + 1) / 2 } as f64).sum()
}

pub(crate) struct Normal<'a> {
    program: &'a Standard,
    border: Vec<u32>,
    pattern: Pattern,
    cholesky: Cholesky,
    /// `Θ`, to be set before a factoring.
    pub(crate) weights: Vec<f64>,
    guards: Vec<Guard>,
}

impl Normal<'_> {
    pub(crate) fn factor(&mut self, clock: &Clock) -> Result<(), Limit> {
        let (columns, height) = (&self.program.columns, self.program.rows.count());
        let (mut sums, mut heads) = (vec![0.0; self.pattern.side()], columns.starts.clone());
        let has_border = self.pattern.side() > height;
        self.cholesky.clear();
        for row in 0..height {
            if row % 1024 == 1023 {
                clock.check()?;
            }
            let mut diagonal = 0.0;
            for (var, a) in self.program.rows.line(row) {
                let factor = self.weights[var] * a;
                diagonal += factor * a;
                if self.border[var] != 0 {
                    sums[self.border[var] as usize] = a;
                    continue;
                }
                let later = columns.entries(heads[var]..columns.starts[var + 1]);
                later.for_each(|(other, b)| sums[other] += factor * b);
                heads[var] += 1;
            }
            let spare = if has_border && diagonal > 0.0 { PROPPED * diagonal } else { DROPPED };
            self.guards[row] =
                Guard { least: (DEPENDENT * diagonal).max(f64::MIN_POSITIVE), spare };
            for (&index, entry) in self.pattern.line(row).iter().zip(self.pattern.starts[row]..) {
                self.cholesky.set(entry as usize, std::mem::take(&mut sums[index as usize]));
            }
        }
        for (&index, weight) in self.border.iter().zip(&self.weights).filter(|pair| *pair.0 != 0) {
            let diagonal = -weight.recip();
            self.cholesky.set(self.pattern.starts[index as usize] as usize, diagonal);
            self.guards[index as usize] = Guard { least: 0.5 * diagonal, spare: -DROPPED };
        }
        self.cholesky.factor(&self.guards, clock)
    }

    /// Finds `y` with `A·x = target` for `x = Θ·(Aᵀy - h)`, to within `allowed` if it can.
    ///
    /// `x` holds `h` at first. Returns the largest residual.
    pub(crate) fn solve(
        &mut self,
        target: &[f64],
        allowed: f64,
        x: &mut [f64],
        y: &mut [f64],
    ) -> f64 {
        let Standard { columns, rows, .. } = self.program;
        let miss = |x: &[f64], out: &mut [f64]| {
            out.iter_mut().enumerate().for_each(|(row, out)| *out = target[row] - rows.dot(row, x));
        };
        x.iter_mut().zip(&self.weights).for_each(|(x, weight)| *x *= -weight);
        miss(x, y);
        self.cholesky.solve(y);
        (0..x.len()).for_each(|var| x[var] += self.weights[var] * columns.dot(var, y));
        let mut residual = vec![0.0; y.len()];
        miss(x, &mut residual);
        let mut least = largest(&residual);
        if least <= allowed {
            return least;
        }
        let (mut trial_x, mut trial_y, mut moves) = (x.to_vec(), y.to_vec(), x.to_vec());
        let (mut direction, mut earlier, mut failures) = (vec![0.0; y.len()], f64::INFINITY, 0);
        for _ in 0..MOST_GRADIENTS {
            let mut gradient = residual.clone();
            self.cholesky.solve(&mut gradient);
            let energy = dot(&gradient, &residual);
            axpy(energy / std::mem::replace(&mut earlier, energy), &direction, &mut gradient);
            direction = gradient;
            let mut curvature = 0.0;
            for (var, (change, weight)) in moves.iter_mut().zip(&self.weights).enumerate() {
                let slope = columns.dot(var, &direction);
                *change = weight * slope;
                curvature += *change * slope;
            }
            if !(energy > 0.0 && curvature > 0.0) {
                break;
            }
            axpy(energy / curvature, &moves, &mut trial_x);
            axpy(energy / curvature, &direction, &mut trial_y);
            miss(&trial_x, &mut residual);
            let size = largest(&residual);
            failures = if size < 0.8 * least { 0 } else { failures + 1 };
            if size < least {
                least = size;
                x.copy_from_slice(&trial_x);
                y.copy_from_slice(&trial_y);
            }
            if least <= allowed || failures >= MOST_FAILURES {
                break;
            }
        }
        least
    }
}
