//! The one clock of a solve, its counts of work, and whoever watches it.

use std::fmt;
use std::ops::{AddAssign, ControlFlow};
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::time;

/// Why a solve ended before it had a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Limit {
    /// The time limit passed.
    #[error("the time limit was reached")]
    Time,
    /// A [`Cancel`] or the [`Observer`] asked for the end.
    #[error("the solve was cancelled")]
    Cancelled,
    /// The allowed pivots, rounds or nodes were used up.
    #[error("the limit on work was reached")]
    Work,
    /// Going on would take more memory than allowed.
    #[error("the limit on memory was reached")]
    Memory,
    /// Round-off kept an answer from passing its check.
    #[error("round-off prevented a proof")]
    Numerical,
    /// A heuristic oracle ran out of answers, which proves nothing.
    #[error("the oracle is a heuristic and found nothing more")]
    Heuristic,
}

/// A switch that ends a solve from another thread or a signal handler. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicU8>);

impl Cancel {
    /// Asks the solve to return the best that it has.
    pub fn cancel(&self) {
        self.cancel_for(Limit::Cancelled);
    }

    /// As [`cancel`](Self::cancel), with the reason that the solve is to give. The first one stays.
    pub fn cancel_for(&self, reason: Limit) {
        let _ = self.0.compare_exchange(0, reason as u8 + 1, Ordering::Relaxed, Ordering::Relaxed);
    }

    fn reason(&self) -> Option<Limit> {
        use Limit::*;
        let code = self.0.load(Ordering::Relaxed).checked_sub(1)?;
        let known = [Time, Work, Memory, Numerical, Heuristic];
        Some(known.into_iter().find(|&reason| reason as u8 == code).unwrap_or(Cancelled))
    }

    /// Whether the end was asked for.
    pub fn is_cancelled(&self) -> bool {
        self.reason().is_some()
    }
}

/// The deadline and cancellation of a solve, to be shared with its subproblems on any thread.
#[derive(Clone, Debug)]
pub struct Clock {
    start: Duration,
    deadline: Option<Duration>,
    cancel: Cancel,
    /// The first limit that a solver was told of, by this clock or a clone.
    told: Arc<OnceLock<Limit>>,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            start: time::now().unwrap_or_default(),
            deadline: None,
            cancel: Cancel::default(),
            told: Arc::default(),
        }
    }
}

impl Clock {
    /// Gives `wasm32-unknown-unknown` its time, such as JavaScript's `performance.now`, once and for all.
    ///
    /// Until then no time passes there, and a solve with a time limit stops at once. Every other
    /// target reads the system's clock, and ignores this.
    pub fn set_source(milliseconds: fn() -> f64) {
        time::set(milliseconds);
    }

    /// Says why the solve must end, if it must.
    pub fn check(&self) -> Result<(), Limit> {
        let is_late = || self.remaining() == Some(Duration::ZERO);
        let Some(reason) = self.cancel.reason().or_else(|| is_late().then_some(Limit::Time)) else {
            return Ok(());
        };
        self.told.get_or_init(|| reason);
        Err(reason)
    }

    /// The time since the clock was made.
    pub fn elapsed(&self) -> Duration {
        time::now().unwrap_or_default().saturating_sub(self.start)
    }

    /// The time left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_sub(time::now().unwrap_or(deadline)))
    }
}

/// Counts of the work done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Stats {
    /// Steps C.
    pub pivots: u64,
    /// Calls of linear oracles.
    pub linear_calls: u64,
    /// Calls of ratio oracles.
    pub ratio_calls: u64,
    /// Integer cuts added.
    pub cuts: u64,
    /// Nodes of a search tree that were split.
    pub branchings: u64,
    /// The largest side that the square matrix `P` had.
    pub largest_p: usize,
    /// Steps of the interior point method, each with one factoring.
    pub interior_steps: u64,
    /// Nodes of a search tree that were searched.
    pub nodes: u64,
    /// Lazy rows that cut a candidate off.
    pub lazy_rows: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.pivots += other.pivots;
        self.linear_calls += other.linear_calls;
        self.ratio_calls += other.ratio_calls;
        self.cuts += other.cuts;
        self.branchings += other.branchings;
        self.interior_steps += other.interior_steps;
        self.nodes += other.nodes;
        self.lazy_rows += other.lazy_rows;
        self.largest_p = self.largest_p.max(other.largest_p);
    }
}

/// Where a solve stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words on what is being done.
    pub stage: &'static str,
    /// The objective of the best solution so far.
    pub objective: Option<f64>,
    /// The best bound so far.
    pub bound: Option<f64>,
    /// The time since the solve began.
    pub elapsed: Duration,
    /// The work so far.
    pub stats: Stats,
}

/// What a line of the trace is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Step A: a column is selected.
    Column,
    /// Step B: a row is selected.
    Row,
    /// Step C: the pivot.
    Pivot,
    /// Anything else worth telling, such as a cut or a new phase.
    Note,
}

