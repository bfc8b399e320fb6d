//! A known solution that follows the search, so that debug builds see the step that loses it.

use gomory_core::tolerance::CHECK;

use super::node::Node;
use crate::frame::{Frame, Plan};

/// A whole plan with its objective in minimising terms, or nothing.
pub(super) struct Witness<T>(Option<(Plan<T>, f64)>);

impl<T> Witness<T> {
    /// A plan that exceeds a quota is not followed: the search may drop it for a better one.
    pub(super) fn new(frame: &Frame, plan: Option<Plan<T>>) -> Self {
        let keeps_quotas = |plan: &Plan<T>| {
            frame.quotas.iter().all(|quota| {
                let used = plan.pieces.iter().map(|(piece, n)| n * piece.entries.get(quota.row));
                used.sum::<f64>() <= quota.limit + CHECK
            })
        };
        Self(plan.filter(keeps_quotas).map(|plan| {
            let objective = frame.sign() * plan.objective(frame);
            (plan, objective)
        }))
    }

    /// Whether the plan obeys the decisions of `node`, and is better than `cutoff`.
    pub(super) fn is_in(&self, node: &Node<T>, cutoff: f64) -> bool {
        self.0.as_ref().is_some_and(|(plan, objective)| {
            objective + CHECK * objective.abs().max(1.0) < cutoff && node.holds(plan)
        })
    }
}
