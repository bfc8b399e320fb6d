//! What a search for an integer plan ends with.

use gomory_core::Limit;

/// The relative gap that round-off leaves, whatever gap was asked for.
pub(crate) const LEAST_GAP: f64 = 1e-9;

/// The best plan, a bound, and why there is no proof if there is none.
pub(crate) struct Found {
    pub(crate) production: Option<Vec<Vec<f64>>>,
    pub(crate) bound: f64,
    pub(crate) limit: Option<Limit>,
}
