//! Row generation: the dual method with step B left to an oracle, many rows a round.
//!
//! The in-out method (Ben-Ameur and Neto 2007) asks between the master's point, which lies outside,
//! and a point known to lie inside. A row found there cuts deeper. If there is none, the inner point
//! moves there, and its objective is a bound from the other side.

use std::ops::ControlFlow::{self, Break, Continue};

use gomory_core::tolerance::ORACLE;
use gomory_core::{
    Col, Cut, Limit, Method, Monitor, Outcome, Point, Row, RowOracle, Step, relative_gap,
};
use gomory_pivot::{End, RowProgram};

use crate::ending::check_claim;
use crate::options::{MET, SMALL_MASTER};
use crate::separation::Plain;
use crate::{Ending, Error, Options, Separation, Smoothing};

/// After this many rounds without a better bound, the oracle is asked at the master's own point.
const STALLED_ROUNDS: u32 = 5;
/// The least violation for which a row of the pool saves a call of the oracle.
const POOL_VIOLATION: f64 = 1e-6;

/// Rows to add, or why the run is over.
type Found<T> = Result<ControlFlow<Ending, Vec<Cut<T>>>, Error>;

/// Drives a [`RowProgram`] to its optimum, and keeps what later runs can use.
#[doc(alias("in-out", "cutting plane method", "constraint generation"))]
#[derive(Clone, Debug)]
pub struct RowGeneration<T> {
    options: Options,
    cutoff: Option<f64>,
    sign: f64,
    /// In minimising terms.
    bound: f64,
    /// A point that satisfies every row. Empty if none is known.
    inner: Vec<f64>,
    weight: f64,
    pool: Vec<Cut<T>>,
    outer: Vec<f64>,
    trial: Vec<f64>,
}

