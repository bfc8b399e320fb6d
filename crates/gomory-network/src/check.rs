//! The check of an answer on the problem as it was given.

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::{Bounds, Clock, Monitor, Outcome};
use gomory_flow::{CutFinder, Network, TreeOptions};

use crate::error::stopped;
use crate::{Error, PricedCut, Problem, Requirement};

/// The share of a requirement that a design may lack.
const TOLERANCE: f64 = 1e-7;

/// Whether the capacities keep their bounds and carry each requirement. A symmetric network is
/// asked about every pair through its cut tree, and a directed one about the `dominant` pairs.
pub(crate) fn works(
    problem: &Problem,
    dominant: &[Requirement],
    capacities: &[f64],
    clock: &Clock,
) -> Result<bool, Error> {
    let arcs = problem.arcs().zip(capacities).map(|((_, arc), &capacity)| (arc, capacity));
    if !arcs.clone().all(|(arc, y)| y >= arc.installed && arc.limit.is_none_or(|l| y <= l)) {
        return Ok(false);
    }
    let built = arcs.filter(|&(_, y)| y > 0.0).map(|(arc, y)| (arc.from, arc.to, y));
    let build = if problem.is_directed() { Network::directed } else { Network::undirected };
    let network = build(problem.node_count(), built)?;
    let least = |pair: &Requirement| pair.amount * (1.0 - TOLERANCE);
    let tree = network.cut_tree_with(&TreeOptions::default(), &mut Monitor::on(clock.clone()));
    if let Ok(Outcome::Stopped { reason, .. }) = tree {
        return Err(stopped(reason));
    }
    if let Ok(Outcome::Optimal(tree)) = tree {
        let mut pairs = problem.requirements().iter().filter(|pair| pair.amount > 0.0);
        return Ok(pairs.all(|pair| tree.value(pair.from, pair.to).is_ok_and(|f| f >= least(pair))));
    }
    let mut finder = CutFinder::new(&network);
    finder.set_clock(clock.clone());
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
    let installed: Vec<f64> = problem.arcs().map(|(_, arc)| arc.installed).collect();
    let mut reduced: Vec<Sum> = problem.arcs().map(|(_, arc)| Sum::of(arc.cost)).collect();
    let mut bound = Lagrangian::new(0.0);
    for PricedCut { cut, price } in cuts {
        let price = bound.row(*price, Bounds::at_least(cut.requirement.amount));
        for &arc in &cut.arcs {
            bound.add(price, -installed[arc]);
            reduced[arc].add(-price);
        }
    }
    for ((_, arc), reduced) in problem.arcs().zip(reduced) {
        bound.column(reduced, Bounds::between(0.0, arc.ceiling(largest) - arc.installed));
    }
    bound.value().max(0.0)
}
