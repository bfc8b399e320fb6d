//! Dives that fix one run after another, from the root or from most of the best plan.

use gomory_branch_price::{NoCut, Problem, Relaxed, Rounded, Rounding, Solved};
use gomory_core::Monitor;
use gomory_core::tolerance::INTEGER;
use gomory_master::diving::{Allowance, is_fractional};

use super::node::{self, Master, Node};
use super::search::Search;
use super::shop::Shop;
use super::tree::is_settled;
use crate::Error;
use crate::instance::total_size;
use crate::pattern::{Cutting, Mix, Pattern, join};

/// The most runs that are taken out of the best plan at a time.
const MOST_FREED: usize = 12;
/// How often the dive starts from the root, and how often the runs that stay may shorten.
const RESTARTS: f64 = 0.003;
const SHORTENED: f64 = 0.3;
/// A shaken dive multiplies the merit of each pattern by up to one more than this.
const NOISE: f64 = 0.6;
/// The first choices that a dive may pass over, and its steps for each pattern that it starts with.
const SETBACKS: usize = 2;
const STEPS_PER_PATTERN: u64 = 2;
/// This many rolls are few: a dive that leaves no more has come close.
const NEAR: u128 = 5;

struct Dive<'s, 'a> {
    search: &'s mut Search<'a>,
    noise: f64,
    /// The power of a pattern's rolls in its merit.
    greed: f64,
    /// Whether the rolls are rounded up first, so that the runs may use up the last one.
    rounds_rolls: bool,
}

impl Search<'_> {
    /// The best plan without a few runs that share items, and perhaps with the others shortened.
    pub(super) fn part_of_best(&mut self) -> Cutting {
        if self.rng.f64() < RESTARTS {
            return Cutting::new();
        }
        let best = self.best.as_ref().map_or(&self.closest.0, |best| &best.0);
        let (mut kept, mut is_freed) = (best.clone(), vec![false; self.shop.most.len()]);
        let by_length = self.rng.f64();
        for _ in 0..self.rng.usize(if self.shop.counts_runs() { 2..=MOST_FREED } else { 0..=2 }) {
            // Short runs go most readily, and those that share an item with one that has gone.
            let merit = |(pattern, rolls): &(Pattern, u64)| {
                let shared = pattern.iter().filter(|&(item, _)| is_freed[item]).count() as f64;
                self.rng.f64().ln() * (*rolls as f64).powf(by_length) / (1.0 + 2.0 * shared)
            };
            let merits = kept.iter().map(merit).enumerate();
            let Some((at, _)) = merits.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            kept.swap_remove(at).0.iter().for_each(|(item, _)| is_freed[item] = true);
        }
        if self.rng.f64() < SHORTENED || !self.shop.counts_runs() {
            let cut = self.rng.u64(1..=3);
            for (_, rolls) in &mut kept {
                *rolls = rolls.saturating_sub(cut).max(self.shop.min_run);
            }
        }
        kept
    }

    /// Fixes what the rules allow of `kept`, and dives to a plan that is no dearer than the best.
    pub(super) fn dive_from(
        &mut self,
        kept: Cutting,
        is_shaken: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let (shop, mut node) = (self.shop, Node::new(self.shop));
        for (pattern, rolls) in kept.iter().filter(|(pattern, _)| shop.fits(pattern)) {
            if let Some((_, most)) = node.run(shop, pattern).filter(|run| run.0 <= *rolls) {
                node.fix(shop, pattern, most.min(*rolls));
            }
        }
        let used = self.best.iter().flat_map(|best| &best.0).map(|(pattern, _)| pattern);
        let mut master = node.master(shop, self.known.iter().chain(used).cloned())?;
        // A plan of the same cost is a step to a new neighbourhood.
        let cutoff =
            self.cost().filter(|_| is_shaken).map_or(f64::INFINITY, |cost| cost as f64 + 0.5);
        let (noise, greed) = if is_shaken { (NOISE, self.rng.f64()) } else { (0.0, 0.5) };
        let rounds_rolls = is_shaken && shop.change_cost > 0 && self.rng.bool();
        let dive = &mut Dive { search: self, noise, greed, rounds_rolls };
        dive.relax(&node, &mut master, cutoff, monitor)?;
        let objective = node.spent as f64 + master.simplex().objective() * shop.cost_unit();
        if !master.simplex().is_feasible() || objective >= cutoff {
            return Ok(());
        }
        let mix = node.mix(&master);
        dive.search.offer_rounded(&node, &mix, monitor);
        let steps = STEPS_PER_PATTERN * (mix.len() as u64 + 2);
        let allowance = Allowance::default().discrepancies(SETBACKS).steps(steps);
        let start = Solved::new(node, master, objective, mix);
        gomory_branch_price::dive(dive, &start, allowance, cutoff, |_, _| false, monitor)?;
        Ok(())
    }
}

impl Problem for Dive<'_, '_> {
    type Column = Pattern;
    type Cut = NoCut;
    type Node = Node;
    type Point = Mix;
    type Error = Error;

