//! `gomory verify`.

use std::path::PathBuf;

use gomory_jobs::Saved;

use crate::{Exit, Result, host, session, terminal};

/// Check a saved answer against its input, in exact arithmetic and without the solvers
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  gomory cutstock orders.csv -o plan.json\n  gomory verify orders.csv plan.json"
)]
pub(crate) struct Args {
    /// The input that was solved
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The answer, saved by `--json` or `-o FILE.json`
    answer: PathBuf,

    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let saved = Saved::read(&host::open(&args.answer)?)?;
    let inputs = session::open_all(&args.files)?;
    let inputs = session::with_companions(inputs, host::open)?;
    let checked = gomory_jobs::verify(&inputs, &saved)?;
    terminal::print(if args.json { checked.to_json() } else { checked.to_text() }.as_bytes())?;
    Ok(Exit::Success)
}
