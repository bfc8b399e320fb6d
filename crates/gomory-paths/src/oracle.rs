//! The search for the cheapest paths.

use std::collections::BinaryHeap;

use gomory_core::{Clock, Limit};

use crate::front::{Front, Guard, meet};
use crate::labels::Labels;
use crate::memory::Memory;
use crate::network::Network;
use crate::pass::{Halt, Pass};
use crate::rule::{AnyRule, Rules};
use crate::track::Track;
use crate::{BACKWARD, Error, FORWARD, Found, Graph, Level, Path, Query};

/// Answers questions about one graph at changing prices. It keeps its buffers, and what it has
/// learnt of the cycles and the resources that matter.
#[derive(Clone)]
#[doc(alias = "labelling", alias = "labeling", alias = "pricer")]
pub struct Oracle {
    pub(crate) prepared: Prepared,
    pub(crate) memory: Memory,
    pub(crate) fronts: [Front; 2],
    pub(crate) work: u64,
}

#[derive(Clone)]
pub(crate) struct Prepared {
    pub(crate) graph: Graph,
    pub(crate) network: Network,
    /// For each resource, whether exact searches heed it. All but the main one are left out until
    /// a best path breaks them, since one that never binds still weakens dominance.
    heeded: Vec<bool>,
}

impl Prepared {
    pub(crate) fn pass<'a>(
        &'a self,
        memory: &'a Memory,
        query: &Query<'a>,
        clock: &'a Clock,
    ) -> Pass<'a> {
        let tracks = self.network.tracks.iter().zip(&self.heeded);
        let tracks = tracks.filter(|&(_, &heeded)| heeded || query.level != Level::Exact);
        let (tracks, prices) = (tracks.map(|it| it.0), query.prices.unwrap_or(&self.graph.costs));
        Pass::new((&self.network, memory), tracks.collect(), prices, query, clock)
    }

    /// Every rule with its weight, and the least that they add to a price together.
    pub(crate) fn rules<'a>(&'a self, query: &Query<'a>) -> (Vec<(&'a dyn AnyRule, f64)>, f64) {
        let own = self.graph.rules.iter().chain(&self.network.strict);
        let mut rules: Vec<_> = own.map(|rule| (&**rule, query.cost_weight)).collect();
        rules.extend(query.rules.iter().map(|&rule| (rule, 1.0)));
        let priced = rules.iter().filter(|(_, weight)| *weight > 0.0);
        let floor = priced.map(|(rule, weight)| weight * rule.floor()).sum();
        (rules, floor)
    }

    /// The first resource left out that these arcs break.
    fn broken(&self, arcs: &[usize]) -> Option<usize> {
        let keeps = |track: &Track| {
            let windows = &track.windows[FORWARD];
            let mut amount = windows[self.network.ends[FORWARD]][0];
            arcs.iter().all(|&arc| {
                let [lower, upper] = windows[self.network.arcs[arc][1] as usize];
                amount = (amount + track.uses[arc]).max(lower);
                amount <= upper
            })
        };
        (0..self.heeded.len()).find(|&at| !self.heeded[at] && !keeps(&self.network.tracks[at]))
    }

    fn heads(&self, arcs: &[usize]) -> Vec<usize> {
        arcs.iter().filter_map(|&arc| Some(self.network.arcs.get(arc)?[1] as usize)).collect()
    }
}

/// A whole path: a forward label, a step and its partner. The order is that of the price.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Joint {
    rank: i64,
    step: u32,
    places: [u32; 2],
    price: u64,
}

impl Joint {
    fn new(price: f64, step: u32, places: [u32; 2]) -> Self {
        Self { rank: crate::track::rank(price), step, places, price: price.to_bits() }
    }
}

impl Oracle {
    /// Prepares a graph for searches.
    pub fn new(graph: Graph) -> Result<Self, Error> {
        graph.validate()?;
        let network = Network::new(&graph);
        let memory = Memory::new(&network, &graph.costs)?;
        let heeded = (0..network.tracks.len()).map(|at| at == 0 || network.grid.slices == 1);
        let prepared = Prepared { heeded: heeded.collect(), graph, network };
        Ok(Self { prepared, memory, fronts: Default::default(), work: 0 })
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.prepared.graph
    }

    /// The arcs that the resources do not rule out by themselves, in ascending order.
    pub fn usable_arcs(&self) -> Vec<usize> {
        let network = &self.prepared.network;
        let arcs = (0..network.items.len()).flat_map(|tail| network.leaving[FORWARD].of(tail));
        let mut arcs: Vec<usize> = arcs.map(|&arc| arc as usize).collect();
        arcs.sort_unstable();
        arcs
    }

