//! The check of a network design.

mod together;

use std::collections::HashMap;

use gomory_core::Sense;
use gomory_formats::ReadError;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::network::Network;
use gomory_network::{Link, Problem};

use crate::exact::{self, Errors, Rational, TOLERANCE, float, show};
use crate::paths::Paths;
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

/// Proves by exact flows that no cut was missed, and derives the bound from the saved prices.
///
/// If the answer has the option `together`, the network must have been read so. The check then
/// follows each path, and derives the bound from exact shortest paths at the saved prices.
pub fn verify(network: &Network, saved: &Saved) -> Result<Verdict, Rejection> {
    if saved.flag("together")? {
        return together::verify(network, saved);
    }
    let (problem, mut verdict) = (&network.problem, Verdict::of(network.rounding));
    crate::verdict::require_shape(saved)?;
    let cuts = Cuts::new(problem);
    if saved.status() == "infeasible" {
        let (required, arcs) = cuts.read(saved.certificate()?.get("cut")?)?;
        let limits = arcs.iter().map(|&arc| cuts.arcs[arc].limit.map(float));
        let available = limits.collect::<Option<Vec<_>>>().map(exact::sum);
        let available = available.filter(|available| *available < required);
        let Some(available) = available else {
            return Err(Rejection::Wrong(
                "the links of the cut can carry its requirement".to_owned(),
            ));
        };
        let (required, available) = (exact::spell(&required), exact::spell(&available));
        verdict.prove(format!(
            "there is no design: a cut that must carry {required} has room for {available}"
        ));
        return Ok(verdict);
    }
    let mut objective = None;
    if let Ok(solution) = saved.solution() {
        let capacities = capacities(network, solution.get("capacities")?)?;
        verdict.prove("every capacity lies between what is installed and its limit");
        let errors = carry_requirements(problem, &capacities)?;
        verdict.solution("every pair can send its requirement, so no cut falls short", &errors);
        let costs = cuts.arcs.iter().zip(&capacities);
        objective =
            Some(exact::sum(costs.map(|(arc, y)| float(arc.cost) * (y - float(arc.installed)))));
    }
    let priced = saved.certificate().ok().map(|certificate| certificate.get("cuts")).transpose()?;
    let bound = priced.map_or(Ok(Rational::ZERO), |priced| cuts.bound(priced))?;
    let (sense, precision, bound) = (Sense::Minimize, Precision::Tolerant, Some(bound));
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond: None })
}

fn capacities(network: &Network, entries: Node<'_>) -> Result<Vec<Rational>, Rejection> {
    let given = network.capacities(entries)?;
    let arcs = network.problem.arcs().zip(given).map(|((link, arc), capacity)| {
        let fits = capacity >= arc.installed && arc.limit.is_none_or(|limit| capacity <= limit);
        ensure!(fits, "the link {} cannot have the capacity {capacity}", network.links[link]);
        Ok(float(capacity))
    });
    arcs.collect()
}

/// A pair is not tested if a chain of pairs with larger requirements, all tested, joins it.
fn carry_requirements(problem: &Problem, capacities: &[Rational]) -> Result<Errors, Rejection> {
    let errors = Errors::default();
    let (nodes, directed) = (problem.node_count(), problem.is_directed());
    let arcs = problem.arcs().zip(capacities).map(|((_, arc), y)| (arc.from, arc.to, y.clone()));
    let mut paths = Paths::new(nodes, directed, &Vec::from_iter(arcs));
    let mut pairs: Vec<_> =
        problem.requirements().iter().filter(|pair| pair.amount > 0.0).collect();
    pairs.sort_by(|a, b| b.amount.total_cmp(&a.amount));
    let (mut tested, mut seen) = (vec![Vec::new(); nodes], vec![0; nodes]);
    for (pair, round) in pairs.into_iter().zip(1..) {
        let mut stack = vec![pair.from];
        while let Some(node) = stack.pop().filter(|_| seen[pair.to] != round) {
            stack.extend(
                tested[node]
                    .iter()
                    .filter(|&&v: &&usize| std::mem::replace(&mut seen[v], round) != round),
            );
        }
        if seen[pair.to] == round {
            continue;
        }
        let required = float(pair.amount);
        let flow = paths.flow(pair.from, pair.to, &required);
        let (from, to) = (problem.name(pair.from), problem.name(pair.to));
        ensure!(
            errors.allow(&required - &flow, &(TOLERANCE * &required)),
            "{from} can send {} to {to}, but must send {}",
            show(&flow),
            pair.amount
        );
        tested[pair.from].push(pair.to);
        tested[pair.to].extend((!directed).then_some(pair.from));
    }
    Ok(errors)
}

/// Turns the cuts of an answer into rows.
struct Cuts<'a> {
    problem: &'a Problem,
    arcs: Vec<Link>,
    numbers: HashMap<String, usize>,
}

impl<'a> Cuts<'a> {
    fn new(problem: &'a Problem) -> Self {
        let numbers = (0..problem.node_count()).map(|node| (problem.name(node), node)).collect();
        Self { problem, arcs: problem.arcs().map(|(_, arc)| arc).collect(), numbers }
    }

    fn node(&self, node: Node<'_>) -> Result<usize, ReadError> {
        self.numbers.get(node.text()?).copied().ok_or_else(|| node.error("there is no such node"))
    }

    /// The largest requirement that crosses a cut, and its arcs. Both come from the problem.
    fn read(&self, cut: Node<'_>) -> Result<(Rational, Vec<usize>), Rejection> {
        let mut inside = vec![false; self.numbers.len()];
        for node in cut.get("nodes")?.items()? {
            inside[self.node(node)?] = true;
        }
        let (from, to) = (self.node(cut.get("from")?)?, self.node(cut.get("to")?)?);
        let crosses = |u: usize, v: usize| {
            inside[u] != inside[v] && (inside[u] == inside[from] || !self.problem.is_directed())
        };
        let pairs = self.problem.requirements().iter().filter(|pair| crosses(pair.from, pair.to));
        let required = pairs.map(|pair| pair.amount).fold(0.0, f64::max);
        let stated = cut.get("requirement")?.float()?;
        ensure!(
            crosses(from, to) && stated <= required,
            "no requirement of {stated} crosses the cut between {} and {}",
            self.problem.name(from),
            self.problem.name(to)
        );
        let arcs = (0..self.arcs.len()).filter(|&at| crosses(self.arcs[at].from, self.arcs[at].to));
        Ok((float(required), arcs.collect()))
    }

    /// The least of the Lagrangian. No arc needs more capacity than the largest requirement.
    fn bound(&self, priced: Node<'_>) -> Result<Rational, Rejection> {
        let (mut bound, mut paid) = (Rational::ZERO, vec![Rational::ZERO; self.arcs.len()]);
        for (cut, number) in priced.items()?.zip(1..) {
            let ((required, arcs), price) = (self.read(cut)?, exact::number(cut.get("price")?)?);
            ensure!(price >= Rational::ZERO, "cut {number} has a negative price");
            arcs.into_iter().for_each(|arc| paid[arc] += &price);
            bound += price * required;
        }
        let largest =
            self.problem.requirements().iter().map(|pair| pair.amount).fold(0.0, f64::max);
        for (arc, paid) in self.arcs.iter().zip(paid) {
            let most = arc.limit.unwrap_or(largest).min(largest).max(arc.installed);
            let excess = (&paid - float(arc.cost)).max(Rational::ZERO);
            bound -= paid * float(arc.installed) + excess * (float(most) - float(arc.installed));
        }
        Ok(bound.max(Rational::ZERO))
    }
}
