//! A search tree bounded by one strong cut at each node, after Görtz and Klose (2012).
//!
//! Subgradient steps improve the customers' prices from the parent's. Every step gives a valid
//! bound, and fixes the plants that its costs rule out. The tree branches on a plant that the
//! steps disagree about.

mod ascent;
mod cover;
mod incumbent;
mod relaxation;

use std::rc::Rc;

use gomory_core::{Limit, Monitor, Outcome, Step};
use gomory_search::{Child, Tree};

use self::ascent::Ascent;
use self::incumbent::Incumbent;
use self::relaxation::Relaxation;
use crate::problem::Instance;
use crate::{Error, Options};

/// A plant's own gains from branching are mixed with this many of the average gain.
const PRIOR: f64 = 2.0;

/// How far round-off may have lifted a bound above a whole number.
const MARGIN: f64 = 1e-3;

struct Node {
    fixed: Vec<Option<bool>>,
    prices: Rc<[f64]>,
    /// The plant just decided, how far that moved its average level, and the parent's bound.
    decision: Option<(usize, f64, f64)>,
}

pub(crate) struct Search<'a> {
    instance: &'a Instance<'a>,
    options: &'a Options,
    relaxation: Relaxation<'a>,
    incumbent: Incumbent<'a>,
    ascent: Ascent,
    /// A cost above that of any plan.
    ceiling: f64,
    /// Whether every plan costs a whole number, so that bounds round up.
    is_whole: bool,
    /// For shutting and for opening each plant: the sum of the bound's gains, and their number.
    gains: Vec<[(f64, f64); 2]>,
    pub(crate) root_prices: Vec<f64>,
    pub(crate) bound: f64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, options: &'a Options) -> Result<Self, Error> {
        let plants = instance.problem.plants();
        let dearest =
            |customer| instance.routes(customer).last().map_or(0.0, |route| route.1.abs());
        let costs = plants.iter().map(|plant| plant.fixed_cost.abs());
        let most: f64 = costs.chain((0..instance.loads.len()).map(dearest)).sum();
        let serving = (0..plants.len()).flat_map(|plant| instance.problem.costs(plant));
        let mut all = serving.chain(plants.iter().map(|plant| &plant.fixed_cost));
        let is_whole = instance.total == 0.0 && most < 1e9 && all.all(|cost| cost.round() == *cost);
        Ok(Self {
            instance,
            options,
            relaxation: Relaxation::new(instance),
            incumbent: Incumbent::new(instance)?,
            ascent: Ascent::new(instance),
            is_whole,
            ceiling: 1.01 * most + 1.0,
            gains: vec![[(0.0, 0.0); 2]; plants.len()],
            root_prices: Vec::new(),
            bound: f64::NEG_INFINITY,
        })
    }

    /// Searches at most `nodes` nodes. A solution is a level for each plant.
    pub(crate) fn explore(
        &mut self,
        nodes: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome<Vec<f64>, (), ()>, Error> {
        let root = self.root(monitor)?;
        let settings = gomory_search::Options::default().node_limit(nodes);
        let mut tree = Tree::new(root, settings.gap(self.options.gap));
        tree.improve(self.incumbent.cost);
        // What was dropped within the gap, outside the tree's own books.
        let mut dropped = f64::INFINITY;
        let (mut gap, mut since) = (f64::INFINITY, 0);
        while let Some(node) = tree.next(monitor) {
            if self.incumbent.cost - tree.bound() < 0.9 * gap {
                (gap, since) = (self.incumbent.cost - tree.bound(), tree.nodes());
            } else if tree.nodes() - since > self.options.patience {
                tree.abandon(Limit::Work);
                break;
            }
            dropped = dropped.min(self.visit(node, &mut tree, monitor)?);
        }
        self.bound = tree.bound().min(dropped);
        if self.is_whole {
            self.bound = (self.bound - MARGIN).ceil();
        }
        Ok(tree.outcome(self.incumbent.levels.take(), ()))
    }

    /// The root, after trying the start and all plants together.
    fn root(&mut self, monitor: &Monitor<'_>) -> Result<Node, Error> {
        let (instance, plants) = (self.instance, self.instance.problem.plants());
        let is_unlimited = instance.problem.most_open().is_none();
        let is_free = |cost: f64| (cost <= 0.0 && is_unlimited).then_some(true);
        let fixed: Vec<_> = plants.iter().map(|it| it.forced.or(is_free(it.fixed_cost))).collect();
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
        Ok(Node { fixed, prices, decision: None })
    }

    /// The bound from which on a node holds nothing worth finding.
    fn cutoff(&self) -> f64 {
        let best = self.incumbent.cost;
        let allowed = 0.9 * self.options.gap.max(1e-10) * best.abs().max(1.0);
        let allowed = if self.is_whole { allowed.max(1.0 - 2.0 * MARGIN) } else { allowed };
        if best.is_finite() { best - allowed } else { self.ceiling }
    }

    /// Bounds a node and splits it. Returns the least bound of what it dropped.
    fn visit(
        &mut self,
        node: Node,
        tree: &mut Tree<Node>,
        monitor: &mut Monitor<'_>,
    ) -> Result<f64, Error> {
        self.relaxation.enter(node.fixed);
        let (bound, mut dropped) = self.ascend(&node.prices, node.decision.is_none(), monitor)?;
        if let Some((plant, moved, before)) = node.decision {
            let gain = (bound.min(self.cutoff()) - before).max(0.0) / moved.abs().max(0.1);
            let (sum, count) = &mut self.gains[plant][usize::from(moved > 0.0)];
            (*sum, *count) = (*sum + gain, *count + 1.0);
        } else {
            self.root_prices = self.ascent.best[..self.instance.loads.len()].to_vec();
        }
        monitor.trace(Step::Row, || {
            let (node, open) = (tree.nodes(), self.relaxation.chosen.len());
            format!(
                "at node {node} the best cut opens {open} plants and gives the bound {bound:.6}"
            )
        });
        let mut branch = None;
        if bound < self.cutoff() {
            let (cutoff, is_complete) = (self.cutoff(), self.probe(&mut dropped, monitor)?);
            tree.improve(self.incumbent.cost);
            branch = self.select(cutoff - bound);
            if !is_complete {
                tree.raise(bound);
                tree.abandon(monitor.check().err().unwrap_or(Limit::Numerical));
                return Ok(dropped);
            }
        } else {
            tree.improve(self.incumbent.cost);
            dropped = dropped.min(bound);
        }
        if let Some(plant) = branch
            && tree.raise(bound)
        {
            let (prices, level): (Rc<[f64]>, _) =
                (self.ascent.best[..].into(), self.ascent.levels[plant]);
            let child = |open: bool| {
                let mut fixed = self.relaxation.fixed.clone();
                fixed[plant] = Some(open);
                let moved = if open { (1.0 - level).max(1e-9) } else { -level };
                let bytes = fixed.len() + 4 * prices.len();
                let decision = Some((plant, moved, bound));
                Child::new(Node { fixed, prices: prices.clone(), decision }).holding(bytes)
            };
            monitor.trace(Step::Note, || format!("branching on plant {}", plant + 1));
            tree.branch([child(level >= 0.5), child(level < 0.5)], monitor);
        }
        Ok(if self.incumbent.levels.is_some() { dropped } else { f64::INFINITY })
    }

    /// At the best prices: tries the chosen plants, and fixes those whose other choice is too dear.
    ///
    /// Returns `false` if a limit stopped that.
    fn probe(&mut self, dropped: &mut f64, monitor: &Monitor<'_>) -> Result<bool, Error> {
        let relaxation = &mut self.relaxation;
        relaxation.chosen.clone_from(&relaxation.alive);
        relaxation.evaluate(&self.ascent.best);
        let mut is_complete = self.incumbent.offer(&self.relaxation.chosen, monitor.clock())?;
        let (cutoff, relaxation) = (self.cutoff(), &mut self.relaxation);
        for plant in relaxation.alive.clone() {
            if relaxation.fixed[plant].is_none() {
                let is_chosen = relaxation.chosen.contains(&plant);
                let other = relaxation.penalty(plant, is_chosen, cutoff);
                if other >= cutoff {
                    (relaxation.fixed[plant], *dropped) = (Some(is_chosen), dropped.min(other));
                }
            }
        }
        let fixed = &mut relaxation.fixed;
        let open: Vec<usize> =
            (0..fixed.len()).filter(|&plant| fixed[plant] == Some(true)).collect();
        if self.instance.problem.most_open().is_some_and(|most| open.len() >= most) {
            fixed.iter_mut().for_each(|state| *state = state.or(Some(false)));
        }
        if fixed.iter().all(Option::is_some) {
            is_complete &= self.incumbent.offer(&open, monitor.clock())?;
        }
        Ok(is_complete)
    }

    /// The free plant whose two branches promise the most, by its average level and past gains.
    fn select(&self, room: f64) -> Option<usize> {
        let free =
            self.relaxation.alive.iter().copied().filter(|&at| self.relaxation.fixed[at].is_none());
        let mean = |way: usize| {
            let (sum, count) = self
                .gains
                .iter()
                .fold((1e-9 * room, 1e-9), |all, it| (all.0 + it[way].0, all.1 + it[way].1));
            sum / count
        };
        let means = [mean(0), mean(1)];
        let score = |&plant: &usize| {
            let level = self.ascent.levels[plant].clamp(1e-3, 1.0 - 1e-3);
            let gain = |way: usize| {
                let (sum, count) = self.gains[plant][way];
                (sum + PRIOR * means[way]) / (count + PRIOR)
            };
            level * gain(0) * (1.0 - level) * gain(1)
        };
        free.map(|plant| (score(&plant), plant))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }
}
