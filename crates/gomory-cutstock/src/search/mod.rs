//! The search for the cheapest plan in whole rolls, and for its proof.
//!
//! Cheap means come first, and each ends the search if plan and bound meet: the total size against
//! greedy plans and local search, then the linear program and a dive from it. After that, further
//! dives, local search and the tree take turns, the tree with a growing share of the work.

mod branch;
mod dive;
mod listed;
mod root;
#[cfg(test)]
mod tests;
mod tree;

use fastrand::Rng;
use gomory_core::{Method, Monitor, Step, relative_gap};
use gomory_search::Patience;

use crate::heuristic::{self, Fill};
use crate::instance::Instance;
use crate::master::Generator;
use crate::pattern::{Cutting, Pattern, join};
use crate::{Error, Options};

/// The turn at which an order with few patterns is first solved over all of them.
const FIRST_LISTED: u64 = 4;

/// The best plan of an instance, and what is proven about it.
#[derive(Clone, Debug)]
pub(crate) struct Best {
    pub(crate) cutting: Cutting,
    pub(crate) cost: u64,
    pub(crate) bound: u64,
    /// A price for each item, and the bound that they prove without any search.
    pub(crate) prices: (Vec<f64>, u64),
}

impl Best {
    /// `cutting`, which must meet the demands, with the bound that the total size gives.
    pub(crate) fn new(instance: &Instance, cutting: Cutting) -> Self {
        let (_, bound, rate) = instance.size_bound().unwrap_or_default();
        let prices = instance.sizes.iter().map(|&size| rate * size as f64).collect();
        Self { cost: instance.cost(&cutting), cutting, bound, prices: (prices, bound) }
    }
}

/// How an instance's cost and bound count in the whole problem's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub(crate) unit: f64,
    /// The cost and the bound of all other parts.
    pub(crate) others: (f64, f64),
}

struct Search<'a> {
    instance: &'a Instance,
    options: &'a Options,
    /// `None` if the cost is not the user's, and only matters in being zero or not.
    share: Option<Share>,
    best: Best,
    generator: Generator,
    rng: Rng,
    local_steps: u64,
    patience: Patience,
}

