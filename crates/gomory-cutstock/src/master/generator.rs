//! Solves a master by column generation, and counts the work.

use gomory_core::{Method, Monitor};
use gomory_knapsack::pricing::Pricer;
use gomory_master::{ColumnGeneration, Ending, Group, Options, Smoothing};

use super::oracle::{Oracle, Patterns};
use super::{Master, Residual};
use crate::Error;
use crate::instance::Instance;

/// One pivot takes about this many steps for each row.
const STEPS_PER_PIVOT_ROW: u64 = 40;
/// This many cells of a knapsack table are filled in one step.
const CELLS_PER_STEP: u64 = 4;

/// How a master is to be solved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub(crate) patterns: Patterns,
    pub(crate) method: Method,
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

    pub(crate) fn solve(
        &mut self,
        master: &mut Master,
        (instance, residual): (&Instance, &Residual),
        goal: Goal,
        monitor: &mut Monitor<'_>,
    ) -> Result<Solved, Error> {
        let (unit, spent) = (instance.cost_unit(), residual.spent as f64);
        let sm = crate::tune("SM", -1.0);
        let mut options = Options::default()
            .gap(goal.gap)
            .report(goal.reports)
            .crowd(crate::tune("CROWD", 5.0))
            .pool(crate::tune("POOL", 0.0) as usize);
        if sm >= 0.0 {
            options = options.smoothing(Smoothing::Fixed(sm));
        }
        if goal.rounds_up {
            options = options.lattice(1.0 / unit, 0.0);
        }
        if goal.method == Method::Primal {
            options = options.smoothing(Smoothing::Off);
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
            Oracle { instance, residual, rows, pricer, patterns: goal.patterns, clock };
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
