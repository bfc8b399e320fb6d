//! How a problem is solved.

use gomory_core::{Method, tolerance};

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) start: Option<Vec<f64>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { simplex: Method::Auto, gap: tolerance::GAP, start: None }
    }
}

impl Options {
    /// Chooses the primal or the dual method. Default: a mix of the two.
    #[must_use]
    pub fn simplex(mut self, method: Method) -> Self {
        self.simplex = method;
        self
    }

    /// Sets the relative gap at which a design counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Begins from a capacity for each of [`Problem::arcs`](crate::Problem::arcs). Capacities
    /// that fall short are raised first.
    #[must_use]
    pub fn start(mut self, capacities: impl Into<Vec<f64>>) -> Self {
        self.start = Some(capacities.into());
        self
    }
}
