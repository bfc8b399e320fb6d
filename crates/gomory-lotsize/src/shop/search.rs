//! From the linear program to a whole plan, and on towards a proof.
//!
//! Best responses, branch and price, and branch and cut on a few products take turns. Their shares
//! are counted in arithmetic steps, so the answer does not depend on the clock.

use gomory_branch_price::{Master, Search};
use gomory_core::{Limit, Monitor, Step, relative_gap};
use gomory_search::Patience;

use super::improve::Improver;
use super::item::{Lot, Shop};
use super::master::{Decisions, Program, Schedule};
use super::parts::Parts;
use crate::integer::LEAST_GAP;
use crate::{Error, Options};

/// The arithmetic steps by which each search's share grows in a turn.
const TURN: u64 = 100_000_000;
/// The arithmetic steps of a node beside its relaxations, for each row of the master.
const NODE_WORK: u64 = 20_000;
/// The share of the gap that better plans must close to renew the patience.
const PROGRESS: f64 = 0.1;
/// The bytes of the masters that open nodes keep.
const MEMORY: usize = 96 << 20;

/// What is known so far.
pub(super) struct Standing<'a> {
    shop: &'a Shop<'a>,
    gap: f64,
    patience: Patience,
    /// The cost when the patience was last told of a better plan.
    told: f64,
    pub(super) plan: Option<Vec<Vec<Lot>>>,
    cost: f64,
    pub(super) bound: f64,
    pub(super) limit: Option<Limit>,
}

impl<'a> Standing<'a> {
    pub(super) fn new(shop: &'a Shop<'a>, options: &Options) -> Self {
        Self {
            shop,
            gap: options.gap.max(LEAST_GAP),
            patience: Patience::new(options.patience.unwrap_or(u64::MAX)),
            told: f64::INFINITY,
            plan: None,
            cost: f64::INFINITY,
            bound: 0.0,
            limit: None,
        }
    }

    /// Keeps a plan if it fits and is the best so far. Says whether the search goes on.
    pub(super) fn offer(&mut self, plan: &[Vec<Lot>], monitor: &mut Monitor<'_>) -> bool {
        let cost = self.shop.cost(plan);
        if cost < self.cost {
            (self.plan, self.cost) = (Some(plan.to_vec()), cost);
            monitor.trace(Step::Note, || format!("a whole plan costs {cost:.4}"));
        }
        self.report(monitor);
        self.goes_on()
    }

    fn report(&mut self, monitor: &mut Monitor<'_>) {
        let (cost, bound) = (self.cost.is_finite().then_some(self.cost), self.bound.min(self.cost));
        let stopped =
            monitor.report("seeking whole plans", cost, bound.is_finite().then_some(bound));
        self.limit = self.limit.or(stopped.err());
    }

    /// Whether there is neither a proof nor a reason to stop.
    fn goes_on(&self) -> bool {
        let is_proven = self.bound >= self.cost || relative_gap(self.cost, self.bound) <= self.gap;
        self.limit.is_none() && !is_proven
    }

    /// Gives up if this much work has exhausted the patience.
    fn spend(&mut self, work: u64) {
        if self.cost < self.told - PROGRESS * (self.cost - self.bound) {
            self.told = self.cost;
        }
        if self.patience.is_spent(work, Some(self.told), self.bound) {
            self.limit = self.limit.or(Some(Limit::Work));
        }
    }

    /// Searches from the solved root and a plan that need not fit.
    pub(super) fn search(
        &mut self,
        (mut program, root): (Program<'a>, Master<Schedule>),
        first: Vec<Vec<Lot>>,
        options: &Options,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let (shop, clock) = (self.shop, monitor.clock().clone());
        let (mut improver, mut parts) =
            (Improver::new(shop, &program.prices(&root), first), Parts::new(shop));
        let tree = gomory_search::Options::default().gap(self.gap).report(false);
        let tree =
            gomory_branch_price::Options::default().tree(tree).memory(MEMORY).dive_share(0.0);
        let mut tree = Search::new(Decisions::default(), root, tree).bounded_by(self.bound);
        program.count_batches();
        let (root_work, rows) = (program.work(), (shop.rows.len() + shop.items.len()) as u64);
        let will_end = options.patience.is_some() || clock.remaining().is_some();
        let (mut allowed, mut tree_work, mut is_open) = (0, 0, true);
        self.offer(&improver.plan, monitor);
        while self.goes_on() {
            allowed += TURN;
            // On a small problem one cycle in a turn is all that pays.
            if improver.work() < allowed {
                self.plan.iter().for_each(|best| improver.plan.clone_from(best));
                improver.cycle(&clock, &mut |plan| self.offer(plan, monitor));
            }
            while is_open && tree_work < allowed && self.goes_on() {
                tree.improve(self.cost);
                is_open = tree.step(&mut program, monitor)?;
                tree_work = program.work() - root_work + NODE_WORK * rows * tree.tree().nodes();
                self.bound = self.bound.max(tree.tree().bound());
                match program.found.take() {
                    Some((_, plan)) => _ = self.offer(&plan, monitor),
                    None => self.report(monitor),
                }
            }
            while parts.work < allowed && self.goes_on() {
                let found = parts.search(
                    self.plan.as_ref().unwrap_or(&improver.plan),
                    self.gap,
                    monitor,
                )?;
                self.bound = self.bound.max(found.bound);
                self.report(monitor);
                if let Some(plan) = found.plan {
                    self.offer(&plan, monitor);
                    improver.plan = plan;
                    improver.settle(&clock, &mut |plan| self.offer(plan, monitor));
                }
            }
            self.spend(improver.work() + tree_work + parts.work);
            // A tree that round-off keeps from its proof has still seen every plan.
            let ended = tree.tree().limit().filter(|_| !is_open && self.goes_on());
            if ended.is_some_and(|it| !will_end || it == Limit::Numerical && self.plan.is_some()) {
                self.limit = ended;
            }
        }
        Ok(())
    }
}
