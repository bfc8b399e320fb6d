//! The search of one material, in turns: dives into parts of the best plan, and nodes of the tree.

use fastrand::Rng;
use gomory_branch_price::Relaxed;
use gomory_core::tolerance::{NOISE, ORACLE};
use gomory_core::{Limit, Method, Monitor, Step, relative_gap};
use gomory_knapsack::pricing::{Item, Pricer};
use gomory_master::{ColumnGeneration, Ending, Group, Options, Smoothing};
use gomory_search::Patience;

use super::node::{Master, Node};
use super::oracle::Oracle;
use super::shop::Shop;
use super::tree::Tree;
use crate::pattern::{Cutting, Mix, Pattern, join, left_after};
use crate::{Error, finish};

/// The patterns that the master holds for each row.
const CROWD: f64 = 3.0;
/// The steps of a pivot for each row, and the pivots that a round and a new master are worth.
const STEPS_PER_PIVOT_ROW: u64 = 40;
const PIVOTS_PER_ROUND: u64 = 10;
const PIVOTS_PER_MASTER: u64 = 40;
/// A dive stops pricing once so many rounds gain less than this share of a change, or of a roll.
const DIVE_ROUNDS: u64 = 2;
const SLOW: (f64, f64) = (0.05, 0.01);
/// The steps of the tree for each step of the dives. The share grows from the first to the second
/// while no better plan is found, and is the third while there is none.
const TREE_SHARE: [f64; 3] = [0.02, 4.0, 0.5];

pub(super) struct Search<'a> {
    pub(super) shop: &'a Shop,
    /// The best plan with its cost.
    pub(super) best: Option<(Cutting, u64)>,
    /// Until there is one, the runs of a dive that came close, with the size that they leave uncut.
    pub(super) closest: (Cutting, u128),
    /// `u64::MAX` if there is no plan.
    pub(super) bound: u64,
    /// The price of each item at the root.
    pub(super) prices: Vec<f64>,
    /// The patterns that a dive begins with.
    pub(super) known: Vec<Pattern>,
    pub(super) rng: Rng,
    pub(super) gap: f64,
    /// Why the tree has ended without a proof, if it has.
    pub(super) limit: Option<Limit>,
    tree: Option<Tree>,
    pricer: Pricer,
    simplex_steps: u64,
    tree_steps: u64,
    /// The steps so far when the plan last improved.
    improved_at: u64,
    patience: Patience,
}

impl<'a> Search<'a> {
    /// `bound` is one that is known already, and `patience` is in steps.
    pub(super) fn new(shop: &'a Shop, bound: u64, gap: f64, patience: u64) -> Self {
        Self {
            shop,
            best: None,
            closest: (Cutting::new(), u128::MAX),
            bound,
            prices: vec![0.0; shop.most.len()],
            known: Vec::new(),
            rng: Rng::with_seed(1963),
            gap,
            limit: None,
            tree: None,
            pricer: Pricer::new(),
            simplex_steps: 0,
            tree_steps: 0,
            improved_at: 0,
            patience: Patience::new(patience),
        }
    }

    /// Solves the root, and dives from it and from each of the `starts`.
    pub(super) fn begin(
        &mut self,
        starts: Vec<Cutting>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        for start in &starts {
            self.known.extend(start.iter().map(|(pattern, _)| pattern.clone()));
            self.offer(start.clone(), monitor);
        }
        if self.is_proven() || monitor.check().is_err() {
            return Ok(());
        }
        self.tree = Some(self.plant(monitor)?);
        for start in std::iter::once(Cutting::new()).chain(starts) {
            if !self.is_proven() {
                self.dive_from(start, false, monitor)?;
            }
        }
        self.improved_at = self.steps();
        Ok(())
    }

