//! A model by its blocks: Dantzig-Wolfe decomposition, where it is asked for or where it pays.

use std::borrow::Cow;

use gomory_core::{Model, Monitor};
use gomory_dantzig_wolfe::model::{self, Structure};

use super::{Answer, Approach, Error, Options, Proof, Solution, Unbounded, direct};

/// A linear program with fewer rows is solved whole sooner than its blocks are found.
const FEW_ROWS: usize = 2000;

pub(super) fn solve(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    model.validate().map_err(gomory_dantzig_wolfe::Error::from)?;
    let structure = structure(model, options).ok_or_else(|| Error::Refused {
        approach: Approach::DantzigWolfe,
        reason: "no blocks were given, and none were found".into(),
    })?;
    decompose(model, structure, options, monitor)
}

/// Decomposes if that is likely to be faster.
pub(super) fn solve_either_way(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    let is_small = model.row_count() < FEW_ROWS && (options.relax || !model.has_integers());
    let structure = (!is_small).then(|| structure(model, options)).flatten();
    if let Some(structure) = structure.filter(|structure| structure.pays(model, options.relax)) {
        let answer = decompose(model, structure, options, monitor)?;
        let is_open = matches!(
            answer.outcome,
            super::Outcome::Feasible { .. } | super::Outcome::Stopped { .. }
        );
        // Short of a limit, only round-off leaves it open, which the whole model may be spared.
        if !is_open || monitor.check().is_err() {
            return Ok(answer);
        }
    }
    direct::solve(model, options, monitor)
}

fn structure<'a>(model: &Model, options: &'a Options) -> Option<Cow<'a, Structure>> {
    options.blocks.as_ref().map(Cow::Borrowed).or_else(|| Structure::find(model).map(Cow::Owned))
}

fn decompose(
    model: &Model,
    structure: Cow<'_, Structure>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    let mut settings = gomory_dantzig_wolfe::Options::default()
        .simplex(options.simplex)
        .gap(options.gap)
        .relax(options.relax)
        .workers(options.workers.clone())
        .threads(options.threads)
        .checkpoints(options.checkpoints.clone());
    if let Some(values) = &options.start {
        settings = settings.start(values.clone());
    }
    let found = model::solve_with(model, &structure, &settings, monitor)?;
    let outcome = found.outcome.map(
        |best| Solution {
            objective: best.objective(),
            values: best.values().clone(),
            duals: best.duals().cloned(),
            bound: best.bound(),
        },
        |proof| match proof {
            gomory_dantzig_wolfe::Proof::Farkas(farkas) => Proof::Farkas(farkas),
            _ => Proof::Tree,
        },
        |found| Unbounded { point: Some(found.point().clone()), ray: found.ray().clone() },
    );
    let blocks = Some((structure.into_owned(), found.summary));
    Ok(Answer { blocks, ..Answer::new(Approach::DantzigWolfe, outcome) })
}
