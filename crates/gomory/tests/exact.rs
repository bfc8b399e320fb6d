//! Every method on ill-scaled models, against an exact rational solver.
#![cfg(all(feature = "benders", feature = "dantzig-wolfe"))]

use std::sync::LazyLock;

use fastrand::Rng;
use gomory::solve::{self, Approach, Error, Options, Outcome};
use gomory::{Bounds, Col, Disjunction, Method, Model, Monitor, Sense, relative_gap};
use gomory_verify::model::Truth;

const WIDE: [f64; 5] = [1e7, 1e9, 1e12, 1e15, 9_223_372_036_854_775_807.0];

/// The exact solver has no cuts, so a model whose search is long or endless is passed over.
fn truth(model: &Model) -> Option<Truth> {
    gomory_verify::model::solve(model, 10_000_000)
}

/// Each model with its seed and its truth.
static CASES: LazyLock<Vec<(u64, Model, Truth)>> = LazyLock::new(|| {
    let mut cases = Vec::new();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let plain = random_model(rng);
        let Some(known) = truth(&plain) else { continue };
        let other = disguised(&plain, rng);
        cases.push((seed, plain, known));
        // The wide bounds never bind if the exact optimum stays where it was.
        if known != Truth::Unbounded && truth(&other) == Some(known) {
            cases.push((seed, other, known));
        }
    }
    cases
});

/// Two blocks and a row that links them, around a point that mostly satisfies every row.
fn random_model(rng: &mut Rng) -> Model {
    let mut model = Model::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
    let (has_integers, mut all) = (rng.bool(), Vec::new());
    for _ in 0..2 {
        let mut block = Vec::new();
        for _ in 0..rng.usize(2..4) {
            let bounds = match rng.u8(..6) {
                0 => Bounds::FREE,
                1 | 2 => Bounds::NON_NEGATIVE,
                _ => Bounds::between(-f64::from(rng.u8(..3)), 9.0),
            };
            let col = model.add_column(f64::from(rng.i8(-20..20)) / 4.0, bounds, []);
            model.set_integer(col, has_integers && rng.bool());
            block.push((col, f64::from(rng.u8(..6))));
        }
        (0..rng.usize(2..4)).for_each(|_| add_row(&mut model, &block, rng));
        if rng.bool() {
            let open = model.add_column(f64::from(rng.i8(-30..30)), Bounds::between(0.0, 1.0), []);
            model.set_integer(open, has_integers);
            let big_m = 10_f64.powi(rng.i32(5..=9));
            model.add_row(Bounds::at_most(0.0), [(block[0].0, 1.0), (open, -big_m)]);
        }
        all.extend(block);
    }
    add_row(&mut model, &all, rng);
    if rng.u8(..3) == 0 {
        let (col, times) = (all[rng.usize(..all.len())].0, [1.0, -1.0, 2.0][rng.usize(..3)]);
        let entries: Vec<_> = model.column(col).iter().map(|(row, a)| (row, times * a)).collect();
        let parallel = model.add_column(times * model.cost(col), Bounds::NON_NEGATIVE, entries);
        model.set_integer(parallel, model.is_integer(col));
    }
    model
}

fn add_row(model: &mut Model, point: &[(Col, f64)], rng: &mut Rng) {
    let entries: Vec<_> = point.iter().map(|it| (it.0, f64::from(rng.i8(-9..10)))).collect();
    let activity: f64 = entries.iter().zip(point).map(|(entry, it)| entry.1 * it.1).sum();
    let room = f64::from(rng.i8(-1..12));
    let bounds = match rng.u8(..6) {
        0 => Bounds::exactly(activity),
        1 => Bounds::between(activity - room.abs(), activity + room.abs()),
        2 | 3 => Bounds::at_most(activity + room),
        _ => Bounds::at_least(activity - room),
    };
    model.add_row(bounds, entries.into_iter().filter(|entry| entry.1 != 0.0));
}

/// The model with wide bounds for its infinite ones, and with a row repeated at another scale.
fn disguised(model: &Model, rng: &mut Rng) -> Model {
    let (mut other, wide) = (model.clone(), WIDE[rng.usize(..WIDE.len())]);
    for col in model.columns() {
        let Bounds { lower, upper } = model.column_bounds(col);
        other.set_column_bounds(col, Bounds::between(lower.max(-wide), upper.min(wide)));
    }
    let row = gomory::Row::new(rng.usize(..model.row_count()));
    let (Bounds { lower, upper }, scale) = (model.row_bounds(row), 2_f64.powi(rng.i32(-6..14)));
    let entries = model.entries().filter(|it| it.0 == row).map(|(_, col, a)| (col, scale * a));
    other.add_row(Bounds::between(scale * lower, scale * upper), entries);
    other
}

