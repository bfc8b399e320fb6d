//! A problem as the solver sees it, and its shortest paths.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::rc::Rc;

use super::supply::{ROUND_OFF, Supply};
use crate::{Error, Problem, Requirement};

/// The most modules of one kind that the traffic may call for.
const MOST_MODULES: f64 = 1e12;

/// The arcs of a path, from its sender on.
pub(super) type Arcs = Rc<[usize]>;
/// For each pair, its paths with their traffic.
pub(super) type Routing = Vec<Vec<(Arcs, f64)>>;

/// Paths for all traffic, and the modules that carry it.
#[derive(Clone)]
pub(super) struct Solution {
    pub(super) routing: Routing,
    /// For each arc, how many of each of its link's modules.
    pub(super) counts: Vec<Vec<f64>>,
    pub(super) cost: f64,
}

pub(super) struct Arc {
    pub(super) link: usize,
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) routing_cost: f64,
    pub(super) supply: Supply,
}

pub(super) struct Net<'a> {
    pub(super) problem: &'a Problem,
    pub(super) arcs: Vec<Arc>,
    pub(super) pairs: Vec<Requirement>,
    /// For each node, the pairs that it sends for.
    pub(super) sent: Vec<Vec<usize>>,
    /// For each node, the arcs that can carry traffic away, with their other ends.
    pub(super) leaving: Vec<Vec<(usize, usize)>>,
    /// All traffic, which no load need pass.
    pub(super) total: f64,
}

/// The sum of each pair's requirements, in the order of their first.
pub(super) fn traffic(problem: &Problem) -> Vec<Requirement> {
    let (mut pairs, mut places) = (Vec::<Requirement>::new(), HashMap::new());
    for &Requirement { from, to, amount } in
        problem.requirements().iter().filter(|it| it.amount > 0.0)
    {
        let key = if problem.is_directed() || from < to { (from, to) } else { (to, from) };
        let place = *places.entry(key).or_insert(pairs.len());
        pairs.extend((place == pairs.len()).then_some(Requirement { from, to, amount: 0.0 }));
        pairs[place].amount += amount;
    }
    pairs
}

impl<'a> Net<'a> {
    pub(super) fn new(problem: &'a Problem, is_relaxed: bool) -> Result<Self, Error> {
        let (pairs, nodes) = (traffic(problem), problem.node_count());
        let total = pairs.iter().fold(0.0, |sum, pair| sum + pair.amount);
        let (mut sent, mut leaving, mut arcs) =
            (vec![Vec::new(); nodes], vec![Vec::new(); nodes], Vec::new());
        pairs.iter().enumerate().for_each(|(number, pair)| sent[pair.from].push(number));
        for (link, arc) in problem.arcs() {
            let (modules, from, to) = (problem.modules(link), arc.from, arc.to);
            if !is_relaxed && modules.iter().any(|it| total > MOST_MODULES * it.size) {
                return Err(Error::TooManyModules);
            }
            let supply = Supply::new(&arc, modules, total, is_relaxed);
            if supply.most() > 0.0 && from != to {
                leaving[from].push((arcs.len(), to));
                leaving[to].extend((!problem.is_directed()).then_some((arcs.len(), from)));
            }
            arcs.push(Arc { link, from, to, routing_cost: problem.routing_cost(link), supply });
        }
        Ok(Self { problem, arcs, pairs, sent, leaving, total })
    }

    pub(super) fn loads(&self, routing: &Routing) -> Vec<f64> {
        let mut loads = vec![0.0; self.arcs.len()];
        for (arcs, flow) in routing.iter().flatten() {
            arcs.iter().for_each(|&arc| loads[arc] += flow);
        }
        loads
    }

