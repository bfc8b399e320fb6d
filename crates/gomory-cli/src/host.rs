//! A command that runs inside another program, which keeps its own signals and terminal.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::Path;
use std::rc::Rc;

use clap::Parser;
use clap::builder::TypedValueParser;
use gomory::Cancel;
use gomory::report::{History, Report};
use gomory_jobs::{Answer, Input};

use crate::output::Output;
use crate::{Cli, Common, Exit, Failure, Result, session};

thread_local! {
    /// The host of the command that runs on this thread, if it has one.
    static HOST: RefCell<Option<Host>> = const { RefCell::new(None) };
}

/// What stands in for the files, the terminal and Ctrl-C of a command.
pub struct Host {
    files: Vec<Input>,
    pub(crate) cancel: Cancel,
    pub(crate) tell: Box<dyn FnMut(&str)>,
    pub(crate) printed: Vec<u8>,
    pub(crate) kept: Option<(Rc<Answer>, Common, History)>,
}

/// How a command ended.
#[non_exhaustive]
pub struct Reply {
    /// The exit code.
    pub code: u8,
    /// What it printed, apart from an answer.
    pub printed: String,
    /// The answer of a solving command.
    pub solved: Option<Solved>,
}

/// An answer, with what is needed to save it as `-o` would.
pub struct Solved {
    answer: Answer,
    flags: Common,
    history: History,
}

impl Host {
    /// A command reads each of `files` in place of the file of its name, and ends its solve on
    /// `cancel`. `tell` hears what it would write to standard error.
    pub fn new(files: Vec<Input>, cancel: Cancel, tell: impl FnMut(&str) + 'static) -> Self {
        Self { files, cancel, tell: Box::new(tell), printed: Vec::new(), kept: None }
    }

    /// Runs `gomory` with `arguments` on this thread.
    pub fn run(self, arguments: Vec<OsString>) -> Reply {
        let (exit, host) = self.around(|| {
            match Cli::try_parse_from(std::iter::once("gomory".into()).chain(arguments)) {
                Ok(cli) => cli.command.run(),
                Err(error) if error.use_stderr() => {
                    crate::terminal::write_error(&error.to_string());
                    Ok(Exit::BadUsage)
                }
                Err(help) => {
                    crate::terminal::print(help.to_string().as_bytes()).map(|()| Exit::Success)
                }
            }
        });
        let (printed, kept) = host.map(|host| (host.printed, host.kept)).unwrap_or_default();
        let solved = kept.and_then(|(answer, flags, history)| {
            Some(Solved { answer: Rc::into_inner(answer)?, flags, history })
        });
        Reply { code: exit as u8, printed: String::from_utf8_lossy(&printed).into(), solved }
    }

    /// Saves an answer in the form that the ending of `path` names, and returns the exit code.
    pub fn save(self, solved: &Solved, path: &Path) -> u8 {
        let save = || {
            let parser = Output::parser();
            let output = parser.parse_ref(&clap::Command::new("gomory"), None, path.as_os_str());
            let output = output.map_err(|error| {
                let cause = std::error::Error::source(&error).map(ToString::to_string);
                Failure::usage(format!("{}: {}", path.display(), cause.unwrap_or_default()))
            })?;
            solved.flags.files.iter().try_for_each(|file| output.check_is_not(file))?;
            output.check_is_writable()?;
            let flags = Common { outputs: vec![output], ..solved.flags.clone() };
            session::deliver(&flags, &solved.answer, &solved.history)
        };
        self.around(save).0 as u8
    }

    fn around(self, work: impl FnOnce() -> Result<Exit>) -> (Exit, Option<Self>) {
        let outer = HOST.replace(Some(self));
        let exit = work().unwrap_or_else(Failure::report);
        (exit, HOST.replace(outer))
    }
}

impl Solved {
    /// The answer.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// Its report, with the history of the solve.
    pub fn report(&self) -> Report<'_> {
        self.answer.report().history(&self.history)
    }
}

/// Calls `act` if the command has a host.
pub(crate) fn with<T>(act: impl FnOnce(&mut Host) -> T) -> Option<T> {
    HOST.with_borrow_mut(|host| host.as_mut().map(act))
}

pub(crate) fn is_present() -> bool {
    with(|_| ()).is_some()
}

/// The host's file of this name, or else the system's.
pub(crate) fn open(path: &Path) -> Result<Input> {
    let own = with(|host| {
        let file = host.files.iter().find(|file| Path::new(file.name()) == path)?;
        Some(file.with_columns(file.columns()))
    });
    own.flatten().map_or_else(|| Ok(Input::open(path)?), Ok)
}