impl<T: Clone> RowGeneration<T> {
    /// A generator with an empty pool and no inner point.
    pub fn new(options: Options) -> Self {
        Self {
            weight: options.smoothing.first_weight(),
            options,
            cutoff: None,
            sign: 1.0,
            bound: f64::NEG_INFINITY,
            inner: Vec::new(),
            pool: Vec::new(),
            outer: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// Ends a run once its bound shows that no objective better than `cutoff` is possible.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) {
        self.cutoff = cutoff;
    }

    /// Gives a point that satisfies every bound and row, written or not, which turns smoothing on.
    ///
    /// It is trusted, and kept for later runs: replace it when the program's bounds are tightened.
    pub fn set_inner(&mut self, point: Option<&[f64]>) {
        self.inner.clear();
        self.inner.extend_from_slice(point.unwrap_or_default());
    }

    /// The best point known to satisfy every row. After [`Ending::Close`] it is the solution.
    pub fn inner(&self) -> Option<&[f64]> {
        (!self.inner.is_empty()).then_some(&self.inner)
    }

    /// The best bound of the last run, in the program's sense. Infinite if there is none.
    pub fn bound(&self) -> f64 {
        self.sign * self.bound
    }

    /// Drops from the pool the rows that `keep` refuses.
    pub fn retain_pool(&mut self, mut keep: impl FnMut(&Cut<T>) -> bool) {
        self.pool.retain(|cut| keep(cut));
    }

    /// Solves the master and separates in turn. An unbounded master is separated along its ray.
    /// After [`Ending::Optimal`] the program's own values satisfy every row.
    pub fn run(
        &mut self,
        program: &mut RowProgram<T>,
        oracle: &mut dyn RowOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        let ending = self.run_with(program, &mut Plain(oracle), monitor)?;
        if ending != Ending::Unbounded {
            return Ok(ending);
        }
        // The ray counts once some point satisfies every row, which the kernel's own loop settles.
        let mut forward = |point: Point<'_>, found: &mut Vec<Cut<T>>| oracle.separate(point, found);
        Ok(match program.solve(&mut forward, monitor)? {
            Outcome::Unbounded(_) => Ending::Unbounded,
            Outcome::Infeasible(_) => Ending::Infeasible,
            Outcome::Optimal(_) => {
                self.bound = self.sign * program.objective();
                Ending::Optimal
            }
            Outcome::Stopped { reason, .. } => Ending::Stopped(reason),
            _ => Ending::Stopped(monitor.check().err().unwrap_or(Limit::Numerical)),
        })
    }

    /// As [`run`](Self::run), for an oracle with a say in the loop. Here [`Ending::Unbounded`]
    /// gives a ray that no row stops, and leaves open whether there is any solution.
    pub fn run_with(
        &mut self,
        program: &mut RowProgram<T>,
        oracle: &mut dyn Separation<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        self.sign = program.sense().sign();
        self.bound = f64::NEG_INFINITY;
        let mut stalled = 0;
        for _ in 0..self.options.round_limit {
            let cuts = match program.solve_written(Method::Auto, monitor) {
                End::Optimal => {
                    let bound = match oracle.review(program, monitor) {
                        Continue(bound) => self.sign * bound,
                        Break(ending) => return Ok(ending),
                    };
                    let rose = bound > self.bound + MET * bound.abs().max(1.0);
                    stalled = if rose { 0 } else { stalled + 1 };
                    self.bound = self.bound.max(bound);
                    self.cut_point(program, oracle, stalled, monitor)?
                }
                End::Unbounded => cut_ray(program, oracle, monitor)?,
                End::Infeasible => {
                    self.bound = f64::INFINITY;
                    Break(Ending::Infeasible)
                }
                End::Stopped(limit) => Break(Ending::Stopped(limit)),
                _ => Break(Ending::Stopped(Limit::Numerical)),
            };
            match cuts {
                Continue(cuts) => {
                    monitor.trace(Step::Note, || format!("separation adds {} rows", cuts.len()));
                    cuts.into_iter().try_for_each(|cut| oracle.enter(program, cut))?;
                }
                Break(ending) => return Ok(ending),
            }
        }
        Ok(Ending::Stopped(Limit::Work))
    }

    /// Finds rows that the master's point violates.
    fn cut_point(
        &mut self,
        program: &mut RowProgram<T>,
        oracle: &mut dyn Separation<T>,
        stalled: u32,
        monitor: &mut Monitor<'_>,
    ) -> Found<T> {
        if self.cutoff.is_some_and(|cutoff| self.bound >= self.sign * cutoff) {
            return Ok(Break(Ending::Cutoff));
        }
        self.outer.clear();
        self.outer.extend_from_slice(program.values());
        let is_led = oracle.inner().inspect(|inner| self.set_inner(Some(inner))).is_some();
        if self.inner.len() != self.outer.len() {
            self.inner.clear();
        }
        let outer = Point::at(&self.outer);
        let violated = self.pool.extract_if(.., |cut| outer.violation(cut) > POOL_VIOLATION);
        let mut cuts: Vec<Cut<T>> = violated.collect();
        let smooths = !self.inner.is_empty() && (is_led || stalled < STALLED_ROUNDS);
        let mut weight = if smooths { self.weight } else { 0.0 };
        let (mut is_first, mut has_moved) = (true, false);
        let adapts = self.options.smoothing == Smoothing::Auto;
        while cuts.iter().all(|cut| program.find(cut).is_some()) {
            let inner = self.inner_objective(program);
            if let Err(limit) = self.report(inner, monitor) {
                return Ok(Break(Ending::Stopped(limit)));
            }
            if let Some(inner) = inner {
                if relative_gap(inner, self.bound) <= MET {
                    weight = 0.0;
                } else if self.options.is_close(inner, self.bound, self.sign) {
                    return Ok(Break(Ending::Close));
                }
            }
            self.trial.clone_from(&self.outer);
            for (trial, inner) in self.trial.iter_mut().zip(&self.inner) {
                *trial += weight * (inner - *trial);
            }
            let is_exact = ask(oracle, Point::at(&self.trial), &mut cuts, monitor)?;
            let is_inside = !cuts.iter().any(|cut| oracle.cuts_off(Point::at(&self.trial), cut));
            cuts.retain(|cut| oracle.cuts_off(Point::at(&self.outer), cut));
            if let Some(inner) = oracle.inner().or((is_inside && is_exact).then_some(&self.trial)) {
                has_moved |= self.inner != inner;
                inner.clone_into(&mut self.inner);
            }
            if is_first && weight > 0.0 && adapts && !is_led {
                // Aim at the boundary, where the rows found are faces that the segment crosses.
                self.weight =
                    if is_inside { 0.8 * weight } else { 0.9 * weight + 0.1 }.clamp(0.1, 0.9);
            }
            if weight == 0.0 && cuts.iter().all(|cut| program.find(cut).is_some()) {
                let stopped = Ending::Stopped(monitor.check().err().unwrap_or(Limit::Heuristic));
                return Ok(Break(if is_exact { Ending::Optimal } else { stopped }));
            }
            // An oracle that makes its own inner points gains from a miss too, so its steps triple.
            let nearer = if is_led { 1.0 - 3.0 * (1.0 - weight) } else { weight / 2.0 };
            weight = if weight > 0.2 { nearer.max(0.0) } else { 0.0 };
            is_first = false;
        }
        if adapts && oracle.inner().is_some() {
            // Steps lengthen while they find better points (Blanchot and others 2023).
            let step = (1.0 - self.weight) * if has_moved { 1.2 } else { 0.8 };
            self.weight = 1.0 - step.clamp(0.1, 1.0);
        }
        if stalled == 0 {
            self.thin(program);
        }
        Ok(Continue(cuts))
    }

    /// The objective of the inner point, in minimising terms. The master's point must be current.
    fn inner_objective(&self, program: &RowProgram<T>) -> Option<f64> {
        let moves = self.inner.iter().zip(&self.outer).enumerate();
        let change: f64 =
            moves.map(|(col, (to, from))| program.cost(Col::new(col)) * (to - from)).sum();
        (!self.inner.is_empty()).then(|| self.sign * (program.objective() + change))
    }

    /// Moves the slackest half of the idle rows to the pool, if the master is crowded.
    fn thin(&mut self, program: &mut RowProgram<T>) {
        let allowed = (self.options.crowd * self.outer.len() as f64).max(SMALL_MASTER as f64);
        if program.row_count() as f64 <= allowed {
            return;
        }
        let outer = Point::at(&self.outer);
        let rows = (0..program.row_count()).map(Row::new).filter(|&row| !program.is_binding(row));
        let mut idle: Vec<(f64, Row)> =
            rows.filter_map(|row| Some((outer.violation(program.cut(row)?), row))).collect();
        idle.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut leaves = vec![false; program.row_count()];
        idle[..idle.len() / 2].iter().for_each(|&(_, row)| leaves[row.index()] = true);
        program.retain(|row, cut| {
            if leaves[row.index()] && self.options.pool > 0 {
                self.pool.push(cut.clone());
            }
            !leaves[row.index()]
        });
        self.pool.drain(..self.pool.len().saturating_sub(self.options.pool));
    }

    fn report(&self, inner: Option<f64>, monitor: &mut Monitor<'_>) -> Result<(), Limit> {
        if !self.options.report {
            return monitor.check();
        }
        monitor.report("generating rows", inner.map(|inner| self.sign * inner), Some(self.bound()))
    }
}

/// Finds rows that stop the master's ray.
fn cut_ray<T>(
    program: &RowProgram<T>,
    oracle: &mut dyn Separation<T>,
    monitor: &mut Monitor<'_>,
) -> Found<T> {
    let (Some(ray), Ok(())) = (program.ray(), monitor.check()) else {
        return Ok(Break(Ending::Stopped(monitor.check().err().unwrap_or(Limit::Numerical))));
    };
    let (along, mut cuts) = (Point::along(ray.direction()), Vec::new());
    let is_exact = ask(oracle, along, &mut cuts, monitor)?;
    cuts.retain(|cut| oracle.cuts_off(along, cut) && program.find(cut).is_none());
    Ok(match (cuts.is_empty(), is_exact) {
        (false, _) => Continue(cuts),
        (true, true) => Break(Ending::Unbounded),
        (true, false) => Break(Ending::Stopped(monitor.check().err().unwrap_or(Limit::Heuristic))),
    })
}

/// Calls the oracle and checks its claims. Returns whether it vouches for the rows not returned.
fn ask<T>(
    oracle: &mut dyn Separation<T>,
    point: Point<'_>,
    cuts: &mut Vec<Cut<T>>,
    monitor: &mut Monitor<'_>,
) -> Result<bool, Error> {
    cuts.clear();
    monitor.stats_mut().linear_calls += 1;
    let search = oracle.separate(point, cuts, monitor);
    for cut in cuts.iter_mut().filter(|cut| cut.claim.is_some()) {
        let value = |col: Col| point.as_slice().get(col.index()).unwrap_or(&0.0);
        let scale: f64 = cut.entries.iter().map(|(col, entry)| (entry * value(col)).abs()).sum();
        check_claim(cut.claim.take(), point.violation(cut), scale + cut.lower.abs())?;
    }
    Ok(search.ceiling(0.0) <= ORACLE)
}
