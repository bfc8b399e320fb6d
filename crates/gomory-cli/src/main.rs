//! The `gomory` command.

// Each command uses its own part of the shared flags and helpers.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports))]

mod commands;
mod failure;
mod flags;
mod guard;
mod log;
mod output;
mod ranks;
mod session;
mod terminal;
mod watcher;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::{Command, Example};
use crate::failure::{Exit, Failure, Result};
use crate::flags::Common;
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

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if ranks::leads() => error.exit(),
        Err(_) => return ExitCode::SUCCESS,
    };
    // Under MPI the launcher supervises.
    #[cfg(unix)]
    if ranks::is_alone()
        && let Some(code) = guard::supervisor::run()
    {
        return ExitCode::from(code);
    }
    guard::install();
    #[cfg(feature = "mpi")]
    let is_shared = matches!(cli.command, Command::Solve(_));
    #[cfg(not(feature = "mpi"))]
    let is_shared = false;
    let run = || cli.command.run().inspect_err(|_| guard::backstop::disarm());
    ExitCode::from(ranks::run(is_shared, run) as u8)
}
