//! How a problem is solved.

use gomory_core::Method;

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) relax: bool,
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) patience: Option<u64>,
    pub(crate) tidy: bool,
    pub(crate) shown_units: (f64, f64),
    pub(crate) start: Vec<StartLayout>,
}

/// A stock, a number of rolls, and pieces with their counts.
pub(crate) type StartLayout = (usize, u64, Vec<(usize, u64)>);

impl Default for Options {
    fn default() -> Self {
        Self {
            relax: false,
            simplex: Method::Auto,
            gap: 0.0,
            patience: Some(5000),
            tidy: true,
            shown_units: (1.0, 1.0),
            start: Vec::new(),
        }
    }
}

impl Options {
    /// Solves the paper's linear program: rolls may be fractional, and more may be cut than was
    /// ordered. Default: whole rolls.
    #[must_use]
    pub fn relax(mut self, relax: bool) -> Self {
        self.relax = relax;
        self
    }

    /// Chooses how the linear program is solved. `Primal` is the paper's method, with one knapsack
    /// for each pivot. `Dual` finds each column by a ratio of knapsacks. Default: `Auto`, the primal
    /// method with many patterns a round, which is much the fastest.
    #[must_use]
    pub fn simplex(mut self, method: Method) -> Self {
        self.simplex = method;
        self
    }

    /// Sets the relative gap at which a plan counts as optimal. Default: 0.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Gives up the search for a proof after this many arithmetic steps that bring neither a better
    /// plan nor a gap smaller by a tenth. A million steps take about a millisecond, and count the same
    /// on every run. `None` never gives up. Default: 5,000 million.
    #[must_use]
    pub fn work_patience(mut self, steps: Option<u64>) -> Self {
        self.patience = steps.map(|steps| steps.div_ceil(1_000_000));
        self
    }

    /// [`work_patience`](Self::work_patience) in millions of steps.
    #[must_use]
    #[deprecated(note = "use `work_patience`: in the other solvers `patience` counts nodes")]
    pub fn patience(self, million_steps: Option<u64>) -> Self {
        Self { patience: million_steps, ..self }
    }

    /// Whether to rearrange the plan, at no cost, into few patterns and long leftovers. Default: yes.
    #[must_use]
    pub fn tidy(mut self, tidy: bool) -> Self {
        self.tidy = tidy;
        self
    }

    /// Divides the lengths and the costs that an observer is told by these: 100 shows cents as
    /// dollars. Default: 1.
    #[must_use]
    pub fn shown_units(mut self, length: f64, money: f64) -> Self {
        self.shown_units = (length.max(1.0), money.max(1.0));
        self
    }

    /// Begins from a known plan. Each layout is the position of a stock, a number of rolls, and the
    /// positions of pieces with their counts.
    ///
    /// The order may have changed since: what no longer fits is dropped, and what is missing added.
    #[must_use]
    pub fn start(
        mut self,
        layouts: impl IntoIterator<Item = (usize, u64, Vec<(usize, u64)>)>,
    ) -> Self {
        self.start = layouts.into_iter().collect();
        self
    }
}
