//! Oracles for step B, when the rows are too many to write down.

use std::ops::Index;

use super::Search;
use crate::{Col, SparseVec};

/// A row `entries·x ≥ lower` that an oracle found, with the caller's own payload.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cut<T> {
    /// Its coefficients.
    pub entries: SparseVec<Col>,
    /// Its right-hand side.
    pub lower: f64,
    /// What it stands for: a set of nodes, a scenario.
    pub payload: T,
    /// The [violation](Point::violation) that the oracle computed, if it wants that checked.
    pub claim: Option<f64>,
    /// What a trace calls it.
    pub name: Option<String>,
}

impl<T> Cut<T> {
    /// The row `entries·x ≥ lower`. Entries in the same column are added up.
    pub fn at_least(entries: impl IntoIterator<Item = (Col, f64)>, lower: f64, payload: T) -> Self {
        Self { entries: entries.into_iter().collect(), lower, payload, claim: None, name: None }
    }

    /// The row `entries·x ≤ upper`, which is stored negated.
    pub fn at_most(entries: impl IntoIterator<Item = (Col, f64)>, upper: f64, payload: T) -> Self {
        Self::at_least(entries.into_iter().map(|(col, value)| (col, -value)), -upper, payload)
    }

    /// Claims a [violation](Point::violation). The kernel computes it again; a mismatch is an error.
    #[must_use]
    pub fn claiming(mut self, violation: f64) -> Self {
        self.claim = Some(violation);
        self
    }

    /// Gives the words that a trace uses for it.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }
}

/// The question put to a row oracle: maximise the violation `bound_weight·lower - entries·x`.
///
/// The weight is 1 at a point. It is 0 along a direction, which is asked about when the rows so far
/// leave the program unbounded.
#[derive(Clone, Copy, Debug)]
pub struct Point<'a> {
    values: &'a [f64],
    bound_weight: f64,
}

impl<'a> Point<'a> {
    /// The point with these values of the columns.
    pub fn at(values: &'a [f64]) -> Self {
        Self { values, bound_weight: 1.0 }
    }

    /// The point at infinity in this direction.
    pub fn along(direction: &'a [f64]) -> Self {
        Self { values: direction, bound_weight: 0.0 }
    }

    /// The value of each column.
    pub fn as_slice(&self) -> &'a [f64] {
        self.values
    }

    /// The weight of a row's right-hand side: 1 or 0.
    pub fn bound_weight(&self) -> f64 {
        self.bound_weight
    }

    /// Whether this is a direction.
    pub fn is_direction(&self) -> bool {
        self.bound_weight == 0.0
    }

    /// How far `cut` is violated. It cuts the point off if that is positive.
    pub fn violation<T>(&self, cut: &Cut<T>) -> f64 {
        self.bound_weight * cut.lower - cut.entries.dot(self.values)
    }
}

impl Index<Col> for Point<'_> {
    type Output = f64;

    fn index(&self, col: Col) -> &f64 {
        &self.values[col.index()]
    }
}

/// Step B of the dual method: any violated row will do. A closure is one.
pub trait RowOracle<T> {
    /// Pushes rows of positive [violation](Point::violation) onto `found`, which starts empty.
    ///
    /// Others may be pushed too. Violations below [`ORACLE`](crate::tolerance::ORACLE) may be missed.
    fn separate(&mut self, point: Point<'_>, found: &mut Vec<Cut<T>>) -> Search;
}

impl<T, F: FnMut(Point<'_>, &mut Vec<Cut<T>>) -> Search> RowOracle<T> for F {
    fn separate(&mut self, point: Point<'_>, found: &mut Vec<Cut<T>>) -> Search {
        self(point, found)
    }
}

/// The question put to a ratio oracle: how far can the point move before it breaks a row?
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PointStep<'a> {
    /// The point at θ = 0, which breaks no row by more than round-off.
    pub from: Point<'a>,
    /// Its change for each unit of θ.
    pub along: Point<'a>,
    /// The θ at which a bound or a written row already stops it. It may be infinite.
    pub limit: f64,
}

impl<'a> PointStep<'a> {
    /// The points `from + θ·direction`, for θ from 0 to `limit`.
    pub fn new(from: &'a [f64], direction: &'a [f64], limit: f64) -> Self {
        Self { from: Point::at(from), along: Point::along(direction), limit }
    }
}

/// Step B of the primal method: the row must be that of the least ratio. A closure is one.
pub trait RowRatioOracle<T> {
    /// Pushes onto `found` the row that first becomes tight, if one does before the limit.
    ///
    /// Others may be pushed too: the kernel computes the ratios itself.
    fn first_binding(&mut self, step: PointStep<'_>, found: &mut Vec<Cut<T>>) -> Search;
}

impl<T, F: FnMut(PointStep<'_>, &mut Vec<Cut<T>>) -> Search> RowRatioOracle<T> for F {
    fn first_binding(&mut self, step: PointStep<'_>, found: &mut Vec<Cut<T>>) -> Search {
        self(step, found)
    }
}
