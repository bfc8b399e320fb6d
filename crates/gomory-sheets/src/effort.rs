//! The counted work, the clock and the random numbers that all parts of a search share.

use gomory_core::Clock;

/// The steps between two looks at the clock.
const POLL: u64 = 100_000;
const SEED: u64 = 1965;

pub(crate) struct Effort {
    pub(crate) random: fastrand::Rng,
    clock: Clock,
    spent: u64,
    /// Where the present task must end.
    until: u64,
    next_poll: u64,
    is_late: bool,
}

impl Effort {
    pub(crate) fn new(clock: Clock, steps: u64) -> Self {
        let (random, is_late) = (fastrand::Rng::with_seed(SEED), clock.check().is_err());
        Self { random, clock, spent: 0, until: steps, next_poll: 0, is_late }
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.clock
    }

    pub(crate) fn spend(&mut self, steps: u64) {
        self.spent = self.spent.saturating_add(steps);
        if self.spent >= self.next_poll {
            self.next_poll = self.spent.saturating_add(POLL);
            self.is_late = self.clock.check().is_err();
        }
    }

    /// The steps that the present task has left.
    pub(crate) fn left(&self) -> u64 {
        if self.is_late { 0 } else { self.until.saturating_sub(self.spent) }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.left() == 0
    }

    /// Runs a task on at most `steps` of what is left.
    pub(crate) fn within<T>(&mut self, steps: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.until;
        self.until = outer.min(self.spent.saturating_add(steps));
        let result = task(self);
        self.until = outer;
        result
    }
}