impl fmt::Display for Step {
    /// The paper's letter, as in `(A)`; blanks of the same width for a note.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Column => "(A)",
            Self::Row => "(B)",
            Self::Pivot => "(C)",
            Self::Note => "   ",
        })
    }
}

/// Serves progress bars, logs and early stops. A closure on [`Progress`] is one.
pub trait Observer {
    /// Called between iterations. `Break` ends the solve with the best found so far.
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()>;

    /// Whether [`step`](Self::step) should be called, which slows a solve. Asked once.
    fn wants_steps(&self) -> bool {
        false
    }

    /// Told of each step, in the problem's own words.
    fn step(&mut self, _step: Step, _text: &str) {}
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> Observer for F {
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        self(progress)
    }
}

/// What every solver is handed beside its problem: a [`Clock`], an [`Observer`] and the [`Stats`].
///
/// The clock starts when the monitor is made. The default has no limit and no observer.
#[derive(Default)]
pub struct Monitor<'a> {
    clock: Clock,
    observer: Option<&'a mut dyn Observer>,
    tracing: bool,
    stats: Stats,
    gave_up: Option<Limit>,
}

impl<'a> Monitor<'a> {
    /// A monitor for a subproblem: the given clock, fresh counts and no observer.
    pub fn on(clock: Clock) -> Self {
        Self { clock, observer: None, tracing: false, stats: Stats::default(), gave_up: None }
    }

    /// Stops `limit` after the clock's start, with the best solution and bound so far.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.clock.deadline = self.clock.start.checked_add(limit);
        self.clock.told = Arc::default();
        self
    }

    /// Stops when `cancel` is switched.
    #[must_use]
    pub fn cancel_on(mut self, cancel: Cancel) -> Self {
        self.clock.cancel = cancel;
        self.clock.told = Arc::default();
        self
    }

    /// Tells `observer` of progress and, if it wants them, of steps.
    #[must_use]
    pub fn observer(mut self, observer: &'a mut dyn Observer) -> Self {
        self.tracing = observer.wants_steps();
        self.observer = Some(observer);
        self
    }

    /// The clock.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// A monitor for a subproblem: this clock, fresh counts and no observer.
    pub fn quiet(&self) -> Monitor<'static> {
        Monitor::on(self.clock.clone())
    }

    /// The work so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The counts, for a solver to add to.
    pub fn stats_mut(&mut self) -> &mut Stats {
        &mut self.stats
    }

    /// Says why the solve must end, if it must.
    pub fn check(&self) -> Result<(), Limit> {
        self.clock.check()
    }

    /// Records why a solver ends without a proof though the clock has not stopped it, such as
    /// [`Limit::Work`] when its patience is spent. It stops nothing, and the last reason counts.
    pub fn give_up(&mut self, reason: Limit) {
        self.gave_up = Some(reason);
    }

    /// Why a solve that has no proof ended: the limit that the clock told it of, or else the reason
    /// for which it [gave up](Self::give_up). A deadline that passed unseen is no reason.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.clock.told.get().copied().or(self.gave_up)
    }

    /// Tells the observer where the solve stands, then says why it must end, if it must.
    ///
    /// Give an objective or a bound only if it holds for the whole problem.
    pub fn report(
        &mut self,
        stage: &'static str,
        objective: Option<f64>,
        bound: Option<f64>,
    ) -> Result<(), Limit> {
        if let Some(observer) = &mut self.observer {
            let (elapsed, stats) = (self.clock.elapsed(), self.stats);
            if observer.observe(&Progress { stage, objective, bound, elapsed, stats }).is_break() {
                self.clock.cancel.cancel();
            }
        }
        self.check()
    }

    /// Whether the observer wants every step.
    pub fn is_tracing(&self) -> bool {
        self.tracing
    }

    /// Tells the observer of a step. `text` is called only if the observer wants it.
    #[inline]
    pub fn trace(&mut self, step: Step, text: impl FnOnce() -> String) {
        if self.tracing
            && let Some(observer) = &mut self.observer
        {
            observer.step(step, &text());
        }
    }
}

impl fmt::Debug for Monitor<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Monitor");
        fields.field("clock", &self.clock).field("stats", &self.stats).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_monitor_knows_why_its_solve_stopped() {
        let cancel = Cancel::default();
        let mut monitor = Monitor::default().cancel_on(cancel.clone());
        assert_eq!(monitor.quiet().time_limit(Duration::ZERO).check(), Err(Limit::Time));
        monitor.quiet().give_up(Limit::Numerical);
        assert_eq!(monitor.stopped_by(), None, "a subproblem's own limits are not the solve's");
        monitor.give_up(Limit::Work);
        cancel.cancel_for(Limit::Memory);
        cancel.cancel();
        assert_eq!(monitor.stopped_by(), Some(Limit::Work), "no solver has seen the switch");
        assert_eq!(monitor.quiet().check(), Err(Limit::Memory));
        assert_eq!(monitor.stopped_by(), Some(Limit::Memory));
    }
}
