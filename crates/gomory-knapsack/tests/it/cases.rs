//! Inputs whose answers are known, many of a kind that has gone wrong in other solvers.

use std::ops::ControlFlow;

use gomory_core::{Monitor, Progress};
use gomory_knapsack::{
    Error, Item, Method, Options, Outcome, Problem, recursion, solve, solve_with,
};

use crate::best;

fn binary(capacity: u64, items: &[(u64, u64)]) -> Problem {
    Problem::new(capacity, items.iter().map(|&(value, weight)| Item::new(value, weight)))
}

#[test]
fn repeated_items_cost_nothing() {
    assert_eq!(best(&binary(61, &[(2, 2); 60])).value(), 60);
    assert_eq!(best(&binary(10, &[(1, 1); 65])).value(), 10);
}

#[test]
fn one_unit_over_capacity_does_not_fit() {
    assert_eq!(best(&binary(100_000_000, &[(1, 50_000_000), (1, 50_000_001)])).value(), 1);
}

#[test]
fn the_best_rate_may_be_left_out() {
    let packing = best(&binary(4, &[(5, 3), (3, 2), (3, 2)]));
    let summary =
        format!("{:?} worth {}, weighing {}", packing.counts(), packing.value(), packing.weight());
    insta::assert_snapshot!(summary, @"[0, 1, 1] worth 6, weighing 4");
}

#[test]
fn a_weightless_item_is_taken_or_makes_the_value_endless() {
    let problem = binary(10, &[(4, 0), (3, 5)]);
    assert_eq!(best(&problem).value(), 7);
    let outcome = solve(&problem.unbounded()).unwrap();
    assert!(matches!(outcome, Outcome::Unbounded(ray) if ray.item() == 0));
    assert_eq!(best(&binary(10, &[(0, 0), (3, 5)]).unbounded()).value(), 6);
}

#[test]
fn nothing_or_everything_fits() {
    assert_eq!(best(&binary(0, &[])).value(), 0);
    assert_eq!(best(&binary(2, &[(u64::MAX, 3)])).counts(), [0]);
    assert_eq!(best(&binary(u64::MAX, &[(4, 3), (5, 7)])).counts(), [1, 1]);
}

#[test]
fn a_huge_capacity_needs_no_table() {
    // The capacity is 2 more than a multiple of 7, and two items of weight 8 use that up.
    let turns = 100_000_000_000_000;
    let problem = binary(7 * turns + 2, &[(70, 7), (79, 8), (20, 3)]).unbounded();
    let packing = best(&problem);
    assert_eq!((packing.counts(), packing.method()), (&[turns - 2, 2, 0][..], Method::StepOff));
    assert!(matches!(recursion(&problem), Err(Error::TableTooLarge(_))));
}

#[test]
fn numbers_past_the_limit_are_refused() {
    let heavy = binary(u64::MAX, &[(1, u64::MAX - 1), (2, 3)]);
    assert_eq!(solve(&heavy), Err(Error::TooLarge("capacity")));
    let rich = binary(9, &[(u64::MAX / 2, 1), (2, 3)]).unbounded();
    assert_eq!(solve(&rich), Err(Error::TooLarge("value of a packing")));
}

#[test]
fn a_stopped_solve_returns_its_best_packing_and_a_bound() {
    let mut rng = fastrand::Rng::with_seed(1963);
    let items: Vec<_> = (0..60).map(|_| rng.u64(1 << 50..1 << 51)).map(|w| (w, w)).collect();
    let problem = binary(45 << 50, &items);
    for (problem, memory) in
        [(problem.clone(), 1 << 30), (problem.clone(), 0), (problem.unbounded(), 1 << 30)]
    {
        let mut stop = |_: &Progress| ControlFlow::Break(());
        let mut monitor = Monitor::default().observer(&mut stop);
        let outcome = solve_with(&problem, &Options::default().memory(memory), &mut monitor);
        let Ok(Outcome::Feasible { best, bound }) = outcome else { panic!("{outcome:?}") };
        assert!(best.value() > 43 << 50 && best.value() < best.bound());
        assert!(bound as u64 >= best.bound() && best.bound() <= problem.capacity());
    }
}

#[test]
fn a_start_does_not_change_the_optimum() {
    let mut random = fastrand::Rng::with_seed(1963);
    for _ in 0..2000 {
        let item = |_| Item::new(random.u64(..9), random.u64(..9)).copies(random.u64(..3));
        let problem = Problem::new(15, (0..6).map(item).collect::<Vec<_>>());
        let best = solve(&problem).unwrap().into_solution().unwrap();
        let start = best.counts().iter().map(|&count| match random.u8(..12) {
            0 => 0,
            1 => count + 1,
            _ => count,
        });
        let options = Options::default().start(start);
        let outcome = solve_with(&problem, &options, &mut Monitor::default()).unwrap();
        assert!(outcome.is_optimal());
        assert_eq!(outcome.solution().unwrap().value(), best.value());
    }
}
