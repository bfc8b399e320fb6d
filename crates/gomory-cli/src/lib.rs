//! The `gomory` command, for programs that ship it or [host](Host) it.

// Each command uses its own part of the shared flags and helpers.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports))]

mod commands;
mod failure;
mod flags;
mod guard;
mod host;
mod log;
mod output;
mod ranks;
mod session;
mod terminal;
mod watcher;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::{Command, Example};
use crate::failure::{Exit, Failure, Result};
use crate::flags::Common;
pub use crate::host::{Host, Reply, Solved};
use crate::session::Session;

const AFTER_HELP: &str = "\
Example:
  gomory example cutstock
  gomory cutstock orders.csv -o plan.html

Exit codes:
  0 optimal or feasible, 1 bad input or a failed check, 2 bad usage,
  3 infeasible, 4 unbounded, 5 stopped with no solution";

/// Solves linear and integer programs that are too large to write down
#[derive(Debug, Parser)]
#[command(name = "gomory", bin_name = "gomory", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs `gomory` with `arguments` as all that this process does, and returns the exit code.
///
/// It takes over the signals, and may end the process. `launcher` is the command line, without
/// `arguments`, that starts this program again, so that a copy can report a lack of memory.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn run(launcher: &[OsString], arguments: &[OsString]) -> u8 {
    let cli = match Cli::try_parse_from([&["gomory".into()], arguments].concat()) {
        Ok(cli) => cli,
        Err(error) if ranks::leads() => error.exit(),
        Err(_) => return 0,
    };
    // Under MPI the launcher supervises.
    #[cfg(unix)]
    if ranks::is_alone()
        && let Some(code) = guard::supervisor::run(launcher, arguments)
    {
        return code;
    }
    guard::install();
    #[cfg(feature = "mpi")]
    let is_shared = matches!(cli.command, Command::Solve(_));
    #[cfg(not(feature = "mpi"))]
    let is_shared = false;
    let run = || cli.command.run().inspect_err(|_| guard::backstop::disarm());
    ranks::run(is_shared, run) as u8
}
