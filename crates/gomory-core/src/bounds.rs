//! The interval that a variable or a row must lie in.

/// A closed interval, either end of which may be infinite.
///
/// With serde an infinite end is stored as "none", since JSON has no infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "(Option<f64>, Option<f64>)", into = "(Option<f64>, Option<f64>)")
)]
pub struct Bounds {
    /// The least value allowed.
    pub lower: f64,
    /// The greatest value allowed.
    pub upper: f64,
}

impl Bounds {
    /// Any value.
    pub const FREE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    /// Zero or more.
    pub const NON_NEGATIVE: Self = Self::at_least(0.0);
    /// From zero to one.
    pub const UNIT: Self = Self::between(0.0, 1.0);

    /// From `lower` to `upper`. If they cross, no value is allowed.
    pub const fn between(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// `lower` or more.
    pub const fn at_least(lower: f64) -> Self {
        Self::between(lower, f64::INFINITY)
    }

    /// `upper` or less.
    pub const fn at_most(upper: f64) -> Self {
        Self::between(f64::NEG_INFINITY, upper)
    }

    /// Just `value`.
    pub const fn exactly(value: f64) -> Self {
        Self::between(value, value)
    }

    /// How far `value` lies outside; zero or less if it lies inside.
    pub fn excess(self, value: f64) -> f64 {
        (self.lower - value).max(value - self.upper)
    }

    /// The end at which `rate·value` is least: the lower one if `rate` is positive.
    #[inline]
    pub fn pressed(self, rate: f64) -> f64 {
        if rate > 0.0 { self.lower } else { self.upper }
    }

    /// The same, with each [huge](crate::tolerance::HUGE) end on the far side of zero made
    /// infinite. Solve within these first, and bring back an end only if the answer passes it.
    pub fn without_huge(self) -> Self {
        use crate::tolerance::HUGE;
        let lower = if self.lower <= -HUGE { f64::NEG_INFINITY } else { self.lower };
        let upper = if self.upper >= HUGE { f64::INFINITY } else { self.upper };
        if self.lower >= self.upper { self } else { Self::between(lower, upper) }
    }

    /// Whether both ends are numbers, and neither is infinite on the wrong side.
    pub fn is_valid(self) -> bool {
        self.lower < f64::INFINITY && self.upper > f64::NEG_INFINITY
    }

    /// The directions in which a value can move for ever: each finite end becomes zero.
    pub fn recession(self) -> Self {
        let cone = |end: f64| if end.is_finite() { 0.0 } else { end };
        Self::between(cone(self.lower), cone(self.upper))
    }
}

impl From<(Option<f64>, Option<f64>)> for Bounds {
    fn from((lower, upper): (Option<f64>, Option<f64>)) -> Self {
        Self::between(lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY))
    }
}

impl From<Bounds> for (Option<f64>, Option<f64>) {
    fn from(Bounds { lower, upper }: Bounds) -> Self {
        ((lower != f64::NEG_INFINITY).then_some(lower), (upper != f64::INFINITY).then_some(upper))
    }
}
