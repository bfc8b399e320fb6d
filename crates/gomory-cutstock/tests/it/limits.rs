//! Stopping early, starting warm, and sizes at the limits.

use std::ops::ControlFlow;
use std::time::Duration;

use gomory_core::{Monitor, Progress};
use gomory_cutstock::{Options, Problem, Stock, solve_with};

use crate::optimum;

/// Forty rolls of 1000, each cut into three pieces without waste.
fn triplets() -> Problem {
    let mut random = fastrand::Rng::with_seed(7);
    let roll = |_| {
        let (long, short) = (random.u64(380..490), random.u64(250..255));
        [(long, 1), (short, 1), (1000 - long - short, 1)]
    };
    Problem::new(1000, (0..40).flat_map(roll))
}

#[test]
fn the_first_report_has_a_plan_and_a_stop_keeps_it() {
    let mut first = None;
    let mut stop = |progress: &Progress| {
        first.get_or_insert((progress.objective, progress.bound));
        ControlFlow::Break(())
    };
    let outcome = solve_with(
        &triplets(),
        &Options::default().tidy(false),
        &mut Monitor::default().observer(&mut stop),
    )
    .unwrap();
    assert_eq!(outcome.status(), "feasible");
    assert_eq!(first, Some((Some(outcome.solution().unwrap().cost()), Some(40.0))));
}

#[test]
fn a_start_is_kept_when_there_is_no_time() {
    let problem = triplets();
    let plan = optimum(&problem);
    let layouts = plan.layouts().iter().map(|layout| {
        (
            layout.stock,
            layout.count as u64,
            layout.runs.iter().map(|run| (run.piece, run.count)).collect(),
        )
    });
    let solve = |options| {
        solve_with(&problem, &options, &mut Monitor::default().time_limit(Duration::ZERO)).unwrap()
    };
    assert_eq!(solve(Options::default().start(layouts)).status(), "optimal");
    assert_eq!(solve(Options::default().tidy(false)).status(), "feasible");
    assert_eq!(solve(Options::default().relax(true)).status(), "feasible");
}

#[test]
fn work_does_not_follow_the_quantities_or_the_unit() {
    let many = Problem::new(
        100,
        [(45, 97_000_000), (36, 610_000_000), (31, 395_000_000), (14, 211_000_000)],
    );
    assert_eq!(optimum(&many).cost(), 452_250_000.0);
    let fine = [(45, 97), (36, 610), (31, 395), (14, 211)]
        .map(|(length, count)| (length * 1_000_000_000_000 - length, count));
    assert_eq!(optimum(&Problem::new(100_000_000_000_000, fine)).cost(), 453.0);
    assert_eq!(
        optimum(&Problem::new(1_000_000_000, [(3, 1_000_000_000), (7, 100_000_000)])).cost(),
        4.0
    );
}

#[test]
fn patience_ends_a_search_that_cannot_close_its_gap() {
    let mut random = fastrand::Rng::with_seed(3);
    let pieces = (0..60).map(|_| (random.u64(2000..30_000), random.u64(1..20)));
    let mut problem = Problem::new(60_000, pieces).stock(Stock::new(50_000).price(2191));
    problem.stocks[0].price = 2550;
    problem.stocks.extend([Stock::new(65_000).price(2789), Stock::new(40_000).price(1747)]);
    assert_eq!(
        crate::outcome(&problem, &Options::default().work_patience(Some(0))).status(),
        "feasible"
    );
}
