//! Cheaper designs by annealing: take a module off an arc, and find other paths for what it carried.

use fastrand::Rng;
use gomory_core::Clock;

use super::net::{Arcs, Dijkstra, Net, Routing};
use super::supply::{Cover, ROUND_OFF};

/// The arithmetic steps for an arc that a search looks at, and for a path that a move looks at.
const ARC_WORK: u64 = 60;
const PATH_WORK: u64 = 15;
/// The first temperature, as a share of the mean cost of an arc's last module.
const HEAT: f64 = 0.3;
/// The length of an arc with room to spare, as a share of the mean cost of a unit of capacity.
const DETOUR: f64 = 0.02;
/// The most paths into which one move splits a pair's traffic.
const MOST_SPLITS: usize = 6;
/// The share by which the cost of new capacity is shaken.
const NOISE: f64 = 0.5;

pub(super) struct Rerouter<'a> {
    net: &'a Net<'a>,
    routing: Routing,
    loads: Vec<f64>,
    /// The capacity that each arc has. It may be more than its load needs until a move ends.
    covers: Vec<Cover>,
    /// The pairs that a move has changed, with their old paths.
    undo: Vec<(usize, Vec<(Arcs, f64)>)>,
    /// The arcs on which a move may not buy.
    frozen: Vec<usize>,
    detour: f64,
    tree: Dijkstra,
    rng: Rng,
    looked: u64,
}

impl<'a> Rerouter<'a> {
    pub(super) fn new(net: &'a Net<'a>) -> Self {
        let (routing, loads, covers, undo, frozen, tree) = Default::default();
        let rng = Rng::with_seed(1963);
        Self { net, routing, loads, covers, undo, frozen, detour: 0.0, tree, rng, looked: 0 }
    }

    /// The arithmetic steps so far.
    pub(super) fn work(&self) -> u64 {
        ARC_WORK * self.tree.scanned + PATH_WORK * self.looked
    }

    /// The best routing that so much work finds from `start`, whose loads can be covered.
    pub(super) fn anneal(&mut self, start: Routing, work: u64, clock: &Clock) -> Option<Routing> {
        let (net, begun) = (self.net, self.work());
        self.looked += (net.pairs.len() + net.arcs.len()) as u64;
        self.loads = net.loads(&start);
        let covers = net.arcs.iter().zip(&self.loads).map(|(arc, &load)| arc.supply.cover(load));
        (self.covers, self.routing) = (covers.collect::<Option<_>>()?, start);
        let paid = self.paid();
        let saving = |&at: &usize| {
            let supply = &net.arcs[at].supply;
            self.covers[at].cost
                - supply.cover(supply.below(self.covers[at])).map_or(0.0, |it| it.cost)
        };
        let heat =
            HEAT * self.rng.f64() * paid.iter().map(saving).sum::<f64>() / paid.len().max(1) as f64;
        let mut cost = self.cost();
        self.detour = DETOUR * cost / self.loads.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut best = (cost, self.routing.clone());
        while self.work() - begun < work && clock.check().is_ok() {
            let left = 1.0 - (self.work() - begun) as f64 / work as f64;
            let allowed = cost * (1.0 + ROUND_OFF) - heat * left * (1.0 - self.rng.f64()).ln();
            let before = (self.loads.clone(), self.covers.clone());
            self.looked += net.arcs.len() as u64;
            match self.step(allowed) {
                Some(new) => cost = new,
                None => {
                    (self.loads, self.covers) = before;
                    self.undo.drain(..).for_each(|(pair, paths)| self.routing[pair] = paths);
                }
            }
            if cost < best.0 * (1.0 - ROUND_OFF) {
                best = (cost, self.routing.clone());
                self.looked += 10 * net.pairs.len() as u64;
            }
        }
        Some(best.1)
    }

    /// The arcs that have bought modules.
    fn paid(&self) -> Vec<usize> {
        let is_paid =
            |&at: &usize| self.covers[at].cost > 0.0 && self.net.arcs[at].supply.is_modular;
        (0..self.covers.len()).filter(is_paid).collect()
    }

    fn cost(&self) -> f64 {
        let arcs = self.net.arcs.iter().zip(&self.loads).zip(&self.covers);
        arcs.map(|((arc, load), cover)| arc.routing_cost * load + cover.cost).sum()
    }

