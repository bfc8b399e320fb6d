use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use gomory_benders::{Change, Checkpoint, Checkpoints, Error, Options, Scenario, TwoStage};
use gomory_core::{Bounds, Col, Method, Model, Monitor, Progress, Row, Sense};

use crate::support::{assert_solves, cases, column_bounds, model, options, row_bounds, small};

fn random_program(random: &mut Rng, is_integer: bool) -> TwoStage {
    let (core, master) = model(random, is_integer, 1);
    let (rows, columns) = (core.row_count(), core.column_count());
    let mut program = TwoStage::new(core, 1, master.len()).unwrap();
    for _ in 0..random.usize(..=3) {
        let outcome = |nth: usize, random: &mut Rng| {
            let (row, col) =
                (Row::new(random.usize(1..rows)), Col::new(random.usize(master.len()..columns)));
            let change = match random.u8(..5) {
                0 => Change::Cost(col, small(random)),
                1 => Change::ColumnBounds(col, column_bounds(random)),
                2 => Change::RowBounds(row, row_bounds(random)),
                _ => Change::Entry(row, Col::new(random.usize(..columns)), small(random)),
            };
            Scenario::new([0.5, 0.25, 0.3, 0.0, 0.1][nth], (random.u8(..5) > 0).then_some(change))
        };
        program
            .add_factor((0..random.usize(1..=5)).map(|nth| outcome(nth, random)).collect())
            .unwrap();
    }
    program
}

#[test]
fn random_programs_equal_their_extensive_form() {
    for seed in 0..cases() {
        let random = &mut Rng::with_seed(seed);
        let (program, options) =
            (random_program(random, seed % 3 == 0), options(random).details(true));
        let outcome = program.solve_with(&options, &mut Monitor::default()).unwrap();
        assert_solves(&program.extensive_form().unwrap(), &outcome, seed);
        if seed % 7 == 0 {
            assert_eq!(
                program.solve_with(&options.threads(2), &mut Monitor::default()).unwrap(),
                outcome
            );
        }
    }
}

/// Enough scenarios for batches of groups, and for solvers of their own.
#[test]
fn samples_of_random_programs_equal_their_extensive_form() {
    for seed in 0..cases() / 10 {
        let random = &mut Rng::with_seed(seed);
        let mut program = random_program(random, false);
        program.sample(random.usize(32..200), seed);
        let options = Options::default().details(true).threads(1);
        let outcome = program.solve_with(&options, &mut Monitor::default()).unwrap();
        assert_solves(&program.extensive_form().unwrap(), &outcome, seed);
        let shared = program.solve_with(&options.threads(2), &mut Monitor::default());
        assert_eq!(shared.unwrap(), outcome);
    }
    let mut program = stocks(12, false);
    program.sample(300, 1);
    let outcome = program.solve_with(&Options::default().details(true), &mut Monitor::default());
    assert_solves(&program.extensive_form().unwrap(), &outcome.unwrap(), 0);
}

/// `min costs·(x, y)` with `link·x + y ≥ d` for two equally likely `d`.
fn pair(costs: [f64; 2], link: f64, demands: [f64; 2], change: impl Fn(&mut Model)) -> TwoStage {
    let mut core = Model::new(Sense::Minimize);
    let [x, y] = costs.map(|cost| core.add_column(cost, Bounds::NON_NEGATIVE, []));
    let row = core.add_row(Bounds::NON_NEGATIVE, [(x, link), (y, 1.0)]);
    change(&mut core);
    let mut program = TwoStage::new(core, 0, 1).unwrap();
    let scenario = |demand| Scenario::new(0.5, [Change::RowBounds(row, Bounds::at_least(demand))]);
    program.add_factor(demands.map(scenario).to_vec()).unwrap();
    program
}

/// Each of these has tripped another implementation.
#[test]
fn cases_from_public_bug_reports() {
    let (x, y) = (Col::new(0), Col::new(1));
    let below_x = |core: &mut Model| _ = core.add_row(Bounds::at_most(0.0), [(y, 1.0), (x, -1.0)]);
    let capped = |core: &mut Model| {
        below_x(core);
        core.set_column_bounds(x, Bounds::between(0.0, 2.0));
    };
    let programs = [
        pair([3.0, 1.0], 1.0, [0.5, 1.5], |core| core.set_integer(y, true)),
        pair([1.0, 1.0], 0.0, [1.0, 3.0], below_x),
        pair([1.0, 1.0], 0.0, [1.0, 3.0], capped),
        pair([1.0, 3.0], 1.0, [2.0, 2.0], |_| {}),
        pair([-1.0, 2.0], -1.0, [-1.0, -3.0], |_| {}),
    ];
    for method in [Method::Dual, Method::Primal] {
        let words = programs.each_ref().map(|program| {
            match program.solve_with(&Options::default().simplex(method), &mut Monitor::default()) {
                Ok(gomory_core::Outcome::Optimal(best)) => format!("{:.5}", best.objective()),
                Ok(outcome) => outcome.status().to_owned(),
                Err(Error::IntegerRecourse(_)) => "refused".to_owned(),
                Err(error) => panic!("{error}"),
            }
        });
        assert_eq!(words, ["refused", "5.00000", "infeasible", "2.00000", "-1.00000"]);
    }
    let whole = gomory_integer::solve(&programs[0].extensive_form().unwrap()).unwrap();
    assert_eq!(whole.solution().unwrap().objective(), 1.5);
}

