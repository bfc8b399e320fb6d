//! `gomory example`.

use std::path::Path;

use clap::builder::PossibleValuesParser;

use super::{SOLVERS, solver};
use crate::{Exit, Failure, Result, output, terminal};

/// A small, realistic input on which its command runs with no flag.
pub(crate) struct Example {
    pub(crate) file: &'static str,
    pub(crate) text: &'static str,
}

/// Write a small input file for a command into the current folder
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  gomory example cutstock")]
pub(crate) struct Args {
    /// The command that the file is for
    #[arg(value_parser = PossibleValuesParser::new(SOLVERS.iter().map(|solver| solver.name)))]
    command: String,
}

pub(super) fn run(Args { command }: &Args) -> Result<Exit> {
    let Example { file, text } =
        solver(command).ok_or_else(|| Failure::usage("no such command"))?.example;
    output::create(Path::new(file), text.as_bytes())?;
    terminal::print(format!("Wrote {file}. Now run: gomory {command} {file}\n").as_bytes())?;
    Ok(Exit::Success)
}
