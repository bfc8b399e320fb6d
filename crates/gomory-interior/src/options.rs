//! What a caller may choose.

/// The settings of the method. Limits on time, and observers, belong to the `Monitor`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) tolerance: f64,
    pub(crate) threads: usize,
    pub(crate) memory: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 1e-8, threads: 1, memory: usize::MAX }
    }
}

impl Options {
    /// The relative residuals and gap at which the steps end. Default: 1e-8.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance.max(0.0);
        self
    }

    /// The threads that factor, and 0 for all cores. They do not change the answer. Default: 1.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// The most bytes that the factor and its matrix may take. Default: what can be allocated.
    #[must_use]
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }
}
