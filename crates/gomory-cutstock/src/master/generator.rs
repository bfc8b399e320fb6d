//! Solves a master by column generation, and counts the work.

use gomory_core::{Method, Monitor};
use gomory_knapsack::pricing::Pricer;
use gomory_master::{ColumnGeneration, Ending, Group, Options, Smoothing};

use super::oracle::{Oracle, Patterns};
use super::{Master, Residual};
use crate::Error;
use crate::instance::Instance;

/// The length of the table when sizes are rounded.
const COARSE_CELLS: u64 = 4000;
/// The weight of the centre while it is the sizes, or near them.
const SIZE_WEIGHT: f64 = 0.7;
/// The patterns that the master holds for each row.
const CROWD: f64 = 2.5;
/// One pivot takes about this many steps for each row.
const STEPS_PER_PIVOT_ROW: u64 = 40;
/// This many cells of a knapsack table are filled in one step.
const CELLS_PER_STEP: u64 = 2;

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

    /// Prepares a new `master`, and returns the smoothing to solve it with.
    ///
    /// If the true sizes need a long table, rounded ones first bring it near its optimum. What fits
    /// so still fits, but the bounds mean nothing.
    pub(crate) fn approach(
        &mut self,
        master: &mut Master,
        (instance, residual): (&Instance, &Residual),
        patterns: Patterns,
        monitor: &mut Monitor<'_>,
    ) -> Result<Smoothing, Error> {
        master.centre_on_sizes(instance);
        let (grain, smoothing) =
            (instance.capacity() / COARSE_CELLS, Smoothing::Fixed(SIZE_WEIGHT));
        if grain < 4 || patterns == Patterns::Proper {
            return Ok(smoothing);
        }
        let goal = Goal { gap: 1e-3, smoothing, ..Goal::new(patterns) };
        self.generate(master, (instance, residual), (goal, grain), monitor)?;
        // Smoothing saves pivots but adds rounds, and now each round is dear.
        Ok(Smoothing::Off)
    }

    pub(crate) fn solve(
        &mut self,
        master: &mut Master,
        of: (&Instance, &Residual),
        goal: Goal,
        monitor: &mut Monitor<'_>,
    ) -> Result<Solved, Error> {
        self.generate(master, of, (goal, 1), monitor)
    }

    fn generate(
        &mut self,
        master: &mut Master,
        (instance, residual): (&Instance, &Residual),
        (goal, grain): (Goal, u64),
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

        let groups = instance.bins.iter().enumerate().map(|(at, bin)| match bin.cost {
            0 => Group::Convex(master.rows.bins[at]),
            cost => Group::Costing(cost as f64 / unit),
        });
        let mut generation = ColumnGeneration::new(groups, options);
        // Prices carry round-off of their own, beyond that in the sums, which the bound allows for.
        let noise = |cost: f64| 1e-8 * unit + 1e-12 * cost.abs();
        generation.set_cutoff(
            goal.target
                .map(|target| target as f64 - spent)
                .map(|left| (left + 2.0 * noise(left)) / unit),
        );
        if !master.centre.is_empty() {
            generation.hint(&master.centre);
        }
        let (rows, pricer, clock) = (&master.rows, &mut self.pricer, monitor.clock().clone());
        let mut oracle =
            Oracle { instance, residual, rows, pricer, patterns: goal.patterns, grain, clock };
        let before = monitor.stats();
        let ending = match goal.method {
            Method::Dual => generation.run_dual(&mut master.program, &mut oracle, monitor)?,
            _ => generation.run(&mut master.program, &mut oracle, monitor)?,
        };
        let (after, simplex) = (monitor.stats(), master.program.simplex());
        let pivots =
            after.pivots - before.pivots + 10 * (1 + after.linear_calls - before.linear_calls);
        self.simplex_steps += pivots * STEPS_PER_PIVOT_ROW * (simplex.row_count() as u64 + 10);
        if let Some(centre) = generation.centre() {
            master.centre = centre.to_vec();
        }
        let bound = (generation.bound() * unit).max(0.0);
        let whole = if bound.is_finite() { (bound - noise(bound)).ceil() as u64 } else { u64::MAX };
        let is_met = ending != Ending::Cutoff && simplex.is_feasible();
        let cost = is_met.then(|| spent + master.cost(instance));
        Ok(Solved {
            ending,
            bound: spent + bound,
            whole_bound: whole.saturating_add(residual.spent),
            cost,
        })
    }
}