    /// Takes one turn, unless the search is over. Says whether it did.
    pub(super) fn turn(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Error> {
        let (steps, cost) = (self.steps(), self.cost().map(|cost| cost as f64));
        let is_spent = self.patience.is_spent(steps, cost, self.bound as f64);
        if is_spent || self.is_proven() || monitor.check().is_err() {
            return Ok(false);
        }
        let waited = steps as f64 / self.improved_at.max(1) as f64;
        let share = cost.map_or(TREE_SHARE[2], |_| (TREE_SHARE[0] * waited).min(TREE_SHARE[1]));
        if self.tree_steps as f64 <= share * (steps - self.tree_steps) as f64 {
            let Some(mut tree) = self.tree.take() else { return Ok(false) };
            let is_open = self.advance(&mut tree, monitor)?;
            self.tree_steps += self.steps() - steps;
            self.tree = is_open.then_some(tree);
        } else {
            let kept = self.part_of_best();
            self.dive_from(kept, true, monitor)?;
        }
        Ok(true)
    }

    pub(super) fn cost(&self) -> Option<u64> {
        self.best.as_ref().map(|best| best.1)
    }

    pub(super) fn is_proven(&self) -> bool {
        self.cost().map_or(self.bound == u64::MAX, |cost| {
            self.bound >= cost || relative_gap(cost as f64, self.bound as f64) <= self.gap
        })
    }

    fn steps(&self) -> u64 {
        self.simplex_steps + self.pricer.work()
    }

    pub(super) fn raise(&mut self, bound: u64, monitor: &mut Monitor<'_>) {
        let bound = bound.min(self.cost().unwrap_or(u64::MAX));
        if bound > self.bound {
            self.bound = bound;
            if bound < u64::MAX {
                monitor
                    .trace(Step::Note, || format!("no plan costs less than {}", self.shown(bound)));
            }
        }
    }

    fn shown(&self, cost: u64) -> f64 {
        cost as f64 * self.shop.shown_unit
    }

    /// Merges the runs of `cutting` and keeps it, if it is a plan and no dearer than the best.
    pub(super) fn offer(&mut self, mut cutting: Cutting, monitor: &mut Monitor<'_>) {
        let shop = self.shop;
        join(&mut cutting);
        if shop.cost(&cutting).is_none() {
            return;
        }
        if shop.change_cost > 0 {
            let spare = left_after(shop.most.clone(), &cutting);
            finish::reduce(shop.instance(), &mut cutting, spare, &|it, rolls| {
                shop.allows(it, rolls)
            });
        }
        let Some(cost) = shop.cost(&cutting) else { return };
        if self.cost().is_none_or(|best| cost < best) {
            self.improved_at = self.steps();
            monitor
                .trace(Step::Note, || format!("a plan in whole rolls costs {}", self.shown(cost)));
        }
        if self.cost().is_none_or(|best| cost <= best) {
            self.best = Some((cutting, cost));
        }
    }

    /// Offers the fixed rolls of a node and those of its solution, rounded.
    pub(super) fn offer_rounded(&mut self, node: &Node, mix: &Mix, monitor: &mut Monitor<'_>) {
        let rounded = mix.iter().map(|(pattern, rolls)| (pattern.clone(), rolls.round() as u64));
        self.offer(node.fixed().into_iter().chain(rounded).collect(), monitor);
    }

    /// Solves a node's master, or shows that it holds no plan below `cutoff`. Returns the bound too.
    pub(super) fn generate(
        &mut self,
        (node, master): (&Node, &mut Master),
        cutoff: Option<u64>,
        is_exact: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Relaxed<Mix>, u64), Error> {
        let (shop, unit, spent) = (self.shop, self.shop.cost_unit(), node.spent as f64);
        let noise = |cost: f64| ORACLE * unit + NOISE * cost.abs();
        let share = shop.change_cost as f64 / node.longest as f64;
        let groups = shop.instance().bins.iter().enumerate().map(|(at, bin)| match bin.cost {
            0 => Group::Convex(node.bin_row(at)),
            cost => Group::Costing((cost as f64 + share) / unit),
        });
        let options = Options::default().smoothing(Smoothing::Off).crowd(CROWD).pool(0);
        let options = if is_exact { options } else { options.round_limit(DIVE_ROUNDS) };
        let mut generation = ColumnGeneration::new(groups, options);
        let left = cutoff.map(|cutoff| cutoff as f64 - 1.0 - spent);
        generation.set_cutoff(left.map(|left| (left + 2.0 * noise(left)) / unit));
        let (pricer, clock, before) = (&mut self.pricer, monitor.clock().clone(), monitor.stats());
        let mut oracle = Oracle { shop, node, pricer, rng: &mut self.rng, clock, is_exact };
        let slow = (SLOW.0 * shop.change_cost as f64).max(SLOW.1 * shop.instance().cost_unit());
        let mut cost = f64::INFINITY;
        let ending = loop {
            let ending = master.generate(&mut generation, &mut oracle, Method::Auto, monitor)?;
            if ending != Ending::Stopped(Limit::Work) || is_exact {
                break ending;
            }
            if master.simplex().is_feasible() {
                let now = master.simplex().objective() * unit;
                if std::mem::replace(&mut cost, now) - now < slow {
                    break ending;
                }
            }
        };

        let (after, simplex) = (monitor.stats(), master.simplex());
        let rounds = PIVOTS_PER_ROUND * (after.linear_calls - before.linear_calls);
        let pivots = after.pivots - before.pivots + rounds + PIVOTS_PER_MASTER;
        self.simplex_steps += pivots * STEPS_PER_PIVOT_ROW * (simplex.row_count() as u64 + 10);
        let bound = match (generation.bound() * unit).max(0.0) {
            f64::INFINITY => u64::MAX,
            bound => node.spent.saturating_add((bound - noise(bound)).ceil() as u64),
        };
        let relaxed =
            Relaxed::new(ending, if bound == u64::MAX { f64::INFINITY } else { bound as f64 });
        if ending == Ending::Cutoff || !simplex.is_feasible() {
            return Ok((relaxed, bound));
        }
        Ok((relaxed.solution(spent + simplex.objective() * unit, node.mix(master)), bound))
    }

    /// Keeps the prices that prove the bound of the root's master.
    pub(super) fn note_prices(&mut self, master: &Master) {
        for (item, price) in self.prices.iter_mut().enumerate() {
            *price = master.centre().get(item).map_or(0.0, |it| it.max(0.0));
            *price *= self.shop.cost_unit();
        }
    }

    /// The items that are needed, and that no pattern which keeps the rules can hold.
    pub(super) fn unplaced(&mut self, monitor: &Monitor<'_>) -> Vec<usize> {
        let (shop, instance) = (self.shop, self.shop.instance());
        let supplied =
            instance.bins.iter().map(|bin| bin.supply.is_none_or(|it| it >= shop.min_run));
        let loads: Vec<_> =
            shop.loads.iter().zip(supplied).filter(|it| it.1).flat_map(|it| it.0).collect();
        let mut is_unplaced = |&wanted: &usize| {
            loads.iter().all(|loads| {
                let item = |at: usize| {
                    Item::new(instance.sizes[at], f64::from(at == wanted))
                        .copies(shop.most[at] / shop.min_run)
                };
                self.pricer.set_max_waste(Some(loads.end() - loads.start()));
                self.pricer.load((0..shop.most.len()).map(item), *loads.end());
                self.pricer.bound(*loads.end()) < 0.5
            })
        };
        let needed = (0..shop.most.len()).filter(|&item| instance.demands[item] > 0);
        needed.take_while(|_| monitor.check().is_ok()).filter(&mut is_unplaced).collect()
    }
}
