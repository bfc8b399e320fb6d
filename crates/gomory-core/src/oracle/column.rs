//! Oracles for step A, when the columns are too many to write down.

use std::ops::Index;

use super::Search;
use crate::{Row, SparseVec};

/// A column that an oracle found, for a variable of zero or more, with the caller's own payload.
///
/// A ray of a subproblem is a column like any other, with no entry in the convexity row.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Column<T> {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its coefficients in the rows.
    pub entries: SparseVec<Row>,
    /// What it stands for: a pattern, a path, a schedule.
    pub payload: T,
    /// The [gain](Prices::gain) that the oracle computed, if it wants that checked.
    pub claim: Option<f64>,
    /// What a trace calls it.
    pub name: Option<String>,
}

impl<T> Column<T> {
    /// A column. Entries in the same row are added up.
    pub fn new(cost: f64, entries: impl IntoIterator<Item = (Row, f64)>, payload: T) -> Self {
        Self { cost, entries: entries.into_iter().collect(), payload, claim: None, name: None }
    }

    /// Claims a [gain](Prices::gain). The kernel computes it again, and a mismatch is an error.
    #[must_use]
    pub fn claiming(mut self, gain: f64) -> Self {
        self.claim = Some(gain);
        self
    }

    /// Gives the words that a trace uses for it.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }
}

/// The question put to a column oracle: maximise the gain `Σ price·entry - cost_weight·cost`.
///
/// One formula serves every case. When minimising, the prices are the duals and the weight is 1.
/// When maximising, they are the duals negated and the weight is -1. In phase 1, or along a
/// direction, the weight is 0.
#[derive(Clone, Copy, Debug)]
pub struct Prices<'a> {
    values: &'a [f64],
    cost_weight: f64,
}

impl<'a> Prices<'a> {
    /// A price for each row, and the weight of a column's cost.
    pub fn new(values: &'a [f64], cost_weight: f64) -> Self {
        Self { values, cost_weight }
    }

    /// The price of each row.
    pub fn as_slice(&self) -> &'a [f64] {
        self.values
    }

    /// The weight of a column's cost: 1, -1 or 0.
    pub fn cost_weight(&self) -> f64 {
        self.cost_weight
    }

    /// What a unit of `column` gains. It improves the program if that is positive.
    pub fn gain<T>(&self, column: &Column<T>) -> f64 {
        column.entries.dot(self.values) - self.cost_weight * column.cost
    }
}

impl Index<Row> for Prices<'_> {
    type Output = f64;

    fn index(&self, row: Row) -> &f64 {
        &self.values[row.index()]
    }
}

/// Step A of the primal method: any improving column will do. A closure is one.
pub trait ColumnOracle<T> {
    /// Pushes columns of positive [gain](Prices::gain) onto `found`, which starts empty.
    ///
    /// Others may be pushed too. Gains below [`ORACLE`](crate::tolerance::ORACLE) may be missed.
    fn price(&mut self, prices: Prices<'_>, found: &mut Vec<Column<T>>) -> Search;
}

impl<T, F: FnMut(Prices<'_>, &mut Vec<Column<T>>) -> Search> ColumnOracle<T> for F {
    fn price(&mut self, prices: Prices<'_>, found: &mut Vec<Column<T>>) -> Search {
        self(prices, found)
    }
}

/// The question put to a ratio oracle: how far can the prices move before a column gains?
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PriceStep<'a> {
    /// The prices at θ = 0, where no column gains more than round-off.
    pub from: Prices<'a>,
    /// Their change for each unit of θ, with a cost weight of 0.
    pub along: Prices<'a>,
    /// The θ at which a written column already stops them. It may be infinite.
    pub limit: f64,
}

impl<'a> PriceStep<'a> {
    /// The prices `from + θ·direction`, for θ from 0 to `limit`.
    pub fn new(from: Prices<'a>, direction: &'a [f64], limit: f64) -> Self {
        Self { from, along: Prices::new(direction, 0.0), limit }
    }
}

/// Step A of the dual method: the column must be that of the least ratio. A closure is one.
pub trait ColumnRatioOracle<T> {
    /// Pushes onto `found` the column whose gain first reaches zero, if one does before the limit.
    ///
    /// Others may be pushed too: the kernel computes the ratios itself.
    fn first_tight(&mut self, step: PriceStep<'_>, found: &mut Vec<Column<T>>) -> Search;
}

impl<T, F: FnMut(PriceStep<'_>, &mut Vec<Column<T>>) -> Search> ColumnRatioOracle<T> for F {
    fn first_tight(&mut self, step: PriceStep<'_>, found: &mut Vec<Column<T>>) -> Search {
        self(step, found)
    }
}
