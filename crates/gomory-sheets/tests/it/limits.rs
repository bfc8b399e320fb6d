//! Huge numbers, and the ways in which a solve is stopped.

use std::ops::ControlFlow;
use std::time::Duration;

use gomory_core::{Limit, Monitor, Progress};
use gomory_sheets::{Error, Options, Outcome, Part, Problem, Sheet, Stages, solve, solve_with};

use crate::{order, within};

const STAGES: [Stages; 3] = [Stages::Two, Stages::Three, Stages::Any];

/// Parts from a tenth to a half of the sheet's side.
fn mixed(side: u64, parts: usize, quantity: u64) -> Problem {
    let mut random = fastrand::Rng::with_seed(7);
    let mut problem = Problem::default().sheet(Sheet::new(side, side));
    for _ in 0..parts {
        let [length, width] = [(); 2].map(|()| random.u64(side / 10..side / 2));
        problem = problem.part(Part::new(length, width, quantity));
    }
    problem
}

#[test]
fn huge_sizes_and_quantities_come_close_to_their_bound() {
    for stages in STAGES {
        let problem = mixed(1 << 44, 6, 100_000_000_000).stages(stages);
        let plan = within(&problem, 100_000_000).into_solution().unwrap();
        assert!(plan.cost() - plan.bound() < plan.cost() / 50, "{} {}", plan.cost(), plan.bound());
    }
}

#[test]
fn specks_on_a_huge_sheet_are_cut_in_blocks() {
    for stages in STAGES {
        let side = 1 << 40;
        let parts = [(1, 1, 3000), (3, 2, 1000), (side / 5 * 2, side / 7 * 3, 9), (side, 1, 2)];
        let plan = within(&order((side, side), &parts).stages(stages), 20_000_000);
        assert_eq!(plan.solution().unwrap().cost(), 3);
    }
}

#[test]
fn what_cannot_be_computed_or_listed_is_refused() {
    assert!(matches!(solve(&order((9, 9), &[(1, 1, 1), (0, 1, 1)])), Err(Error::EmptyPart(1))));
    for problem in [
        order((u64::MAX, 9), &[(1, 1, 1)]),
        order((9, 9), &[(1, 1, u64::MAX), (2, 2, u64::MAX)]),
        order((9, 9), &[(1, 1, 9)]).sheet(Sheet::new(9, 9).price(u64::MAX)),
        order((1 << 30, 1 << 30), &[(1, 1, 1 << 39)]),
    ] {
        assert!(matches!(solve(&problem), Err(Error::TooLarge { .. })), "{problem:?}");
    }
}

#[test]
fn thousands_of_different_parts_get_a_plan() {
    let plan = within(&mixed(100_000, 5000, 1), 20_000_000).into_solution().unwrap();
    assert!(plan.cost() < plan.bound() * 11 / 10);
}

#[test]
fn hundreds_of_small_offcuts_leave_the_bound_for_large_parts() {
    let mut problem = order((100, 100), &[(60, 60, 7), (45, 30, 3), (9, 9, 50)]);
    problem.sheets.extend((0..600).map(|at| Sheet::offcut(20 + at % 20, 20 + at / 20, 1)));
    assert!(within(&problem, 0).solution().is_some_and(|plan| plan.bound() == 7));
}

#[test]
fn counted_work_gives_the_same_plan_every_time() {
    let problem = mixed(1000, 25, 4);
    assert_eq!(within(&problem, 30_000_000), within(&problem, 30_000_000));
}

#[test]
fn a_stopped_solve_keeps_its_first_plan_and_says_why() {
    let problem = mixed(1000, 40, 30);
    let mut stop = |_: &Progress| ControlFlow::Break(());
    for (mut monitor, reason) in [
        (Monitor::default().time_limit(Duration::ZERO), Limit::Time),
        (Monitor::default().observer(&mut stop), Limit::Cancelled),
    ] {
        let outcome = solve_with(&problem, &Options::default(), &mut monitor).unwrap();
        assert_eq!((outcome.status(), monitor.stopped_by()), ("feasible", Some(reason)));
    }
    let loose = solve_with(&problem, &Options::default().gap(0.5), &mut Monitor::default());
    assert!(loose.unwrap().is_optimal());
}

#[test]
fn sheets_are_not_called_too_few_without_proof() {
    let mut problem = mixed(1000, 40, 1);
    let best = within(&problem, 100_000_000).into_solution().unwrap().cost();
    problem.sheets[0].quantity = Some(best);
    assert!(matches!(within(&problem, 0), Outcome::Stopped { reason: Limit::Work, .. }));
    assert_eq!(within(&problem, 200_000_000).solution().map(|plan| plan.cost()), Some(best));
}
