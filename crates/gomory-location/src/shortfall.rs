//! Why no plan exists.

use std::borrow::Cow;

use crate::problem::needed;
use crate::{Error, Problem};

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
    /// A search found that no set of plants within the rules can serve everyone.
    Search,
    /// This customer must be served from one plant, and needs more than any that reaches it holds.
    Oversized(usize),
    /// This plant is forced open, and cannot send its least throughput.
    Throughput(usize),
    /// Only this many plants can be open, which is fewer than must be.
    TooFew(usize),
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

/// The problem without the plants that cannot send their least throughput, and without the routes
/// that cannot carry a whole customer where they must. Or else the shortfall that this shows.
pub(crate) fn tightened(problem: &Problem) -> Result<Result<Cow<'_, Problem>, Shortfall>, Error> {
    let (mut tight, plants) = (Cow::Borrowed(problem), problem.plants());
    let everyone: Vec<usize> = (0..problem.demands().len()).collect();
    for (at, plant) in plants.iter().enumerate().filter(|it| it.1.min_throughput > 0.0) {
        if reach(problem, at, &everyone) < needed(plant.min_throughput) {
            if plant.forced == Some(true) {
                return Ok(Err(Shortfall::Throughput(at)));
            }
            tight.to_mut().force(at, false)?;
        }
    }
    let usable = tight.plants().iter().filter(|plant| plant.forced != Some(false)).count();
    if problem.exactly_open().is_some_and(|count| count > usable) {
        return Ok(Err(Shortfall::TooFew(usable)));
    }
    for &customer in everyone.iter().filter(|_| problem.is_single_source()) {
        let routes = (0..plants.len()).filter(|&plant| {
            plants[plant].forced != Some(false) && problem.costs(plant)[customer].is_finite()
        });
        let (small, large): (Vec<usize>, Vec<usize>) =
            routes.partition(|&plant| plants[plant].capacity < needed(problem.demands()[customer]));
        if large.is_empty() && !small.is_empty() {
            return Ok(Err(Shortfall::Oversized(customer)));
        }
        small.into_iter().try_for_each(|plant| tight.to_mut().forbid(plant, customer))?;
    }
    Ok(Ok(tight))
}

/// The least that a plant, when open, must send to others than these customers.
pub(crate) fn spill(problem: &Problem, plant: usize, customers: &[usize]) -> f64 {
    (needed(problem.plants()[plant].min_throughput) - reach(problem, plant, customers)).max(0.0)
}

/// The most that a plant can send to these customers.
pub(crate) fn reach(problem: &Problem, plant: usize, customers: &[usize]) -> f64 {
    let allowed = customers.iter().filter(|&&customer| problem.costs(plant)[customer].is_finite());
    let demand: f64 = allowed.map(|&customer| problem.demands()[customer]).sum();
    demand.min(problem.plants()[plant].capacity)
}
