//! Answers to a two-stage program, checked on its extensive form.

use gomory_benders::{Change, TwoStage};
use gomory_formats::answer::Saved;
use gomory_formats::decimal::Rounding;
use gomory_formats::json::Node;
use gomory_formats::model::{saved_columns, saved_rows};
use gomory_formats::smps::Files;

use crate::exact::{Rational, float};
use crate::model::{self, Layout, Program, Subject};
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

/// Checks an answer of `gomory solve`. If it is for a sample, `program` must be sampled alike.
///
/// The program's numbers count as the shortest decimals that round to them.
pub fn check(program: &TwoStage, saved: &Saved) -> Result<Verdict, Rejection> {
    check_rounded(program, saved, Rounding::Nothing)
}

/// The same as [`check`], but calls nothing proven if `program` lost digits of its `files`.
pub fn check_written(
    files: Files<'_>,
    program: &TwoStage,
    saved: &Saved,
) -> Result<Verdict, Rejection> {
    let is_core_exact = model::read(files.core)?.1 == Program::shortest(program.core());
    let rounding =
        if is_core_exact { Rounding::of_text(files.stoch.text()?) } else { Rounding::Digits };
    check_rounded(program, saved, rounding)
}

fn check_rounded(
    program: &TwoStage,
    saved: &Saved,
    rounding: Rounding,
) -> Result<Verdict, Rejection> {
    let model = &program.extensive_form().map_err(|error| Rejection::Wrong(error.to_string()))?;
    let (count, core) = (program.scenario_count().unwrap_or_default(), program.core());
    let layout = Layout {
        columns: &|node, key| {
            joined(node, key, count, program.first_columns(), |at| saved_columns(core, at))
        },
        rows: &|node, key| {
            joined(node, key, count, program.first_rows(), |at| saved_rows(core, at))
        },
        constraints: format!("the first stage and all {count} scenarios"),
        scenarios: count,
    };
    let mut exact = Program::shortest(model);
    exact.costs.truncate(program.first_columns());
    for number in 0..count {
        exact.costs.extend(weighed_costs(program, number).map(|cost| cost * &exact.sign));
    }
    let is_integer = model.has_integers() && !saved.flag("relax")?;
    model::judge(
        Subject { model, program: &exact, is_integer },
        layout,
        saved,
        Verdict::of(rounding),
    )
}

/// A scenario's costs times its probability, which the extensive form holds only rounded.
fn weighed_costs(program: &TwoStage, number: usize) -> impl Iterator<Item = Rational> {
    let (core, outcomes) = (program.core(), program.outcomes(number));
    let probability = match program.sampled() {
        Some((count, _)) => Rational::ONE / Rational::from(count),
        None => outcomes.iter().fold(Rational::ONE, |all, it| all * float(it.probability())),
    };
    let mut costs: Vec<f64> = core.columns().map(|col| core.cost(col)).collect();
    for change in outcomes.iter().flat_map(|outcome| outcome.changes()) {
        if let Change::Cost(col, cost) = *change {
            costs[col.index()] = cost;
        }
    }
    costs.into_iter().skip(program.first_columns()).map(move |cost| float(cost) * &probability)
}

/// The member `key` of `node` and then of each of its scenarios, in the extensive form's order.
fn joined(
    node: Node<'_>,
    key: &str,
    count: usize,
    first: usize,
    read: impl Fn(Node<'_>) -> Result<Vec<f64>, gomory_formats::ReadError>,
) -> Result<Vec<f64>, Rejection> {
    let (mut all, scenarios) = (read(node.get(key)?)?, node.get("scenarios")?.items()?);
    ensure!(scenarios.len() == count, "it has {} scenarios, not {count}", scenarios.len());
    ensure!(all.drain(first..).all(|x| x == 0.0), "its `{key}` reach into the second stage");
    for scenario in scenarios {
        let numbers = read(scenario.get(key)?)?;
        let (early, late) = numbers.split_at(first);
        ensure!(early.iter().all(|&x| x == 0.0), "a scenario's `{key}` reach into the first stage");
        all.extend_from_slice(late);
    }
    Ok(all)
}
