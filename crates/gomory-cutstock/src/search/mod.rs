//! The search for the cheapest plan in whole rolls, and for its proof.
//!
//! Cheap means come first, and each ends the search if plan and bound meet: the total size against
//! greedy plans and local search, then the linear program and a dive from it. After that, further
//! dives, local search and the tree take turns, the tree with a growing share of the work.

mod branch;
mod dive;
mod root;
#[cfg(test)]
mod tests;
mod tree;

use fastrand::Rng;
use gomory_core::{Method, Monitor, Step, relative_gap};

use self::tree::Prover;
use crate::heuristic::{self, Fill};
use crate::instance::Instance;
use crate::master::Generator;
use crate::pattern::{Cutting, Pattern, join};
use crate::{Error, Options};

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

pub(crate) struct Search<'a, 'm> {
    instance: &'a Instance,
    options: &'a Options,
    monitor: &'a mut Monitor<'m>,
    /// `None` if the cost is not the user's, and only matters in being zero or not.
    share: Option<Share>,
    best: Best,
    generator: Generator,
    rng: Rng,
    local_steps: u64,
    /// The steps taken when the gap last shrank by a tenth, and that gap.
    progress: (u64, u64),
}

/// Improves `best` until it is proven, or a limit is reached.
pub(crate) fn improve(
    instance: &Instance,
    best: Best,
    share: Option<Share>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Best, Error> {
    let mut search = Search::new(instance, best, share, options, monitor);
    search.run()?;
    Ok(search.best)
}

impl<'a, 'm> Search<'a, 'm> {
    fn new(
        instance: &'a Instance,
        best: Best,
        share: Option<Share>,
        options: &'a Options,
        monitor: &'a mut Monitor<'m>,
    ) -> Self {
        let (generator, rng) = (Generator::default(), Rng::with_seed(1963));
        Self {
            instance,
            options,
            monitor,
            share,
            best,
            generator,
            rng,
            local_steps: 0,
            progress: (0, u64::MAX),
        }
    }

    fn run(&mut self) -> Result<(), Error> {
        let first = self.best.cutting.clone();
        // A method asked for by name, or a trace, is there to be watched.
        if self.options.simplex == Method::Auto && !self.monitor.is_tracing() {
            if self.goes_on("packing greedily") {
                self.complete(Vec::new(), self.glance());
            }
            if !self.goes_on("solving the linear program") {
                return Ok(());
            }
        }
        let mut root = self.solve_root(first)?;
        if self.goes_on("diving") {
            self.dive(&root, 0)?;
        }
        if !self.goes_on("solving the linear program") {
            return Ok(());
        }
        self.finish_root(&mut root)?;
        let mut prover = Prover::new(self, &root);
        for attempt in 1.. {
            let before = self.steps();
            self.dive(&root, attempt)?;
            let dived = (self.steps() - before).max(100_000);
            self.repack(self.best.cutting.clone(), dived / 4);
            prover.advance(self, dived * attempt.min(32) / 4)?;
            if !self.goes_on("searching the tree") || prover.is_exhausted() {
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
    fn goes_on(&mut self, stage: &'static str) -> bool {
        let shown = self.share.map(|Share { unit, others }| {
            (others.0 + unit * self.best.cost as f64, others.1 + unit * self.best.bound as f64)
        });
        let is_allowed =
            self.monitor.report(stage, shown.map(|both| both.0), shown.map(|both| both.1)).is_ok();
        let gap = self.best.cost.saturating_sub(self.best.bound);
        if gap <= self.progress.1 - self.progress.1.div_ceil(10) {
            self.progress = (self.steps(), gap);
        }
        let idle = (self.steps() - self.progress.0) / 1_000_000;
        is_allowed
            && !self.is_proven()
            && self.options.patience.is_none_or(|patience| idle <= patience)
    }

    fn raise(&mut self, bound: u64) {
        let bound = bound.min(self.best.cost);
        if bound > self.best.bound {
            self.best.bound = bound;
            let cost = self.share.map_or(1.0, |share| share.unit) * bound as f64;
            self.monitor.trace(Step::Note, || format!("no plan costs less than {cost}"));
        }
    }

    /// Keeps `cutting`, which must meet the demands, if it is the best so far.
    fn offer(&mut self, mut cutting: Cutting) {
        let cost = self.instance.cost(&cutting);
        if cost < self.best.cost {
            join(&mut cutting);
            (self.best.cutting, self.best.cost) = (cutting, cost);
            let cost = self.share.map_or(1.0, |share| share.unit) * cost as f64;
            self.monitor.trace(Step::Note, || format!("a plan in whole rolls costs {cost}"));
        }
    }

    /// Adds rolls for what `partial` lacks, then spends `steps` on repacking.
    fn complete(&mut self, partial: Vec<(Pattern, u64)>, steps: u64) {
        let fills = [Fill::Largest, Fill::Closest].map(|fill| {
            heuristic::complete(self.instance, partial.clone(), fill, &mut self.local_steps)
        });
        if let Some(cutting) =
            fills.into_iter().flatten().min_by_key(|cutting| self.instance.cost(cutting))
        {
            self.offer(cutting.clone());
            self.repack(cutting, steps);
        }
    }

    fn repack(&mut self, cutting: Cutting, steps: u64) {
        if steps > 0 && self.goes_on("repacking") {
            let limits = (self.best.bound, steps, self.monitor.clock());
            let (better, taken) = heuristic::shrink(self.instance, &cutting, limits, &mut self.rng);
            self.local_steps += taken;
            better.into_iter().for_each(|better| self.offer(better));
        }
    }
}
