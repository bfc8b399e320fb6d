//! Branch and price on set-ups (Degraeve and Jans 2007).
//!
//! A decision on a set-up only changes a cost in a product's recursion. Once all set-ups are whole,
//! a product may still mix schedules, and that is how lots are split.

use std::rc::Rc;

use gomory_core::{Limit, Monitor};
use gomory_search::{Child, Path, Tree};

use super::Found;
use crate::plant::Setup;
use crate::relaxation::{End, Reach, Relaxation};

/// A set-up whose weight is this close to 0 or 1 is whole.
const WHOLE: f64 = 1e-9;
/// Trials at one node that find nothing better, after which the best so far is taken.
const LOOKAHEAD: usize = 4;

/// A product and a period.
type Cell = (usize, usize);

pub(super) struct Node {
    path: Path<(Cell, Setup)>,
    /// The parent's prices and bound, and the weight that it gave the set-up.
    prices: Rc<[f64]>,
    parent: Option<(f64, f64)>,
}

/// The rises of the bound for each unit that a weight was moved: their sum and number, off and on.
type History = [(f64, f64); 2];

pub(super) struct Branching<'a> {
    pub(super) relaxation: Relaxation<'a>,
    pub(super) tree: Tree<Node>,
    /// The decisions that hold at the root, and those on top of them that are in force.
    given: Vec<Vec<Setup>>,
    path: Path<(Cell, Setup)>,
    prices: Rc<[f64]>,
    histories: Vec<History>,
    overall: History,
    /// How often each direction of a set-up is tried before its history is trusted.
    reliability: f64,
    pub(super) found: Option<Vec<Vec<f64>>>,
}