    /// Whether every path can be run backward, as with round trips under a capacity alone. At
    /// prices that are the same both ways, one pass then serves both ends, and a search returns
    /// each path in one direction.
    pub fn is_reversible(&self) -> bool {
        self.prepared.network.reverse.is_some()
    }

    /// The work of all searches so far, in steps of about a nanosecond.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether a [relaxed](Query::relaxed) search still allows each cycle along these arcs.
    pub fn allows_cycles(&self, arcs: &[usize]) -> bool {
        self.memory.allows(&self.prepared.heads(arcs))
    }

    /// Forbids the cycles along these arcs in later searches, as far as no vertex must remember
    /// more than `most` items. Says whether any was forbidden.
    #[doc(alias = "dynamic ng")]
    pub fn forbid_cycles(&mut self, arcs: &[usize], most: usize) -> bool {
        self.memory.widen(&self.prepared.heads(arcs), most)
    }

    /// Finds the cheapest paths. A cycle of negative price that neither items nor resources limit
    /// ends the search at the label limit.
    ///
    /// The search begins with short memories and few resources, and tightens them until the best
    /// path is feasible (Righini and Salani 2008).
    pub fn shortest(&mut self, query: &Query<'_>, clock: &Clock) -> Result<Found, Error> {
        query.validate(self.graph())?;
        let is_exact = query.level == Level::Exact;
        let mut found = Found { paths: Vec::new(), bound: f64::NEG_INFINITY, limit: None };
        let mut keeps_all = false;
        loop {
            let walks = match clock
                .check()
                .map_err(Halt::Limit)
                .and_then(|()| self.search(query, keeps_all, clock))
            {
                Ok(walks) => walks,
                Err(Halt::Limit(limit)) => return Ok(Found { limit: Some(limit), ..found }),
                Err(Halt::Runaway(vertices)) => {
                    self.memory.widen(&vertices, usize::MAX);
                    continue;
                }
            };
            let (least, mut is_settled) = (walks.first().map_or(query.below, |it| it.0), true);
            found.paths.clear();
            for (price, arcs) in walks {
                // Only a fault in a path cheaper than all feasible ones calls for another search.
                let matters = is_exact && found.paths.is_empty();
                let graph = &self.prepared.graph;
                let heads = (!query.is_relaxed).then(|| self.prepared.heads(&arcs));
                if let Some(track) = self.prepared.broken(&arcs) {
                    self.prepared.heeded[track] |= matters;
                } else if let Some(heads) = heads.filter(|it| !self.memory.cycles(it).is_empty()) {
                    _ = matters && self.memory.widen(&heads, usize::MAX);
                } else if graph.test.as_ref().is_some_and(|test| !test(&arcs)) {
                    keeps_all |= matters;
                } else {
                    found.paths.extend(graph.cost_of(&arcs).map(|cost| Path { arcs, cost, price }));
                    continue;
                }
                is_settled &= !matters;
            }
            found.paths.truncate(query.most);
            if !is_exact {
                return Ok(Found { limit: Some(Limit::Heuristic), ..found });
            }
            found.bound = least;
            if is_settled {
                return Ok(found);
            }
        }
    }

    /// One pass of labelling. Returns prices and arcs, cheapest first.
    fn search(
        &mut self,
        query: &Query<'_>,
        keeps_all: bool,
        clock: &Clock,
    ) -> Result<Vec<(f64, Vec<usize>)>, Halt> {
        let mut pass = self.prepared.pass(&self.memory, query, clock);
        let (rules, floor) = self.prepared.rules(query);
        let fronts = &mut self.fronts;
        let walks =
            label(fronts, &mut pass, &rules, query.below - floor, keeps_all).and_then(|it| {
                let test = self.prepared.graph.test.as_deref().filter(|_| keeps_all);
                let (forward, partners) = (&fronts[FORWARD], &fronts[it].labels);
                join(forward, partners, &mut pass, (query, floor), test.map(|test| test as _))
            });
        self.work += pass.work;
        walks
    }
}

