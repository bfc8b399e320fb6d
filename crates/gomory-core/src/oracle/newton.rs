//! Newton's iteration (Dinkelbach 1967), which turns a linear oracle into a ratio oracle.

use super::{
    Column, ColumnOracle, ColumnRatioOracle, Cut, Point, PointStep, PriceStep, Prices, RowOracle,
    RowRatioOracle, Search,
};
use crate::tolerance::ORACLE;

/// A ratio oracle made from a linear one, for columns or for rows.
///
/// The best gain at `from + θ·along` is convex and piecewise linear in θ, and each answer of the
/// linear oracle is a tangent to it. Starting from the limit, or from the best slope if there is no
/// limit, each round moves back to where the tangent crosses zero, until nothing gains there.
#[derive(Debug)]
pub struct Newton<'a, O: ?Sized> {
    oracle: &'a mut O,
    trial: Vec<f64>,
    calls: u64,
}

impl<'a, O: ?Sized> Newton<'a, O> {
    /// Wraps a linear oracle, which must also answer along a direction.
    pub fn new(oracle: &'a mut O) -> Self {
        Self { oracle, trial: Vec::new(), calls: 0 }
    }

    /// How often the linear oracle was called.
    pub fn linear_calls(&self) -> u64 {
        self.calls
    }

    /// `ask` calls the oracle at a trial point, or along the direction when given none.
    /// `line` gives an answer's gain at θ = 0 and its slope.
    fn iterate<A>(
        &mut self,
        (from, along, limit): (&[f64], &[f64], f64),
        found: &mut Vec<A>,
        mut ask: impl FnMut(&mut O, Option<&[f64]>, &mut Vec<A>) -> Search,
        line: impl Fn(&A) -> (f64, f64),
    ) -> Search {
        let mut theta = limit;
        let mut answers = Vec::new();
        loop {
            self.trial.clear();
            self.trial.extend(from.iter().zip(along).map(|(start, rate)| start + theta * rate));
            self.calls += 1;
            let search = ask(self.oracle, theta.is_finite().then_some(&self.trial), &mut answers);
            let mut next = theta;
            for answer in answers.drain(..) {
                let (start, slope) = line(&answer);
                let gain = if theta.is_finite() { start + theta * slope } else { slope };
                if gain > ORACLE || gain.is_nan() {
                    if slope > 0.0 {
                        next = next.min((-start / slope).max(0.0));
                    }
                    found.push(answer);
                }
            }
            if next == 0.0 {
                return Search::Exact;
            }
            if next >= theta {
                let proven = search.ceiling(0.0) <= ORACLE;
                return if proven { Search::Exact } else { Search::Heuristic };
            }
            theta = next;
        }
    }
}

impl<T, O: ColumnOracle<T> + ?Sized> ColumnRatioOracle<T> for Newton<'_, O> {
    fn first_tight(&mut self, step: PriceStep<'_>, found: &mut Vec<Column<T>>) -> Search {
        let PriceStep { from, along, limit } = step;
        let ask = |oracle: &mut O, trial: Option<&[f64]>, answers: &mut Vec<Column<T>>| {
            let prices = trial.map_or(along, |trial| Prices::new(trial, from.cost_weight()));
            let search = oracle.price(prices, answers);
            // A claim is about the trial prices, which the kernel never sees. Passing on only its
            // error lets the kernel check it at `from`.
            for column in answers {
                column.claim = column.claim.map(|c| c - prices.gain(column) + from.gain(column));
            }
            search
        };
        let line = |column: &Column<T>| (from.gain(column), along.gain(column));
        self.iterate((from.as_slice(), along.as_slice(), limit), found, ask, line)
    }
}

impl<T, O: RowOracle<T> + ?Sized> RowRatioOracle<T> for Newton<'_, O> {
    fn first_binding(&mut self, step: PointStep<'_>, found: &mut Vec<Cut<T>>) -> Search {
        let PointStep { from, along, limit } = step;
        let ask = |oracle: &mut O, trial: Option<&[f64]>, answers: &mut Vec<Cut<T>>| {
            let point = trial.map_or(along, Point::at);
            let search = oracle.separate(point, answers);
            for cut in answers {
                cut.claim = cut.claim.map(|c| c - point.violation(cut) + from.violation(cut));
            }
            search
        };
        let line = |cut: &Cut<T>| (from.violation(cut), along.violation(cut));
        self.iterate((from.as_slice(), along.as_slice(), limit), found, ask, line)
    }
}