impl<'a> Branching<'a> {
    pub(super) fn new(relaxation: Relaxation<'a>, gap: f64, reliability: f64) -> Self {
        let (items, periods) = (relaxation.plant.items.len(), relaxation.plant.periods.len());
        let prices: Rc<[f64]> = relaxation.master.prices().into();
        let root = Node { path: Path::default(), prices: prices.clone(), parent: None };
        Self {
            given: (0..items).map(|item| relaxation.setups(item).to_vec()).collect(),
            relaxation,
            tree: Tree::new(root, gomory_search::Options::default().gap(gap).memory(1 << 28)),
            path: Path::default(),
            prices,
            histories: vec![History::default(); items * periods],
            overall: [(0.0, 1e-9); 2],
            reliability,
            found: None,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.relaxation.master.work
    }

    /// Goes on for about `work` steps, knowing of a plan that costs `cost`.
    pub(super) fn run(&mut self, cost: f64, work: u64, monitor: &mut Monitor<'_>) -> Found {
        self.tree.improve(cost);
        let (end, mut goes_on) = (self.work() + work, true);
        while goes_on && self.work() < end {
            goes_on = self.step(monitor);
        }
        let limit = if goes_on { Some(Limit::Work) } else { self.tree.limit() };
        Found { production: self.found.take(), bound: self.tree.bound(), limit }
    }

    /// Searches one node. Returns whether there was one.
    pub(super) fn step(&mut self, monitor: &mut Monitor<'_>) -> bool {
        let Some(node) = self.tree.next(monitor) else { return false };
        let end = self.solve(&node, monitor);
        if let End::Stopped(limit) = end {
            self.tree.abandon(limit);
            return true;
        }
        let bound = self.relaxation.bound;
        if !self.tree.raise(if end == End::Cutoff { f64::INFINITY } else { bound }) {
            return true;
        }
        let fractional = self.fractional();
        if fractional.is_empty() {
            self.accept();
            return true;
        }
        self.prices = self.relaxation.master.prices().into();
        let prices = self.prices.clone();
        let child = |cell: Cell, weight: f64, setup: Setup| Node {
            path: node.path.then((cell, setup)),
            prices: prices.clone(),
            parent: Some((bound, weight)),
        };
        let (cell, weight, bounds) = self.choose(fractional, &child, monitor);
        let bytes = 200 + 4 * prices.len();
        let mut children =
            [(Setup::On, bounds[1]), (Setup::Off, bounds[0])].map(|(setup, bound)| {
                Child::new(child(cell, weight, setup)).bound(bound).holding(bytes)
            });
        let [off, on] = self.rises(cell, weight);
        if off < on && self.tree.best().is_some() || weight < 0.3 {
            children.reverse();
        }
        self.tree.branch(children, monitor);
        true
    }

    /// Moves to a node and solves it.
    fn solve(&mut self, node: &Node, monitor: &mut Monitor<'_>) -> End {
        let (shared, periods) = (self.path.shared_depth(&node.path), node.prices.len());
        let undone =
            self.path.iter().take(self.path.depth() - shared).map(|&(cell, _)| (cell, None));
        let made = node
            .path
            .iter()
            .take(node.path.depth() - shared)
            .map(|&(cell, setup)| (cell, Some(setup)));
        let mut changes = Vec::from_iter(undone.chain(made));
        changes.sort_by_key(|&((item, _), _)| item);
        for changes in changes.chunk_by(|a, b| a.0.0 == b.0.0) {
            let item = changes[0].0.0;
            let mut setups = self.relaxation.setups(item).to_vec();
            setups.resize(periods, Setup::Free);
            for &((_, t), setup) in changes {
                setups[t] = setup.or(self.given[item].get(t).copied()).unwrap_or(Setup::Free);
            }
            self.relaxation.decide(item, &setups);
        }
        self.path = node.path.clone();
        if !Rc::ptr_eq(&self.prices, &node.prices)
            || self.relaxation.master.prices() != &node.prices[..]
        {
            self.relaxation.master.set_prices(&node.prices);
        }
        let cutoff = self.tree.cutoff();
        let end = self.relaxation.solve(Reach::BRANCH, cutoff, monitor);
        if let (Some((bound, weight)), Some(&((item, t), setup))) =
            (node.parent, node.path.iter().next())
            && self.relaxation.bound.min(cutoff).is_finite()
            && (end == End::Optimal || cutoff.is_finite())
        {
            let way = usize::from(setup == Setup::On);
            let moved = [weight, 1.0 - weight][way].max(0.01);
            let rise = (self.relaxation.bound.min(cutoff) - bound).max(0.0) / moved;
            for history in [&mut self.histories[item * periods + t][way], &mut self.overall[way]] {
                *history = (history.0 + rise, history.1 + 1.0);
            }
        }
        end
    }

    /// The set-ups that are not whole, with their weights.
    fn fractional(&self) -> Vec<(Cell, f64)> {
        let (master, mut found) = (&self.relaxation.master, Vec::new());
        for item in master.split() {
            let (mut weights, setups) =
                (vec![0.0; self.prices.len()], self.relaxation.setups(item));
            for (weight, lots) in master.mixture(item) {
                weights
                    .iter_mut()
                    .zip(lots)
                    .for_each(|(sum, &lot)| *sum += if lot > 0.0 { weight } else { 0.0 });
            }
            let is_open = |&(t, weight): &(usize, f64)| {
                weight > 0.0 && weight < 1.0 - WHOLE && setups.get(t) != Some(&Setup::On)
            };
            found.extend(
                weights
                    .into_iter()
                    .enumerate()
                    .filter(is_open)
                    .map(|(t, weight)| ((item, t), weight)),
            );
        }
        found
    }

    /// Takes the present solution, whose set-ups are whole.
    fn accept(&mut self) {
        let production = self.relaxation.production();
        let cost = self.relaxation.plant.cost_of(&production);
        if self.tree.improve(cost) {
            self.found = Some(production);
        }
        if cost > self.relaxation.bound + 1e-7 * self.relaxation.bound.abs().max(1.0) {
            self.tree.abandon(Limit::Numerical);
        }
    }

    /// How far the bound is expected to rise, off and on.
    fn rises(&self, (item, t): Cell, weight: f64) -> [f64; 2] {
        let own = self.histories[item * self.prices.len() + t];
        [(0, weight), (1, 1.0 - weight)].map(|(way, moved)| {
            let (sum, count) = if own[way].1 > 0.0 { own[way] } else { self.overall[way] };
            moved * if sum > 0.0 || own[way].1 > 0.0 { sum / count } else { 1.0 }
        })
    }

    /// Reliability branching (Achterberg, Koch and Martin 2005). Also returns the bounds of the two
    /// children, as far as they are known.
    fn choose(
        &mut self,
        fractional: Vec<(Cell, f64)>,
        child: &dyn Fn(Cell, f64, Setup) -> Node,
        monitor: &mut Monitor<'_>,
    ) -> (Cell, f64, [f64; 2]) {
        let bound = self.relaxation.bound;
        let floor = 1e-3 * (self.overall[0].0 + self.overall[1].0)
            / (self.overall[0].1 + self.overall[1].1)
            + 1e-12;
        let score = |[off, on]: [f64; 2]| off.max(floor) * on.max(floor);
        let mut ranked = Vec::from_iter(
            fractional.iter().map(|&(cell, w)| (score(self.rises(cell, w)), cell, w)),
        );
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut highest, mut misses) = ((ranked[0].1, ranked[0].2, [bound; 2]), -1.0, 0);
        for (mut points, cell, weight) in ranked {
            let (own, mut bounds) =
                (self.histories[cell.0 * self.prices.len() + cell.1], [bound; 2]);
            if own[0].1.min(own[1].1) < self.reliability {
                bounds = [Setup::Off, Setup::On].map(|setup| {
                    match self.solve(&child(cell, weight, setup), monitor) {
                        End::Optimal => self.relaxation.bound,
                        End::Cutoff => f64::INFINITY,
                        End::Stopped(_) => bound,
                    }
                });
                (points, misses) = (score(bounds.map(|after| after - bound)), misses + 1);
            }
            if points > highest {
                (best, highest, misses) = ((cell, weight, bounds), points, 0);
            }
            if misses >= LOOKAHEAD || highest == f64::INFINITY {
                break;
            }
        }
        best
    }
}
