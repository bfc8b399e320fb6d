//! The check of an answer on the problem as it was given.

use gomory_flow::{CutFinder, Network};

use crate::{Error, PricedCut, Problem, Requirement};

/// The share of a requirement that a design may lack.
const TOLERANCE: f64 = 1e-7;

/// Whether the capacities keep their bounds and carry each requirement. A symmetric network is
/// asked about every pair through its cut tree, and a directed one about the `dominant` pairs.
pub(crate) fn works(
    problem: &Problem,
    dominant: &[Requirement],
    capacities: &[f64],
) -> Result<bool, Error> {
    let arcs = problem.arcs().zip(capacities).map(|((_, arc), &capacity)| (arc, capacity));
    if !arcs.clone().all(|(arc, y)| y >= arc.installed && arc.limit.is_none_or(|l| y <= l)) {
        return Ok(false);
    }
    let built = arcs.filter(|&(_, y)| y > 0.0).map(|(arc, y)| (arc.from, arc.to, y));
    let build = if problem.is_directed() { Network::directed } else { Network::undirected };
    let network = build(problem.node_count(), built)?;
    let least = |pair: &Requirement| pair.amount * (1.0 - TOLERANCE);
    if let Ok(tree) = network.cut_tree() {
        let mut pairs = problem.requirements().iter().filter(|pair| pair.amount > 0.0);
        return Ok(pairs.all(|pair| tree.value(pair.from, pair.to).is_ok_and(|f| f >= least(pair))));
    }
    let mut finder = CutFinder::new(&network);
    for pair in dominant {
        if finder.cut_below(least(pair), pair.from, |node| node == pair.to)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The Lagrangian bound, which holds for any prices of 0 or more.
///
/// Each cut earns its price on what its requirement lacks. An arc whose cuts pay more than it costs
/// gives the excess back, on all the capacity that could be of use.
pub(crate) fn bound(problem: &Problem, largest: f64, cuts: &[PricedCut]) -> f64 {
    let mut paid = vec![0.0; problem.arcs().len()];
    let mut bound = 0.0;
    for PricedCut { cut, price } in cuts {
        bound += price * cut.requirement.amount;
        cut.arcs.iter().for_each(|&arc| paid[arc] += price);
    }
    for ((_, arc), paid) in problem.arcs().zip(paid) {
        let room = arc.ceiling(largest) - arc.installed;
        bound -= paid * arc.installed + (paid - arc.cost).max(0.0) * room;
    }
    bound.max(0.0)
}
