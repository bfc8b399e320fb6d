//! `gomory verify`.

use std::path::PathBuf;

use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::report::printable;
use serde_json::json;

use super::solver;
use crate::{Exit, Failure, Result, session, terminal};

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
    let saved = Saved::read(&Input::open(&args.answer)?)?;
    let problem = saved.problem();
    let solver = solver(problem).ok_or_else(|| {
        Failure::input(format!("the answer is from `{problem}`, which is no command"))
    })?;
    let verdict = (solver.verify)(&session::open_all(&args.files)?, &saved)?;
    let options = saved.root().find("options").map(|options| options.entries()).transpose()?;
    let options: Vec<_> =
        options.into_iter().flatten().map(|(name, value)| format!("{name} = {value}")).collect();
    let lines = if args.json {
        let (proven, unproven) = (verdict.proven(), verdict.unproven());
        let status = saved.status();
        let verdict = json!({"problem": problem, "status": status, "options": options, "proven": proven, "unproven": unproven});
        vec![crate::json::text(&verdict)]
    } else {
        // The options come from the answer and change the problem, so the reader must see them.
        let given = (!options.is_empty())
            .then(|| format!("Options in the answer: {}.", options.join(", ")));
        let proven = verdict.proven().iter().map(|statement| format!("Proven: {statement}."));
        let unproven =
            verdict.unproven().iter().map(|statement| format!("Not proven: {statement}."));
        let silent = (verdict == Default::default()).then(|| verdict.to_string().trim().to_owned());
        let lines = given.into_iter().chain(proven).chain(unproven).chain(silent);
        lines.map(|line| printable(&line).into_owned()).collect()
    };
    terminal::print((lines.join("\n") + "\n").as_bytes())?;
    Ok(Exit::Success)
}
