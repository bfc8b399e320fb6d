//! The course of every solving command: load, solve under one clock, then print and save.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use gomory::report::History;
use gomory_jobs::{Answer, Input, Job, Monitor, Saved};

use crate::flags::{Start, Trace, WriteModel};
use crate::guard::{self, backstop};
use crate::log::Log;
use crate::output::{self, Form, Output};
use crate::watcher::Watcher;
use crate::{Common, Exit, Failure, Result, host, ranks, terminal};

pub(crate) struct Session<'a> {
    flags: &'a Common,
    /// When `--time-limit` is reached. Reading counts towards it.
    deadline: Option<Instant>,
    inputs: Vec<Input>,
    watcher: Watcher,
}

/// Loads the files named on the command line.
pub(crate) fn open_all(paths: &[PathBuf]) -> Result<Vec<Input>> {
    if paths.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Failure::usage("standard input can be read only once"));
    }
    paths.iter().map(|path| host::open(path)).collect()
}

/// `inputs`, or the three files of the SMPS program whose core or list is the only input.
#[cfg_attr(not(feature = "benders"), allow(unused_variables))]
pub(crate) fn with_companions(
    inputs: Vec<Input>,
    load: impl Fn(&Path) -> Result<Input>,
) -> Result<Vec<Input>> {
    #[cfg(feature = "benders")]
    if let [input] = &inputs[..] {
        let paths = gomory::formats::smps::companions(input)?;
        let more = paths.iter().map(|path| load(path)).collect::<Result<Vec<_>>>()?;
        return Ok(if more.len() == 3 { more } else { inputs.into_iter().chain(more).collect() });
    }
    Ok(inputs)
}

impl<'a> Session<'a> {
    /// Makes sure that the outputs can be saved, and loads the inputs.
    pub(crate) fn open(command: &'static str, flags: &'a Common) -> Result<Self> {
        let deadline = flags.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        for output in flags.outputs.iter().filter(|_| ranks::leads()) {
            flags.files.iter().try_for_each(|file| output.check_is_not(file))?;
            output.check_is_writable()?;
        }
        if ranks::is_alone() && !host::is_present() {
            let (flags, clock) = (flags.clone(), Monitor::default().clock().clone());
            backstop::arm(deadline, move |reason| {
                let answer = Answer::abandoned(command, reason, &Monitor::on(clock));
                note(&flags, "the problem was still being read or prepared");
                deliver(&flags, &answer, &History::default()).unwrap_or_else(Failure::report)
            });
        }
        let mut watcher = Watcher::default();
        watcher.shows_progress = !flags.quiet && ranks::leads() && terminal::is_watched();
        Ok(Self { flags, deadline, inputs: open_all(&flags.files)?, watcher })
    }

    /// Follows `--trace`.
    pub(crate) fn trace(mut self, flag: &Trace) -> Self {
        self.watcher.traces = flag.trace && ranks::leads();
        self
    }