    /// Makes one move, and returns the new cost unless that is more than `allowed`.
    fn step(&mut self, allowed: f64) -> Option<f64> {
        let (net, paid) = (self.net, self.paid());
        self.undo.clear();
        self.frozen.clear();
        let mut loose = Vec::new();
        for _ in 0..1 + usize::from(self.rng.u8(..4) == 0) {
            let arc = *self.rng.choice(&paid)?;
            let supply = &net.arcs[arc].supply;
            // Now and then all of an arc's traffic moves, which also straightens its paths.
            let (target, clears) = (supply.below(self.covers[arc]), self.rng.u8(..8) == 0);
            self.unload(arc, if clears { 0.0 } else { target }, &mut loose);
            self.covers[arc] = supply.cover(target)?;
            self.frozen.push(arc);
        }
        let freed = self.covers.iter().zip(&net.arcs).zip(&self.loads);
        let freed = freed.map(|((cover, arc), &load)| {
            cover.cost - arc.supply.cover(load).map_or(0.0, |it| it.cost)
        });
        let mut budget = allowed - self.cost() + freed.sum::<f64>();
        self.looked += 3 * net.arcs.len() as u64;
        loose.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut rest, seed) = (loose.iter().map(|it| it.1).sum::<f64>(), self.rng.u64(..));
        for (pair, amount) in loose {
            budget -= self.place(pair, amount, rest.max(amount), seed)?;
            rest -= amount;
            (budget >= 0.0).then_some(())?;
        }
        for ((cover, arc), &load) in self.covers.iter_mut().zip(&net.arcs).zip(&self.loads) {
            *cover = arc.supply.cover(load)?;
        }
        Some(self.cost()).filter(|&cost| cost <= allowed)
    }

    /// Takes traffic off its paths, until `arc` has no more than `target`.
    fn unload(&mut self, arc: usize, target: f64, loose: &mut Vec<(usize, f64)>) {
        let (count, first) = (self.routing.len(), self.rng.usize(..self.routing.len()));
        for pair in (first..count).chain(0..first) {
            self.looked += 1;
            while self.loads[arc] > target
                && let Some(at) = self.routing[pair].iter().position(|path| path.0.contains(&arc))
            {
                if loose.iter().all(|it| it.0 != pair) {
                    self.undo.push((pair, self.routing[pair].clone()));
                    loose.push((pair, 0.0));
                }
                let (arcs, flow) = self.routing[pair].swap_remove(at);
                arcs.iter()
                    .for_each(|&it| self.loads[it] = less(self.loads[it], flow, self.net.total));
                loose.iter_mut().filter(|it| it.0 == pair).for_each(|it| it.1 += flow);
            }
            if self.loads[arc] <= target {
                return;
            }
        }
    }

    /// Finds paths for some of a pair's traffic, and returns what they add to the cost. New
    /// capacity is priced as if it were shared by the `rest`, which is all that has no path.
    fn place(&mut self, pair: usize, mut amount: f64, rest: f64, seed: u64) -> Option<f64> {
        let (net, mut added) = (self.net, 0.0);
        for left in (0..MOST_SPLITS).rev() {
            let least = amount / (1 + 2 * left) as f64;
            let Self { loads, covers, frozen, detour, tree, .. } = self;
            let (loads, covers, detour) = (&*loads, &*covers, *detour);
            let spare = |at: usize| covers[at].capacity * (1.0 + 0.5 * ROUND_OFF) - loads[at];
            let grown = |at: usize| {
                net.arcs[at].supply.cover(loads[at] + amount).filter(|_| !frozen.contains(&at))
            };
            let length = |at: usize| {
                let price = |cover: Cover| {
                    let shaken = 1.0 + NOISE * Rng::with_seed(seed ^ at as u64).f64();
                    let shared = if net.arcs[at].supply.is_modular {
                        rest.min(cover.capacity - loads[at])
                    } else {
                        amount
                    };
                    shaken * (cover.cost - covers[at].cost).max(0.0) / shared.max(amount)
                };
                let bought =
                    if spare(at) >= least { 0.0 } else { grown(at).map_or(f64::INFINITY, price) };
                net.arcs[at].routing_cost + detour + bought
            };
            let (from, to) = (net.pairs[pair].from, net.pairs[pair].to);
            tree.grow(net, (from, Some(to)), length);
            let (_, arcs) = tree.path(to)?;
            let tight = arcs.iter().filter(|&&at| spare(at) < least);
            let bought = Vec::from_iter(tight.filter_map(|&at| Some((at, grown(at)?))));
            for (at, cover) in bought {
                added += cover.cost - std::mem::replace(&mut self.covers[at], cover).cost;
            }
            let room = arcs
                .iter()
                .map(|&at| self.covers[at].capacity - self.loads[at])
                .fold(amount, f64::min);
            let flow = if left == 0 || room >= amount * (1.0 - ROUND_OFF) { amount } else { room };
            for &at in arcs.iter() {
                self.loads[at] += flow;
                added += net.arcs[at].routing_cost * flow;
            }
            match self.routing[pair].iter_mut().find(|path| path.0 == arcs) {
                Some(path) => path.1 += flow,
                None if flow > 0.0 => self.routing[pair].push((arcs, flow)),
                None => return None,
            }
            amount -= flow;
            if amount <= 0.0 {
                break;
            }
        }
        Some(added)
    }
}

/// A load less a flow, without the round-off that would keep an empty arc's module.
fn less(load: f64, flow: f64, total: f64) -> f64 {
    if load - flow > gomory_core::tolerance::NOISE * total { load - flow } else { 0.0 }
}
