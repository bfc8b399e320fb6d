//! Rounded capacity cuts, by the heuristics of Lysgaard, Letchford and Eglese (2004) and the tabu
//! search of Augerat and others (1998).
//!
//! At least as many routes enter a set of stops as it takes vehicles to carry its demand.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::obstacle::largest_capacities;
use crate::{DEPOT, Problem};

/// The least violation of a cut, in routes.
const VIOLATION: f64 = 0.01;
/// Flows this close to 0 or to 1 are taken for it.
const ROUND_OFF: f64 = 1e-6;
/// A set that is within this many routes of a violation is worth a tabu search.
const PROMISING: f64 = 0.5;
/// The moves of a tabu search, and those for which a node that moved stays.
const TABU_MOVES: usize = 20;
const TENURE: usize = 4;
/// What the tabu search charges for lacking a whole vehicle's load, in routes.
const SHORTFALL_PRICE: f64 = 3.0;
/// The looks at a node after which no further set is grown.
const WORK: usize = 20_000_000;

/// The flow into `stops` must be at least `routes`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CapacityCut {
    /// In increasing order.
    pub(crate) stops: Vec<usize>,
    pub(crate) routes: usize,
    pub(crate) violation: f64,
}

/// Up to `most` cuts that the flows `(from, to, value)` violate, from the most violated on.
pub(crate) fn separate(
    problem: &Problem,
    flows: &[(usize, usize, f64)],
    most: usize,
) -> Vec<CapacityCut> {
    let graph = Graph::shrunk(problem, flows);
    let mut carried = vec![0_i64];
    for capacity in largest_capacities(problem) {
        carried.push(capacity.saturating_add(carried[carried.len() - 1]));
    }
    let mut search = Search {
        graph: &graph,
        carried,
        set: Set::empty(&graph),
        seen: FxHashSet::default(),
        searched: FxHashSet::default(),
        cuts: Vec::new(),
        work: 0,
    };
    search.components();
    let mut seeds = Vec::from_iter(0..graph.nodes.len());
    Rng::with_seed(flows.len() as u64).shuffle(&mut seeds);
    for seed in seeds {
        if search.work < WORK {
            search.grow(seed);
        }
    }
    let mut cuts = search.cuts;
    cuts.sort_by(|a, b| {
        b.violation.total_cmp(&a.violation).then(a.stops.len().cmp(&b.stops.len()))
    });
    cuts.truncate(most);
    cuts
}

/// Stops that the search keeps together.
#[derive(Default)]
struct Node {
    stops: Vec<usize>,
    demand: i64,
    /// The flow in, which is half of that in and out.
    inflow: f64,
    /// Other nodes, with the flow between in both directions.
    edges: Vec<(usize, f64)>,
    /// A set's key is the exclusive or of its nodes' keys.
    key: u64,
}

struct Graph {
    nodes: Vec<Node>,
}

impl Graph {
    /// Joins two nodes while a whole route runs between them. A violated set that holds one stays
    /// violated with the other, as long as no more than one route enters that.
    fn shrunk(problem: &Problem, flows: &[(usize, usize, f64)]) -> Self {
        let mut label = Vec::from_iter(0..problem.places().len());
        loop {
            let graph = Self::new(problem, flows, &label);
            let mut is_joined = vec![false; graph.nodes.len()];
            let is_tight = |at: usize| (graph.nodes[at].inflow - 1.0).abs() <= ROUND_OFF;
            for (at, node) in graph.nodes.iter().enumerate() {
                for &(other, flow) in &node.edges {
                    let is_free = !is_joined[at] && !is_joined[other];
                    if is_free && flow >= 1.0 - ROUND_OFF && is_tight(at) && is_tight(other) {
                        (is_joined[at], is_joined[other]) = (true, true);
                        let own = label[node.stops[0]];
                        graph.nodes[other].stops.iter().for_each(|&stop| label[stop] = own);
                    }
                }
            }
            if !is_joined.contains(&true) {
                return graph;
            }
        }
    }