/// Improves `best` until it is proven, or a limit is reached.
pub(crate) fn improve(
    instance: &Instance,
    best: Best,
    share: Option<Share>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Best, Error> {
    let mut search = Search::new(instance, best, share, options);
    search.run(monitor)?;
    Ok(search.best)
}

impl<'a> Search<'a> {
    fn new(instance: &'a Instance, best: Best, share: Option<Share>, options: &'a Options) -> Self {
        let (generator, rng) = (Generator::default(), Rng::with_seed(1963));
        Self {
            instance,
            options,
            share,
            best,
            generator,
            rng,
            local_steps: 0,
            patience: Patience::new(
                options.patience.map_or(u64::MAX, |it| it.saturating_mul(1_000_000)),
            ),
        }
    }

    fn run(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Error> {
        let first = self.best.cutting.clone();
        // A method asked for by name, or a trace, is there to be watched.
        if self.options.simplex == Method::Auto && !monitor.is_tracing() {
            if self.goes_on("packing greedily", monitor) {
                self.finish(Vec::new(), self.glance(), monitor);
            }
            if !self.goes_on("solving the linear program", monitor) {
                return Ok(());
            }
        }
        let mut root = self.solve_root(first, monitor)?;
        if self.goes_on("diving", monitor) {
            self.dive(&root, 0, monitor)?;
        }
        if !self.goes_on("solving the linear program", monitor) {
            return Ok(());
        }
        self.finish_root(&mut root, monitor)?;
        let (mut tree, mut patterns) = (None, None);
        for attempt in 1_u64.. {
            let before = self.steps();
            self.dive(&root, attempt, monitor)?;
            let dived = (self.steps() - before).max(100_000);
            self.repack(self.best.cutting.clone(), dived / 4, monitor);
            if !self.goes_on("searching the tree", monitor) {
                break;
            }
            let tree = match &mut tree {
                Some(tree) => tree,
                None => tree.insert(self.plant(root.clone(), monitor)?),
            };
            let is_open = self.advance(tree, dived * attempt.min(32) / 4, monitor)?;
            if (attempt >= FIRST_LISTED && attempt.is_power_of_two() || !is_open)
                && self.goes_on("searching all patterns", monitor)
                && let Some(patterns) =
                    patterns.get_or_insert_with(|| listed::maximal_patterns(self.instance))
            {
                self.solve_listed(patterns, attempt, monitor);
            }
            if !is_open || !self.goes_on("searching the tree", monitor) {
                break;
            }
        }
        Ok(())
    }

    /// The steps of a local search that is short beside the linear program.
    fn glance(&self) -> u64 {
        100 * (self.instance.sizes.len() as u64).pow(2)
    }

    fn steps(&self) -> u64 {
        self.generator.steps() + self.local_steps
    }

    fn is_proven(&self) -> bool {
        let Best { cost, bound, .. } = self.best;
        bound >= cost || relative_gap(cost as f64, bound as f64) <= self.options.gap
    }

    /// Tells the observer where the search stands, and says whether there is more to do.
    fn goes_on(&mut self, stage: &'static str, monitor: &mut Monitor<'_>) -> bool {
        let shown = self.share.map(|Share { unit, others }| {
            (others.0 + unit * self.best.cost as f64, others.1 + unit * self.best.bound as f64)
        });
        let is_allowed =
            monitor.report(stage, shown.map(|both| both.0), shown.map(|both| both.1)).is_ok();
        let (steps, Best { cost, bound, .. }) = (self.steps(), &self.best);
        let is_spent = self.patience.is_spent(steps, Some(*cost as f64), *bound as f64);
        is_allowed && !self.is_proven() && !is_spent
    }

    fn raise(&mut self, bound: u64, monitor: &mut Monitor<'_>) {
        let bound = bound.min(self.best.cost);
        if bound > self.best.bound {
            self.best.bound = bound;
            let cost = self.share.map_or(1.0, |share| share.unit) * bound as f64;
            monitor.trace(Step::Note, || format!("no plan costs less than {cost}"));
        }
    }

    /// Keeps `cutting`, which must meet the demands, if it is the best so far.
    fn offer(&mut self, mut cutting: Cutting, monitor: &mut Monitor<'_>) {
        let cost = self.instance.cost(&cutting);
        if cost < self.best.cost {
            join(&mut cutting);
            (self.best.cutting, self.best.cost) = (cutting, cost);
            let cost = self.share.map_or(1.0, |share| share.unit) * cost as f64;
            monitor.trace(Step::Note, || format!("a plan in whole rolls costs {cost}"));
        }
    }

    /// Adds rolls for what `partial` lacks, then spends `steps` on repacking.
    fn finish(&mut self, partial: Vec<(Pattern, u64)>, steps: u64, monitor: &mut Monitor<'_>) {
        let fills = [Fill::Largest, Fill::Closest].map(|fill| {
            heuristic::complete(self.instance, partial.clone(), fill, &mut self.local_steps)
        });
        if let Some(cutting) =
            fills.into_iter().flatten().min_by_key(|cutting| self.instance.cost(cutting))
        {
            self.offer(cutting.clone(), monitor);
            self.repack(cutting, steps, monitor);
        }
    }

    fn repack(&mut self, cutting: Cutting, steps: u64, monitor: &mut Monitor<'_>) {
        if steps > 0 && self.goes_on("repacking", monitor) {
            let limits = (self.best.bound, steps, monitor.clock());
            let (better, taken) = heuristic::shrink(self.instance, &cutting, limits, &mut self.rng);
            self.local_steps += taken;
            better.into_iter().for_each(|better| self.offer(better, monitor));
        }
    }
}
