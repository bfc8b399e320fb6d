//! The design that a stopped solve can stand behind.
//!
//! A design is returned only once flows have shown that it works, and on a large network they take
//! longer than a stopped solve may. So a long solve has its design checked now and then.

use std::time::Duration;

use gomory_core::{Clock, Limit, Monitor};

use crate::dominant::Dominant;
use crate::error::unless_stopped;
use crate::{Error, Problem, check};

/// The time that a stopped solve has to find and check a design.
const GRACE: Duration = Duration::from_millis(400);
/// When a design is first checked along the way.
const FIRST_CHECK: Duration = Duration::from_secs(1);
/// The time between two such checks, as a multiple of the time that one takes.
const SPACING: u32 = 20;

pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    dominant: &'a Dominant,
    clock: Clock,
    due: Duration,
    /// The latest capacities that passed.
    pub(crate) checked: Option<Vec<f64>>,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(problem: &'a Problem, dominant: &'a Dominant, clock: &Clock) -> Self {
        Self { problem, dominant, clock: clock.clone(), due: FIRST_CHECK, checked: None }
    }

    /// Checks and keeps these capacities, if it is time. That has no effect on the search.
    pub(crate) fn offer(&mut self, capacities: &[f64]) {
        let began = self.clock.elapsed();
        if began < self.due {
            return;
        }
        let capacities = self.problem.within_bounds(capacities, self.dominant.largest(), 0.0);
        let pairs = &self.dominant.requirements;
        if matches!(check::works(self.problem, pairs, &capacities, &self.clock), Ok(true)) {
            self.checked = Some(capacities);
        }
        self.due = began + SPACING * (self.clock.elapsed() - began);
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