    /// Keeps a log on the terminal, and in a new file at `path`.
    pub(crate) fn log(mut self, path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|_| ranks::leads());
        self.watcher.log = Some(Log::new(path.map(output::begin).transpose()?));
        Ok(self)
    }

    /// Loads the further files of an SMPS program.
    pub(crate) fn with_companions(mut self) -> Result<Self> {
        self.inputs = with_companions(std::mem::take(&mut self.inputs), |path| self.load(path))?;
        Ok(self)
    }

    /// The inputs, of which there is at least one. [`solve`](Self::solve) frees them.
    pub(crate) fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Loads a further input, which no output may replace.
    pub(crate) fn load(&self, path: &Path) -> Result<Input> {
        self.flags.outputs.iter().try_for_each(|output| output.check_is_not(path))?;
        host::open(path)
    }

    /// The answer that `--start` names.
    pub(crate) fn start(&self, flag: &Start) -> Result<Option<Saved>> {
        flag.start.as_ref().map(|path| Ok(Saved::read(&self.load(path)?)?)).transpose()
    }

    /// Follows `--write-model`. The model may be all that the user wants, so it is written whatever
    /// the time limit.
    #[cfg_attr(not(feature = "solve"), allow(unused_variables))]
    pub(crate) fn write_model(&self, flag: &WriteModel, job: &Job) -> Result<()> {
        #[cfg(feature = "solve")]
        if let Some(path) = flag.write_model.as_ref().filter(|_| ranks::leads()) {
            backstop::disarm();
            crate::commands::solve::write_model(self, job, path)?;
        }
        Ok(())
    }

    pub(crate) fn note(&self, text: &str) {
        note(self.flags, text);
    }

    /// Solves, saves and prints.
    pub(crate) fn run(mut self, job: Job) -> Result<Exit> {
        let answer = self.solve(job)?;
        self.finish(&answer)
    }

    /// Solves under the time limit, Ctrl-C, progress and trace.
    pub(crate) fn solve(&mut self, job: Job) -> Result<Rc<Answer>> {
        self.inputs.clear();
        job.notes().iter().for_each(|note| self.note(note));
        let cancel = host::with(|host| host.cancel.clone()).unwrap_or_default();
        guard::divert(Some(cancel.clone()));
        if !ranks::leads() {
            // Such a rank only answers rank 0, by rank 0's clock. Any solve of its own ends at once.
            cancel.cancel();
        }
        let mut monitor = Monitor::default().cancel_on(cancel).observer(&mut self.watcher);
        if let Some(limit) = self.flags.time_limit {
            let left = self.deadline.map(|it| it.saturating_duration_since(Instant::now()));
            monitor = monitor.time_limit(left.unwrap_or(limit));
        }
        backstop::defer_to(monitor.clock());
        let answer = job.solve(&mut monitor);
        backstop::disarm();
        let stats = monitor.stats();
        self.watcher.clear();
        let log = self.watcher.log.as_mut().zip(answer.as_ref().ok());
        if let Some(error) = log.and_then(|(log, answer)| log.finish(answer, stats)) {
            self.note(&format!("the log is incomplete: {error}"));
        }
        answer.iter().flat_map(Answer::notes).for_each(|note| self.note(note));
        Ok(Rc::new(answer?))
    }

    /// Saves and prints the answer.
    pub(crate) fn finish(mut self, answer: &Rc<Answer>) -> Result<Exit> {
        if !ranks::leads() {
            return Ok(Exit::Success);
        }
        self.watcher.history.record(answer.elapsed(), answer.objective(), answer.bound());
        let exit = deliver(self.flags, answer, &self.watcher.history)?;
        if self.watcher.shows_progress {
            terminal::tell(&format!("Took {:.1?}.", answer.elapsed()));
        }
        let history = std::mem::take(&mut self.watcher.history);
        host::with(|host| host.kept = Some((answer.clone(), self.flags.clone(), history)));
        Ok(exit)
    }
}

/// Tells the user of something that is no error, unless `--quiet`.
fn note(flags: &Common, text: &str) {
    if !flags.quiet && ranks::leads() {
        terminal::tell(&format!("note: {text}"));
    }
}

/// Saves and prints `answer` in the forms that the flags ask for, and makes no other.
pub(crate) fn deliver(flags: &Common, answer: &Answer, history: &History) -> Result<Exit> {
    // A page that is passed on should not reveal the inputs' folders.
    let names = flags.files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy()));
    let source = names.collect::<Vec<_>>().join(", ");
    let json = LazyCell::new(|| answer.to_json());
    let report = LazyCell::new(|| answer.report().source(source).history(history));
    // One output that fails must not cost the user the others, or the printed answer.
    let save = |output: &Output| match output.form {
        Form::Json => output.write(json.as_bytes()),
        Form::Csv => output.write(report.to_csv().as_bytes()),
        #[cfg(feature = "xlsx")]
        Form::Xlsx => output.write(&report.to_xlsx()?),
        Form::Html => output.write(report.to_html().as_bytes()),
    };
    let failures: Vec<_> = flags.outputs.iter().filter_map(|output| save(output).err()).collect();
    if !host::is_present() {
        let text = if flags.json { &*json } else { &report.to_text() };
        // A reader of standard output may keep it waiting, so a signal must end the process.
        guard::divert(None);
        terminal::print(text.as_bytes())?;
    }
    let exit = match answer.status() {
        "infeasible" => Exit::Infeasible,
        "unbounded" => Exit::Unbounded,
        "limit" => Exit::Limit,
        _ => Exit::Success,
    };
    Ok(failures.into_iter().fold(exit, |_, failure| failure.report()))
}
