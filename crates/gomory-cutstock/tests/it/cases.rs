//! Small orders with known answers, most of which other tools have got wrong.

use gomory_core::Method;
use gomory_cutstock::{Error, Options, Outcome, Piece, Problem, Proof, Shortage, Stock, solve};

use crate::{made, optimum, outcome};

fn shortage(problem: &Problem) -> Shortage {
    match solve(problem).unwrap() {
        Outcome::Infeasible(shortage) => shortage,
        other => panic!("{other:?}"),
    }
}

#[test]
fn no_kerf_is_charged_after_the_last_piece() {
    let plan = optimum(&Problem::new(100, [(49, 2)]).kerf(2));
    assert_eq!((plan.rolls(), plan.layouts()[0].leftover), (1.0, 0));
    assert_eq!(optimum(&Problem::new(100, [(49, 2)]).kerf(3)).rolls(), 2.0);
}

#[test]
fn a_piece_of_full_length_fits_unless_the_stock_is_trimmed() {
    let eighths = Problem::new(96 * 8, [(96 * 8, 3), (8, 0)]).kerf(1);
    assert_eq!(optimum(&eighths).rolls(), 3.0);
    assert_eq!(shortage(&eighths.trim(0, 1)).too_long, [0]);
}

#[test]
fn no_more_is_cut_than_was_ordered() {
    let problem = Problem::new(10, [(3, 4)]);
    let plan = optimum(&problem);
    assert_eq!((plan.rolls(), made(&problem, &plan)), (2.0, vec![4.0]));
}

#[test]
fn no_more_stock_is_used_than_exists() {
    let problem = Problem::default()
        .piece(Piece::new(6, 3))
        .stock(Stock::new(10).quantity(1))
        .stock(Stock::new(11).price(5));
    assert_eq!(optimum(&problem).cost(), 11.0);
}

#[test]
fn three_pieces_take_no_third_roll() {
    assert_eq!(optimum(&Problem::new(20, [(13, 2), (6, 1)])).rolls(), 2.0);
}

#[test]
fn a_roll_more_than_the_rounded_relaxation_is_proven() {
    let orders = [
        Problem::new(30, [(15, 21), (10, 32), (6, 54)]),
        Problem::new(132, [(44, 2), (33, 3), (12, 6)]),
    ];
    let lines = orders.iter().flat_map(|problem| {
        [Method::Auto, Method::Primal, Method::Dual].map(|method| {
            let options = Options::default().simplex(method);
            let [whole, relaxed] =
                [false, true].map(|relax| outcome(problem, &options.clone().relax(relax)));
            let cost = |outcome: &Outcome| outcome.solution().unwrap().cost();
            format!(
                "{method:?}: {} {}, relaxed {} {:.6}",
                whole.status(),
                cost(&whole),
                relaxed.status(),
                cost(&relaxed)
            )
        })
    });
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
    assert_eq!(optimum(&orders[0]).proof(), Proof::Search);
}

#[test]
fn a_shortage_names_the_pieces_and_the_stock_to_add() {
    let problem = Problem::default()
        .piece(Piece::new(60, 3))
        .piece(Piece::new(30, 2))
        .stock(Stock::new(100).quantity(2));
    let shortage = shortage(&problem);
    assert_eq!(
        (shortage.missing, shortage.extra_stock, shortage.by_search),
        (vec![(0, 1)], vec![(0, 1)], false)
    );
}

#[test]
fn stock_that_greedy_packing_would_run_out_of_is_enough() {
    let mut problem = Problem::new(10, [(4, 2), (3, 4)]);
    problem.stocks[0].quantity = Some(2);
    assert_eq!(optimum(&problem).rolls(), 2.0);
}

#[test]
fn an_empty_order_costs_nothing() {
    assert_eq!(optimum(&Problem::default()).cost(), 0.0);
}

#[test]
fn senseless_problems_are_refused() {
    assert!(matches!(solve(&Problem::new(10, [(0, 1)])), Err(Error::EmptyPiece(0))));
    assert!(matches!(
        solve(&Problem::new(10, [(1, 1)]).max_pieces(0)),
        Err(Error::NoPiecesAllowed)
    ));
    assert!(matches!(solve(&Problem::new(u64::MAX, [(1, 1)])), Err(Error::TooLarge { .. })));
    let mixed = Problem::new(10, [(1, 1)])
        .piece(Piece::new(2, 1).material("oak"))
        .stock(Stock::offcut(5, 1));
    assert!(matches!(solve(&mixed), Err(Error::SharedStock(1))));
}

/// The longest stock alone can take five of the lengths, and they fill 5,197½ rolls of it.
#[test]
fn half_a_roll_in_ten_thousand_is_proven() {
    let lengths = [351, 226, 377, 432, 614, 542, 266, 269];
    let quantities = [2000, 1380, 1453, 1511, 4970, 3705, 3097, 4709];
    let mut problem = Problem::default().kerf(3).stock(Stock::offcut(514, 3));
    problem.pieces.extend(lengths.into_iter().zip(quantities).map(|it| Piece::new(it.0, it.1)));
    for (length, quantity) in [(786, 20_000), (1096, 9266), (822, 6466)] {
        problem = problem.stock(Stock::new(length).price(length).quantity(quantity));
    }
    assert_eq!(optimum(&problem).cost(), 9_864_988.0);
}
