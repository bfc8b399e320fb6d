//! How a problem is solved when its pairs send together.

use gomory_core::tolerance;

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(super) gap: f64,
    pub(super) patience: Option<u64>,
    pub(super) relax: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { gap: tolerance::GAP, patience: Some(Self::PATIENCE), relax: false }
    }
}

impl Options {
    /// The default [`work_patience`](Self::work_patience), which is some seconds of work.
    pub const PATIENCE: u64 = 10_000_000_000;

    /// Sets the relative gap at which a design counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(0.0), ..self }
    }

    /// Gives up the search among modules after this many arithmetic steps in a row that bring
    /// neither a better design nor a gap smaller by a tenth. With `None` it goes on.
    #[must_use]
    pub fn work_patience(self, patience: Option<u64>) -> Self {
        Self { patience, ..self }
    }

    /// Makes capacity continuous on every link, at the least rate of its modules. Default: off.
    #[must_use]
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }
}
