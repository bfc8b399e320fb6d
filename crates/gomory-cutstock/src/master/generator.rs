//! Solves a master by column generation, and counts the work.

use gomory_branch_price::Relaxed;
use gomory_core::tolerance::ORACLE;
use gomory_core::{Method, Monitor};
use gomory_knapsack::pricing::Pricer;
use gomory_master::{ColumnGeneration, Ending, Group, Options, Smoothing};

use super::layout::Layout;
use super::oracle::{Oracle, Patterns};
use super::{Master, Residual};
use crate::Error;
use crate::instance::Instance;
use crate::pattern::{Mix, Pattern};

/// The length of the table when sizes are rounded.
const COARSE_CELLS: u64 = 2000;
/// The weight of the centre while it is the sizes, or near them.
const SIZE_WEIGHT: f64 = 0.7;
/// The patterns that the master holds for each row.
const CROWD: f64 = 2.5;
/// One pivot takes about this many steps for each row.
const STEPS_PER_PIVOT_ROW: u64 = 40;
/// This many cells of a knapsack table are filled in one step.
const CELLS_PER_STEP: u64 = 2;

/// The share of a pattern's worth that the knapsack's sums may lose: thousands of roundings.
const PRICING_ERROR: f64 = 1e-12;

/// How a master is to be solved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub(crate) patterns: Patterns,
    pub(crate) method: Method,
    pub(crate) smoothing: Smoothing,
    /// The solve ends once this cost is shown to be out of reach.
    pub(crate) target: Option<u64>,
    /// Or once its cost and its bound are within this relative gap.
    pub(crate) gap: f64,
    /// Or once they round up alike.
    pub(crate) rounds_up: bool,
    /// Whether cost and bound are the whole problem's, for the observer.
    pub(crate) reports: bool,
    /// Sizes are rounded up to multiples of this.
    pub(crate) grain: u64,
}

impl Goal {
    pub(crate) fn new(patterns: Patterns) -> Self {
        Self {
            patterns,
            method: Method::Auto,
            smoothing: if patterns == Patterns::Best { Smoothing::Off } else { Smoothing::Auto },
            target: None,
            gap: 0.0,
            rounds_up: false,
            reports: false,
            grain: 1,
        }
    }
}

/// What a solve showed. Costs include the residual's fixed rolls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solved {
    pub(crate) ending: Ending,
    pub(crate) bound: f64,
    /// The bound, safely rounded up. `u64::MAX` if there is no solution.
    pub(crate) whole_bound: u64,
    /// The cost of the master's patterns, if they meet the demands.
    pub(crate) cost: Option<f64>,
}