/// Labels the graph for paths that cost less than `below` before the rules. Returns the direction
/// whose labels complete the offers that the forward front has left.
fn label<'a>(
    fronts: &mut [Front; 2],
    pass: &mut Pass<'a>,
    rules: &[(&'a dyn AnyRule, f64)],
    below: f64,
    keeps_all: bool,
) -> Result<usize, Halt> {
    let slices = pass.network.grid.slices;
    let is_reversible =
        |(rule, _): &(&dyn AnyRule, f64)| rule.is_reversible() && rule.floor().is_finite();
    pass.open(FORWARD);
    if slices > 1 && !keeps_all && rules.iter().all(is_reversible) {
        pass.rules = Rules::new(rules);
        fronts[FORWARD].start(pass, FORWARD, Guard::None);
        if pass.is_symmetric() {
            fronts[FORWARD].advance(pass, slices / 2, Guard::None)?;
            fronts[FORWARD].labels.index(pass);
            return Ok(FORWARD);
        }
        pass.open(BACKWARD);
        fronts[BACKWARD].start(pass, BACKWARD, Guard::None);
        meet(fronts, pass)?;
        fronts[BACKWARD].labels.index(pass);
        return Ok(BACKWARD);
    }
    // Forward alone, with completion bounds from a backward pass that leaves out the rules.
    let [forward, backward] = fronts;
    let distances = pass.distances().filter(|_| below.is_finite());
    let is_guarded = slices > 1 && below.is_finite() && pass.level == Level::Exact;
    backward.reset(pass, BACKWARD);
    if is_guarded {
        pass.open(BACKWARD);
        backward.start(pass, BACKWARD, Guard::None);
        backward.advance(pass, slices, Guard::None)?;
    }
    backward.labels.index(pass);
    let guard = match &distances {
        Some(least) => Guard::Distances(least, below),
        None if is_guarded => Guard::Labels(&backward.labels, below),
        None => Guard::None,
    };
    pass.rules = Rules::new(rules);
    pass.keeps_all = keeps_all;
    pass.is_elementary |= keeps_all;
    forward.start(pass, FORWARD, guard);
    forward.advance(pass, slices, guard)?;
    Ok(BACKWARD)
}

/// Whether a whole path, given by its arcs, is allowed.
type PathTest<'t> = &'t dyn Fn(&[usize]) -> bool;

/// Completes each offer that is left by its best partner, and returns the cheapest of these paths.
fn join(
    forward: &Front,
    partners: &Labels,
    pass: &mut Pass<'_>,
    (query, floor): (&Query<'_>, f64),
    test: Option<PathTest<'_>>,
) -> Result<Vec<(f64, Vec<usize>)>, Halt> {
    let reverse = pass.network.reverse.as_ref().filter(|_| partners.side == FORWARD);
    let back = |arc: usize| reverse.map_or(arc, |reverse| reverse[arc] as usize);
    let arcs_of = |pass: &Pass<'_>, joint: &Joint| {
        let step = &pass.steps[FORWARD].all[joint.step as usize];
        let mut arcs = forward.labels.trace(pass, step.from as usize, joint.places[0]);
        arcs.reverse();
        arcs.push(step.arc as usize);
        let rest = partners.trace(pass, partners.meeting(pass, step), joint.places[1]);
        arcs.extend(rest.into_iter().map(back));
        if reverse.is_some() && back(arcs[arcs.len() - 1]) < arcs[0] {
            arcs = arcs.into_iter().rev().map(back).collect();
        }
        arcs
    };
    // A symmetric pass finds most paths from both ends.
    let most = query.most.saturating_mul(1 + usize::from(reverse.is_some()));
    let (mut best, mut below) = (BinaryHeap::new(), query.below);
    for offer in forward.leftovers() {
        pass.work += 10;
        pass.check().map_err(Halt::Limit)?;
        let step = pass.steps[FORWARD].all[offer.step as usize];
        let from = &forward.labels.shelves[step.from as usize];
        let main = from.keys[offer.parent as usize].main + step.main;
        if offer.cost + partners.bound(pass, partners.meeting(pass, &step), main).0 >= below - floor
        {
            continue;
        }
        let label = from.label(offer.parent as usize, pass.stride);
        let completed = if pass.rules.is_empty() {
            partners.complete(pass, (label, &step), (below, 0.0, false), |_, _| Some(0.0))
        } else if let Some((state, cost)) = pass.rules.extend(FORWARD, label.state, step.arc) {
            let is_end = step.to as usize == pass.network.ends[BACKWARD];
            let extra = |pass: &Pass<'_>, rest| {
                let last =
                    if is_end { pass.rules.finish(state) } else { pass.rules.join(state, rest) };
                Some(cost + last?)
            };
            let completed =
                partners.complete(pass, (label, &step), (below, cost + floor, false), extra);
            pass.rules.forget(state);
            completed
        } else {
            None
        };
        let Some((price, partner)) = completed else { continue };
        let joint = Joint::new(price, offer.step, [offer.parent, partner]);
        if test.is_none_or(|test| test(&arcs_of(pass, &joint))) {
            best.push(joint);
        }
        if best.len() > most {
            best.pop();
        }
        if let Some(worst) = best.peek().filter(|_| best.len() == most) {
            below = f64::from_bits(worst.price);
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let best = best.into_sorted_vec();
    let walks = best.iter().map(|joint| (f64::from_bits(joint.price), arcs_of(pass, joint)));
    Ok(walks.filter(|walk| reverse.is_none() || seen.insert(walk.1.clone())).collect())
}

impl std::fmt::Debug for Oracle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Oracle").field("graph", self.graph()).finish_non_exhaustive()
    }
}
