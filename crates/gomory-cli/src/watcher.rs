//! The observer of a solve: the progress line, the log, the trace, and the history for the page.
//!
//! Progress is one line with no bar, as a solve has no known length. `indicatif` would add little,
//! and would draw nothing: the worker's standard error is a socket to its supervisor.

use std::ops::ControlFlow;
use std::time::Duration;

use gomory::report::{Cell, History};
use gomory::{Observer, Progress, Step, relative_gap};

use crate::guard::backstop;
use crate::log::{self, Log};
use crate::terminal;

/// The time before progress first shows, and between its updates.
const REFRESH: Duration = Duration::from_millis(200);

/// Characters in the progress line, which must not wrap.
const WIDTH: usize = 79;

#[derive(Default)]
pub(crate) struct Watcher {
    pub(crate) history: History,
    pub(crate) shows_progress: bool,
    pub(crate) traces: bool,
    pub(crate) log: Option<Log>,
    has_solution: bool,
    has_heading: bool,
    last_shown: Option<Duration>,
}

impl Watcher {
    /// Erases the progress line.
    pub(crate) fn clear(&mut self) {
        if self.last_shown.take().is_some() {
            terminal::write_error(&format!("\r{:WIDTH$}  \r", ""));
        }
    }
}

impl Observer for Watcher {
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        if progress.objective.is_some() && !std::mem::replace(&mut self.has_solution, true) {
            backstop::disarm();
        }
        self.history.record(progress.elapsed, progress.objective, progress.bound);
        if let Some(line) = self.log.as_mut().and_then(|log| log.line(progress))
            && self.shows_progress
            && !self.traces
            && progress.elapsed >= REFRESH
        {
            self.clear();
            if !std::mem::replace(&mut self.has_heading, true) {
                terminal::tell(&log::heading());
            }
            terminal::tell(&line);
        }
        let is_due = progress.elapsed >= self.last_shown.unwrap_or_default() + REFRESH;
        if self.shows_progress && !self.traces && is_due {
            self.last_shown = Some(progress.elapsed);
            terminal::write_error(&format!("\r{:WIDTH$.WIDTH$}", line(progress)));
        }
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        self.traces
    }

    fn step(&mut self, step: Step, text: &str) {
        terminal::tell(&format!("{step} {text}"));
    }
}

fn line(progress: &Progress) -> String {
    let [objective, bound] =
        [progress.objective, progress.bound].map(|value| value.filter(|value| value.is_finite()));
    let parts = [
        Some(format!("{:.1} s", progress.elapsed.as_secs_f64())),
        objective.map(|value| format!("best {}", Cell::from(value))),
        bound.map(|value| format!("bound {}", Cell::from(value))),
        objective
            .zip(bound)
            .map(|(best, bound)| format!("gap {}", Cell::percent(relative_gap(best, bound)))),
        Some(progress.stage.to_owned()),
        (progress.stats.pivots > 0).then(|| format!("{} pivots", progress.stats.pivots)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