impl Solved {
    pub(crate) fn relaxed(self, master: &Master, residual: &Residual) -> Relaxed<Mix> {
        let relaxed = Relaxed::new(self.ending, self.whole_bound as f64);
        match self.cost {
            Some(cost) => relaxed.solution(cost, super::mix(master, residual)),
            None => relaxed,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Generator {
    pricer: Pricer,
    simplex_steps: u64,
}

impl Generator {
    /// The steps taken so far.
    pub(crate) fn steps(&self) -> u64 {
        self.simplex_steps + self.pricer.work() / CELLS_PER_STEP
    }

    /// The master of the whole instance with the `known` patterns, and how `method` solves it.
    /// Only the automatic one prices `patterns`: the paper's two take the best alone.
    ///
    /// If the true sizes need a long table, rounded ones first bring it near its optimum. What fits
    /// so still fits, but the bounds mean nothing.
    pub(crate) fn prepare(
        &mut self,
        instance: &Instance,
        (method, patterns): (Method, Patterns),
        known: impl IntoIterator<Item = Pattern>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Master, Goal), Error> {
        let mut master = super::new(instance, method == Method::Auto)?;
        if method == Method::Primal {
            super::add(&mut master, instance, instance.diagonal())?;
        }
        super::add(&mut master, instance, known)?;
        if method != Method::Auto {
            return Ok((master, Goal { method, ..Goal::new(Patterns::Best) }));
        }
        master.set_centre(prices_by_size(instance));
        let mut goal = Goal { smoothing: Smoothing::Fixed(SIZE_WEIGHT), ..Goal::new(patterns) };
        let grain = instance.capacity() / COARSE_CELLS;
        if grain >= 4 && patterns != Patterns::Proper {
            let coarse = Goal { gap: 1e-3, grain, ..goal };
            self.solve(&mut master, (instance, &Residual::new(instance)), coarse, monitor)?;
            // Smoothing saves pivots but adds rounds, and now each round is dear.
            goal.smoothing = Smoothing::Off;
        }
        Ok((master, goal))
    }

    pub(crate) fn solve(
        &mut self,
        master: &mut Master,
        (instance, residual): (&Instance, &Residual),
        goal: Goal,
        monitor: &mut Monitor<'_>,
    ) -> Result<Solved, Error> {
        let (unit, spent) = (instance.cost_unit(), residual.spent as f64);
        // The knapsack finds a dropped pattern again sooner than a pool would.
        let mut options = Options::default()
            .smoothing(goal.smoothing)
            .gap(goal.gap)
            .report(goal.reports)
            .crowd(CROWD)
            .pool(0);
        if goal.rounds_up {
            options = options.lattice(1.0 / unit, 0.0);
        }

        let layout = Layout::of(instance, master.rows());
        let groups = instance.bins.iter().enumerate().map(|(at, bin)| match layout.bin(at) {
            Some(row) if bin.cost == 0 => Group::Convex(row),
            _ => Group::Costing(bin.cost as f64 / unit),
        });
        let mut generation = ColumnGeneration::new(groups, options);
        generation.set_cutoff(
            goal.target
                .map(|target| target as f64 - spent)
                .map(|left| (left + 2.0 * noise(instance, left)) / unit),
        );
        let (pricer, clock) = (&mut self.pricer, monitor.clock().clone());
        let Goal { patterns, grain, .. } = goal;
        let mut oracle = Oracle { instance, residual, pricer, patterns, grain, clock };
        let before = monitor.stats();
        let ending = master.generate(&mut generation, &mut oracle, goal.method, monitor)?;
        let (after, simplex) = (monitor.stats(), master.simplex());
        let pivots =
            after.pivots - before.pivots + 10 * (1 + after.linear_calls - before.linear_calls);
        self.simplex_steps += pivots * STEPS_PER_PIVOT_ROW * (simplex.row_count() as u64 + 10);
        let bound = (generation.bound() * unit).max(0.0);
        let is_met = ending != Ending::Cutoff && simplex.is_feasible();
        let cost = is_met.then(|| spent + simplex.objective() * unit);
        Ok(Solved {
            ending,
            bound: spent + bound,
            whole_bound: round_up(instance, bound).saturating_add(residual.spent),
            cost,
        })
    }
}

/// The most round-off in a bound of this size, beyond that of its own sum, which it allows for.
fn noise(instance: &Instance, cost: f64) -> f64 {
    ORACLE * instance.cost_unit() + PRICING_ERROR * cost.abs()
}

/// The least cost in integers that a bound allows. `u64::MAX` if it is infinite.
pub(crate) fn round_up(instance: &Instance, bound: f64) -> u64 {
    if bound == f64::INFINITY { u64::MAX } else { (bound - noise(instance, bound)).ceil() as u64 }
}

/// Prices in proportion to size. They are often close to the last ones, and they prove the bound
/// that the total size gives.
fn prices_by_size(instance: &Instance) -> Vec<f64> {
    let rate = instance.size_bound().unwrap_or_default().2 / instance.cost_unit();
    let layout = Layout { instance, joined: &[] };
    let bins = instance.bins.iter().enumerate().filter(|&(at, _)| layout.bin(at).is_some());
    let rents = bins.map(|(_, bin)| {
        let saving = bin.cost as f64 / instance.cost_unit() - rate * bin.capacity as f64;
        if bin.supply.is_some() { saving.min(0.0) } else { 0.0 }
    });
    instance.sizes.iter().map(|&size| rate * size as f64).chain(rents).collect()
}
