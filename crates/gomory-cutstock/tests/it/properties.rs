//! Small orders with every option in combination, against exhaustive search.

use gomory_core::{Bounds, Method, Model, Monitor, Sense};
use gomory_cutstock::{Options, Outcome, Piece, Problem, Stock};
use gomory_pivot::{End, Simplex};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{made, outcome};

fn problems() -> impl Strategy<Value = Problem> {
    let pieces = vec((2..16u64, 0..4u64, 0..3u64, 0..5u8), 1..5);
    let stocks = vec((12..40u64, 0..12u64, weighted(0.4, 0..4u64), 0..5u8, 0..5u8), 1..5);
    let shop =
        (0..3u64, 0..2u64, 0..2u64, weighted(0.3, 1..4u64), weighted(0.5, 1..9u64), any::<bool>());
    (pieces, stocks, shop).prop_map(
        |(pieces, stocks, (kerf, start, end, max_pieces, min_offcut, is_mixed))| {
            let material =
                |pick: u8| is_mixed.then(|| if pick < 3 { "oak" } else { "ash" }.to_owned());
            let mut problem = Problem::default().kerf(kerf).trim(start, end);
            (problem.max_pieces, problem.min_offcut) = (max_pieces, min_offcut);
            for (length, quantity, overrun, pick) in pieces {
                let mut piece = Piece::new(length, quantity).overrun(overrun);
                piece.material = material(pick);
                problem.pieces.push(piece);
            }
            for (length, price, quantity, pick, kind) in stocks {
                let mut stock = if kind == 0 {
                    Stock::offcut(length, 1)
                } else {
                    Stock::new(length).price(price)
                };
                stock.quantity = quantity.or(stock.quantity);
                stock.material = material(pick).filter(|_| stock.quantity.is_some() || kind == 1);
                problem.stocks.push(stock);
            }
            problem
        },
    )
}

fn fits(problem: &Problem, stock: &Stock, pieces: &[&Piece]) -> bool {
    let count = pieces.len() as u64;
    let length: u64 = pieces.iter().map(|piece| piece.length).sum();
    pieces.iter().all(|piece| stock.serves(piece) && piece.material == pieces[0].material)
        && problem.max_pieces.is_none_or(|limit| count <= limit)
        && problem.trim.0 + length + (count - 1) * problem.kerf + problem.trim.1 <= stock.length
}

/// Puts each of `left` on each roll begun and on each new one, and lowers `least` to the best cost.
fn place<'a>(
    problem: &Problem,
    left: &[&'a Piece],
    rolls: &mut Vec<(usize, Vec<&'a Piece>)>,
    least: &mut u64,
) {
    let cost: u64 = rolls.iter().map(|roll| problem.stocks[roll.0].price).sum();
    if cost >= *least {
        return;
    }
    let Some((piece, rest)) = left.split_first() else { return *least = cost };
    for at in 0..rolls.len() {
        rolls[at].1.push(piece);
        if fits(problem, &problem.stocks[rolls[at].0], &rolls[at].1) {
            place(problem, rest, rolls, least);
        }
        rolls[at].1.pop();
    }
    for (at, stock) in problem.stocks.iter().enumerate() {
        let used = rolls.iter().filter(|roll| roll.0 == at).count() as u64;
        if stock.quantity.is_none_or(|quantity| used < quantity) && fits(problem, stock, &[piece]) {
            rolls.push((at, vec![piece]));
            place(problem, rest, rolls, least);
            rolls.pop();
        }
    }
}

fn least_cost(problem: &Problem) -> Option<f64> {
    let pieces: Vec<&Piece> =
        problem.pieces.iter().flat_map(|piece| vec![piece; piece.quantity as usize]).collect();
    let mut least = u64::MAX;
    place(problem, &pieces, &mut Vec::new(), &mut least);
    (least < u64::MAX).then_some(least as f64)
}

/// The linear program with every pattern written out.
fn least_relaxed_cost(problem: &Problem) -> Option<f64> {
    let mut model = Model::new(Sense::Minimize);
    let rows: Vec<_> = problem
        .pieces
        .iter()
        .map(|piece| model.add_row(Bounds::at_least(piece.quantity as f64), []))
        .collect();
    for stock in &problem.stocks {
        let supply = model.add_row(Bounds::at_most(stock.quantity.unwrap_or(1000) as f64), []);
        let mut open: Vec<Vec<usize>> = (0..rows.len()).map(|piece| vec![piece]).collect();
        while let Some(pattern) = open.pop() {
            if fits(
                problem,
                stock,
                &pattern.iter().map(|&at| &problem.pieces[at]).collect::<Vec<_>>(),
            ) {
                let entries = pattern.iter().map(|&at| (rows[at], 1.0)).chain([(supply, 1.0)]);
                model.add_column(stock.price as f64, Bounds::NON_NEGATIVE, entries);
                open.extend(
                    (pattern[pattern.len() - 1]..rows.len())
                        .map(|next| [&pattern[..], &[next]].concat()),
                );
            }
        }
    }
    let mut simplex = Simplex::new(&model).unwrap();
    (simplex.solve(Method::Dual, &mut Monitor::default()) == End::Optimal)
        .then(|| simplex.objective())
}

fn methods() -> impl Strategy<Value = Method> {
    prop_oneof![Just(Method::Auto), Just(Method::Primal), Just(Method::Dual)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1963), cases: 1500, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whole_rolls_match_exhaustive_search(problem in problems(), method in methods()) {
        match outcome(&problem, &Options::default().simplex(method)) {
            Outcome::Optimal(plan) => {
                prop_assert_eq!(Some(plan.cost()), least_cost(&problem));
                for (piece, made) in problem.pieces.iter().zip(made(&problem, &plan)) {
                    prop_assert!((piece.quantity..=piece.quantity + piece.overrun).contains(&(made as u64)));
                }
            }
            Outcome::Infeasible(shortage) => {
                prop_assert_eq!(least_cost(&problem), None);
                let (mut fewer, mut richer) = (problem.clone(), problem.clone());
                shortage.missing.iter().for_each(|&(piece, count)| fewer.pieces[piece].quantity -= count);
                for &(stock, rolls) in &shortage.extra_stock {
                    richer.stocks[stock].quantity = richer.stocks[stock].quantity.map(|quantity| quantity + rolls);
                }
                let is_cured = least_cost(&fewer).is_some() && least_cost(&richer).is_some();
                prop_assert!(is_cured || !shortage.too_long.is_empty());
            }
            other => prop_assert!(false, "{other:?}"),
        }
    }

    #[test]
    fn the_relaxation_matches_the_written_program(problem in problems(), method in methods()) {
        match (outcome(&problem, &Options::default().simplex(method).relax(true)), least_relaxed_cost(&problem)) {
            (Outcome::Optimal(plan), Some(cost)) => prop_assert!((plan.cost() - cost).abs() < 1e-6, "{plan:?} {cost}"),
            (Outcome::Infeasible(_), None) => {}
            other => prop_assert!(false, "{other:?}"),
        }
    }
}
