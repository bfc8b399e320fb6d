//! The blocks of a model: where they come from, and what the answer says of them.

use std::path::PathBuf;

use gomory::Model;
use gomory::dantzig_wolfe::model::Structure;
use gomory::report::Report;
use gomory::{formats, solve};
use serde_json::json;

use super::{Args, Choice, only};
use crate::{Answer, Failure, Result, Session};

#[derive(Debug, clap::Args)]
#[group(id = "block-flags")]
pub(super) struct Flags {
    /// The blocks for Dantzig-Wolfe [default: the .dec file beside the model, else those found]
    #[arg(long, value_name = "FILE", help_heading = "Solving")]
    blocks: Option<PathBuf>,
}

/// The blocks that the user gave, if the method has a use for them.
pub(super) fn read(args: &Args, session: &Session<'_>, model: &Model) -> Result<Option<Structure>> {
    let read = |path: &PathBuf| -> Result<Structure> {
        let input = session.load(path)?;
        let structure = formats::blocks::read(&input, model)?;
        input.notes().iter().for_each(|note| session.note(note));
        Ok(structure)
    };
    let beside = only(session.inputs())?.beside("dec");
    match (args.method, &args.blocks.blocks, &beside) {
        (Choice::Auto | Choice::DantzigWolfe, Some(path), _)
        | (Choice::DantzigWolfe, _, Some(path)) => read(path).map(Some),
        (_, Some(_), _) => Err(Failure::usage("`--blocks` needs the method dantzig-wolfe or auto")),
        (Choice::Auto, _, Some(path)) => {
            let note = format!("{} does not fit the model; `--blocks` shows why", path.display());
            Ok(read(path).inspect_err(|_| session.note(&note)).ok())
        }
        _ => Ok(None),
    }
}

pub(super) fn add_to_answer(model: &Model, found: &solve::Answer, answer: Answer) -> Answer {
    let Some((structure, summary)) = &found.blocks else { return answer };
    let linking = model.rows().filter(|&row| structure.block_of(row).is_none());
    let structure = json!({
        "blocks": summary.blocks,
        "distinct_blocks": summary.distinct_blocks,
        "convexity_rows": summary.convexity_rows,
        "master_columns": summary.master_columns,
        "linking_columns": summary.linking_columns,
        "linking_rows": linking.map(|row| model.row_name(row)).collect::<Vec<_>>(),
    });
    answer.member("structure", &structure)
}

pub(super) fn add_to_report<'a>(
    model: &'a Model,
    found: &'a solve::Answer,
    report: Report<'a>,
) -> Report<'a> {
    let Some((structure, summary)) = &found.blocks else { return report };
    gomory::report::blocks::with_structure(report, model, structure, *summary)
}
