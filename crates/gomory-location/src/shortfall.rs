//! Why no plan exists.

use crate::Problem;
use crate::problem::needed;

/// The reason why a problem has no plan.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Shortfall {
    /// These customers need more than all the plants that may be open can send them.
    Capacity {
        /// The customers, in increasing order.
        customers: Vec<usize>,
        /// Their demand.
        demand: f64,
        /// The most that can reach them.
        capacity: f64,
    },
    /// No plant that may be open has a route to this customer.
    Unreachable(usize),
    /// More plants are forced open than the limit allows.
    Forced,
    /// A search found that no set of plants within the limit can serve everyone.
    Search,
}

impl Shortfall {
    /// The shortfall of these customers, if they have one, with the best plants for them open.
    pub(crate) fn of(problem: &Problem, customers: Vec<usize>) -> Option<Self> {
        let demand: f64 = customers.iter().map(|&customer| problem.demands()[customer]).sum();
        let forced = |forced| {
            let plants =
                (0..problem.plants().len()).filter(move |&i| problem.plants()[i].forced == forced);
            plants.map(|plant| reach(problem, plant, &customers))
        };
        let mut free: Vec<f64> = forced(None).collect();
        free.sort_unstable_by(|a, b| b.total_cmp(a));
        let Some(room) =
            problem.most_open().unwrap_or(usize::MAX).checked_sub(forced(Some(true)).count())
        else {
            return Some(Self::Forced);
        };
        let capacity = forced(Some(true)).chain(free.into_iter().take(room)).sum::<f64>() + 0.0;
        (capacity < needed(demand)).then_some(Self::Capacity { customers, demand, capacity })
    }
}

/// The most that a plant can send to these customers.
pub(crate) fn reach(problem: &Problem, plant: usize, customers: &[usize]) -> f64 {
    let allowed = customers.iter().filter(|&&customer| problem.costs(plant)[customer].is_finite());
    let demand: f64 = allowed.map(|&customer| problem.demands()[customer]).sum();
    demand.min(problem.plants()[plant].capacity)
}
