//! Answers to a two-stage program, checked on its extensive form.

use gomory_benders::TwoStage;
use gomory_core::{Col, Model, Row};
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::model::{saved_columns, saved_rows};

use crate::exact::{Rational, float};
use crate::model::{check_farkas, check_ray, check_values, dual_bound};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

const SEARCH: &str = "the solver's cuts and search tree";

/// Checks an answer of `gomory solve`. If it is for a sample, `program` must be sampled alike.
pub fn check(program: &TwoStage, saved: &Saved) -> Result<Verdict, Rejection> {
    let model = program.extensive_form().map_err(|error| Rejection::Wrong(error.to_string()))?;
    let count = program.scenario_count().unwrap_or_default();
    let is_integer = model.has_integers() && !saved.flag("relax")?;
    let core = program.core();
    let columns =
        |node, key| joined(node, key, count, program.first_columns(), |at| saved_columns(core, at));
    let rows =
        |node, key| joined(node, key, count, program.first_rows(), |at| saved_rows(core, at));
    let (mut verdict, mut objective, mut bound) = (Verdict::default(), None, None);
    match saved.status() {
        "infeasible" if is_integer && saved.certificate()?.find("farkas").is_none() => {
            verdict.leave_open(format!("that there is no solution: this rests on {SEARCH}"));
            return Ok(verdict);
        }
        "infeasible" => {
            check_farkas(&model, &rows(saved.certificate()?, "farkas")?)?;
            verdict.prove("no first stage can be completed in every scenario");
            return Ok(verdict);
        }
        "unbounded" => {
            check_ray(&model, &columns(saved.certificate()?, "ray")?)?;
            check_values(&model, &columns(saved.certificate()?, "point")?, is_integer)?;
            verdict.prove("the objective improves without end along a ray from a solution");
            return Ok(verdict);
        }
        "limit" => {}
        _ => {
            let values = columns(saved.solution()?, "values")?;
            objective = Some(check_values(&model, &values, is_integer)?);
            verdict.prove(format!(
                "the values satisfy the first stage and all {count} scenarios, within 1e-6"
            ));
            if saved.solution()?.find("duals").is_some() {
                let proven =
                    magnified_bound(&model, &values, &rows(saved.solution()?, "duals")?, count);
                bound = if saved.status() == "optimal" { Some(proven?) } else { proven.ok() };
            }
        }
    }
    let unsaved = (saved.status() != "optimal").then_some("prices that were not saved");
    let (sense, precision) = (model.sense(), Precision::Tolerant);
    let beyond = if is_integer { Some(SEARCH) } else { unsaved };
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// The bound that `duals` prove. Costs and prices are first multiplied by about the number of
/// scenarios, or small probabilities would put every error below the tolerance.
fn magnified_bound(
    model: &Model,
    values: &[f64],
    duals: &[f64],
    count: usize,
) -> Result<Rational, Rejection> {
    let (factor, mut model) = (f64::from(1 << count.max(1).ilog2()), model.clone());
    model.columns().for_each(|col: Col| model.set_cost(col, factor * model.cost(col)));
    model.set_offset(factor * model.offset());
    let duals: Vec<f64> = duals.iter().map(|dual| factor * dual).collect();
    if let Some(row) = duals.iter().position(|dual| !dual.is_finite()).map(Row::new) {
        return Err(Rejection::Wrong(format!("row {} has too large a price", model.row_name(row))));
    }
    Ok(dual_bound(&model, values, &duals)? / float(factor))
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