    /// A node for the stops of each label.
    fn new(problem: &Problem, flows: &[(usize, usize, f64)], label: &[usize]) -> Self {
        let (mut nodes, mut node_of) = (Vec::<Node>::new(), vec![usize::MAX; label.len()]);
        let mut keys = Rng::with_seed(0);
        for stop in 1..label.len() {
            if node_of[label[stop]] == usize::MAX {
                node_of[label[stop]] = nodes.len();
                nodes.push(Node { key: keys.u64(..), ..Node::default() });
            }
            let node = &mut nodes[node_of[label[stop]]];
            node.stops.push(stop);
            node.demand += problem.places()[stop].demand;
        }
        for &(from, to, flow) in flows.iter().filter(|it| label[it.0] != label[it.1]) {
            for (here, there) in [(from, to), (to, from)].into_iter().filter(|it| it.0 != DEPOT) {
                let (node, other) = (&mut nodes[node_of[label[here]]], node_of[label[there]]);
                node.inflow += flow / 2.0;
                match node.edges.iter_mut().find(|edge| edge.0 == other) {
                    Some(edge) => edge.1 += flow,
                    None if there != DEPOT && flow > 0.0 => node.edges.push((other, flow)),
                    None => {}
                }
            }
        }
        Self { nodes }
    }
}

#[derive(Clone)]
struct Set {
    holds: Vec<bool>,
    /// The flow between each node and the set.
    link: Vec<f64>,
    size: usize,
    demand: i64,
    inflow: f64,
    key: u64,
}

impl Set {
    fn empty(graph: &Graph) -> Self {
        let (holds, link) = (vec![false; graph.nodes.len()], vec![0.0; graph.nodes.len()]);
        Self { holds, link, size: 0, demand: 0, inflow: 0.0, key: 0 }
    }

    /// The inflow and the demand once a node has joined or left.
    fn after(&self, graph: &Graph, at: usize) -> (f64, i64) {
        let (node, sign) = (&graph.nodes[at], if self.holds[at] { -1 } else { 1 });
        (
            self.inflow + sign as f64 * (node.inflow - self.link[at]),
            self.demand + sign * node.demand,
        )
    }

    fn flip(&mut self, graph: &Graph, at: usize) {
        (self.inflow, self.demand) = self.after(graph, at);
        self.holds[at] ^= true;
        self.key ^= graph.nodes[at].key;
        self.size = if self.holds[at] { self.size + 1 } else { self.size - 1 };
        for &(other, flow) in &graph.nodes[at].edges {
            self.link[other] += if self.holds[at] { flow } else { -flow };
        }
    }
}

struct Search<'a> {
    graph: &'a Graph,
    /// What the largest 0, 1, 2, ... vehicles carry together.
    carried: Vec<i64>,
    set: Set,
    /// The keys of the sets that are cuts, and of those that a tabu search began at.
    seen: FxHashSet<u64>,
    searched: FxHashSet<(u64, usize)>,
    cuts: Vec<CapacityCut>,
    work: usize,
}

