//! What a job found.

use std::fmt;
use std::time::Duration;

use gomory::report::Report;
use gomory::{Limit, Outcome, Stats, relative_gap};
use serde_json::json;

use crate::job::Reading;
use crate::number::Number;
use crate::{Draft, Monitor};

/// A problem with its outcome.
pub(crate) trait Found: Send {
    fn draft(&self) -> Draft<'_>;
    fn report(&self) -> Report<'_>;
    #[cfg(feature = "cutstock")]
    fn cutting(&self) -> Option<crate::cutstock::Cut<'_>> {
        None
    }
    #[cfg(feature = "sheets")]
    fn sawn(&self) -> Option<crate::sheets::Sawn<'_>> {
        None
    }
}

/// The end of a solve. Its JSON and its report are made when they are asked for.
pub struct Answer {
    command: String,
    pub(crate) found: Box<dyn Found>,
    status: &'static str,
    objective: Option<f64>,
    bound: Option<f64>,
    stopped_by: Option<Limit>,
    elapsed: Duration,
    stats: Stats,
    notes: Vec<String>,
    reading: Reading,
}

impl Answer {
    pub(crate) fn new(command: &str, found: Box<dyn Found>, monitor: &Monitor<'_>) -> Self {
        let (elapsed, stats) = (monitor.clock().elapsed(), monitor.stats());
        let Draft { status, objective, bound, reason, .. } = found.draft();
        let [objective, bound] =
            [objective, bound].map(|it| it.map(Number::to_f64).filter(|value| value.is_finite()));
        let is_unproven = matches!(status, "feasible" | "limit");
        let stopped_by = monitor.stopped_by().or(reason).filter(|_| is_unproven);
        let (command, notes, reading) = (command.to_owned(), Vec::new(), Reading::default());
        Self {
            command,
            found,
            status,
            objective,
            bound,
            stopped_by,
            elapsed,
            stats,
            notes,
            reading,
        }
    }

    pub(crate) fn read_by(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// Adds `note`, and a word on a limit that the user did not set.
    pub(crate) fn noting(mut self, note: Option<&str>, impatience: Option<&str>) -> Self {
        let why = match self.stopped_by {
            Some(Limit::Work) => impatience,
            Some(Limit::Memory) => Some("the solve was stopped before memory ran out"),
            _ => None,
        };
        self.notes.extend(why.into_iter().chain(note).map(String::from));
        self
    }

    /// The answer `limit`, with no solution and no bound, for a caller who cannot wait for a job
    /// of `command` to be read or to look at the monitor's clock.
    pub fn abandoned(command: &str, reason: Limit, monitor: &Monitor<'_>) -> Self {
        Self::new(command, Box::new(reason), monitor)
    }

    /// `optimal`, `feasible`, `infeasible`, `unbounded` or `limit`.
    pub fn status(&self) -> &'static str {
        self.status
    }

    /// The objective of the best solution, if there is one.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// An objective that no solution beats, if a finite one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// Why a solve whose status is `feasible` or `limit` ended, as the solver recorded it.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.stopped_by
    }

    /// The time that the solve took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// What the user should hear of the solve.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What `--json` prints and [`verify`](crate::verify()) checks.
    pub fn to_json(&self) -> String {
        let Reading { lines, columns } = &self.reading;
        let listed = |texts: Vec<String>| Some(texts).filter(|texts| !texts.is_empty());
        let line = |(subject, text): &(String, String)| json!({"subject": subject, "text": text});
        let draft = (self.found.draft())
            .option("column", listed(columns.assignments()))
            .option("ignore", listed(columns.ignored().to_vec()))
            .member("read_as", move || Vec::from_iter(lines.iter().map(line)));
        draft.into_json(&self.command, self.elapsed, self.stats)
    }

    /// The tables, facts and pictures, for text, CSV, xlsx or HTML.
    pub fn report(&self) -> Report<'_> {
        self.found.report().status(self.status_in_words()).read_as(self.reading.lines.clone())
    }

    /// The stock that a plan of `cutstock` or `sheets` leaves, with its new offcuts, as input for
    /// the next job.
    pub fn stock_after(&self) -> Option<Report<'static>> {
        #[cfg(feature = "sheets")]
        if let Some((job, plans)) = self.found.sawn() {
            return Some(gomory::report::sheets::stock_after(&job.order, plans));
        }
        #[cfg(feature = "cutstock")]
        if let Some(cut) = self.found.cutting() {
            return Some(gomory::report::cutstock::stock_after(cut.order, cut.plan));
        }
        None
    }

    /// The status, with the gap or the reason where there is no proof.
    fn status_in_words(&self) -> String {
        match (self.status, self.objective.zip(self.bound), self.stopped_by) {
            ("limit", _, Some(reason)) => format!("no solution found: {reason}"),
            ("feasible", Some((objective, bound)), _) => {
                let percent = (1e4 * relative_gap(objective, bound)).ceil() / 100.0;
                format!("feasible, within {percent}% of the best")
            }
            ("feasible", ..) => "feasible, with no bound".to_owned(),
            (status, ..) => status.to_owned(),
        }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Answer");
        fields.field("command", &self.command).field("status", &self.status);
        fields.field("objective", &self.objective).finish_non_exhaustive()
    }
}

/// Of an abandoned job, only the reason is known.
impl Found for Limit {
    fn draft(&self) -> Draft<'_> {
        let outcome: Outcome<f64> = Outcome::Stopped { reason: *self, bound: f64::INFINITY };
        Draft::new("none", &outcome, |&objective| objective)
    }

    fn report(&self) -> Report<'_> {
        Report::new("No answer")
    }
}
