//! Programs with a planted optimum, in the shapes that reach each part of the factor.

use std::time::Duration;

use fastrand::Rng;
use gomory_core::{Col, Limit, check, relative_gap};
use gomory_interior::{Analysis, Bounds, End, Error, Iterate, Model, Monitor, Options, Sense};

/// A program with these columns, and its optimum, from values and duals that are complementary.
fn planted(random: &mut Rng, rows: usize, columns: Vec<Vec<usize>>, spread: f64) -> (Model, f64) {
    let mut model = Model::new(Sense::Minimize);
    let rows: Vec<_> = (0..rows).map(|_| model.add_row(Bounds::FREE, [])).collect();
    let units: Vec<f64> = rows.iter().map(|_| spread.powf(random.f64())).collect();
    let duals: Vec<f64> = units.iter().map(|unit| f64::from(random.i32(-2..=2)) / unit).collect();
    let mut values = Vec::new();
    for column in columns {
        let (value, reduced, bounds) = match random.u8(..12) {
            0 => (-2.0, 0.0, Bounds::FREE),
            1 => (3.0, -1.0, Bounds::between(-1.0, 3.0)),
            2 => (1.0, 0.0, Bounds::between(0.0, 1e9)),
            3..6 => (1.0 + random.f64(), 0.0, Bounds::NON_NEGATIVE),
            _ => (0.0, random.i32(0..4).into(), Bounds::NON_NEGATIVE),
        };
        let entry = |at: usize| (rows[at], f64::from(random.i32(1..5)) * units[at]);
        let col = model.add_column(0.0, bounds, column.into_iter().map(entry));
        model.set_cost(col, reduced + model.column(col).dot(&duals));
        values.push(value);
    }
    for (row, &level) in model.activities(&values).enumerated() {
        let bounds = match (random.bool(), duals[row.index()] >= 0.0) {
            (true, _) => Bounds::exactly(level),
            (false, true) => Bounds::at_least(level),
            (false, false) => Bounds::at_most(level),
        };
        model.set_row_bounds(row, bounds);
    }
    let optimum = model.objective(&values);
    (model, optimum)
}

fn scattered(random: &mut Rng, rows: usize, count: usize, length: usize) -> Vec<Vec<usize>> {
    (0..count).map(|_| (0..length).map(|_| random.usize(..rows)).collect()).collect()
}

#[track_caller]
fn assert_reaches(model: &Model, optimum: f64, options: &Options) -> Iterate {
    let last = gomory_interior::solve_with(model, options, &mut Monitor::default()).unwrap();
    let gap = relative_gap(last.solution.objective(), optimum);
    assert!(last.end != End::Diverged && gap < 1e-5, "{:?} with a gap of {gap}", last.end);
    last
}

#[test]
fn ill_scaled_programs_with_free_columns_and_dependent_rows() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        // With fewer columns than rows, the equations depend on each other.
        let (rows, count) = (random.usize(1..50), random.usize(1..120));
        let columns = scattered(random, rows, count, 3);
        let (model, optimum) = planted(random, rows, columns, 1e5);
        assert_reaches(&model, optimum, &Options::default());
    }
}

#[test]
fn dense_columns_stay_out_of_the_factor() {
    let (random, rows) = (&mut Rng::with_seed(1), 600);
    let mut columns: Vec<_> = (0..2 * rows).map(|at| vec![at / 2, (at / 2 + 1) % rows]).collect();
    columns.extend(vec![Vec::from_iter(0..rows); 3]);
    let (model, optimum) = planted(random, rows, columns, 10.0);
    let analysis = Analysis::new(&model, &Options::default(), Monitor::default().clock()).unwrap();
    assert!(analysis.bytes() < rows * rows, "{}", analysis.bytes());
    assert_reaches(&model, optimum, &Options::default());
}

#[test]
fn threads_change_nothing_in_a_factor_of_many_strips() {
    let (random, rows) = (&mut Rng::with_seed(2), 760);
    let columns = scattered(random, rows, 3 * rows, 5);
    let (model, optimum) = planted(random, rows, columns, 1.0);
    let [one, two] = [1, 2].map(|threads| Options::default().threads(threads).tolerance(1e-6));
    assert_eq!(assert_reaches(&model, optimum, &one), assert_reaches(&model, optimum, &two));
}

#[test]
fn the_duals_of_an_infeasible_program_tend_to_a_proof() {
    let mut model = Model::new(Sense::Minimize);
    let both = [1.0, 2.0].map(|cost| (model.add_column(cost, Bounds::NON_NEGATIVE, []), 1.0));
    model.add_row(Bounds::at_least(5.0), both);
    model.add_row(Bounds::at_most(3.0), [(Col::new(0), 1.0), (Col::new(1), 2.0)]);
    let last = gomory_interior::solve_with(&model, &Options::default(), &mut Monitor::default());
    let Iterate { end, solution, .. } = last.unwrap();
    assert_eq!(end, End::Diverged);
    check::infeasible(&model, &gomory_core::Farkas::new(solution.duals().clone())).unwrap();
}

#[test]
fn limits_are_named() {
    let random = &mut Rng::with_seed(3);
    let columns = scattered(random, 200, 600, 4);
    let (model, _) = planted(random, 200, columns, 1.0);
    let small = Options::default().memory(10_000);
    let refusal = Analysis::new(&model, &small, Monitor::default().clock()).unwrap_err();
    insta::assert_snapshot!(refusal, @"the interior point method needs 1 MB or more for its factor");
    let mut late = Monitor::default().time_limit(Duration::ZERO);
    let stopped = gomory_interior::solve_with(&model, &Options::default(), &mut late);
    assert_eq!(stopped, Err(Error::Stopped(Limit::Time)));
    let analysis = Analysis::new(&model, &Options::default(), Monitor::default().clock()).unwrap();
    assert_eq!(analysis.solve(&mut late), Err(Error::Stopped(Limit::Time)));
}

#[test]
fn a_fixture_ends_at_its_optimum() {
    let text = include_str!("../../../../fixtures/model/workshop.lp");
    let model = gomory_formats::model::read(&gomory_formats::Input::from_text("workshop.lp", text));
    let last =
        gomory_interior::solve_with(&model.unwrap(), &Options::default(), &mut Monitor::default());
    let Iterate { end, solution, .. } = last.unwrap();
    insta::assert_snapshot!(format!("{end:?} at {:.2}", solution.objective()), @"Converged at 3483.75");
}