impl Search<'_> {
    /// The routes that a demand needs. A set with no demand still needs one.
    fn routes(&self, demand: i64) -> usize {
        self.carried.partition_point(|&carried| carried < demand).max(1)
    }

    fn violation(&self, set: &Set) -> f64 {
        if set.size == 0 { 0.0 } else { self.routes(set.demand) as f64 - set.inflow }
    }

    fn keep(&mut self, set: &Set) {
        let violation = self.violation(set);
        if violation > VIOLATION && self.seen.insert(set.key) {
            let nodes = self.graph.nodes.iter().zip(&set.holds).filter(|it| *it.1);
            let mut stops = Vec::from_iter(nodes.flat_map(|(node, _)| node.stops.iter().copied()));
            stops.sort_unstable();
            self.cuts.push(CapacityCut { stops, routes: self.routes(set.demand), violation });
        }
    }

    /// Tries each node, each connected component without the depot, and all but each component.
    /// For whole flows this finds a cut if there is one.
    fn components(&mut self) {
        let (graph, count) = (self.graph, self.graph.nodes.len());
        let (mut all, mut one) = (Set::empty(graph), Set::empty(graph));
        for at in 0..count {
            all.flip(graph, at);
            one.flip(graph, at);
            self.keep(&one);
            one.flip(graph, at);
        }
        self.keep(&all);
        let mut is_reached = vec![false; count];
        for root in 0..count {
            if std::mem::replace(&mut is_reached[root], true) {
                continue;
            }
            let (mut members, mut next) = (vec![root], 0);
            while let Some(&at) = members.get(next) {
                let edges = graph.nodes[at].edges.iter().filter(|edge| edge.1 > ROUND_OFF);
                let others = edges.map(|edge| edge.0);
                members.extend(
                    others.filter(|&other| !std::mem::replace(&mut is_reached[other], true)),
                );
                next += 1;
            }
            for set in [&mut one, &mut all] {
                members.iter().for_each(|&at| set.flip(graph, at));
                self.keep(set);
                members.iter().for_each(|&at| set.flip(graph, at));
            }
        }
    }

    /// Grows a set by the neighbour that adds least to its inflow, net of the demand that it brings.
    /// For each number of routes, the set that comes closest to a violation is searched further.
    fn grow(&mut self, seed: usize) {
        let graph = self.graph;
        let largest = self.carried.get(1).map_or(1.0, |&capacity| capacity.max(1) as f64);
        self.set = Set::empty(graph);
        let (mut next, mut closest) = (Some(seed), None::<Set>);
        while let Some(at) = next {
            self.set.flip(graph, at);
            let routes = self.routes(self.set.demand);
            if let Some(set) = closest.take_if(|set| self.routes(set.demand) < routes) {
                self.improve(set);
            }
            if closest.as_ref().is_none_or(|set| self.set.inflow < set.inflow - ROUND_OFF) {
                closest = Some(self.set.clone());
            }
            let score = |at: usize| {
                let (inflow, demand) = self.set.after(graph, at);
                inflow - demand as f64 / largest
            };
            let outside = (0..graph.nodes.len())
                .filter(|&at| !self.set.holds[at] && self.set.link[at] > ROUND_OFF);
            next =
                outside.map(|at| (score(at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
            self.work += graph.nodes.len();
        }
        closest.into_iter().for_each(|set| self.improve(set));
    }

    /// Adds and drops nodes in search of less inflow at a demand that needs as many routes.
    fn improve(&mut self, mut set: Set) {
        let (graph, routes) = (self.graph, self.routes(set.demand));
        if self.violation(&set) < -PROMISING || !self.searched.insert((set.key, routes)) {
            return;
        }
        let needed = if routes > 1 { self.carried[routes - 1] + 1 } else { 0 };
        let price = SHORTFALL_PRICE / self.carried.get(1).map_or(1.0, |&it| it.max(1) as f64);
        let (mut best, mut free_from) = (set.clone(), vec![0; graph.nodes.len()]);
        for step in 0..TABU_MOVES {
            let may_move = |&at: &usize| {
                free_from[at] <= step
                    && if set.holds[at] { set.size > 1 } else { set.link[at] > ROUND_OFF }
            };
            let score = |at: usize| {
                let (inflow, demand) = set.after(graph, at);
                (inflow + price * (needed - demand).max(0) as f64, at)
            };
            let moves = (0..graph.nodes.len()).filter(may_move).map(score);
            let Some((_, at)) = moves.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            set.flip(graph, at);
            free_from[at] = step + 1 + TENURE;
            if self.violation(&set) > self.violation(&best) + ROUND_OFF {
                best.clone_from(&set);
            }
            self.work += graph.nodes.len();
        }
        self.keep(&best);
    }
}
