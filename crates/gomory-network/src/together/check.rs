//! The check of a design on the problem as it was given.

use super::net::{Solution, traffic};
use super::{Built, Design, Path, Routed};
use crate::{Link, Problem};

/// The share of a pair's traffic, or of a capacity, by which a design may miss.
const TOLERANCE: f64 = 1e-7;
/// The share of what is installed by which a load may pass it without a purchase.
const DUST: f64 = 1e-12;
/// The share of a flow that its last digits hold.
const DIGITS: f64 = 1e-13;

/// A flow without the round-off in its last digits, so that 32.5 is not shown as 32.49999999999999.
fn tidy(flow: f64) -> f64 {
    let short: f64 = format!("{flow:.9e}").parse().unwrap_or(flow);
    if (short - flow).abs() <= DIGITS * flow { short } else { flow }
}

/// The design with its loads and cost, if the paths carry all traffic within the capacities.
pub(super) fn design(
    problem: &Problem,
    solution: &Solution,
    prices: &[f64],
    bound: f64,
) -> Option<Design> {
    let arcs: Vec<(usize, Link)> = problem.arcs().collect();
    let (mut loads, mut pairs) = (vec![0.0; arcs.len()], Vec::new());
    for (number, traffic) in traffic(problem).into_iter().enumerate() {
        let mut paths = Vec::new();
        for &(ref taken, flow) in solution.routing.get(number)? {
            let (mut nodes, mut last, flow) = (vec![traffic.from], traffic.from, tidy(flow));
            for &at in taken.iter() {
                let Link { from, to, .. } = arcs[at].1;
                let is_turned = to == last && !problem.is_directed();
                last = if from == last { to } else { is_turned.then_some(from)? };
                nodes.push(last);
                loads[at] += flow;
            }
            (last == traffic.to && flow > 0.0).then_some(())?;
            paths.push(Path { nodes, arcs: taken.to_vec(), flow });
        }
        let carried = paths.iter().map(|path| path.flow).sum::<f64>();
        ((carried - traffic.amount).abs() <= TOLERANCE * traffic.amount).then_some(())?;
        paths.sort_by(|a, b| b.flow.total_cmp(&a.flow));
        pairs.push(Routed { traffic, paths });
    }
    let (mut built, mut routing_cost) = (Vec::new(), 0.0);
    for (at, (&(link, arc), load)) in arcs.iter().zip(loads.into_iter().map(tidy)).enumerate() {
        let (offered, counts) = (problem.modules(link), &solution.counts[at]);
        let limit = arc.limit.unwrap_or(f64::INFINITY);
        let (capacity, cost) = if counts.is_empty() {
            let rates = offered.iter().map(|it| it.cost / it.size);
            let capacity =
                if load > arc.installed * (1.0 + DUST) { load.min(limit) } else { arc.installed };
            (capacity, (capacity - arc.installed) * rates.reduce(f64::min).unwrap_or(arc.cost))
        } else {
            let bought =
                offered.iter().zip(counts).map(|(it, count)| (count * it.size, count * it.cost));
            bought.fold((arc.installed, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1))
        };
        (load <= capacity * (1.0 + TOLERANCE) && capacity <= limit * (1.0 + DUST)).then_some(())?;
        routing_cost += problem.routing_cost(link) * load;
        let (modules, price) = (counts.iter().map(|&it| it as u64).collect(), prices[at]);
        built.push(Built { capacity: capacity.min(limit), load, modules, cost, price });
    }
    let design = Design { arcs: built, pairs, routing_cost, bound };
    Some(Design { bound: bound.clamp(0.0, design.cost()), ..design })
}
