//! One round: from the master's prices to new columns, or to the end.

use gomory_core::tolerance::{DUAL, NOISE};
use gomory_core::{Column, Limit, Monitor, Prices, Search, Step};
use gomory_pivot::ColumnProgram;

use super::bound::{self, Finding};
use super::{ColumnGeneration, Group, Pricing, smoothing};
use crate::ending::check_claim;
use crate::{Ending, Error, Smoothing};

impl<T: Clone> ColumnGeneration<T> {
    /// Prices at the hint, which yields a first bound and columns near the optimum.
    pub(super) fn price_hint(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        self.centre.resize(self.row_count, 0.0);
        self.trial.clone_from(&self.centre);
        self.ask(program, pricing, self.sign, false, monitor)?;
        self.raise_bound(program);
        for (_, column) in self.offer.columns.drain(..) {
            program.add(column)?;
        }
        Ok(())
    }

    /// Adds columns that improve a feasible master, or says why the run is over.
    /// Also says whether the master was thinned out.
    pub(super) fn improve(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        may_thin: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Option<Ending>, bool), Error> {
        let objective = self.sign * program.simplex().objective();
        self.outer.clear();
        self.outer.extend(program.simplex().duals().iter().map(|dual| self.sign * dual));
        let (mut misses, mut thorough) = (0, false);
        let mut columns = Vec::new();
        if self.verdict(objective).is_none() {
            columns = self.take_from_pool(pricing, self.sign);
        }
        loop {
            if let Some(ending) = self.verdict(objective) {
                return Ok((Some(ending), false));
            }
            if let Err(limit) = self.report(objective, monitor) {
                return Ok((Some(Ending::Stopped(limit)), false));
            }
            if self.is_any_new(program, &columns) {
                let (crowd, room) = (self.options.crowd, self.options.pool);
                let thinned = may_thin && self.pool.thin(program, crowd, room);
                self.enter(program, columns, monitor)?;
                return Ok((None, thinned));
            }
            let weight = if self.centre.is_empty() {
                0.0
            } else {
                smoothing::after_misses(self.weight, misses)
            };
            self.price_between(program, pricing, weight, (thorough, misses == 0), monitor)?;
            columns = self.take_gaining(self.sign);
            if self.is_any_new(program, &columns) {
                continue;
            }
            if weight > 0.0 {
                misses += 1;
            } else if self.is_exhausted() {
                let ending = self.verdict(objective).filter(|&ending| ending == Ending::Cutoff);
                return Ok((ending.or(Some(Ending::Optimal)), false));
            } else if std::mem::replace(&mut thorough, true) {
                let stopped = Ending::Stopped(monitor.check().err().unwrap_or(Limit::Heuristic));
                return Ok((self.verdict(objective).or(Some(stopped)), false));
            }
        }
    }