/// What is wrong with an outcome, if anything.
fn fault(outcome: &Outcome, truth: Truth, sign: f64) -> Option<&'static str> {
    let is_within = |better: f64, worse: f64| {
        sign * better <= sign * worse || relative_gap(better, worse) <= 2e-6
    };
    let is_true = match (outcome, truth) {
        (Outcome::Optimal(best), Truth::Optimal(optimum)) => {
            relative_gap(best.objective(), optimum) <= 2e-6
        }
        (Outcome::Feasible { best, bound }, Truth::Optimal(optimum)) => {
            is_within(*bound, optimum) && is_within(optimum, best.objective())
        }
        (Outcome::Stopped { bound, .. }, Truth::Optimal(optimum)) => is_within(*bound, optimum),
        (Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. }, Truth::Unbounded) => {
            sign * bound == f64::NEG_INFINITY
        }
        (Outcome::Infeasible(_) | Outcome::Stopped { .. }, Truth::Infeasible) => true,
        (Outcome::Unbounded(_), Truth::Unbounded) => true,
        _ => false,
    };
    (!is_true).then_some("a false claim")
}

/// Requires no false claim and no error on any model, and a proof on all but a few.
fn check(approach: Approach, simplex: Method) {
    let (mut runs, mut unproven, mut faults) = (0, Vec::new(), Vec::new());
    for &(seed, ref model, truth) in CASES.iter() {
        let mut options = Options::default().approach(approach).simplex(simplex).threads(1);
        if approach == Approach::Benders && !model.has_integers() {
            options = options.master(vec![Col::new(0)]);
        }
        let case = format!("seed {seed}, {} rows, {truth:?}", model.row_count());
        match solve::solve_with(model, &options, &mut Monitor::default()) {
            Ok(solve::Answer { outcome, .. }) => {
                runs += 1;
                let wrong = fault(&outcome, truth, model.sense().sign());
                faults.extend(wrong.map(|wrong| format!("{case}: {wrong}: {outcome:?}")));
                unproven.extend(matches!(outcome.status(), "feasible" | "limit").then_some(case));
            }
            Err(Error::Refused { .. }) => {}
            Err(error) => faults.push(format!("{case}: {error}")),
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(runs >= 100 && unproven.len() * 50 <= runs, "{runs} runs, unproven: {unproven:#?}");
}

#[test]
fn the_default_method_is_right() {
    check(Approach::Auto, Method::Auto);
}

#[test]
fn the_direct_method_is_right_with_either_simplex() {
    check(Approach::Direct, Method::Primal);
    check(Approach::Direct, Method::Dual);
}

#[test]
fn dantzig_wolfe_is_right_with_either_simplex() {
    check(Approach::DantzigWolfe, Method::Auto);
    check(Approach::DantzigWolfe, Method::Dual);
}

#[test]
fn benders_is_right_with_either_simplex() {
    check(Approach::Benders, Method::Auto);
    check(Approach::Benders, Method::Primal);
}

#[test]
fn gomorys_two_algorithms_are_right() {
    let mut proofs = 0;
    for seed in 0..60 {
        let mut model = random_model(&mut Rng::with_seed(seed));
        for col in model.columns() {
            let Bounds { lower, upper } = model.column_bounds(col);
            model.set_column_bounds(col, Bounds::between(lower.max(-3.0), upper.min(6.0)));
            model.set_integer(col, true);
        }
        let Some(truth) = truth(&model) else { continue };
        for approach in [Approach::Fractional, Approach::AllInteger] {
            let options = Options::default().approach(approach);
            let outcome =
                solve::solve_with(&model, &options, &mut Monitor::default()).unwrap().outcome;
            assert_eq!(
                fault(&outcome, truth, model.sense().sign()),
                None,
                "seed {seed}: {outcome:?}"
            );
            proofs += usize::from(outcome.is_optimal());
        }
    }
    assert!(proofs >= 50, "{proofs} proofs");
}

/// A minimisation over columns between zero and an upper bound, from dense rows.
fn dense(columns: &[(f64, f64, bool)], rows: &[(&[f64], Bounds)]) -> Model {
    let mut model = Model::new(Sense::Minimize);
    for &(cost, upper, is_integer) in columns {
        let col = model.add_column(cost, Bounds::between(0.0, upper), []);
        model.set_integer(col, is_integer);
    }
    for &(entries, bounds) in rows {
        let entries = entries.iter().enumerate().map(|(col, &a)| (Col::new(col), a));
        model.add_row(bounds, entries.filter(|&(_, a)| a != 0.0));
    }
    model
}

#[test]
fn benders_does_not_let_a_big_m_multiply_the_tolerance() {
    let chain = dense(
        &[(1e9, 19.0, false), (6.0, 30.0, false), (9.0, 1.0, true)],
        &[
            (&[7.0, 1e9, 0.0], Bounds::at_least(3_000_000_014.0)),
            (&[0.0, -9.0, 1e9], Bounds::at_least(999_999_973.0)),
            (&[-1e9, 4.0, 0.0], Bounds::at_least(-1_999_999_991.0)),
        ],
    );
    let speck = dense(
        &[(-1.0, 24.0, true), (5.0, 21.0, false), (-1e9, 1.0, false)],
        &[
            (&[0.0, -9.0, 7.0], Bounds::at_least(0.0)),
            (&[-1.0, -5.92, 0.68], Bounds::exactly(-8.0)),
            (&[-2.0, -0.27, 0.0], Bounds::exactly(-16.0)),
            (&[-6.0, -9.0, 999_999_998.0], Bounds::at_most(-47.0)),
        ],
    );
    for model in [chain, speck] {
        let options = Options::default().approach(Approach::Benders);
        let outcome = solve::solve_with(&model, &options, &mut Monitor::default()).unwrap().outcome;
        assert!(outcome.is_optimal());
        assert_eq!(fault(&outcome, truth(&model).unwrap(), 1.0), None, "{outcome:?}");
    }
}

#[test]
fn benders_gives_way_if_feasibility_cuts_come_one_by_one() {
    for (count, approach) in [(20, Approach::Benders), (300, Approach::Direct)] {
        // Each `y` must reach 1, which only its own row says. One row joins the subproblems.
        let (mut model, mut master) = (Model::new(Sense::Minimize), Vec::new());
        let joint = model.add_row(Bounds::at_most(f64::from(count)), []);
        for _ in 0..count {
            let own = model.add_row(Bounds::at_least(2.0), []);
            master.push(model.add_column(1.0, Bounds::between(0.0, 5.0), [(own, 1.0)]));
            model.add_column(0.0, Bounds::between(0.0, 1.0), [(own, 1.0), (joint, 0.5)]);
        }
        let options = Options::default().approach(Approach::Benders).master(master);
        let answer = solve::solve_with(&model, &options, &mut Monitor::default()).unwrap();
        assert_eq!(answer.approach, approach);
        assert!(answer.outcome.is_optimal());
        assert_eq!(fault(&answer.outcome, Truth::Optimal(count.into()), 1.0), None);
    }
}

/// Some columns have no bounds, so that no big M can be derived and relaxations are unbounded.
fn add_disjunctions(model: &mut Model, rng: &mut Rng) {
    let mut columns = Vec::from_iter(model.columns());
    for _ in 0..rng.usize(1..4) {
        rng.shuffle(&mut columns);
        let (some, size) = (columns[..rng.usize(2..5)].to_vec(), 10_f64.powi(rng.i32(-1..3)));
        let side = size * f64::from(rng.i8(-2..6));
        let bounds = match rng.u8(..4) {
            0 => Bounds::at_least(side),
            1 => Bounds::at_most(side),
            wide => Bounds::between(side, side + f64::from(wide - 2) * 3.0 * size),
        };
        let disjunction = match rng.u8(..4) {
            0 => Disjunction::Sos1(some),
            1 => Disjunction::Sos2(some),
            2 => Disjunction::SemiContinuous { column: some[0], bounds },
            _ => {
                let column = model.add_column(rng.i8(-30..30).into(), Bounds::UNIT, []);
                model.set_integer(column, true);
                let entries = some.iter().map(|&col| (col, f64::from(rng.i8(-4..5)))).collect();
                Disjunction::Indicator { column, value: rng.bool(), bounds, entries }
            }
        };
        model.add_disjunction("", disjunction);
    }
}

#[test]
fn disjunctions_are_solved_exactly() {
    let mut counts = [0; 3];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = random_model(rng);
        add_disjunctions(&mut model, rng);
        let Some(known) = truth(&model) else { continue };
        match (known, solve::solve(&model).unwrap().outcome) {
            (Truth::Optimal(best), Outcome::Optimal(found))
                if relative_gap(found.objective(), best) < 1e-5 =>
            {
                gomory::check::solution(&model, found.values()).unwrap();
                counts[0] += 1;
            }
            (Truth::Infeasible, Outcome::Infeasible(_)) => counts[1] += 1,
            (Truth::Unbounded, Outcome::Unbounded(_)) => counts[2] += 1,
            (known, found) => panic!("seed {seed}: {known:?}, not {found:?}"),
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}
