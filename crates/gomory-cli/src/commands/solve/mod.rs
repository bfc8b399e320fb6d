//! `gomory solve`.

use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::verify::Verdict;

use crate::{Common, Example, Exit, Failure, Result};

pub(crate) const EXAMPLE: Example = Example { file: "solve.csv", text: "" };

/// Not built yet
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    common: Common,
}

pub(crate) fn run(_args: &Args) -> Result<Exit> {
    Err(Failure::usage("this command is not built yet"))
}

pub(crate) fn verify(_inputs: &[Input], _saved: &Saved) -> Result<Verdict> {
    Err(Failure::usage("this command is not built yet"))
}
