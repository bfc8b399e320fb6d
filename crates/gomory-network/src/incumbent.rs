//! The design that a stopped solve can stand behind.
//!
//! A design is returned only once flows have shown that it works, and on a large network they take
//! longer than a stopped solve may. So a long solve has its design checked now and then.

use std::time::Duration;

use gomory_core::{Clock, Limit, Monitor};

use crate::dominant::Dominant;
use crate::error::unless_stopped;
use crate::oracle::Oracle;
use crate::{Error, Problem, check};

/// The time that a stopped solve has to find and check a design.
const GRACE: Duration = Duration::from_millis(400);
/// When a design is first checked along the way.
const FIRST_CHECK: Duration = Duration::from_secs(1);
/// The time between two such checks, as a multiple of the time that one takes.
const SPACING: u32 = 8;
/// The rounds in which a design is completed by halves.
const GENTLE_ROUNDS: usize = 4;

/// Nothing here has an effect on the search, since it goes by the clock.
pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    dominant: &'a Dominant,
    /// For repairs, made when it is first needed.
    oracle: Option<Oracle<'a>>,
    clock: Clock,
    due: Duration,
    /// The cheapest capacities that passed.
    pub(crate) checked: Option<Vec<f64>>,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(problem: &'a Problem, dominant: &'a Dominant, clock: &Clock) -> Self {
        let clock = clock.clone();
        Self { problem, dominant, oracle: None, clock, due: FIRST_CHECK, checked: None }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.checked.as_ref().map_or(f64::INFINITY, |checked| self.problem.cost_of(checked))
    }

    /// Checks and keeps a design, if it is time.
    pub(crate) fn offer(&mut self, design: &[f64]) {
        self.when_due(|this| this.check(design));
    }

    /// As [`offer`](Self::offer), with the cheaper of `design` and one made from `short`.
    pub(crate) fn offer_either(&mut self, design: &[f64], short: &[f64]) {
        self.when_due(|this| {
            let most = this.problem.cost_of(design);
            match this.complete(short).filter(|made| this.problem.cost_of(made) < most) {
                Some(made) => this.check(&made),
                None => this.check(design),
            }
        });
    }

    fn when_due(&mut self, step: impl FnOnce(&mut Self)) {
        let began = self.clock.elapsed();
        if began >= self.due {
            step(self);
            self.due = began + SPACING * (self.clock.elapsed() - began);
        }
    }

    fn complete(&mut self, short: &[f64]) -> Option<Vec<f64>> {
        if self.oracle.is_none() {
            self.oracle = Oracle::new(self.problem, self.dominant).ok();
        }
        let (oracle, mut capacities) = (self.oracle.as_mut()?, short.to_vec());
        oracle.set_clock(&self.clock);
        oracle.repair(&mut capacities, GENTLE_ROUNDS).ok()?.then_some(capacities)
    }

    fn check(&mut self, design: &[f64]) {
        let capacities = self.problem.within_bounds(design, self.dominant.largest(), 0.0);
        let pairs = &self.dominant.requirements;
        if self.problem.cost_of(&capacities) < self.cost()
            && matches!(check::works(self.problem, pairs, &capacities, &self.clock), Ok(true))
        {
            self.checked = Some(capacities);
        }
    }
}

/// The solve's clock, with one short extension for the steps without which there is no answer.
pub(crate) struct Grace {
    clock: Clock,
    extension: Option<Clock>,
}

impl Grace {
    pub(crate) fn new(clock: &Clock) -> Self {
        Self { clock: clock.clone(), extension: None }
    }

    /// Runs `step`, and again within the extension if the clock stops it.
    pub(crate) fn run<T>(
        &mut self,
        mut step: impl FnMut(&Clock) -> Result<T, Error>,
    ) -> Result<Result<T, Limit>, Error> {
        let limit = match self.clock.check() {
            Ok(()) => match unless_stopped(step(&self.clock))? {
                Ok(done) => return Ok(Ok(done)),
                Err(limit) => limit,
            },
            Err(limit) => limit,
        };
        let extend = || Monitor::default().time_limit(GRACE).clock().clone();
        Ok(unless_stopped(step(self.extension.get_or_insert_with(extend)))?.or(Err(limit)))
    }
}
