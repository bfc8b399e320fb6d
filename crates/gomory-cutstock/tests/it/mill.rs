//! Ranges, trims, changes and least runs together, against the model written out.

use std::collections::BTreeSet;

use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Sense};
use gomory_cutstock::{Error, Piece, Stock};

use super::*;

fn random_mill(random: &mut Rng) -> Problem {
    let mut problem = Problem::default().kerf(random.u64(..2)).trim(random.u64(..2), 0);
    let lengths: BTreeSet<u64> = (0..random.usize(1..=4)).map(|_| random.u64(5..20)).collect();
    let is_ranged = random.u8(..4) > 0;
    for length in lengths {
        let mut slack = |most: u64| if is_ranged { random.u64(..=most) } else { 0 };
        let (under, over) = (slack(2), slack(3));
        problem.pieces.push(Piece::new(length, random.u64(..9)).underrun(under).overrun(over));
    }
    problem.stocks.push(Stock::new(random.u64(24..40)).price(random.u64(4..9)));
    match random.u8(..5) {
        0 => problem.stocks.push(Stock::new(random.u64(20..36)).price(5).quantity(random.u64(..5))),
        1 => problem.stocks.push(Stock::offcut(random.u64(10..30), random.u64(1..4))),
        2 => problem.stocks[0].quantity = Some(random.u64(3..12)),
        _ => {}
    }
    problem.min_trim = if random.u8(..3) == 0 { random.u64(..4) } else { 0 };
    problem.max_trim = random.bool().then(|| random.u64(3..12));
    problem.min_offcut = (random.u8(..4) == 0).then(|| random.u64(8..20));
    problem.max_pieces = (random.u8(..4) == 0).then(|| random.u64(2..4));
    problem.change_cost = [0, 1, 3, 20][random.usize(..4)];
    problem.min_run(if random.u8(..3) == 0 { random.u64(2..4) } else { 0 })
}

/// The least cost over every way to cut a roll, of pieces whose lengths differ.
fn written_out(problem: &Problem) -> Option<f64> {
    let mut model = Model::new(Sense::Minimize);
    let range = |piece: &Piece| Bounds::between(piece.least() as f64, piece.most() as f64);
    let rows: Vec<_> = problem.pieces.iter().map(|piece| model.add_row(range(piece), [])).collect();
    for stock in &problem.stocks {
        let supply = model.add_row(Bounds::at_most(stock.quantity.unwrap_or(1000) as f64), []);
        let mut ways = vec![(Vec::new(), 0)];
        for piece in &problem.pieces {
            let grow = |(counts, load): (Vec<u64>, u64)| {
                let with = move |n| {
                    ([&counts[..], &[n]].concat(), load + n * (piece.length + problem.kerf))
                };
                (0..=piece.most()).map(with)
            };
            ways = ways.into_iter().flat_map(grow).collect();
            ways.retain(|way| way.1 + problem.trim.0 <= stock.length + problem.kerf);
        }
        for (counts, load) in ways.into_iter().skip(1) {
            let trim = stock.length + problem.kerf - load;
            let is_kept =
                problem.min_offcut.is_some_and(|it| load + problem.trim.0 + it <= stock.length);
            if trim < problem.min_trim
                || (problem.max_trim.is_some_and(|most| trim > most) && !is_kept)
                || problem.max_pieces.is_some_and(|most| counts.iter().sum::<u64>() > most)
            {
                continue;
            }
            let entries = rows.iter().zip(&counts).map(|(&row, &count)| (row, count as f64));
            let rolls = model.add_column(
                stock.price as f64,
                Bounds::NON_NEGATIVE,
                entries.chain([(supply, 1.0)]),
            );
            let used = model.add_column(problem.change_cost as f64, Bounds::UNIT, []);
            [rolls, used].into_iter().for_each(|col| model.set_integer(col, true));
            let longest =
                counts.iter().zip(&problem.pieces).filter_map(|(&n, it)| it.most().checked_div(n));
            model.add_row(
                Bounds::at_most(0.0),
                [(rolls, 1.0), (used, -(longest.min().unwrap() as f64))],
            );
            model.add_row(Bounds::at_least(0.0), [(rolls, 1.0), (used, -(problem.min_run as f64))]);
        }
    }
    least_cost(&model)
}

fn least_cost(model: &Model) -> Option<f64> {
    gomory_integer::solve(model).unwrap().solution().map(|best| best.objective().round())
}

