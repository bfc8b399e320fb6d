//! The primal method with a linear oracle, and the check of what any form arrives at.

use gomory_core::tolerance::{DUAL, ORACLE};
use gomory_core::{
    Column, ColumnOracle, Limit, Method, Monitor, Outcome, Prices, Search, Solution, check,
};

use super::ColumnProgram;
use crate::{End, Error};

/// What came of one call of an oracle.
pub(super) enum Round {
    /// The program has new columns.
    Grown,
    /// Nothing is left to add.
    Exhausted,
    Stopped(Limit),
}

impl<T> ColumnProgram<T> {
    /// Solves by the primal method: whenever no column so far improves, `oracle` is asked for more.
    ///
    /// While there is no feasible point, it is asked at a Farkas ray. The answer is checked on the
    /// columns found; that no other column matters is the oracle's word.
    pub fn solve(
        &mut self,
        oracle: &mut impl ColumnOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        self.conclude(|program| program.generate(oracle, monitor))
    }

    pub(crate) fn generate(
        &mut self,
        oracle: &mut (impl ColumnOracle<T> + ?Sized),
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Error> {
        let mut found = Vec::new();
        self.alternate(monitor, |program, prices, monitor| {
            monitor.stats_mut().linear_calls += 1;
            let search = oracle.price(prices, &mut found);
            let grew = program.take(&mut found, prices, |column| prices.gain(column))?;
            Ok(Round::after(grew, search))
        })
    }

    /// Solves the columns so far and calls `ask` at their prices, in turn, until it adds nothing.
    pub(super) fn alternate(
        &mut self,
        monitor: &mut Monitor<'_>,
        mut ask: impl FnMut(&mut Self, Prices<'_>, &mut Monitor<'_>) -> Result<Round, Error>,
    ) -> Result<End, Error> {
        let sign = self.simplex.sense().sign();
        loop {
            let end = self.solve_written(Method::Auto, monitor);
            let (prices, weight) = match (end, self.simplex.farkas()) {
                (End::Optimal, _) => {
                    (self.simplex.duals().iter().map(|dual| sign * dual).collect(), sign)
                }
                (End::Infeasible, Some(proof)) => (proof.multipliers().to_vec(), 0.0),
                _ => return Ok(end),
            };
            if let Err(limit) = monitor.report("generating", None, None) {
                return Ok(End::Stopped(limit));
            }
            match ask(self, Prices::new(&prices, weight), monitor)? {
                Round::Grown => {}
                Round::Exhausted => return Ok(end),
                Round::Stopped(limit) => return Ok(End::Stopped(limit)),
            }
        }
    }

    /// Checks the claims of `found` at `asked`, and adds those whose `merit` is positive.
    ///
    /// Says whether any was new. One that is there already gains only within the tolerances.
    pub(super) fn take(
        &mut self,
        found: &mut Vec<Column<T>>,
        asked: Prices<'_>,
        merit: impl Fn(&Column<T>) -> f64,
    ) -> Result<bool, Error> {
        let before = self.found.len();
        for column in found.drain(..) {
            let price = |row: usize| asked.as_slice().get(row).unwrap_or(&0.0);
            let terms =
                column.entries.iter().map(|(row, entry)| (entry * price(row.index())).abs());
            let scale = terms.sum::<f64>() + column.cost.abs();
            Error::check_claim(column.claim, asked.gain(&column), scale)?;
            let merit = merit(&column);
            let is_malformed =
                column.entries.iter().any(|(row, _)| row.index() >= asked.as_slice().len());
            if merit > ORACLE || !merit.is_finite() || is_malformed {
                self.add(column)?;
            }
        }
        Ok(self.found.len() > before)
    }

    /// Runs `generate`, and gives its answer as far as that passes its check.
    pub(super) fn conclude(
        &mut self,
        mut generate: impl FnMut(&mut Self) -> Result<End, Error>,
    ) -> Result<Outcome, Error> {
        loop {
            let end = generate(self)?;
            let (simplex, model) = (&self.simplex, self.simplex.to_model());
            let best = Solution::new(&model, simplex.values().clone(), simplex.duals().clone());
            let outcome = checked(&model, end, best, simplex.farkas(), simplex.ray());
            if !self.refine_after(end, &outcome) {
                return Ok(outcome);
            }
        }
    }

    /// Turns on iterative refinement if a claim has failed its check without it, and says so.
    pub(crate) fn refine_after(&mut self, end: End, outcome: &Outcome) -> bool {
        let has_failed = !matches!(end, End::Stopped(_))
            && matches!(outcome, Outcome::Feasible { .. } | Outcome::Stopped { .. });
        if !has_failed || self.simplex.refines() {
            return false;
        }
        self.set_refinement(true);
        true
    }
}

impl Round {
    pub(super) fn after(grew: bool, search: Search) -> Self {
        match search.ceiling(0.0) {
            _ if grew => Self::Grown,
            ceiling if ceiling <= DUAL => Self::Exhausted,
            _ => Self::Stopped(Limit::Heuristic),
        }
    }
}

/// Turns `end` into an outcome for `model`, claiming only what the checks confirm.
pub(crate) fn checked(
    model: &gomory_core::Model,
    end: End,
    best: Solution,
    proof: Option<gomory_core::Farkas>,
    ray: Option<gomory_core::Ray>,
) -> Outcome {
    let bound = model.sense().sign() * f64::NEG_INFINITY;
    let is_feasible = check::feasible(model, best.values()).is_ok();
    match (end, proof, ray) {
        (End::Optimal, ..) if check::optimal(model, &best).is_ok() => Outcome::Optimal(best),
        (End::Infeasible, Some(proof), _) if check::infeasible(model, &proof).is_ok() => {
            Outcome::Infeasible(proof)
        }
        (End::Unbounded, _, Some(ray)) if is_feasible && check::unbounded(model, &ray).is_ok() => {
            Outcome::Unbounded(ray)
        }
        _ if is_feasible => Outcome::Feasible { best, bound },
        (End::Stopped(reason), ..) => Outcome::Stopped { reason, bound },
        _ => Outcome::Stopped { reason: Limit::Numerical, bound },
    }
}
