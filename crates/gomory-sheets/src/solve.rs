//! From a problem to a checked plan.

use std::time::Duration;

use gomory_core::{Limit, Monitor};
use gomory_knapsack::Never;

use crate::effort::Effort;
use crate::instance::Instance;
use crate::search::{self, Goal};
use crate::shortage::{self, Supply};
use crate::{Error, Options, Plan, Problem, Shortage, bound, finish, layout, pattern};

/// With no limit, a search takes so many steps for each pair of pieces, within these bounds.
const STEPS_PER_PAIR: u64 = 500_000;
const LEAST_STEPS: u64 = 20_000_000;
const MOST_STEPS: u64 = 3_000_000_000;
/// Tidying gets one part in this many of the work and of the time, up to a limit.
const TIDY_SHARE: u64 = 16;
const LONGEST_TIDY: Duration = Duration::from_millis(500);

/// The end of a solve: `Optimal`, `Feasible` with a bound, `Infeasible` with a [`Shortage`], or
/// `Stopped` if limited sheets are neither shown to be enough nor proven too few.
pub type Outcome = gomory_core::Outcome<Plan, Shortage, Never>;

/// Solves with the default options and no time limit.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves under the limits of `monitor`.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    let instance = match Instance::new(problem) {
        Ok(instance) => instance,
        Err(too_large) => {
            return Ok(Outcome::Infeasible(Shortage { too_large, ..Shortage::default() }));
        }
    };
    let (pieces, left) = (instance.pieces(), monitor.clock().remaining());
    let by_size =
        STEPS_PER_PAIR.saturating_mul(pieces.saturating_pow(2)).clamp(LEAST_STEPS, MOST_STEPS);
    let steps = options.work_limit.unwrap_or(if left.is_some() { u64::MAX } else { by_size });
    let mut early = monitor.quiet();
    if let Some(left) = left.filter(|_| options.tidy) {
        let reserve = (left / TIDY_SHARE as u32).min(LONGEST_TIDY);
        early = early.time_limit(monitor.clock().elapsed().saturating_add(left - reserve));
    }
    let mut effort = Effort::new(early.clock().clone(), steps);
    let reason = |early: &Monitor<'_>| early.check().err().unwrap_or(Limit::Work);

    let plan = match shortage::first_plan(problem, &instance, &mut effort, monitor)? {
        Supply::Enough(plan) => plan,
        Supply::Short(shortage) => return Ok(Outcome::Infeasible(shortage)),
        Supply::Unknown => {
            monitor.give_up(reason(&early));
            let bound = bound::by_area(&instance) as f64;
            return Ok(Outcome::Stopped { reason: reason(&early), bound });
        }
    };
    let fullest = plan.iter().map(|(pattern, _)| pattern.pieces()).max().unwrap_or(0);
    Error::at_most(layout::LISTED, fullest.into(), layout::MAX_LISTED)?;
    let goal = Goal::Cheapest(options);
    let mut best = search::improve(&instance, plan, goal, &mut effort, monitor)?;
    let reason = reason(&early);
    if options.tidy {
        let mut effort = Effort::new(monitor.clock().clone(), steps.min(by_size) / TIDY_SHARE);
        best.plan = finish::tidy(&instance, best.plan, &mut effort);
        best.cost = pattern::cost(&instance, &best.plan);
    }
    let plan = layout::plan(problem, &instance, &best.plan, best.bound)?;
    if goal.is_met(&best) {
        return Ok(Outcome::Optimal(plan));
    }
    monitor.give_up(reason);
    Ok(Outcome::Feasible { best: plan, bound: best.bound as f64 })
}
