//! How a problem is solved.

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) gap: f64,
    pub(crate) work_limit: Option<u64>,
    pub(crate) tidy: bool,
    pub(crate) shown_money: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { gap: 0.0, work_limit: None, tidy: true, shown_money: 1.0 }
    }
}

impl Options {
    /// Sets the relative gap at which a plan counts as optimal. Default: 0.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Ends the search after about this many arithmetic steps. A million steps take about a
    /// millisecond, and count the same on every run.
    ///
    /// Default: under a time limit the search goes on until the time is up or the plan is proven.
    /// With none it takes up to 3,000 million steps, and fewer for a small order.
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.work_limit = Some(steps);
        self
    }

    /// Whether to rearrange the plan, at no cost, so that offcuts are used first and the waste is
    /// gathered into a large leftover. Default: yes.
    #[must_use]
    pub fn tidy(mut self, tidy: bool) -> Self {
        self.tidy = tidy;
        self
    }

    /// Divides the costs that an observer is told by this: 100 shows cents as dollars. Default: 1.
    #[must_use]
    pub fn shown_money(mut self, money: f64) -> Self {
        self.shown_money = money.max(1.0);
        self
    }
}
