//! The course of every solving command: load, solve under one clock, then print and save.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::time::Duration;

use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::report::Report;
use gomory::{Cancel, Limit, Monitor, Stats};

use crate::flags::{Start, Trace};
use crate::output::Form;
use crate::watcher::Watcher;
use crate::{Answer, Common, Exit, Failure, Result, guard, ranks, terminal};

pub(crate) struct Session<'a> {
    command: &'static str,
    flags: &'a Common,
    inputs: Vec<Input>,
    watcher: Watcher,
    time: Duration,
    stats: Stats,
}

/// Loads the files named on the command line.
pub(crate) fn open_all(paths: &[PathBuf]) -> Result<Vec<Input>> {
    if paths.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Failure::usage("standard input can be read only once"));
    }
    Ok(paths.iter().map(Input::open).collect::<Result<_, _>>()?)
}

impl<'a> Session<'a> {
    /// Makes sure that the outputs can be saved, and loads the inputs.
    pub(crate) fn open(command: &'static str, flags: &'a Common) -> Result<Self> {
        for output in flags.outputs.iter().filter(|_| ranks::leads()) {
            flags.files.iter().try_for_each(|file| output.check_is_not(file))?;
            output.check_is_writable()?;
        }
        let mut watcher = Watcher::default();
        watcher.shows_progress = !flags.quiet && ranks::leads() && terminal::is_watched();
        let inputs = open_all(&flags.files)?;
        Ok(Self { command, flags, inputs, watcher, time: Duration::ZERO, stats: Stats::default() })
    }

    /// Follows `--trace`.
    pub(crate) fn trace(mut self, flag: &Trace) -> Self {
        self.watcher.traces = flag.trace && ranks::leads();
        self
    }

    /// The inputs, of which there is at least one. [`solve`](Self::solve) frees them.
    pub(crate) fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Loads a further input, which no output may replace.
    pub(crate) fn load(&self, path: &Path) -> Result<Input> {
        self.flags.outputs.iter().try_for_each(|output| output.check_is_not(path))?;
        Ok(Input::open(path)?)
    }

    /// The answer that `--start` names. It is this command's, and has a solution.
    pub(crate) fn start(&self, flag: &Start) -> Result<Option<Saved>> {
        let Some(path) = &flag.start else { return Ok(None) };
        let saved = Saved::read(&self.load(path)?)?;
        if saved.problem() != self.command {
            let cause =
                format!("this is an answer of `{}`, not of `{}`", saved.problem(), self.command);
            return Err(saved.root().error(cause).into());
        }
        saved.solution()?;
        Ok(Some(saved))
    }

    /// Tells the user of something that is no error, unless `--quiet`.
    pub(crate) fn note(&self, text: &str) {
        if !self.flags.quiet && ranks::leads() {
            terminal::tell(&format!("note: {text}"));
        }
    }

    /// Runs `solve` under the time limit, Ctrl-C, progress and trace. All of it counts as `seconds`.
    pub(crate) fn solve<T>(&mut self, solve: impl FnOnce(&mut Monitor<'_>) -> T) -> T {
        for input in std::mem::take(&mut self.inputs) {
            input.notes().iter().for_each(|note| self.note(note));
        }
        let cancel = Cancel::default();
        guard::divert(Some(cancel.clone()));
        if !ranks::leads() {
            // Such a rank only answers rank 0, by rank 0's clock. Any solve of its own ends at once.
            cancel.cancel();
        }
        let mut monitor = Monitor::default().cancel_on(cancel).observer(&mut self.watcher);
        if let Some(limit) = self.flags.time_limit {
            monitor = monitor.time_limit(limit);
        }
        let result = solve(&mut monitor);
        (self.time, self.stats) = (monitor.clock().elapsed(), monitor.stats());
        let stopped_by = monitor.stopped_by();
        self.watcher.clear();
        if stopped_by == Some(Limit::Memory) {
            self.note("the solve was stopped before memory ran out");
        }
        result
    }

    /// Saves and prints the answer. `report` is called only if something other than JSON is wanted.
    pub(crate) fn finish<'r>(
        mut self,
        answer: Answer,
        report: impl FnOnce() -> Report<'r>,
    ) -> Result<Exit> {
        if !ranks::leads() {
            return Ok(Exit::Success);
        }
        let (objective, bound) = answer.values();
        self.watcher.history.record(self.time, objective, bound);
        let json = LazyCell::new(|| answer.to_json(self.command, self.time, self.stats));
        let report = LazyCell::new(|| {
            let report: Report<'_> = report();
            report
                .status(answer.status_in_words())
                .source(self.source())
                .history(&self.watcher.history)
        });
        // One output that fails must not cost the user the others, or the printed answer.
        let save = |output: &crate::output::Output| match output.form {
            Form::Json => output.write(json.as_bytes()),
            Form::Csv => output.write(report.to_csv().as_bytes()),
            #[cfg(feature = "xlsx")]
            Form::Xlsx => output.write(&report.to_xlsx()?),
            Form::Html => output.write(report.to_html().as_bytes()),
        };
        let failures: Vec<_> =
            self.flags.outputs.iter().filter_map(|output| save(output).err()).collect();
        let text = if self.flags.json { &*json } else { &report.to_text() };
        // A reader of standard output may keep it waiting, so a signal must end the process.
        guard::divert(None);
        terminal::print(text.as_bytes())?;
        if self.watcher.shows_progress {
            terminal::tell(&format!("Took {:.1?}.", self.time));
        }
        Ok(failures.into_iter().fold(answer.exit(), |_, failure| failure.report()))
    }

    /// The inputs' names without their folders, which a page that is passed on should not reveal.
    fn source(&self) -> String {
        let names = self.flags.files.iter().filter_map(|file| file.file_name());
        names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(", ")
    }
}