    fn restrict(&mut self, node: &mut Node, master: &mut Master, _: f64) -> Result<(), Error> {
        *master = node.master(self.search.shop, node::patterns(master))?;
        Ok(())
    }

    fn relax(
        &mut self,
        node: &Node,
        master: &mut Master,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Mix>, Error> {
        let cutoff = cutoff.is_finite().then(|| cutoff.ceil() as u64);
        Ok(self.search.generate((node, master), cutoff, false, monitor)?.0)
    }
}

impl Rounding for Dive<'_, '_> {
    fn round(
        &mut self,
        stage: &Solved<Self>,
        tabu: &[Pattern],
        batches: bool,
        monitor: &mut Monitor<'_>,
    ) -> Rounded<Node, Pattern> {
        let (shop, mut node) = (self.search.shop, stage.node.clone());
        self.search.offer_rounded(&node, &stage.point, monitor);
        let is_open =
            |(pattern, rolls): &&(Pattern, f64)| !is_settled(shop, &stage.node, pattern, *rolls);
        if self.search.is_proven() || !stage.point.iter().any(|it| is_open(&it)) {
            return Rounded::Stop;
        }
        let left = total_size(&shop.instance().sizes, &node.least);
        if left < self.search.closest.1.max(NEAR * u128::from(shop.instance().capacity())) {
            self.search.closest = (node.fixed(), left);
            join(&mut self.search.closest.0);
        }
        // The trim of the last roll must be spread over the others while they are still open.
        if let [(bin, rolls)] = node.fractional_bins(shop, &stage.point)[..]
            && (is_cramped(shop, &node, bin, rolls)
                || (self.rounds_rolls && node.rolls[bin].0 == 0))
        {
            node.rolls[bin].0 = rolls.ceil() as u64;
            return Rounded::One(node, None);
        }
        let is_short = |pattern: &Pattern, rolls: f64| {
            shop.min_run > 1
                && rolls + INTEGER < shop.min_run as f64
                && !stage.node.is_set_up(pattern)
        };
        if batches && shop.change_cost == 0 && !stage.point.iter().any(|it| is_short(&it.0, it.1)) {
            // The last roll of each pattern stays open, to even out the remainders.
            for (pattern, rolls) in &stage.point {
                let whole = ((rolls + INTEGER) as u64).saturating_sub(1);
                if let Some((fewest, most)) = node.run(shop, pattern).filter(|_| whole > 0) {
                    node.fix(shop, pattern, whole.clamp(fewest, most));
                }
            }
            if node.least != stage.node.least {
                return Rounded::Batch(node);
            }
        }
        let choices = stage.point.iter().filter(|(pattern, _)| !tabu.contains(pattern));
        let choice = |(pattern, rolls): &'_ (Pattern, f64)| {
            let (fewest, most) = node.run(shop, pattern)?;
            let is_new = shop.counts_runs() && !node.is_set_up(pattern);
            let (run, merit) = if is_new && shop.change_cost == 0 {
                // The runs that are too short are set up first.
                (
                    fewest,
                    if is_short(pattern, *rolls) { 1.0 + rolls } else { rolls / (1.0 + rolls) },
                )
            } else if is_new {
                let share = (rolls / most as f64).min(1.0);
                (
                    finishing_run(&node, pattern, *rolls, (fewest, most)),
                    share * rolls.powf(self.greed),
                )
            } else if is_fractional(*rolls) {
                ((rolls.ceil() as u64).min(most), rolls.fract())
            } else {
                return None;
            };
            Some((
                (is_new, merit * (1.0 + self.noise * self.search.rng.f64())),
                pattern.clone(),
                run,
            ))
        };
        match choices.filter_map(choice).reduce(|a, b| if b.0 > a.0 { b } else { a }) {
            Some((_, pattern, run)) => {
                node.fix(shop, &pattern, run);
                Rounded::One(node, Some(pattern))
            }
            None => Rounded::Stuck,
        }
    }
}

/// Whether the trim of so many rolls and the ranges that are left can take up only a few rolls more.
fn is_cramped(shop: &Shop, node: &Node, bin: usize, rolls: f64) -> bool {
    let (sizes, [loads]) = (&shop.instance().sizes, &shop.loads[bin][..]) else { return false };
    let ranges = total_size(sizes, &node.most).saturating_sub(total_size(sizes, &node.least));
    let trim = rolls * (loads.end() - loads.start()) as f64;
    shop.is_tight(bin) && trim + (ranges as f64) < NEAR as f64 * *loads.end() as f64
}

/// The shortest run from about `rolls` on that completes an item, or else the longest that does.
/// A run that is set up can still grow.
fn finishing_run(node: &Node, pattern: &Pattern, rolls: f64, (fewest, most): (u64, u64)) -> u64 {
    let needed = pattern.iter().filter(|&(item, _)| node.least[item] > 0);
    let runs = needed
        .map(|(item, count)| node.least[item].div_ceil(count).max(fewest))
        .filter(|&run| run <= most);
    let longer = runs.clone().filter(|&run| run >= rolls as u64).min();
    longer.or(runs.max()).unwrap_or((rolls.round() as u64).clamp(fewest, most))
}
