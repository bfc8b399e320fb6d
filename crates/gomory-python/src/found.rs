//! The end of any solve, as a dictionary.

use gomory::{Limit, Monitor, Outcome};
use pyo3::prelude::*;

#[derive(Default, IntoPyObject)]
pub(crate) struct Found {
    status: &'static str,
    stopped_by: Option<String>,
    seconds: f64,
    pivots: u64,
    interior_steps: u64,
    nodes: u64,
    objective: Option<f64>,
    bound: Option<f64>,
    values: Option<Vec<f64>>,
    duals: Option<Vec<f64>>,
}

impl Found {
    /// `read` gives a solution's objective, bound, values and duals.
    pub(crate) fn new<'a, S, P, R>(
        outcome: &'a Outcome<S, P, R>,
        monitor: &Monitor<'_>,
        read: impl FnOnce(&'a S) -> (f64, Option<f64>, &'a [f64], Option<&'a [f64]>),
    ) -> Self {
        let stats = monitor.stats();
        let mut found = Self {
            status: outcome.status(),
            seconds: monitor.clock().elapsed().as_secs_f64(),
            pivots: stats.pivots,
            interior_steps: stats.interior_steps,
            nodes: stats.nodes,
            ..Self::default()
        };
        if let Some((objective, bound, values, duals)) = outcome.solution().map(read) {
            (found.objective, found.bound) = (Some(objective), bound.or(Some(objective)));
            (found.values, found.duals) = (Some(values.to_vec()), duals.map(<[f64]>::to_vec));
        }
        let (bound, reason) = match *outcome {
            Outcome::Feasible { bound, .. } => (bound, None),
            Outcome::Stopped { bound, reason } => (bound, Some(reason)),
            _ => return found,
        };
        let stopped_by = monitor.stopped_by().or(reason).map(word);
        Self { bound: bound.is_finite().then_some(bound), stopped_by, ..found }
    }
}

/// Such as `time`.
pub(crate) fn word(limit: Limit) -> String {
    format!("{limit:?}").to_lowercase()
}
