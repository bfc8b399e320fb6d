//! Huge bounds, big Ms and parallel columns, against enumeration.

use fastrand::Rng;
use gomory_core::{Bounds, Col, Model, Row, Sense, check};
use gomory_integer::{Options, Outcome, Technique};

use crate::{best, cases, random_model, solve};

/// More nodes than any model here needs, so that an endless dive fails and does not hang.
const NODES: u64 = 20_000;

/// Requires a proof of this optimum, or that there is none, with presolve and without. The
/// second solve audits the first one's solution.
#[track_caller]
fn assert_proves(model: &Model, optimum: Option<f64>, case: &str) {
    let mut options = Options::default().node_limit(NODES).gap(0.0);
    for _ in 0..2 {
        match (solve(model, options.clone()), optimum) {
            (Ok(Outcome::Optimal(found)), Some(optimum))
                if (found.objective() - optimum).abs() <= 1e-4 + 2e-7 * optimum.abs() =>
            {
                options = options.audit(check::solution(model, found.values()).unwrap().to_vec());
            }
            (Ok(Outcome::Infeasible(_)), None) => {}
            (outcome, _) => panic!("{case}: {optimum:?}, not {outcome:?}, with {options:?}"),
        }
        options = options.without(Technique::Presolve);
    }
}

fn power(random: &mut Rng, exponents: std::ops::RangeInclusive<i32>) -> f64 {
    10_f64.powi(random.i32(exponents))
}

fn entries_of(model: &Model, row: Row) -> Vec<(Col, f64)> {
    model.by_rows()[row].iter().collect()
}

/// Every column's bounds become a row, and it gets huge ones.
fn widen(model: &mut Model, random: &mut Rng) {
    for col in model.columns() {
        model.add_row(model.column_bounds(col), [(col, 1.0)]);
        model
            .set_column_bounds(col, Bounds::between(-power(random, 7..=19), power(random, 7..=19)));
    }
}

/// Every row is repeated in other units.
fn repeat(model: &mut Model, random: &mut Rng) {
    for row in model.rows() {
        let (Bounds { lower, upper }, unit) = (model.row_bounds(row), power(random, -4..=7));
        let entries = entries_of(model, row).into_iter().map(|(col, a)| (col, a * unit));
        model.add_row(Bounds::between(lower * unit, upper * unit), entries);
        if random.bool() {
            model.set_row_bounds(row, Bounds::FREE);
        }
    }
}

/// Binary columns can switch rows off through a big M, at a price that a row forbids.
fn switch(model: &mut Model, random: &mut Rng) {
    let (rows, none) = (model.rows(), model.add_row(Bounds::at_most(1.5), []));
    let always = model.add_column(0.0, Bounds::exactly(1.0), [(none, 1.0)]);
    model.set_integer(always, true);
    for row in rows {
        let big = power(random, 5..=9) * if random.bool() { 1.0 } else { -1.0 };
        let off = model.add_column(0.0, Bounds::UNIT, [(row, big), (none, 1.0)]);
        model.set_integer(off, true);
    }
}

/// Integer columns become sums of two parallel ones, which are free or have huge bounds.
fn split(model: &mut Model, random: &mut Rng) {
    for col in model.columns() {
        if model.is_integer(col) && random.u8(..3) == 0 {
            model.add_row(model.column_bounds(col), [(col, 1.0)]);
            let (most, times) =
                ([1e8, f64::INFINITY][random.usize(..2)], f64::from(random.i32(1..4)));
            let entries =
                Vec::from_iter(model.column(col).iter().map(|(row, a)| (row, -times * a)));
            let twin =
                model.add_column(-times * model.cost(col), Bounds::between(-most, most), entries);
            model.set_integer(twin, true);
            model.set_column_bounds(col, Bounds::between(-most, most));
        }
    }
}

/// The origin of the integer columns moves far away.
fn shift(model: &mut Model, random: &mut Rng) {
    let moved = |bounds: Bounds, by: f64| Bounds::between(bounds.lower + by, bounds.upper + by);
    for col in model.columns() {
        if model.is_integer(col) && random.bool() {
            let by = power(random, 5..=9);
            model.set_column_bounds(col, moved(model.column_bounds(col), by));
            model.set_offset(model.offset() - by * model.cost(col));
            for (row, a) in Vec::from_iter(model.column(col)) {
                model.set_row_bounds(row, moved(model.row_bounds(row), a * by));
            }
        }
    }
}

#[test]
fn changes_that_cannot_move_the_optimum_do_not() {
    for seed in (0..cases(120)).chain([210, 904, 1056, 1332, 1454]) {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random, seed % 2 == 0);
        let optimum = best(&model).map(|best| model.objective(&best));
        for (number, change) in [widen, repeat, switch, split, shift].into_iter().enumerate() {
            let mut changed = model.clone();
            change(&mut changed, random);
            assert_proves(&changed, optimum, &format!("seed {seed}, change {number}"));
        }
    }
}

