//! Cuts on the modules alone, which leave the pricing of paths as it is.
//!
//! The arcs out of a set of nodes must carry its traffic. Mixed-integer rounding of that row gives
//! the cut-set inequalities (Magnanti, Mirchandani and Vachani 1995). The sum of such rows over the
//! parts of a partition is rounded once more, and parts that exchange traffic must be connected.

use std::collections::HashSet;
use std::rc::Rc;

use fastrand::Rng;
use gomory_core::Clock;

use super::border::{Border, Rounding, Survey};
use super::net::Net;
use super::program::Offer;

/// The violation below which a cut is not worth a row, in modules.
pub(super) const VIOLATED: f64 = 1e-3;
/// The most cuts of a round, and of the pool.
const MOST_CUTS: usize = 60;
const MOST_POOLED: usize = 5000;
/// The orders in which nodes are merged in one round: at the root, and below it.
const ORDERS: [usize; 2] = [8, 1];
/// The arithmetic steps of one round.
const ROUND_WORK: u64 = 200_000_000;
/// The share by which the weights of arcs are shaken, for another order.
const NOISE: f64 = 0.6;

/// The row `entries·x ≥ least` on the written columns, which are in order.
pub(super) struct Cut {
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) least: f64,
}

impl Cut {
    /// How far a point lies beyond it, if it is violated.
    fn depth(&self, bought: &[f64]) -> Option<f64> {
        let violation =
            self.least - self.entries.iter().map(|&(col, it)| it * bought[col]).sum::<f64>();
        let norm = || self.entries.iter().map(|it| it.1 * it.1).sum::<f64>().sqrt();
        (violation > VIOLATED && !self.entries.is_empty()).then(|| violation / norm())
    }
}

pub(super) struct Separator {
    pool: Vec<Rc<Cut>>,
    rng: Rng,
    pub(super) work: u64,
}

impl Default for Separator {
    fn default() -> Self {
        Self { pool: Vec::new(), rng: Rng::with_seed(1963), work: 0 }
    }
}

/// Nodes in parts. A part is known by one of its nodes.
struct Parts(Vec<usize>);

impl Parts {
    fn of(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Says whether the two were apart.
    fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.of(one), self.of(other));
        self.0[one] = other;
        one != other
    }
}

impl Separator {
    /// The deepest cuts that the values of the written columns violate.
    pub(super) fn find(
        &mut self,
        net: &Net<'_>,
        (offers, bought): (&[Offer], &[f64]),
        is_root: bool,
        clock: &Clock,
    ) -> Vec<Rc<Cut>> {
        let (survey, nodes) = (Survey::new(net, offers, bought), net.sent.len());
        let (mut border, mut found, start) = (Border::new(&survey), Vec::new(), self.work);
        let mut weights = vec![0.0; net.arcs.len()];
        for (offer, value) in offers.iter().zip(bought) {
            weights[offer.arc] += offer.size * value;
        }
        weights.iter_mut().zip(&net.arcs).for_each(|(it, arc)| *it += arc.supply.installed);
        let mut sets = HashSet::new();
        for node in (0..nodes).filter(|_| is_root) {
            if border.work < ROUND_WORK {
                border.descend(&|other| other == node, &mut sets, &mut found);
            }
        }
        for _ in 0..ORDERS[usize::from(!is_root)] {
            let shaken = weights.iter().map(|it| it * (1.0 - NOISE * self.rng.f64()));
            let mut order = Vec::from_iter(shaken.zip(&net.arcs));
            order.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut parts = Parts((0..nodes).collect());
            for (_, arc) in order {
                if self.work + border.work - start > ROUND_WORK || clock.check().is_err() {
                    break;
                } else if parts.join(arc.from, arc.to) {
                    let labels = Vec::from_iter((0..nodes).map(|node| parts.of(node)));
                    border.descend(&|node| labels[node] == labels[arc.to], &mut sets, &mut found);
                    found.extend(partition(&survey, &labels));
                    self.work += 20 * (net.pairs.len() + offers.len() + nodes) as u64;
                }
            }
        }
        self.work +=
            border.work + 4 * self.pool.iter().map(|it| it.entries.len() as u64).sum::<u64>();
        self.deepest(found, bought)
    }

    fn deepest(&mut self, found: Vec<Cut>, bought: &[f64]) -> Vec<Rc<Cut>> {
        let all = self.pool.iter().cloned().chain(found.into_iter().map(Rc::new));
        let mut violated = Vec::from_iter(all.filter_map(|cut| Some((cut.depth(bought)?, cut))));
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.dedup_by(|a, b| a.1.entries == b.1.entries && a.1.least == b.1.least);
        violated.truncate(MOST_CUTS);
        let new = violated.iter().filter(|it| Rc::strong_count(&it.1) == 1);
        self.pool.extend(new.map(|it| it.1.clone()));
        self.pool.drain(..self.pool.len().saturating_sub(MOST_POOLED));
        violated.into_iter().map(|it| it.1).collect()
    }
}

/// The violated cuts on the arcs between parts, unless some have continuous capacity.
fn partition(survey: &Survey<'_>, labels: &[usize]) -> Vec<Cut> {
    let (net, is_directed) = (survey.net, survey.net.problem.is_directed());
    let crosses = |arc: usize| labels[net.arcs[arc].from] != labels[net.arcs[arc].to];
    let across = || survey.offers.iter().enumerate().filter(move |it| crosses(it.1.arc));
    if across().any(|it| it.1.module.is_none()) {
        return Vec::new();
    }
    // For each part, the traffic out of it and the capacity that is installed.
    let (mut totals, mut joined) = (vec![[0.0; 2]; labels.len()], Parts(labels.to_vec()));
    let mut count = |kind: usize, from: usize, to: usize, amount: f64| {
        if labels[from] == labels[to] || amount == 0.0 {
            return false;
        }
        totals[labels[from]][kind] += amount;
        totals[labels[to]][kind] += if is_directed { 0.0 } else { amount };
        joined.join(from, to)
    };
    net.arcs.iter().for_each(|arc| _ = count(1, arc.from, arc.to, arc.supply.installed));
    let links = net.pairs.iter().filter(|pair| count(0, pair.from, pair.to, pair.amount)).count();
    let rounded = survey.divisors.iter().map(|&size| {
        let each = totals.iter().filter_map(|&[traffic, free]| Rounding::new(traffic, free, size));
        let sum = each.map(|it| it.least).sum::<f64>();
        (size, if is_directed { sum } else { (sum / 2.0).ceil() })
    });
    let cuts = rounded.chain([(f64::MAX, links as f64)]).filter_map(|(size, least)| {
        let entries = across().map(|(col, it)| (col, (it.size / size).ceil().max(1.0).min(least)));
        let sum = entries.clone().map(|(col, it)| it * survey.bought[col]).sum::<f64>();
        (least - sum > VIOLATED).then(|| Cut { entries: entries.collect(), least })
    });
    cuts.collect()
}
