//! What a caller may choose about a solve.

use crate::Route;

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) patience: u64,
    pub(crate) work_patience: u64,
    pub(crate) start: Option<Vec<Route>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { gap: 0.0, threads: 0, patience: u64::MAX, work_patience: u64::MAX, start: None }
    }
}

impl Options {
    /// Sets the relative gap at which a plan counts as optimal. Default: 0.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(0.0), ..self }
    }

    /// Sets the most threads, or 0 for no limit, the default. A solve uses only one.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives up after this many nodes in a row that bring neither a better plan nor a gap smaller
    /// by a tenth. Default: never.
    #[must_use]
    pub fn patience(self, nodes: u64) -> Self {
        Self { patience: nodes, ..self }
    }

    /// Gives up likewise after this many arithmetic steps. Default: never.
    #[must_use]
    pub fn work_patience(self, steps: u64) -> Self {
        Self { work_patience: steps, ..self }
    }

    /// Starts from these routes. If they are no plan, the solve ends with an error that says why.
    #[must_use]
    pub fn start(self, routes: Vec<Route>) -> Self {
        Self { start: Some(routes), ..self }
    }
}
