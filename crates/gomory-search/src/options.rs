//! How a tree is searched, and when it ends.

use gomory_core::{Sense, relative_gap, tolerance};

/// The settings of a [`Driver`](crate::Driver) or a [`Tree`](crate::Tree).
/// Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) gap: f64,
    pub(crate) node_limit: u64,
    pub(crate) patience: u64,
    pub(crate) dive_limit: u64,
    pub(crate) memory: usize,
    pub(crate) dive: f64,
    pub(crate) sense: Sense,
    pub(crate) report: bool,
    step: f64,
    offset: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            gap: tolerance::GAP,
            node_limit: u64::MAX,
            patience: u64::MAX,
            dive_limit: 1 << 18,
            memory: 512 << 20,
            dive: 0.25,
            sense: Sense::Minimize,
            report: true,
            step: 0.0,
            offset: 0.0,
        }
    }
}

impl Options {
    /// Sets the relative gap at which a solution counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Stops after this many nodes. Default: no limit.
    #[must_use]
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = nodes;
        self
    }

    /// Gives up after this many nodes in a row that bring neither a better solution nor a gap
    /// smaller by a tenth. Default: never.
    #[must_use]
    #[doc(alias = "stall nodes")]
    pub fn patience(mut self, nodes: u64) -> Self {
        self.patience = nodes;
        self
    }

    /// Gives up after this many nodes in dives that seem endless, if neither the best solution nor
    /// the bound has moved. A [`Driver`](crate::Driver) takes a dive for endless once it is more
    /// than twice as deep as there are keys. Default: 2¹⁸.
    #[must_use]
    pub fn dive_limit(mut self, nodes: u64) -> Self {
        self.dive_limit = nodes;
        self
    }

    /// Goes depth first while the open nodes take this many bytes, and stops if the dive then takes
    /// half as many again, or 16 MiB if that is more. Default: 512 MiB.
    #[must_use]
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Lets a dive go on while its bound lies within this share of the way from the global bound
    /// to the cutoff: 0 is best first, and 1 is depth first once there is a solution. Default: 0.25.
    #[must_use]
    pub fn dive(mut self, share: f64) -> Self {
        self.dive = share.max(0.0);
        self
    }

    /// Promises that every objective is `offset` plus a whole multiple of `step`, so that bounds
    /// round up. Default: a step of 0, which promises nothing.
    #[must_use]
    pub fn lattice(mut self, step: f64, offset: f64) -> Self {
        let usable = step.is_finite() && offset.is_finite();
        (self.step, self.offset) = if usable { (step.abs(), offset) } else { (0.0, 0.0) };
        self
    }

    /// Whether to tell the observer the objective and the bound at each node. Default: yes.
    #[must_use]
    pub fn report(mut self, report: bool) -> Self {
        self.report = report;
        self
    }

    /// With [`Sense::Maximize`], negates the numbers in progress reports and in the outcome, for a
    /// caller that maximises by giving the tree negated values. Default: minimise.
    #[must_use]
    pub fn shown_as(mut self, sense: Sense) -> Self {
        self.sense = sense;
        self
    }

    /// The bytes at which even a depth-first search stops.
    pub(crate) fn most_memory(&self) -> usize {
        self.memory.saturating_add((self.memory / 2).max(LEAST_DIVE_BYTES))
    }

    pub(crate) fn is_within_gap(&self, best: Option<f64>, bound: f64) -> bool {
        best.is_some_and(|best| relative_gap(best, bound) <= self.gap)
    }

    /// If a node with this bound is not worth searching, what it leaves in the global bound.
    pub(crate) fn prune(&self, best: Option<f64>, bound: f64) -> Option<f64> {
        if bound >= best.map_or(f64::INFINITY, |best| self.cutoff(best)) {
            return Some(f64::INFINITY);
        }
        Some(self.round_up(bound)).filter(|&rounded| self.is_within_gap(best, rounded))
    }

    /// The least objective that `bound` leaves possible.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        if self.step == 0.0 || !bound.is_finite() {
            return bound;
        }
        let steps = ((bound - self.offset - self.noise(bound)) / self.step).ceil();
        self.offset + self.step * steps
    }

    /// A value above which a bound rules out anything better than `objective`.
    pub(crate) fn cutoff(&self, objective: f64) -> f64 {
        let tie = TIE.min(self.gap) * objective.abs().max(1.0);
        // A cutoff given by a caller need not lie on the lattice.
        let below = self.round_up(objective) - self.step + self.noise(objective);
        if self.step == 0.0 { objective - tie } else { below.min(objective - tie) }
    }

    /// How far round-off may have lifted a bound above a point of the lattice.
    fn noise(&self, value: f64) -> f64 {
        let shift = 4.0 * f64::EPSILON * self.offset.abs();
        (STEP_NOISE * self.step).max(VALUE_NOISE * value.abs()).max(shift)
    }
}

/// The relative difference below which two objectives count as one.
const TIE: f64 = 1e-9;
/// The round-off allowed for in a bound, as a share of the lattice's step and of the bound itself.
const STEP_NOISE: f64 = 1e-4;
const VALUE_NOISE: f64 = 1e-8;
/// The bytes that a dive may take beyond the cap on memory, however low that is.
const LEAST_DIVE_BYTES: usize = 16 << 20;
