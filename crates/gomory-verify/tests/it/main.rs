//! Verdicts on answers that are written by hand, most of them forged to lie near the tolerances.
#![cfg(feature = "model")]

mod forged;
mod written;

use gomory_formats::Input;
use gomory_formats::answer::Saved;

/// The verdict on an answer with these members, or the reason for its rejection after `No:`.
fn verdict(model: &str, members: &str) -> String {
    let answer = format!(r#"{{"format": 1, "problem": "solve", {members}}}"#);
    let saved = Saved::read(&Input::from_text("answer", answer)).unwrap();
    match gomory_verify::model::check_written(&Input::from_text("model", model), &saved) {
        Ok(verdict) => verdict.to_string(),
        Err(rejection) => format!("No: {rejection}"),
    }
}

fn optimal(objective: f64, values: &str, duals: Option<&str>) -> String {
    let duals = duals.map_or(String::new(), |duals| format!(r#", "duals": {{{duals}}}"#));
    let claims = format!(r#""status": "optimal", "objective": {objective}, "bound": {objective}"#);
    format!(r#"{claims}, "solution": {{"values": {{{values}}}{duals}}}"#)
}

#[track_caller]
fn assert_says(verdict: &str, words: &str) {
    assert!(verdict.contains(words), "expected `{words}` in\n{verdict}");
}
