//! The dual method with a ratio oracle, which keeps the prices feasible for every column.

use gomory_core::tolerance::CHECK;
use gomory_core::{
    Basis, Bounds, Col, ColumnOracle, ColumnRatioOracle, Limit, Method, Monitor, Newton, Outcome,
    PriceStep, Prices, Row, Status,
};

use super::ColumnProgram;
use super::linear::Round;
use crate::simplex::PriceMove;
use crate::{End, Error, Simplex, Variable};

/// The pivots for each row that one solve in the search for a start may take.
const START_PIVOTS: u64 = 30;

impl<T> ColumnProgram<T> {
    /// Solves by the dual method, which asks `oracle` for the least ratio at every pivot.
    ///
    /// `start` has a price for each row, as in [`Prices`], at which no unwritten column gains.
    pub fn solve_ratio(
        &mut self,
        oracle: &mut impl ColumnRatioOracle<T>,
        start: &[f64],
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        self.conclude(|program| program.generate_by_ratio(oracle, start, monitor))
    }

    /// Solves by the dual method with a linear oracle, which Newton's iteration makes a ratio oracle.
    ///
    /// If no prices keep every column from gaining, the primal method says why.
    pub fn solve_newton(
        &mut self,
        oracle: &mut impl ColumnOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        self.conclude(|program| program.generate_by_newton(oracle, monitor))
    }

    /// Prices at which no column gains, from the linear form with all right-hand sides at zero.
    pub fn find_start(
        &mut self,
        oracle: &mut impl ColumnOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let simplex = &mut self.simplex;
        let rows: Vec<_> =
            (0..simplex.row_count()).map(|row| simplex.row_bounds(Row::new(row))).collect();
        let columns: Vec<_> =
            (0..self.found.len()).map(|col| simplex.column_bounds(Col::new(col))).collect();
        let set = |simplex: &mut Simplex, map: fn(Bounds) -> Bounds| {
            rows.iter()
                .enumerate()
                .for_each(|(row, &at)| simplex.set_row_bounds(Row::new(row), map(at)));
            columns
                .iter()
                .enumerate()
                .for_each(|(col, &at)| simplex.set_column_bounds(Col::new(col), map(at)));
        };
        set(simplex, Bounds::recession);
        // Every pivot here is degenerate, so round-off can keep a solve going round for long.
        let (asked, enough) = (simplex.pivot_limit(), START_PIVOTS * (rows.len() as u64 + 20));
        simplex.set_pivot_limit(Some(asked.map_or(enough, |asked| asked.min(enough))));
        let end = self.generate(oracle, monitor);
        self.simplex.set_pivot_limit(asked);
        set(&mut self.simplex, |bounds| bounds);
        let (sign, duals) = (self.simplex.sense().sign(), self.simplex.duals());
        Ok((end? == End::Optimal).then(|| duals.iter().map(|dual| sign * dual).collect()))
    }