    /// A routing with the capacity that it needs, if that can be had. For each arc, `proposed` may
    /// have modules, which are taken if they are enough and cheaper.
    pub(super) fn equip(&self, routing: Routing, proposed: &[Vec<f64>]) -> Option<Solution> {
        let (mut counts, mut cost) = (Vec::new(), 0.0);
        for (at, (arc, load)) in self.arcs.iter().zip(self.loads(&routing)).enumerate() {
            let (supply, modules) = (&arc.supply, self.problem.modules(arc.link));
            let own = supply.cover(load).map(|it| (it.cost, supply.counts(it, modules.len())));
            let given = proposed.get(at).filter(|_| supply.is_modular).and_then(|counts| {
                let bought = modules.iter().zip(counts).map(|(it, n)| (n * it.size, n * it.cost));
                let (size, cost) = bought.fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
                let is_enough = supply.installed + size >= load * (1.0 - ROUND_OFF);
                (is_enough && size <= supply.room * (1.0 + f64::EPSILON * 8.0))
                    .then(|| (cost, counts.clone()))
            });
            let (price, bought) =
                own.into_iter().chain(given).min_by(|a, b| a.0.total_cmp(&b.0))?;
            cost += price + arc.routing_cost * load;
            counts.push(bought);
        }
        Some(Solution { routing, counts, cost })
    }

    /// Gives `visit` each pair that has a path, with the length and the arcs of its shortest.
    /// It stops between two senders once `goes_on` says so, and says whether it got through.
    pub(super) fn shortest(
        &self,
        lengths: &[f64],
        goes_on: &dyn Fn() -> bool,
        visit: &mut dyn FnMut(usize, f64, Arcs),
    ) -> bool {
        let mut tree = Dijkstra::default();
        for (source, pairs) in self.sent.iter().enumerate().filter(|it| !it.1.is_empty()) {
            if !goes_on() {
                return false;
            }
            tree.grow(self, (source, None), |arc| lengths[arc]);
            for &pair in pairs {
                if let Some((length, arcs)) = tree.path(self.pairs[pair].to) {
                    visit(pair, length, arcs);
                }
            }
        }
        true
    }
}

/// Dijkstra's method. Of paths that are equally long it takes one with the fewest arcs.
#[derive(Default)]
pub(super) struct Dijkstra {
    /// The length and the arcs of the best path to each node, and its last arc and node.
    labels: Vec<(f64, u32)>,
    before: Vec<(usize, usize)>,
    heap: BinaryHeap<Reverse<(u64, u32, u32)>>,
    /// The arcs that it has looked at.
    pub(super) scanned: u64,
}

impl Dijkstra {
    /// Finds the paths from a source, up to a target if there is one. No length may be negative.
    pub(super) fn grow(
        &mut self,
        net: &Net<'_>,
        (source, target): (usize, Option<usize>),
        length: impl Fn(usize) -> f64,
    ) {
        self.labels.clear();
        self.labels.resize(net.leaving.len(), (f64::INFINITY, 0));
        self.before.resize(net.leaving.len(), (0, 0));
        self.labels[source] = (0.0, 0);
        self.heap.clear();
        self.heap.push(Reverse((0, 0, source as u32)));
        while let Some(Reverse((bits, hops, node))) = self.heap.pop() {
            let (distance, node) = (f64::from_bits(bits), node as usize);
            if target == Some(node) {
                return;
            }
            if self.labels[node] != (distance, hops) {
                continue;
            }
            self.scanned += net.leaving[node].len() as u64;
            for &(arc, head) in &net.leaving[node] {
                if self.labels[head].0 < distance {
                    continue;
                }
                let label = (distance + length(arc), hops + 1);
                if label < self.labels[head] {
                    (self.labels[head], self.before[head]) = (label, (arc, node));
                    self.heap.push(Reverse((label.0.to_bits(), label.1, head as u32)));
                }
            }
        }
    }

    /// The length and the arcs of the path to a node, if there is one.
    pub(super) fn path(&self, mut node: usize) -> Option<(f64, Arcs)> {
        let (length, hops) = Some(self.labels[node]).filter(|it| it.0.is_finite())?;
        let mut arcs = vec![0; hops as usize];
        for arc in arcs.iter_mut().rev() {
            (*arc, node) = self.before[node];
        }
        Some((length, arcs.into()))
    }
}
