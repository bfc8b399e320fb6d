//! The settings that generation of columns and of rows share.

use gomory_core::relative_gap;

/// Where the oracle is asked: at the master's answer, or part of the way to the centre.
///
/// For columns the centre is the prices of the best bound (Wentges 1997). For rows it is a point
/// that satisfies them all (the in-out method of Ben-Ameur and Neto 2007).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Smoothing {
    /// The centre's weight adjusts itself.
    #[default]
    Auto,
    /// The centre has this weight, from 0 to below 1.
    Fixed(f64),
    /// At the master's answer.
    Off,
}

impl Smoothing {
    pub(crate) fn first_weight(self) -> f64 {
        match self {
            Self::Auto => 0.5,
            Self::Fixed(weight) if weight > 0.0 => weight.min(0.99),
            _ => 0.0,
        }
    }
}

/// The settings of a generator. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) smoothing: Smoothing,
    pub(crate) round_limit: u64,
    pub(crate) crowd: f64,
    pub(crate) pool: usize,
    pub(crate) report: bool,
    pub(crate) gap: f64,
    step: f64,
    offset: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            smoothing: Smoothing::Auto,
            round_limit: u64::MAX,
            crowd: 5.0,
            pool: 20_000,
            report: false,
            gap: 0.0,
            step: 0.0,
            offset: 0.0,
        }
    }
}

impl Options {
    /// Sets where the oracle is asked. Default: automatic smoothing.
    #[must_use]
    pub fn smoothing(mut self, smoothing: Smoothing) -> Self {
        self.smoothing = smoothing;
        self
    }

    /// Ends a run once bound and objective are within this relative gap. Default: 0.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Promises that only objectives of `offset` plus a whole multiple of `step` matter. A run then
    /// ends once bound and objective round alike. Default: a step of 0, which promises nothing.
    #[must_use]
    pub fn lattice(mut self, step: f64, offset: f64) -> Self {
        let usable = step.is_finite() && offset.is_finite();
        (self.step, self.offset) = if usable { (step.abs(), offset) } else { (0.0, 0.0) };
        self
    }

    /// Ends a run after this many solves of the master. Default: no limit.
    #[must_use]
    pub fn round_limit(mut self, rounds: u64) -> Self {
        self.round_limit = rounds;
        self
    }

    /// Moves idle columns (or rows) to the pool once the master holds `factor` times as many as the
    /// side of `P`, which renumbers the others. Infinity keeps them all. Default: 5.
    #[must_use]
    pub fn crowd(mut self, factor: f64) -> Self {
        self.crowd = factor.max(1.5);
        self
    }

    /// Keeps this many dropped columns (or rows), to be tried before the oracle. Default: 20,000.
    #[must_use]
    pub fn pool(mut self, capacity: usize) -> Self {
        self.pool = capacity;
        self
    }

    /// Reports objective and bound to the observer in each round. Set it only if they hold for the
    /// whole problem. Default: off.
    #[must_use]
    pub fn report(mut self, report: bool) -> Self {
        self.report = report;
        self
    }

    /// Whether nothing is to be gained between `bound` and `objective`, both in minimising terms.
    pub(crate) fn is_close(&self, objective: f64, bound: f64, sign: f64) -> bool {
        let rounded = |value: f64| {
            let noise = (1e-7 * self.step).max(1e-10 * value.abs());
            ((value - sign * self.offset - noise) / self.step).ceil()
        };
        bound.is_finite()
            && objective.is_finite()
            && (relative_gap(objective, bound) <= self.gap
                || (self.step > 0.0 && rounded(bound) >= rounded(objective)))
    }
}

/// The relative difference below which a bound has met an objective.
pub(crate) const MET: f64 = 1e-10;
/// A master with no more columns (or rows) than this is never thinned out.
pub(crate) const SMALL_MASTER: usize = 100;
