//! A search tree bounded by one strong cut at each node, after Görtz and Klose (2012).
//!
//! Subgradient steps improve the customers' prices from the parent's. Every step gives a valid
//! bound, and fixes the plants that its costs rule out. The tree branches on a plant that the
//! steps disagree about.
//!
//! Where each customer has one plant, the plants' knapsacks hold whole customers, and the subproblem
//! of a leaf is an assignment in integers. A leaf whose assignment is not settled goes back into the
//! tree with its new bound, and gets more work when its turn comes again.

mod ascent;
mod assignment;
mod cover;
mod incumbent;
mod packing;
mod relaxation;
mod shifting;

use std::rc::Rc;

use gomory_core::{Limit, Monitor, Outcome, Step};
use gomory_search::{
    Brancher, Candidate, Child, Choice, Driver, Patience, Pseudocosts, Side, Split, Visit,
};

use self::ascent::Ascent;
use self::incumbent::Incumbent;
use self::relaxation::Relaxation;
use crate::problem::Instance;
use crate::{Error, Options, Plan, Plant};

/// The relative gap that round-off leaves, whatever gap was asked for.
const LEAST_GAP: f64 = 1e-10;
/// The share of the gap within which nodes and plants are discarded.
const GAP_USED: f64 = 0.9;
/// Sums of integers below this are exact, with digits to spare for the margin.
const LARGEST_INTEGRAL: f64 = 1e9;
/// How far above an integer a bound must lie to be rounded up.
const MARGIN: f64 = 1e-3;
/// How near to 0 or 1 a plant's average level is taken to come.
const LEAST_LEVEL: f64 = 1e-3;
/// With more plants than this, probing them all takes long enough to look at the clock.
const MANY_PLANTS: usize = 500;
/// A plant's own gains from branching are mixed with this many of the mean gain.
const PRIOR: f64 = 2.0;
/// Average levels are rough, so a branch is taken to move one this far at least.
const SHORTEST_MOVE: f64 = 0.1;
/// The key of a leaf that is to be searched again, and the factor by which its effort grows.
const AGAIN: usize = usize::MAX;
const GROWTH: u64 = 4;
/// With assignments, a node takes about as long as this many without, and as this many pivots.
const NODE_WEIGHT: u64 = 10;
const PIVOTS_PER_NODE: u64 = 5;

pub(crate) struct Node {
    fixed: Vec<Option<bool>>,
    prices: Rc<[f64]>,
    /// The work that its assignment gets, from 1. With 0 the node is empty.
    effort: u64,
}

pub(crate) struct Search<'a> {
    instance: &'a Instance<'a>,
    options: &'a Options,
    relaxation: Relaxation<'a>,
    incumbent: Incumbent<'a>,
    ascent: Ascent,
    /// A cost above that of any plan.
    ceiling: f64,
    /// Whether every plan costs an integer, so that bounds round up.
    is_integral: bool,
    /// That of the node in hand.
    effort: u64,
    pub(crate) root_prices: Vec<f64>,
    pub(crate) bound: f64,
}

