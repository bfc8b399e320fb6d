//! Tests of the public interface.

mod cases;
mod finish;
mod limits;
mod mill;
mod properties;

use gomory_core::Monitor;
use gomory_cutstock::{Options, Outcome, Plan, Problem, solve_with};

fn outcome(problem: &Problem, options: &Options) -> Outcome {
    solve_with(problem, options, &mut Monitor::default()).unwrap()
}

/// The plan in whole rolls, which must be proven best.
fn optimum(problem: &Problem) -> Plan {
    match outcome(problem, &Options::default()) {
        Outcome::Optimal(plan) => plan,
        other => panic!("{other:?}"),
    }
}

/// How many of each piece the plan cuts.
fn made(problem: &Problem, plan: &Plan) -> Vec<f64> {
    let mut made = vec![0.0; problem.pieces.len()];
    for layout in plan.layouts() {
        layout.runs.iter().for_each(|run| made[run.piece] += layout.count * run.count as f64);
    }
    made
}
