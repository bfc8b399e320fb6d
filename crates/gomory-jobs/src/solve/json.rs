//! The JSON answer for a model.

use gomory::solve::{self, Outcome, Proof};
use gomory::{Col, Model, Row};
use serde_json::{Map, Value, json};

use crate::Draft;
use crate::number::number;

pub(super) fn draft<'a>(model: &'a Model, found: &'a solve::Answer) -> Draft<'a> {
    let draft = Draft::new(found.approach.name(), &found.outcome, solve::Solution::objective);
    match &found.outcome {
        Outcome::Optimal(best) | Outcome::Feasible { best, .. } => {
            let solution = || {
                let mut solution = json!({"values": by_column(model, best.values())});
                if let Some(duals) = best.duals() {
                    solution["duals"] = by_row(model, duals);
                }
                solution
            };
            let bound = best.bound().filter(|_| found.outcome.is_optimal());
            bound.into_iter().fold(draft.solution(solution), Draft::bound)
        }
        Outcome::Infeasible(Proof::Farkas(proof)) => {
            draft.certificate(move || json!({"farkas": by_row(model, proof.multipliers())}))
        }
        Outcome::Infeasible(proof) => draft.certificate(
            move || json!({"rests_on": if *proof == Proof::Cuts { "cuts" } else { "tree" }}),
        ),
        Outcome::Unbounded(found) => {
            let point = found.point().map(|point| by_column(model, point));
            draft.certificate(
                move || json!({"ray": by_column(model, found.ray().direction()), "point": point}),
            )
        }
        _ => draft,
    }
}

/// The numbers that are not zero, by the names of their columns.
pub(super) fn by_column(model: &Model, numbers: &[f64]) -> Value {
    named(numbers, |at| model.column_name(Col::new(at)).into())
}

/// The numbers that are not zero, by the names of their rows.
pub(super) fn by_row(model: &Model, numbers: &[f64]) -> Value {
    named(numbers, |at| model.row_name(Row::new(at)).into())
}

fn named(numbers: &[f64], name: impl Fn(usize) -> String) -> Value {
    let nonzeros = numbers.iter().enumerate().filter(|pair| *pair.1 != 0.0);
    nonzeros.map(|(at, &value)| (name(at), json!(number(value)))).collect::<Map<_, _>>().into()
}
