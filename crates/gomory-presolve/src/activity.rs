//! The least and greatest value of a sum whose variables lie within bounds.

use gomory_core::Bounds;
use gomory_core::safe::Sum;

/// A term this large counts as infinite: its own round-off would exceed every tolerance.
const VAST: f64 = 1e11;

/// The interval of `factor·x` for `x` within `bounds`. The factor must not be zero.
pub(crate) fn scaled(bounds: Bounds, factor: f64) -> Bounds {
    let (a, b) = (bounds.lower * factor, bounds.upper * factor);
    if factor > 0.0 { Bounds::between(a, b) } else { Bounds::between(b, a) }
}

/// One end of a sum: its finite terms, and how many terms are infinite.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    /// Compensated, so that a big M can be taken out again and leave the other terms' digits.
    finite: Sum,
    infinite: i32,
}

impl End {
    fn count(&mut self, term: f64, times: i32) {
        let is_finite = term.abs() < VAST;
        self.finite.add(if is_finite { term * f64::from(times) } else { 0.0 });
        self.infinite += if is_finite { 0 } else { times };
    }

    fn value_or(self, infinity: f64) -> f64 {
        if self.infinite == 0 { self.finite.value() } else { infinity }
    }
}

/// The interval of a sum of terms, which can be put in and taken out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Activity {
    least: End,
    greatest: End,
}

impl Activity {
    pub(crate) fn add(&mut self, term: Bounds) {
        self.least.count(term.lower, 1);
        self.greatest.count(term.upper, 1);
    }

    pub(crate) fn remove(&mut self, term: Bounds) {
        self.least.count(term.lower, -1);
        self.greatest.count(term.upper, -1);
    }

    pub(crate) fn range(self) -> Bounds {
        let lower = self.least.value_or(f64::NEG_INFINITY);
        Bounds::between(lower, self.greatest.value_or(f64::INFINITY))
    }

    /// The range of the sum less `side`, with the digits that subtracting afterwards would lose.
    pub(crate) fn beyond(mut self, side: f64) -> Bounds {
        self.least.finite.add(-side);
        self.greatest.finite.add(-side);
        self.range()
    }

    /// The number of infinite terms at the end that has fewer.
    pub(crate) fn fewest_infinite(self) -> i32 {
        self.least.infinite.min(self.greatest.infinite)
    }

    /// What keeping the sum within `sides` asks of `x`, whose term is `factor·x` with `x` in `own`.
    pub(crate) fn implied(mut self, sides: Bounds, factor: f64, own: Bounds) -> Bounds {
        self.remove(scaled(own, factor));
        let rest = self.range();
        let (a, b) = ((sides.lower - rest.upper) / factor, (sides.upper - rest.lower) / factor);
        if factor > 0.0 { Bounds::between(a, b) } else { Bounds::between(b, a) }
    }
}

/// The size of the larger finite end of `term`, or zero.
pub(crate) fn magnitude(term: Bounds) -> f64 {
    let size = |end: f64| if end.abs() < VAST { end.abs() } else { 0.0 };
    let (lower, upper) = (size(term.lower), size(term.upper));
    if lower > upper { lower } else { upper }
}
