//! From the linear program to a whole plan, and on towards a proof.
//!
//! Improvement and the search tree take turns. Their shares are counted in arithmetic steps, so the
//! answer does not depend on the clock.

mod branch;
mod improve;
mod model;
mod swap;

use gomory_core::{Limit, Monitor, Step, relative_gap};

use crate::plant::Plant;
use crate::relaxation::Relaxation;
use crate::{Error, Options, check};
use branch::Branching;
use improve::{Improver, PIVOT_WORK};

/// The arithmetic steps of the tree's first turn, and of its longest.
const FIRST_TURN: u64 = 100_000;
const LONGEST_TURN: u64 = 20_000_000;
/// Trials of each direction of a set-up before its history is trusted.
const RELIABILITY: f64 = 4.0;
/// Branch and cut takes turns too, if there are at most so many set-ups and the gap is this wide.
const SMALL: usize = 1000;
const WIDE: f64 = 0.02;

/// The best plan, a bound, and why there is no proof if there is none.
pub(crate) struct Found {
    pub(crate) production: Option<Vec<Vec<f64>>>,
    pub(crate) bound: f64,
    pub(crate) limit: Option<Limit>,
}

/// What is known so far.
struct Standing<'a> {
    plant: &'a Plant<'a>,
    options: &'a Options,
    production: Option<Vec<Vec<f64>>>,
    cost: f64,
    bound: f64,
    /// The work at which the gap last shrank by a tenth, and what it then was.
    mark: (u64, f64),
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

    fn is_proven(&self) -> bool {
        relative_gap(self.cost, self.bound.min(self.cost)) <= self.options.gap.max(1e-9)
    }

    /// Notes why the search must end after this much work, if it must.
    fn check(&mut self, work: u64, monitor: &mut Monitor<'_>) {
        if self.cost - self.bound < 0.9 * self.mark.1 {
            self.mark = (work, self.cost - self.bound);
        }
        let cost = self.cost.is_finite().then_some(self.cost);
        let stopped = monitor.report("seeking whole plans", cost, Some(self.bound)).err();
        let is_tired = self.options.patience.is_some_and(|patience| work - self.mark.0 > patience);
        self.limit = stopped.or(is_tired.then_some(Limit::Work));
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
    let (plant, bound) = (root.plant, root.bound.max(0.0));
    let mut standing = Standing {
        plant,
        options,
        production: None,
        cost: f64::INFINITY,
        bound,
        mark: (0, f64::INFINITY),
        limit: None,
    };
    let heaviest = |item| {
        root.master.mixture(item).max_by(|a, b| a.0.total_cmp(&b.0)).map(|used| used.1.to_vec())
    };
    let Some(rounded) = (0..plant.items.len()).map(heaviest).collect::<Option<Vec<_>>>() else {
        return Ok(standing.end(Some(monitor.check().err().unwrap_or(Limit::Numerical))));
    };
    if let Some(start) = &options.start {
        let items = plant.items.iter().zip(start).zip(&rounded);
        let kept = items
            .map(|((item, given), own)| check::cost_of(item.product, given).map_or(own, |_| given));
        standing.offer(&Vec::from_iter(kept.cloned()), monitor);
    }
    standing.offer(&rounded, monitor);
    let mut improver = Improver::new(&root, rounded);
    if !standing.is_proven() && !plant.items.is_empty() {
        improver.round(&root.master.split(), monitor)?;
        if !standing.offer(&improver.production, monitor) {
            standing.production.iter().for_each(|best| improver.adopt(best.clone()));
        }
    }

    let mut branching = plant.is_linear().then(|| Branching::new(root, options.gap, RELIABILITY));
    let (items, periods) = (plant.items.len(), plant.periods.len());
    // With many products for each period, the bound is close and out of the tree's reach.
    let least_share = if items > 10 * periods { 4.0 } else { 0.1 };
    // With few, each round of pricing adds little, and branch and cut need not wait.
    let delay = if 5 * items < periods { 0 } else { 5 * LONGEST_TURN };
    let (mut share, mut turn, mut allowed) = (2.0, FIRST_TURN, 0);
    let (mut branched, mut cut, mut nodes) = (0, 0, 200);
    while !standing.is_proven() {
        allowed += (share * turn as f64) as u64;
        while improver.work < allowed && standing.limit.is_none() && !standing.is_proven() {
            if improver.step(monitor)? && standing.offer(&improver.production, monitor) {
                share = f64::max(share, 1.0);
            }
            standing.check(improver.work + branched + cut, monitor);
        }
        if standing.is_proven() || standing.limit.is_some() {
            break;
        }
        let mut quiet = monitor.quiet();
        // Branching cannot close a wide gap alone. Cuts see what one period's hours can hold.
        let is_wide =
            items * periods <= SMALL && standing.cost - standing.bound > WIDE * standing.cost;
        let wants_cuts = is_wide && cut + delay <= branched;
        let found = match &mut branching {
            Some(branching) if !wants_cuts => {
                let before = branching.work();
                let found = branching.run(standing.cost, turn, &mut quiet);
                // One node of a large problem may take many turns.
                let work = turn.max(branching.work() - before);
                (branched, allowed) =
                    (branched + work, allowed + (share * (work - turn) as f64) as u64);
                found
            }
            _ => {
                // Branch and cut cannot pause, so it starts again with more nodes each time.
                let found = model::search(plant, (standing.cost, options.gap), nodes, &mut quiet)?;
                let work = turn + PIVOT_WORK * quiet.stats().pivots;
                (nodes, cut, allowed) = (nodes.saturating_mul(4), cut + work, allowed + work / 10);
                found
            }
        };
        *monitor.stats_mut() += quiet.stats();
        (share, turn) = (f64::max(0.8 * share, least_share), (2 * turn).min(LONGEST_TURN));
        if found.production.as_ref().is_some_and(|lots| plant.cost_of(lots).is_infinite()) {
            return Ok(standing.end(Some(Limit::Numerical)));
        }
        if let Some(production) = found.production.filter(|found| standing.offer(found, monitor)) {
            improver.adopt(production);
            share = f64::max(share, 1.0);
        }
        standing.bound = standing.bound.max(found.bound);
        if !matches!(found.limit, Some(Limit::Work | Limit::Memory)) {
            return Ok(standing.end(found.limit));
        }
        standing.check(improver.work + branched + cut, monitor);
    }
    let limit = standing.limit;
    Ok(standing.end(limit))
}