/// Stocks of several goods against independent demands from 0 to 9.
fn stocks(goods: usize, is_integer: bool) -> TwoStage {
    let mut core = Model::new(Sense::Minimize);
    let stocks: Vec<Col> =
        (0..goods).map(|_| core.add_column(1.0, Bounds::between(0.0, 9.0), [])).collect();
    for (good, &stock) in stocks.iter().enumerate() {
        core.set_integer(stock, is_integer);
        let entries = [(stock, 0.9), (stocks[(good + 1) % goods], 0.4)];
        let row = core.add_row(Bounds::NON_NEGATIVE, entries);
        core.add_column(2.0 + good as f64, Bounds::NON_NEGATIVE, [(row, 1.0)]);
    }
    let mut program = TwoStage::new(core, 0, goods).unwrap();
    for row in (0..goods).map(Row::new) {
        let demand = |units: u8| {
            Scenario::new(0.1, [Change::RowBounds(row, Bounds::at_least(units.into()))])
        };
        program.add_factor((0..10).map(demand).collect()).unwrap();
    }
    program
}

#[test]
fn too_many_scenarios_are_counted_and_can_be_sampled() {
    insta::assert_snapshot!(stocks(8, false).solve().unwrap_err(), @"the program has 100000000 scenarios, more than the limit of 10000000");
    let mut program = stocks(30, false);
    assert!(program.solve().unwrap_err().to_string().contains("e30 scenarios"));
    program.sample(2000, 7);
    let mean = |program: &TwoStage| {
        let demand =
            |change: &Change| if let Change::RowBounds(_, to) = change { to.lower } else { 0.0 };
        let weighed =
            |it: Scenario| it.probability() * it.changes().iter().map(demand).sum::<f64>();
        (0..2000).map(|number| weighed(program.scenario(number))).sum::<f64>() / 30.0
    };
    let first = mean(&program);
    assert!((first - 4.5).abs() < 0.05 && first == mean(&program));
    program.sample(2000, 8);
    assert_ne!(first, mean(&program));
}

#[test]
fn a_stopped_solve_goes_on_from_its_checkpoint() {
    for is_integer in [false, true] {
        let mut program = stocks(6, is_integer);
        program.sample(100, 1);
        let (saved, mut rounds) = (Arc::new(Mutex::new(Checkpoint::default())), 0);
        let keeper = saved.clone();
        let keep = move |checkpoint: &Checkpoint| keeper.lock().unwrap().clone_from(checkpoint);
        let mut impatient = |_: &Progress| {
            rounds += 1;
            if rounds > 4 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let options = Options::default().details(true).threads(1);
        let saving =
            options.clone().checkpoints(Checkpoints::default().every(Duration::ZERO, keep));
        let stopped =
            program.solve_with(&saving, &mut Monitor::default().observer(&mut impatient)).unwrap();
        assert!(!stopped.is_optimal());
        let mut checkpoint = saved.lock().unwrap().clone();
        assert!(!checkpoint.found.is_empty() && checkpoint.bound.is_some());

        let resuming =
            |checkpoint| options.clone().checkpoints(Checkpoints::default().resume(checkpoint));
        let mut first = None;
        let mut watch = |progress: &Progress| {
            first = first.or(progress.bound);
            ControlFlow::Continue(())
        };
        let resumed = program.solve_with(
            &resuming(checkpoint.clone()),
            &mut Monitor::default().observer(&mut watch),
        );
        assert_solves(&program.extensive_form().unwrap(), &resumed.unwrap(), 0);
        assert!(first >= checkpoint.bound);

        checkpoint.found[0].pop();
        let damaged = program.solve_with(&resuming(checkpoint), &mut Monitor::default());
        assert!(matches!(damaged, Err(Error::Checkpoint)));
    }
}