#[test]
fn the_rules_in_any_combination_equal_the_written_model() {
    let (cases, mut solved) =
        (std::env::var("GOMORY_CASES").map_or(250, |it| it.parse().unwrap()), 0);
    for seed in 0..cases {
        let problem = random_mill(&mut Rng::with_seed(seed));
        let best = written_out(&problem);
        match outcome(&problem, &Options::default()) {
            Outcome::Optimal(plan) => {
                assert_eq!(Some(plan.cost()), best, "seed {seed}: {problem:?}")
            }
            Outcome::Infeasible(_) => assert_eq!(None, best, "seed {seed}: {problem:?}"),
            other => panic!("seed {seed}: {other:?}, not {best:?}, for {problem:?}"),
        }
        if seed % 4 == 0 {
            assert_eq!(least_cost(&problem.model().unwrap()), best, "seed {seed}: {problem:?}");
        }
        solved += u64::from(best.is_some());
    }
    assert!(solved > cases / 2 && solved < cases, "{solved}");
}

#[test]
fn an_overrun_never_adds_a_pattern() {
    let known = vec![(490, 19), (560, 54), (780, 47), (990, 85), (890, 85), (440, 82)];
    let mut random = Rng::with_seed(21);
    let others = (0..20)
        .map(|_| Vec::from_iter((0..6).map(|_| (10 * random.u64(40..100), random.u64(10..90)))));
    for order in std::iter::once(known).chain(others) {
        let strict = Problem::new(5600, order);
        let patterns = optimum(&strict).pattern_count();
        for percent in [2, 5, 10] {
            let mut loose = strict.clone();
            loose.pieces.iter_mut().for_each(|it| it.overrun = it.quantity * percent / 100);
            assert!(optimum(&loose).pattern_count() <= patterns, "{loose:?}");
        }
    }
}

#[test]
fn an_underrun_is_spent_only_where_it_saves_stock() {
    let cut = |quantity| {
        let problem = Problem::new(100, []).piece(Piece::new(25, quantity).underrun(2));
        made(&problem, &optimum(&problem))
    };
    assert_eq!((cut(9), cut(4)), (vec![8.0], vec![4.0]));
}

#[test]
fn pieces_of_one_length_share_a_run() {
    let pieces =
        [Piece::new(50, 3).label("a"), Piece::new(50, 0).overrun(1), Piece::new(50, 3).underrun(1)];
    let problem =
        pieces.into_iter().fold(Problem::new(100, []), Problem::piece).min_run(3).max_trim(0);
    let plan = optimum(&problem.clone().change_cost(5));
    assert_eq!((plan.cost(), plan.change_cost()), (8.0, 5.0));
    assert_eq!(plan.pieces_cut(&problem), [3.0, 0.0, 3.0]);
}

#[test]
fn what_the_rules_forbid_is_named() {
    let problem = Problem::new(100, [(50, 4), (70, 2)]).max_trim(10);
    let Outcome::Infeasible(shortage) = outcome(&problem, &Options::default()) else { panic!() };
    assert_eq!((shortage.by_rules, shortage.unplaced), (true, vec![1]));
    for options in [Options::default().relax(true), Options::default().simplex(Method::Dual)] {
        let refusal = solve_with(&problem, &options, &mut Monitor::default());
        assert!(matches!(refusal, Err(Error::Unsupported { rule: "a most trim", .. })));
    }
}

#[test]
fn huge_numbers_keep_a_true_bound() {
    for seed in 0..20 {
        let small = random_mill(&mut Rng::with_seed(seed)).change_cost(3);
        let Some(plan) = outcome(&small, &Options::default()).into_solution() else { continue };
        // The same patterns, each run so many times as often, are a plan of the large order.
        let (times, mut large) = (1_000_003, small.clone().change_cost(7_000_000));
        for it in &mut large.pieces {
            (it.quantity, it.overrun, it.underrun) =
                (times * it.quantity, times * it.overrun, times * it.underrun);
        }
        large.stocks.iter_mut().for_each(|it| it.quantity = it.quantity.map(|count| times * count));
        let known =
            (plan.cost() - plan.change_cost()) * times as f64 + 7e6 * plan.pattern_count() as f64;
        let found = outcome(&large, &Options::default().work_patience(Some(3_000_000)));
        assert!(found.solution().is_some_and(|it| it.bound() <= known), "seed {seed}: {found:?}");
    }
}
