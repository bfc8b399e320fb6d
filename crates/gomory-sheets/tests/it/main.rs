//! Tests of the public interface.

mod cases;
mod exhaustive;
mod limits;
mod properties;

use gomory_core::Monitor;
use gomory_sheets::{Options, Outcome, Part, Plan, Problem, Sheet, solve_with};

fn within(problem: &Problem, steps: u64) -> Outcome {
    solve_with(problem, &Options::default().work_limit(steps), &mut Monitor::default()).unwrap()
}

/// The plan, which must be proven best.
fn optimum(problem: &Problem) -> Plan {
    match within(problem, 200_000_000) {
        Outcome::Optimal(plan) => plan,
        other => panic!("{other:?}"),
    }
}

/// Parts that may not turn, each a length, a width and a quantity, and one kind of sheet.
fn order(sheet: (u64, u64), parts: &[(u64, u64, u64)]) -> Problem {
    let problem = Problem::default().sheet(Sheet::new(sheet.0, sheet.1));
    parts.iter().fold(problem, |problem, part| problem.part(Part::new(part.0, part.1, part.2)))
}