/// Sources with a fixed charge, a rate and a capacity meet one demand. Once it is known which are
/// open, the cheapest fill up first.
#[test]
fn fixed_charges_with_big_ms_match_enumeration_in_integers() {
    for seed in (0..cases(200)).chain([1591, 2030, 2802, 2939]) {
        let random = &mut Rng::with_seed(seed);
        let mut number = |below: i64| random.i64(1..below) * [1, 1, 1, 10_000][random.usize(..4)];
        let demand = number(60);
        let mut sources = Vec::from_iter((0..6).map(|_| (number(20), number(500), number(30))));
        sources.sort_unstable();
        let cost_of = |open: u32| {
            let (mut left, mut cost) = (demand, 0);
            for (_, &(rate, charge, most)) in (0..).zip(&sources).filter(|it| open >> it.0 & 1 == 1)
            {
                (cost, left) = (cost + charge + rate * most.min(left), (left - most).max(0));
            }
            (left == 0).then_some(cost)
        };
        let mut model = Model::new(Sense::Minimize);
        let total = model.add_row(Bounds::at_least(demand as f64), []);
        for &(rate, charge, most) in &sources {
            let [link, cap] = [0, most].map(|side| model.add_row(Bounds::at_most(side as f64), []));
            let open =
                model.add_column(charge as f64, Bounds::UNIT, [(link, -power(random, 6..=9))]);
            let wide = Bounds::between(0.0, power(random, 7..=19));
            let flow = model.add_column(rate as f64, wide, [(total, 1.0), (link, 1.0), (cap, 1.0)]);
            model.set_integer(open, true);
            model.set_integer(flow, random.u8(..4) == 0);
        }
        let optimum = (0..64).filter_map(cost_of).min().map(|cost| cost as f64);
        assert_proves(&model, optimum, &format!("seed {seed}"));
    }
}

/// A maximisation with columns `(cost, bounds, is_integer)` and dense rows.
fn dense(columns: &[(f64, Bounds, bool)], rows: &[(Bounds, &[f64])]) -> Model {
    let mut model = Model::new(Sense::Maximize);
    for &(cost, bounds, is_integer) in columns {
        let col = model.add_column(cost, bounds, []);
        model.set_integer(col, is_integer);
    }
    for (sides, entries) in rows {
        model.add_row(*sides, model.columns().zip(entries.iter().copied()));
    }
    model
}

#[test]
fn bounds_of_two_to_the_63_change_nothing() {
    let wide = Bounds::between(0.0, i64::MAX as f64);
    let model = dense(
        &[(40.0, wide, true), (32.0, wide, false), (47.0, wide, false)],
        &[(Bounds::at_most(53.0), &[7.0, 7.0, 1.0]), (Bounds::at_most(58.0), &[9.0, 8.0, 7.0])],
    );
    assert_proves(&model, Some(47.0 * 58.0 / 7.0), "chairs");
}

#[test]
fn rows_of_integers_hold_exactly_or_not_at_all() {
    let sides = [10_000_000_002_207_i64, 10_000_000_006_570];
    assert_ne!((83 * sides[0] - 33 * sides[1]) % (59 * 83 - 33 * 35), 0);
    let [first, second] = sides.map(|side| Bounds::exactly(side as f64));
    let columns = [-3.0, -1.0].map(|cost| (cost, Bounds::NON_NEGATIVE, true));
    let model = dense(&columns, &[(first, &[59.0, 33.0]), (second, &[35.0, 83.0])]);
    assert_proves(&model, None, "a near miss");
}

#[test]
fn parallel_integer_columns_cause_no_endless_dive() {
    let wide = Bounds::between(-1e8, 1e8);
    let model = dense(
        &[(-14.93, Bounds::NON_NEGATIVE, false), (17.07, wide, true), (-34.14, wide, true)],
        &[(Bounds::at_least(-2387.92), &[0.31, -64.67, 129.34])],
    );
    assert_proves(&model, Some(36.0 * 17.07), "x - 2y");
}

#[test]
fn an_equation_in_unbounded_integers_yields_its_point_and_ray() {
    let columns = [40.0, 21.0, 1.0, 88.0, 19.0].map(|cost| (cost, Bounds::NON_NEGATIVE, true));
    let model = dense(&columns, &[(Bounds::exactly(538.0), &[-36.0, 52.0, 24.0, 79.0, 49.0])]);
    let outcome = solve(&model, Options::default().node_limit(NODES)).unwrap();
    let Outcome::Unbounded(found) = outcome else { panic!("{outcome:?}") };
    check::solution(&model, found.point()).unwrap();
    check::unbounded(&model, found.ray()).unwrap();
}

/// Trial, error and branching find no solution of this equation soon, and its bound never moves.
#[test]
fn patience_ends_a_search_that_gets_nowhere() {
    let random = &mut Rng::with_seed(1);
    let weights = Vec::from_iter((0..30).map(|_| f64::from(random.u32(1 << 28..1 << 29))));
    let half = (weights.iter().sum::<f64>() / 2.0).floor();
    let model = dense(&[(0.0, Bounds::UNIT, true); 30], &[(Bounds::exactly(half), &weights)]);
    let outcome = solve(&model, Options::default().patience(50)).unwrap();
    assert!(matches!(outcome, Outcome::Stopped { reason: gomory_core::Limit::Work, .. }));
}
