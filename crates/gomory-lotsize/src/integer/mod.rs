//! From the linear program to an integer plan, and on towards a proof.
//!
//! Improvement and the search tree take turns. Their shares are counted in arithmetic steps, so the
//! answer does not depend on the clock.

mod branch;
mod found;
mod improve;
mod model;
mod swap;
mod turns;

use gomory_core::{Limit, Monitor, Step, relative_gap};
use gomory_search::Patience;

use self::branch::Branching;
pub(crate) use self::found::{Found, LEAST_GAP};
use self::improve::Improver;
pub(crate) use self::improve::PIVOT_WORK;
pub(crate) use self::model::branch_and_cut;
use self::turns::Turns;
use crate::plant::Plant;
use crate::relaxation::Relaxation;
use crate::{Error, Options, check};

/// Trials of each side of a set-up before its pseudocosts are trusted.
const RELIABILITY: u32 = 4;

/// What is known so far.
struct Standing<'a> {
    plant: &'a Plant<'a>,
    gap: f64,
    patience: Patience,
    production: Option<Vec<Vec<f64>>>,
    cost: f64,
    bound: f64,
    limit: Option<Limit>,
}

impl Standing<'_> {
    fn offer(&mut self, production: &[Vec<f64>], monitor: &mut Monitor<'_>) -> bool {
        let cost = self.plant.cost_of(production);
        let is_better = cost < self.cost;
        if is_better {
            (self.production, self.cost) = (Some(production.to_vec()), cost);
            monitor.trace(Step::Note, || format!("a whole plan costs {cost:.4}"));
        }
        is_better
    }

    /// Whether there is neither a proof nor a reason to stop.
    fn goes_on(&self) -> bool {
        let is_proven = relative_gap(self.cost, self.bound.min(self.cost)) <= self.gap;
        self.limit.is_none() && !is_proven
    }

    /// Notes why the search must end after this much work, if it must.
    fn check(&mut self, work: u64, monitor: &mut Monitor<'_>) {
        let cost = self.cost.is_finite().then_some(self.cost);
        let stopped = monitor.report("seeking whole plans", cost, Some(self.bound)).err();
        let is_spent = self.patience.is_spent(work, cost, self.bound);
        self.limit = stopped.or(is_spent.then_some(Limit::Work));
    }

    fn end(self, limit: Option<Limit>) -> Found {
        Found { production: self.production, bound: self.bound, limit }
    }
}

pub(crate) fn search(
    root: Relaxation<'_>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Found, Error> {
    let plant = root.plant;
    let mut standing = Standing {
        plant,
        gap: options.gap.max(LEAST_GAP),
        patience: Patience::new(options.patience.unwrap_or(u64::MAX)),
        production: None,
        cost: f64::INFINITY,
        bound: root.bound.max(0.0),
        limit: None,
    };
    let Some(mut improver) = first_plan(&root, options, &mut standing, monitor)? else {
        return Ok(standing.end(Some(monitor.check().err().unwrap_or(Limit::Numerical))));
    };
    let mut branching = plant.is_linear().then(|| Branching::new(root, options.gap, RELIABILITY));
    let mut turns = Turns::new(plant.items.len(), plant.periods.len());
    while standing.goes_on() {
        let allowed = turns.begin();
        while improver.work < allowed && standing.goes_on() {
            if improver.step(monitor)? && standing.offer(&improver.production, monitor) {
                turns.favour_improvement();
            }
            standing.check(improver.work + turns.tree_work(), monitor);
        }
        if !standing.goes_on() {
            break;
        }
        let (cost, mut quiet) = (standing.cost, monitor.quiet());
        let found = match &mut branching {
            Some(branching) if !turns.wants_cuts(cost, standing.bound) => {
                let before = branching.work();
                let is_over = |tree: &Branching<'_>| tree.work() - before >= turns.length();
                let found = branching.run(cost, is_over, &mut quiet);
                turns.end_branching(branching.work() - before);
                found
            }
            _ => {
                let found = model::search(plant, (cost, options.gap), turns.nodes(), &mut quiet)?;
                turns.end_cutting(PIVOT_WORK * quiet.stats().pivots);
                found
            }
        };
        *monitor.stats_mut() += quiet.stats();
        if found.production.as_ref().is_some_and(|lots| plant.cost_of(lots).is_infinite()) {
            return Ok(standing.end(Some(Limit::Numerical)));
        }
        if let Some(production) = found.production.filter(|found| standing.offer(found, monitor)) {
            improver.adopt(production);
            turns.favour_improvement();
        }
        standing.bound = standing.bound.max(found.bound);
        // Without room for a tree improvement goes on alone, if anything will ever end it.
        let will_end = options.patience.is_some() || monitor.clock().remaining().is_some();
        if !(found.limit == Some(Limit::Work) || found.limit == Some(Limit::Memory) && will_end) {
            return Ok(standing.end(found.limit));
        }
        standing.check(improver.work + turns.tree_work(), monitor);
    }
    let limit = standing.limit;
    Ok(standing.end(limit))
}

/// Tries the caller's start and the rounded optimum, unless some product has no schedule yet.
fn first_plan<'a>(
    root: &Relaxation<'a>,
    options: &Options,
    standing: &mut Standing<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Improver<'a>>, Error> {
    let items = &root.plant.items;
    let heaviest = |item| {
        root.master.mixture(item).max_by(|a, b| a.0.total_cmp(&b.0)).map(|used| used.1.to_vec())
    };
    let Some(rounded) = (0..items.len()).map(heaviest).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    if let Some(start) = &options.start {
        let kept = (items.iter().zip(start).zip(&rounded))
            .map(|((item, given), own)| check::cost_of(item.product, given).map_or(own, |_| given));
        standing.offer(&Vec::from_iter(kept.cloned()), monitor);
    }
    standing.offer(&rounded, monitor);
    let mut improver = Improver::new(root, rounded);
    if standing.goes_on() && !items.is_empty() {
        improver.round(&root.master.split(), monitor)?;
        if !standing.offer(&improver.production, monitor) {
            standing.production.iter().for_each(|best| improver.adopt(best.clone()));
        }
    }
    Ok(Some(improver))
}
