//! A problem that has been read, whatever its command.

use std::borrow::Cow;
use std::fmt;

use gomory::Model;
use gomory::formats::Columns;
use gomory::report::Report;

use crate::answer::Found;
use crate::{Answer, Draft, Input, Monitor, Result};

/// What a command has to write: its solve, and how that is told as JSON and as a report.
pub(crate) trait Problem: Send + 'static {
    const COMMAND: &'static str;
    /// What is said when a solve without a time limit runs out of patience.
    const IMPATIENCE: Option<&'static str> = None;

    type Outcome: Send;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Self::Outcome>;

    fn draft<'a>(&'a self, outcome: &'a Self::Outcome) -> Draft<'a>;

    fn report<'a>(&'a self, outcome: &'a Self::Outcome) -> Report<'a>;

    /// What the user should hear of this outcome.
    fn note(&self, _outcome: &Self::Outcome) -> Option<&'static str> {
        None
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        Ok(None)
    }

    #[cfg(feature = "cutstock")]
    fn cutting<'a>(&'a self, _outcome: &'a Self::Outcome) -> Option<crate::cutstock::Cut<'a>> {
        None
    }

    #[cfg(feature = "sheets")]
    fn sawn<'a>(&'a self, _outcome: &'a Self::Outcome) -> Option<crate::sheets::Sawn<'a>> {
        None
    }
}

/// A [`Problem`] whose type is forgotten.
trait Unsolved: Send {
    fn solve(self: Box<Self>, monitor: &mut Monitor<'_>) -> Result<Answer>;
    fn model(&self) -> Result<Option<Cow<'_, Model>>>;
}

impl<P: Problem> Unsolved for P {
    fn solve(mut self: Box<Self>, monitor: &mut Monitor<'_>) -> Result<Answer> {
        let outcome = Problem::solve(&mut *self, monitor)?;
        let note = self.note(&outcome);
        let impatience = P::IMPATIENCE.filter(|_| !is_timed(monitor));
        Ok(Answer::new(P::COMMAND, Box::new((*self, outcome)), monitor).noting(note, impatience))
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        Problem::model(self)
    }
}

impl<P: Problem> Found for (P, P::Outcome) {
    fn draft(&self) -> Draft<'_> {
        self.0.draft(&self.1)
    }

    fn report(&self) -> Report<'_> {
        self.0.report(&self.1)
    }

    #[cfg(feature = "cutstock")]
    fn cutting(&self) -> Option<crate::cutstock::Cut<'_>> {
        self.0.cutting(&self.1)
    }

    #[cfg(feature = "sheets")]
    fn sawn(&self) -> Option<crate::sheets::Sawn<'_>> {
        self.0.sawn(&self.1)
    }
}

/// Whether the solve has a time limit, which takes the place of its patience.
pub(crate) fn is_timed(monitor: &Monitor<'_>) -> bool {
    monitor.clock().remaining().is_some()
}

/// A problem that is read and ready to be solved. Its inputs may be dropped.
pub struct Job {
    command: &'static str,
    problem: Box<dyn Unsolved>,
    notes: Vec<String>,
    reading: Reading,
}

/// How the inputs were read.
#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) lines: Vec<(String, String)>,
    pub(crate) columns: Columns,
}

impl Job {
    /// `notes` come before those of the inputs' readers.
    pub(crate) fn new<P: Problem>(problem: P, mut notes: Vec<String>, inputs: &[Input]) -> Self {
        notes.extend(inputs.iter().flat_map(Input::notes));
        let lines = inputs.iter().flat_map(Input::read_as).collect();
        let columns = inputs.first().map(Input::columns).cloned().unwrap_or_default();
        let reading = Reading { lines, columns };
        Self { command: P::COMMAND, problem: Box::new(problem), notes, reading }
    }

    /// How the inputs were read: lines of a subject, such as "Parts", and what was taken for it.
    pub fn read_as(&self) -> &[(String, String)] {
        &self.reading.lines
    }

    /// What was passed over or assumed in reading, which the user should hear of.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The model of a job of `solve`. That of a stochastic program is its extensive form.
    ///
    /// # Errors
    /// If that form is too large to write out.
    pub fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        self.problem.model()
    }

    /// Solves it under the monitor's clock, whose reading at the end is the answer's `seconds`.
    ///
    /// # Errors
    /// If the solver refuses the problem or the options.
    pub fn solve(self, monitor: &mut Monitor<'_>) -> Result<Answer> {
        Ok(self.problem.solve(monitor)?.read_by(self.reading))
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Job").field("command", &self.command).finish_non_exhaustive()
    }
}