    /// Phase 1: adds columns that break the master's Farkas ray, or says why the run is over.
    pub(super) fn seek_feasibility(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Ending>, Error> {
        let Some(farkas) = program.simplex().farkas() else {
            return Ok(Some(Ending::Stopped(Limit::Numerical)));
        };
        if bound::has_crossed_bounds(program.simplex()) {
            self.bound = f64::INFINITY;
            return Ok(Some(Ending::Infeasible));
        }
        self.outer.clear();
        self.outer.extend_from_slice(farkas.multipliers());
        bound::clean(program.simplex(), &mut self.outer);
        // A ray has no scale of its own. At the one where it asks for at least 1 too much, what an
        // oracle may overlook is small beside that.
        let shortfall = bound::lagrangian(program, &mut self.outer, 0.0).value();
        if shortfall > 0.0 && shortfall < 1.0 {
            let factor = (-shortfall.max(NOISE).log2().floor()).exp2();
            self.outer.iter_mut().for_each(|price| *price *= factor);
        }
        let mut columns = self.take_from_pool(pricing, 0.0);
        for thorough in [false, true] {
            if let Err(limit) = monitor.check() {
                return Ok(Some(Ending::Stopped(limit)));
            }
            if self.is_any_new(program, &columns) {
                break;
            }
            self.trial.clone_from(&self.outer);
            self.ask(program, pricing, 0.0, thorough, monitor)?;
            columns = self.take_gaining(0.0);
            if !self.is_any_new(program, &columns)
                && bound::repair(program, &self.groups, &self.findings, &mut self.trial, 0.0)
                    .is_some_and(|sum| sum.refutes())
            {
                self.bound = f64::INFINITY;
                return Ok(Some(Ending::Infeasible));
            }
        }
        if self.is_any_new(program, &columns) {
            return self.enter(program, columns, monitor).map(|()| None);
        }
        let is_exact = !columns.is_empty() || self.is_exhausted();
        let reason = if is_exact { Limit::Numerical } else { Limit::Heuristic };
        Ok(Some(Ending::Stopped(monitor.check().err().unwrap_or(reason))))
    }

    /// Prices between the master's prices and the centre, then moves the weight and the bound.
    fn price_between(
        &mut self,
        program: &ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        weight: f64,
        (thorough, adjusts): (bool, bool),
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        self.trial.clone_from(&self.outer);
        if weight > 0.0 {
            for (trial, centre) in self.trial.iter_mut().zip(&self.centre) {
                *trial += weight * (centre - *trial);
            }
        }
        self.ask(program, pricing, self.sign, thorough, monitor)?;
        if adjusts && self.options.smoothing == Smoothing::Auto && !self.centre.is_empty() {
            let direction: Vec<f64> =
                self.outer.iter().zip(&self.centre).map(|(a, b)| a - b).collect();
            let found = (&self.findings[..], &self.offer.columns[..]);
            let slope = smoothing::slope(program, &self.groups, found, &self.trial, &direction);
            self.weight = smoothing::adjust(self.weight, slope);
        }
        self.raise_bound(program);
        Ok(())
    }

    /// Calls the oracle at the trial prices, checks its claims and sums up each group.
    fn ask(
        &mut self,
        program: &ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        cost_weight: f64,
        thorough: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        bound::clean(program.simplex(), &mut self.trial);
        let prices = Prices::new(&self.trial, cost_weight);
        self.offer.reset(self.groups.len(), thorough);
        monitor.stats_mut().linear_calls += 1;
        pricing.price(prices, &mut self.offer);
        if let Some(group) = self.offer.unknown_group {
            return Err(Error::UnknownGroup(group));
        }
        if self.estimating {
            self.offer.searches.fill(Search::Exact);
        }
        self.findings.clear();
        self.findings.resize(self.groups.len(), Finding::NONE);
        for (at, (group, column)) in self.offer.columns.iter_mut().enumerate() {
            let gain = prices.gain(column);
            if let claim @ Some(_) = column.claim.take() {
                check_claim(claim, gain, bound::size(prices, column) + column.cost.abs())?;
            }
            let finding = &mut self.findings[*group];
            let is_ray =
                matches!(self.groups[*group], Group::Convex(row) if column.entries.get(row) == 0.0);
            let is_endless = is_ray
                && bound::is_gain(gain, prices, column)
                && gain > NOISE * bound::size(prices, column);
            if gain.is_nan() || is_endless {
                finding.ceiling = f64::INFINITY;
            } else if !is_ray && gain > finding.ceiling {
                *finding = Finding { ceiling: gain, error: 0.0, best: Some(at) };
            }
        }
        for (finding, &search) in self.findings.iter_mut().zip(&self.offer.searches) {
            finding.ceiling = match search.ceiling(finding.ceiling) {
                f64::NEG_INFINITY => 0.0,
                ceiling => ceiling,
            };
            if let Some((_, best)) = finding.best.map(|at| &self.offer.columns[at]) {
                finding.error = 2.0 * f64::EPSILON * bound::size(prices, best);
            }
        }
        Ok(())
    }

    fn raise_bound(&mut self, program: &ColumnProgram<T>) {
        let sum = bound::repair(program, &self.groups, &self.findings, &mut self.trial, self.sign);
        let bound = sum.map_or(f64::NEG_INFINITY, |sum| sum.value());
        if bound > self.bound {
            self.bound = bound;
            self.centre.clone_from(&self.trial);
        }
    }

    /// Whether the last call showed that nothing is better than what it offered.
    fn is_exhausted(&self) -> bool {
        self.offer.searches.iter().all(|search| search.ceiling(0.0) <= DUAL)
    }

    /// The offered columns that gain at the master's prices. Any that is not a number is among them,
    /// for the kernel to refuse.
    fn take_gaining(&mut self, cost_weight: f64) -> Vec<Column<T>> {
        let prices = Prices::new(&self.outer, cost_weight);
        let gains = |column: &Column<T>| {
            let gain = prices.gain(column);
            bound::is_gain(gain, prices, column) || gain.is_nan()
        };
        self.offer.columns.drain(..).map(|(_, column)| column).filter(gains).collect()
    }

    fn take_from_pool(&mut self, pricing: &dyn Pricing<T>, cost_weight: f64) -> Vec<Column<T>> {
        let prices = Prices::new(&self.outer, cost_weight);
        let most = self.row_count.div_ceil(2).max(1);
        self.pool.take(prices, POOL_GAIN, most, |payload| pricing.admits(payload))
    }

    /// Whether the master lacks one of `columns`. Those that it has gain only within its tolerance.
    fn is_any_new(&self, program: &ColumnProgram<T>, columns: &[Column<T>]) -> bool {
        columns.iter().any(|column| program.find(column).is_none())
    }

    fn enter(
        &self,
        program: &mut ColumnProgram<T>,
        columns: Vec<Column<T>>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        monitor.trace(Step::Note, || {
            let best = columns.iter().map(|column| self.outer_prices(self.sign).gain(column));
            let best = best.fold(f64::NEG_INFINITY, f64::max);
            format!("pricing adds {} columns; the best gains {best:.6}", columns.len())
        });
        for column in columns {
            program.add(column)?;
        }
        Ok(())
    }

    fn report(&self, objective: f64, monitor: &mut Monitor<'_>) -> Result<(), Limit> {
        if !self.options.report {
            return monitor.check();
        }
        let bound = Some(self.bound()).filter(|bound| bound.is_finite());
        monitor.report("generating columns", Some(self.sign * objective), bound)
    }
}

/// The least gain for which a column of the pool saves a call of the oracle.
const POOL_GAIN: f64 = 1e-6;