    pub(crate) fn generate_by_newton(
        &mut self,
        oracle: &mut impl ColumnOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Error> {
        let Some(start) = self.find_start(oracle, monitor)? else {
            return self.generate(oracle, monitor);
        };
        let mut newton = Newton::new(oracle);
        let end = self.generate_by_ratio(&mut newton, &start, monitor);
        monitor.stats_mut().linear_calls += newton.linear_calls();
        end
    }

    pub(crate) fn generate_by_ratio(
        &mut self,
        oracle: &mut impl ColumnRatioOracle<T>,
        start: &[f64],
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Error> {
        if start.len() != self.simplex.row_count() || start.iter().any(|price| !price.is_finite()) {
            return Err(Error::Start);
        }
        let first = self.found.len();
        self.stand_at(start);
        let end = self.pivot_by_ratio(oracle, monitor);
        let stays: Vec<_> =
            (0..self.found.len()).map(|col| col < first || self.found[col].is_some()).collect();
        self.retain_marked(&stays);
        match end? {
            End::Stopped(limit) if limit != Limit::Numerical => Ok(End::Stopped(limit)),
            _ => self.confirm(oracle, start, monitor),
        }
    }

    /// Takes up a basis whose prices are `start`, by way of columns that are fixed at zero.
    fn stand_at(&mut self, start: &[f64]) {
        let simplex = &mut self.simplex;
        let mut columns = vec![Status::AtLower; simplex.column_count()];
        let mut rows = vec![Status::Basic; start.len()];
        for (row, &price) in start.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            let cost = simplex.sense().sign() * price;
            let col = simplex.add_column(cost, Bounds::exactly(0.0), [(Row::new(row), 1.0)]);
            simplex.set_name(Variable::Column(col), format!("the start of number {}", row + 1));
            self.found.push(None);
            columns.push(Status::Basic);
            rows[row] = if price > 0.0 { Status::AtLower } else { Status::AtUpper };
        }
        simplex.set_basis(&Basis::new(columns.into(), rows.into()));
    }

    fn pivot_by_ratio(
        &mut self,
        oracle: &mut impl ColumnRatioOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Error> {
        // The kernel lends itself to the source, so the program holds a stand-in meanwhile.
        let mut kernel = Simplex::new(&gomory_core::Model::default())?;
        std::mem::swap(&mut kernel, &mut self.simplex);
        let (mut found, mut fault) = (Vec::new(), None);
        let mut source = |kernel: &mut Simplex, step: &PriceMove, monitor: &mut Monitor<'_>| {
            monitor.report("generating", None, None).map_err(End::Stopped)?;
            if step.limit == 0.0 {
                return Ok(false);
            }
            monitor.stats_mut().ratio_calls += 1;
            let from = Prices::new(&step.from, kernel.sense().sign());
            let step = PriceStep::new(from, &step.along, step.limit);
            oracle.first_tight(step, &mut found);
            std::mem::swap(kernel, &mut self.simplex);
            let grew = self.take(&mut found, from, |column| step.along.gain(column));
            std::mem::swap(kernel, &mut self.simplex);
            grew.map_err(|error| {
                fault = Some(error);
                End::Stopped(Limit::Cancelled)
            })
        };
        let end = kernel.solve_from(Method::Dual, Some(&mut source), monitor);
        self.simplex = kernel;
        self.is_seeking = false;
        fault.map_or(Ok(end), Err)
    }

    /// Proves the last prices feasible, by one step to them from `start`.
    ///
    /// Shifts may have let a column slip through. If one stops the step, it is added, and the next
    /// step begins part of the way along this one.
    fn confirm(
        &mut self,
        oracle: &mut impl ColumnRatioOracle<T>,
        start: &[f64],
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Error> {
        let (mut found, sign) = (Vec::new(), self.simplex.sense().sign());
        let from = Prices::new(start, sign);
        let mut inner = start.to_vec();
        self.alternate(monitor, |program, outer, monitor| {
            let is_ray = outer.cost_weight() == 0.0;
            let pairs = outer.as_slice().iter().zip(&inner);
            let along: Vec<f64> =
                pairs.map(|(to, from)| if is_ray { *to } else { to - from }).collect();
            let limit = if is_ray { f64::INFINITY } else { 1.0 };
            let step = PriceStep::new(Prices::new(&inner, sign), &along, limit);
            monitor.stats_mut().ratio_calls += 1;
            let search = oracle.first_tight(step, &mut found);
            if found
                .iter()
                .any(|column| from.gain(column) > 10.0 * CHECK * (1.0 + column.cost.abs()))
            {
                return Err(Error::Start);
            }
            let rising = found.iter().filter(|column| step.along.gain(column) > 0.0);
            let ratios = rising.map(|column| -step.from.gain(column) / step.along.gain(column));
            let reached = ratios.fold(limit, f64::min).max(0.0);
            let grew = program.take(&mut found, step.from, |column| outer.gain(column))?;
            // Stopping well short keeps the inner prices clear of the columns already found.
            if grew && reached.is_finite() {
                inner
                    .iter_mut()
                    .zip(&along)
                    .for_each(|(price, rate)| *price += 0.5 * reached * rate);
            }
            Ok(Round::after(grew, search))
        })
    }
}