impl Brancher for Search<'_> {
    type Node = Node;
    type Key = usize;
    type Error = Error;

    fn bound(
        &mut self,
        node: Node,
        visit: &mut Visit<usize>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Vec<Candidate<usize>>, Error> {
        self.effort = node.effort;
        if node.effort == 0 {
            visit.settle();
            return Ok(Vec::new());
        }
        self.relaxation.enter(node.fixed);
        let bound = self.ascend(&node.prices, visit, monitor)?;
        visit.measure(bound.min(self.cutoff()));
        if visit.depth() == 0 {
            self.root_prices = self.ascent.best[..self.instance.loads.len()].to_vec();
        }
        monitor.trace(Step::Row, || {
            let (node, open) = (visit.nodes(), self.relaxation.chosen.len());
            format!(
                "at node {node} the best cut opens {open} plants and gives the bound {bound:.6}"
            )
        });
        visit.raise(bound);
        if bound >= self.cutoff() {
            self.discard(bound, visit);
            visit.settle();
        } else if let Err(limit) = monitor.check() {
            visit.abandon(limit);
        } else {
            self.probe(visit, monitor)?;
        }
        visit.improve(self.incumbent.cost);
        let Relaxation { alive, fixed, .. } = &self.relaxation;
        let level = |plant: usize| self.ascent.levels[plant].clamp(LEAST_LEVEL, 1.0 - LEAST_LEVEL);
        let free = alive.iter().filter(|&&plant| fixed[plant].is_none());
        let mut candidates: Vec<_> =
            free.map(|&plant| Candidate::new(plant, level(plant))).collect();
        if candidates.is_empty() && visit.is_open() && self.instance.needs_assignment() {
            candidates.extend(self.assign(visit, monitor)?);
        }
        Ok(candidates)
    }

    fn split(
        &mut self,
        choice: &Choice<usize>,
        _: &mut Visit<usize>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Split<Node, usize>, Error> {
        let (plant, prices) = (choice.candidate.key(), Rc::<[f64]>::from(&self.ascent.best[..]));
        if plant == AGAIN {
            let child = |effort: u64| {
                let fixed = self.relaxation.fixed.clone();
                Child::new(Node { fixed, prices: prices.clone(), effort })
            };
            // The empty child goes first, which ends the dive.
            let efforts = [0, self.effort.saturating_mul(GROWTH)];
            return Ok(Split::Children(efforts.map(child), Side::Down));
        }
        let child = |open: bool| {
            let mut fixed = self.relaxation.fixed.clone();
            fixed[plant] = Some(open);
            let bytes = fixed.len() + 4 * prices.len();
            Child::new(Node { fixed, prices: prices.clone(), effort: 1 }).holding(bytes)
        };
        monitor.trace(Step::Note, || format!("branching on plant {}", plant + 1));
        let first = if choice.candidate.fraction() >= 0.5 { Side::Up } else { Side::Down };
        Ok(Split::Children([false, true].map(child), first))
    }
}

impl<'a> Search<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, options: &'a Options) -> Result<Self, Error> {
        let plants = instance.problem.plants();
        let largest = |customer| {
            let mut costs = instance.routes(customer).map(|route| route.1.abs());
            costs.next().unwrap_or(0.0).max(costs.last().unwrap_or(0.0))
        };
        let costs = plants.iter().map(|plant| plant.fixed_cost.abs());
        let most: f64 = costs.chain((0..instance.loads.len()).map(largest)).sum();
        let serving = (0..plants.len()).flat_map(|plant| instance.problem.costs(plant));
        let mut all = serving.chain(plants.iter().map(|plant| &plant.fixed_cost));
        Ok(Self {
            instance,
            options,
            relaxation: Relaxation::new(instance),
            incumbent: Incumbent::new(instance)?,
            ascent: Ascent::new(instance),
            effort: 1,
            is_integral: (instance.total == 0.0 || instance.needs_assignment())
                && most < LARGEST_INTEGRAL
                && all.all(|cost| cost.round() == *cost),
            ceiling: 1.01 * most + 1.0,
            root_prices: Vec::new(),
            bound: f64::NEG_INFINITY,
        })
    }

    /// Searches at most `nodes` nodes.
    pub(crate) fn explore(
        &mut self,
        nodes: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome<Plan, (), ()>, Error> {
        let settings = gomory_search::Options::default()
            .gap(self.options.gap.max(LEAST_GAP))
            .node_limit(nodes)
            .patience(self.options.patience);
        let pseudocosts = Pseudocosts::default().damped(PRIOR, SHORTEST_MOVE);
        let mut driver = Driver::new(self.root(monitor)?, settings).with_pseudocosts(pseudocosts);
        driver.improve(self.incumbent.cost);
        let (mut patience, mut work) = (Patience::new(self.options.patience), 0);
        let mut is_spent = false;
        while !is_spent && driver.step(self, monitor)? {
            work += NODE_WEIGHT;
            let all = work + monitor.stats().pivots / PIVOTS_PER_NODE;
            is_spent = self.instance.needs_assignment()
                && driver.tree().open_count() > 0
                && patience.is_spent(all, Some(self.incumbent.cost), driver.tree().bound());
        }
        self.bound = self.round_up(driver.tree().bound());
        if is_spent {
            let (reason, bound) = (Limit::Work, self.bound);
            monitor.give_up(reason);
            let feasible = |best| Outcome::Feasible { best, bound };
            return Ok(self.incumbent.plan().map_or(Outcome::Stopped { reason, bound }, feasible));
        }
        Ok(driver.tree().outcome(self.incumbent.plan(), ()))
    }

    /// The root, after trying the start and all plants together.
    fn root(&mut self, monitor: &Monitor<'_>) -> Result<Node, Error> {
        let (instance, plants) = (self.instance, self.instance.problem.plants());
        let is_unlimited = instance.problem.most_open().is_none();
        let is_free = |it: &Plant| it.fixed_cost <= 0.0 && it.min_throughput == 0.0 && is_unlimited;
        let fixed: Vec<_> =
            plants.iter().map(|it| it.forced.or(is_free(it).then_some(true))).collect();
        let with = |is_open: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..plants.len())
                .filter(|&plant| fixed[plant].unwrap_or_else(|| is_open(plant)))
                .collect()
        };
        if let Some(start) = &self.options.start {
            self.incumbent.offer(&with(&|plant| start.contains(&plant)), monitor.clock())?;
        }
        self.incumbent.offer(&with(&|_| true), monitor.clock())?;
        let cheapest = |customer| instance.routes(customer).next().map_or(0.0, |route| route.1);
        self.root_prices = (0..instance.loads.len()).map(cheapest).collect();
        let prices = self.root_prices.iter().copied().chain([0.0]).collect();
        Ok(Node { fixed, prices, effort: 1 })
    }

    /// The bound from which on a node holds nothing worth finding.
    fn cutoff(&self) -> f64 {
        let best = self.incumbent.cost;
        let allowed = GAP_USED * self.options.gap.max(LEAST_GAP) * best.abs().max(1.0);
        let allowed = if self.is_integral { allowed.max(1.0 - 2.0 * MARGIN) } else { allowed };
        if best.is_finite() { best - allowed } else { self.ceiling }
    }

    fn round_up(&self, bound: f64) -> f64 {
        if self.is_integral { (bound - MARGIN).ceil() } else { bound }
    }

    /// Leaves out a part of the node that has this bound. Above the ceiling it holds no plan.
    fn discard(&self, bound: f64, visit: &mut Visit<usize>) {
        if bound < self.ceiling {
            visit.discard(self.round_up(bound));
        }
    }

    fn has_rules(&self) -> bool {
        self.instance.has_minima || self.instance.problem.exactly_open().is_some()
    }

    /// Searches the assignment of a leaf. Returns the way to go on with it, if that can help.
    fn assign(
        &mut self,
        visit: &mut Visit<usize>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Candidate<usize>>, Error> {
        let fixed = &self.relaxation.fixed;
        let open: Vec<usize> = (0..fixed.len()).filter(|&at| fixed[at] == Some(true)).collect();
        let (mut bound, mut is_final) = (visit.bound(), true);
        if bound < self.cutoff() {
            let verdict = self.incumbent.assign(&open, self.cutoff(), self.effort, monitor)?;
            (bound, is_final) = (bound.max(verdict.bound), verdict.is_final);
        }
        visit.improve(self.incumbent.cost);
        visit.raise(bound);
        if bound >= self.cutoff() {
            self.discard(bound, visit);
            visit.settle();
        }
        Ok((!is_final).then(|| Candidate::new(AGAIN, 0.5)))
    }

    /// At the best prices: tries the chosen plants, and fixes those whose other choice is too dear.
    /// If that fixes them all, their transportation problem bounds the node.
    fn probe(&mut self, visit: &mut Visit<usize>, monitor: &Monitor<'_>) -> Result<(), Error> {
        let relaxation = &mut self.relaxation;
        relaxation.chosen.clone_from(&relaxation.alive);
        if relaxation.evaluate(&self.ascent.best) == f64::INFINITY && self.has_rules() {
            // What the steps have fixed leaves no choice of plants.
            visit.settle();
            return Ok(());
        }
        self.incumbent.offer(&self.relaxation.proposal(), monitor.clock())?;
        let (cutoff, is_large) = (self.cutoff(), self.relaxation.alive.len() > MANY_PLANTS);
        for plant in self.relaxation.alive.clone() {
            if self.relaxation.fixed[plant].is_none() && (!is_large || monitor.check().is_ok()) {
                let is_chosen = self.relaxation.chosen.contains(&plant);
                let other = self.relaxation.penalty(plant, is_chosen, cutoff);
                if other >= cutoff {
                    self.relaxation.fixed[plant] = Some(is_chosen);
                    self.discard(other, visit);
                }
            }
        }
        let fixed = &mut self.relaxation.fixed;
        let open: Vec<usize> =
            (0..fixed.len()).filter(|&plant| fixed[plant] == Some(true)).collect();
        if self.instance.problem.most_open().is_some_and(|most| open.len() >= most) {
            fixed.iter_mut().for_each(|state| *state = state.or(Some(false)));
        }
        if fixed.iter().all(Option::is_some) {
            visit.raise(self.incumbent.offer(&open, monitor.clock())?);
        }
        Ok(())
    }
}
