//! The blocks of a model: where they come from, and what the answer says of them.

use gomory::dantzig_wolfe::model::Structure;
use gomory::report::Report;
use gomory::solve::{self, Approach};
use gomory::{Model, formats};
use serde_json::json;

use super::Options;
use crate::{Draft, Error, Input, Result};

/// The blocks that the user gave, if the method has a use for them.
pub(super) fn read(
    options: &mut Options,
    model: &Model,
    notes: &mut Vec<String>,
) -> Result<Option<Structure>> {
    let mut read = |input: &Input| -> Result<Structure> {
        let structure = formats::blocks::read(input, model)?;
        notes.extend(input.notes());
        Ok(structure)
    };
    match (options.method, options.blocks.take(), options.blocks_beside.take()) {
        (Approach::Auto | Approach::DantzigWolfe, Some(input), _)
        | (Approach::DantzigWolfe, _, Some(input)) => read(&input).map(Some),
        (_, Some(_), _) => Err(Error::usage("`--blocks` needs the method dantzig-wolfe or auto")),
        (Approach::Auto, _, Some(input)) => {
            let note = format!("{} does not fit the model; `--blocks` shows why", input.name());
            Ok(read(&input).inspect_err(|_| notes.push(note)).ok())
        }
        _ => Ok(None),
    }
}

pub(super) fn add_to_draft<'a>(
    model: &'a Model,
    found: &'a solve::Answer,
    draft: Draft<'a>,
) -> Draft<'a> {
    let Some((structure, summary)) = &found.blocks else { return draft };
    let linking = model.rows().filter(|&row| structure.block_of(row).is_none());
    let structure = move || {
        json!({
            "blocks": summary.blocks,
            "distinct_blocks": summary.distinct_blocks,
            "convexity_rows": summary.convexity_rows,
            "master_columns": summary.master_columns,
            "linking_columns": summary.linking_columns,
            "linking_rows": linking.map(|row| model.row_name(row)).collect::<Vec<_>>(),
        })
    };
    draft.member("structure", structure)
}

pub(super) fn add_to_report<'a>(
    model: &'a Model,
    found: &'a solve::Answer,
    report: Report<'a>,
) -> Report<'a> {
    let Some((structure, summary)) = &found.blocks else { return report };
    gomory::report::blocks::with_structure(report, model, structure, *summary)
}
