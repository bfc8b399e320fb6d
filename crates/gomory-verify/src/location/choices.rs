//! Whether some choice of plants within the limit can serve everyone, by trying them in turn.

use gomory_location::Problem;

use crate::exact::{self, Rational, float};
use crate::paths::Paths;

/// The most routes that are looked at over all choices.
const MOST_ROUTES: usize = 2_000_000;

/// Opens `forced` and each set of `room` of the `free` plants, the earliest first. `None` if no set
/// that was tried serves everyone, and there are too many to try all.
pub(super) fn any_serves(
    problem: &Problem,
    forced: &[usize],
    free: &[usize],
    room: usize,
) -> Option<bool> {
    let routes = (forced.len() + room + 1) * (problem.demands().len() + 1) + problem.plants().len();
    let mut chosen: Vec<usize> = (0..room).collect();
    for _ in 0..=MOST_ROUTES / routes {
        let open = forced.iter().copied().chain(chosen.iter().map(|&at| free[at]));
        if serves(problem, &open.collect::<Vec<_>>()) {
            return Some(true);
        }
        let Some(last) = (0..room).rfind(|&at| chosen[at] < free.len() - room + at) else {
            return Some(false);
        };
        let next = chosen[last] + 1;
        chosen[last..].iter_mut().zip(next..).for_each(|(place, at)| *place = at);
    }
    None
}

/// By a flow from a source through the plants and the customers to a sink.
fn serves(problem: &Problem, open: &[usize]) -> bool {
    let demands: Vec<Rational> = problem.demands().iter().map(|&demand| float(demand)).collect();
    let (total, source) = (exact::sum(demands.iter().cloned()), demands.len() + open.len());
    let mut arcs = Vec::new();
    for (customer, demand) in demands.iter().enumerate() {
        let plants =
            (demands.len()..).zip(open).filter(|it| problem.costs(*it.1)[customer].is_finite());
        let before = arcs.len();
        arcs.extend(plants.map(|(node, _)| (node, customer, demand.clone())));
        if arcs.len() == before {
            return false;
        }
        arcs.push((customer, source + 1, demand.clone()));
    }
    for (node, &plant) in (demands.len()..).zip(open) {
        let capacity = exact::finite(problem.plants()[plant].capacity);
        arcs.push((source, node, capacity.unwrap_or_else(|| total.clone())));
    }
    Paths::new(source + 2, true, &arcs).flow(source, source + 1, &total) >= total
}
