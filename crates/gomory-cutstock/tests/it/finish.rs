//! What is done to a plan at no cost.

use gomory_cutstock::{Options, Piece, Problem, Stock};

use crate::{made, optimum, outcome};

#[test]
fn an_offcut_is_used_even_if_that_saves_no_roll() {
    let problem = Problem::new(100, [(30, 3)]).stock(Stock::offcut(35, 1)).min_offcut(20);
    let plan = optimum(&problem);
    assert_eq!((plan.cost(), plan.rolls_of(1), plan.waste()), (1.0, 1.0, 5.0));
    assert_eq!(plan.stock_after(&problem), [Stock::new(100), Stock::offcut(40, 1)]);
}

#[test]
fn an_overrun_is_spent_only_to_save_a_pattern() {
    let order = |overrun| {
        Problem::default().piece(Piece::new(30, 8).overrun(overrun)).stock(Stock::new(100))
    };
    for (overrun, patterns, pieces) in [(0, 2, 8.0), (5, 1, 9.0)] {
        let plan = optimum(&order(overrun));
        assert_eq!((plan.pattern_count(), made(&order(overrun), &plan)), (patterns, vec![pieces]));
    }
}

#[test]
fn tidying_saves_patterns() {
    let problem = Problem::new(100, [(45, 12), (30, 12), (20, 12)]);
    let untidy = outcome(&problem, &Options::default().tidy(false)).into_solution().unwrap();
    assert_eq!(untidy.cost(), 12.0);
    assert_eq!((optimum(&problem).cost(), optimum(&problem).pattern_count()), (12.0, 1));
}

#[test]
fn waste_is_gathered_on_one_roll() {
    let plan = optimum(&Problem::new(100, [(50, 1), (40, 1), (27, 1), (23, 1)]));
    let mut leftovers: Vec<u64> = plan.layouts().iter().map(|layout| layout.leftover).collect();
    leftovers.sort_unstable();
    assert_eq!(leftovers, [0, 60]);
}

#[test]
fn among_equal_prices_the_shorter_stock_is_cut() {
    assert_eq!(optimum(&Problem::new(100, [(30, 1)]).stock(Stock::new(40))).rolls_of(1), 1.0);
}

#[test]
fn labels_of_one_length_keep_their_own_counts_and_positions() {
    let pieces = [Piece::new(30, 4).label("left"), Piece::new(30, 2).label("right")];
    let plan =
        optimum(&pieces.into_iter().fold(Problem::new(100, []), Problem::piece).kerf(2).trim(3, 1));
    let runs = plan
        .layouts()
        .iter()
        .map(|layout| layout.runs.iter().map(|run| (run.piece, run.count, run.start)).collect());
    assert_eq!(runs.collect::<Vec<Vec<_>>>(), [vec![(0, 3, 3)], vec![(0, 1, 3), (1, 2, 35)]]);
    assert_eq!(plan.pattern_count(), 1);
}
