//! How a problem is solved.

use gomory_core::{Method, tolerance};

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) relax: bool,
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) patience: Option<u64>,
    pub(crate) start: Option<Vec<Vec<f64>>>,
}

impl Default for Options {
    fn default() -> Self {
        let (simplex, gap, patience) = (Method::Auto, tolerance::GAP, Some(Self::PATIENCE));
        Self { relax: false, simplex, gap, threads: 1, patience, start: None }
    }
}

impl Options {
    /// The default [`work_patience`](Self::work_patience), which is some seconds of work.
    pub const PATIENCE: u64 = 10_000_000_000;

    /// Solves only the linear program, in which a product may mix its schedules. Default: off.
    #[must_use]
    pub fn relax(mut self, relax: bool) -> Self {
        self.relax = relax;
        self
    }

    /// `Primal` and `Dual` solve the linear program in the paper's form. Default: the fastest form.
    #[must_use]
    pub fn simplex(mut self, method: Method) -> Self {
        self.simplex = method;
        self
    }

    /// Sets the relative gap at which a plan counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Prices products on this many threads; 0 is all cores. Default: 1.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Gives up after this many arithmetic steps in a row that bring neither a better plan nor a gap
    /// smaller by a tenth. With `None` it goes on to a proof or to the monitor's limit.
    #[must_use]
    pub fn work_patience(mut self, steps: Option<u64>) -> Self {
        self.patience = steps;
        self
    }

    /// The same as [`work_patience`](Self::work_patience).
    #[must_use]
    #[deprecated(note = "use `work_patience`: in the other crates `patience` counts nodes")]
    pub fn patience(self, steps: Option<u64>) -> Self {
        self.work_patience(steps)
    }

    /// Begins the search for a whole plan from each product's quantity in each period. A product
    /// whose quantities do not meet its demand begins from the linear program instead. One with
    /// several routes has the first route's periods, then the second's, and so on.
    #[must_use]
    pub fn start(mut self, production: Vec<Vec<f64>>) -> Self {
        self.start = Some(production);
        self
    }
}
