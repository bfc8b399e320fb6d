//! The exact solvers against enumeration, the paper's recursion and known answers.

mod cases;
mod properties;

use gomory_core::Monitor;
use gomory_knapsack::{Options, Packing, Problem, solve_with};

/// Solves to a proof.
fn best_with(problem: &Problem, options: &Options) -> Packing {
    let outcome = solve_with(problem, options, &mut Monitor::default()).unwrap();
    assert!(outcome.is_optimal(), "{outcome:?}");
    outcome.into_solution().unwrap()
}

fn best(problem: &Problem) -> Packing {
    best_with(problem, &Options::default())
}
