//! Constraints, as rows of a model or of an oracle.

use gomory_core::{Bounds, Col, Cut, Point, RowOracle, Search, SparseVec};

use crate::Expression;

/// Bounds on a linear expression. The variables are moved to the left, and the constants to the right.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use = "a constraint holds only once it is added to a model"]
pub struct Constraint {
    pub(crate) entries: SparseVec<Col>,
    pub(crate) bounds: Bounds,
    pub(crate) name: String,
}

impl Constraint {
    pub(crate) fn new(Expression { terms, constant }: Expression, lower: f64, upper: f64) -> Self {
        // An open end stays open, so that `x <= INFINITY` holds no NaN.
        let moved = |end: f64| if end.is_finite() { end - constant } else { end };
        let bounds = Bounds::between(moved(lower), moved(upper));
        Self { entries: terms.into(), bounds, name: String::new() }
    }

    /// Gives the name that files, errors and traces use for it.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// It as an oracle gives it: a cut for each end that is not open.
    pub fn cuts(&self) -> impl Iterator<Item = Cut<()>> {
        let Bounds { lower, upper } = self.bounds;
        let below = (lower != f64::NEG_INFINITY).then(|| Cut::at_least(&self.entries, lower, ()));
        let above = (upper != f64::INFINITY).then(|| Cut::at_most(&self.entries, upper, ()));
        let named = |cut: Cut<()>| if self.name.is_empty() { cut } else { cut.named(&self.name) };
        below.into_iter().chain(above).map(named)
    }

    /// How far a point, or a direction, lies outside; zero or less if it lies inside.
    pub fn violation(&self, point: Point<'_>) -> f64 {
        let bounds = if point.is_direction() { self.bounds.recession() } else { self.bounds };
        bounds.excess(self.entries.dot(point.as_slice()))
    }
}

/// An exact oracle for lazy rows or cuts, from a function that returns constraints.
///
/// If the point violates any constraint, the function must return one of those. It may return
/// others too. While the program is unbounded, it is asked about a [direction](Point::is_direction).
pub fn row_oracle<I: IntoIterator<Item = Constraint>>(
    mut separate: impl FnMut(Point<'_>) -> I,
) -> impl RowOracle<()> {
    move |point: Point<'_>, found: &mut Vec<Cut<()>>| {
        separate(point).into_iter().for_each(|constraint| found.extend(constraint.cuts()));
        Search::Exact
    }
}

/// A [`Constraint`] from `a <= b`, `a >= b`, `a == b`, or `lower <= a <= upper` with numbers at its ends.
#[macro_export]
macro_rules! constraint {
    (@left [$($left:tt)+] <= $($rest:tt)+) => { $crate::constraint!(@middle [$($left)+] [] $($rest)+) };
    (@left [$($left:tt)+] >= $right:expr) => { $crate::Expression::from($($left)+).at_least($right) };
    (@left [$($left:tt)+] == $right:expr) => { $crate::Expression::from($($left)+).equals($right) };
    (@left [$($left:tt)*] $next:tt $($rest:tt)*) => { $crate::constraint!(@left [$($left)* $next] $($rest)*) };
    (@left [$($left:tt)*]) => { compile_error!("a constraint needs `<=`, `>=` or `==`") };
    (@middle [$($left:tt)+] [$($middle:tt)+] <= $upper:expr) => {
        $crate::Expression::from($($middle)+).between($($left)+, $upper)
    };
    (@middle [$($left:tt)+] [$($middle:tt)*] $next:tt $($rest:tt)*) => {
        $crate::constraint!(@middle [$($left)+] [$($middle)* $next] $($rest)*)
    };
    (@middle [$($left:tt)+] [$($right:tt)+]) => { $crate::Expression::from($($left)+).at_most($($right)+) };
    ($($all:tt)+) => { $crate::constraint!(@left [] $($all)+) };
}
