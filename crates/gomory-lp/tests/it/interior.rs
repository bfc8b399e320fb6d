//! The interior point method and its crossover agree with the simplex method.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use fastrand::Rng;
use gomory_core::{Progress, Status};
use gomory_lp::{Algorithm, Bounds, Model, Monitor, Options, Sense, Solver};
use gomory_pivot::{End, Simplex};

use crate::{assert_same, random_model, solve};

fn interior() -> Options {
    Options::default().algorithm(Algorithm::InteriorPoint)
}

/// Equations on a planted point with many zeros, and costs with many ties. Some rows repeat.
fn degenerate(random: &mut Rng, rows: usize, spread: f64) -> Model {
    let mut model = Model::new(Sense::Minimize);
    let planted: Vec<f64> = (0..3 * rows).map(|_| random.i32(-3..3).max(0).into()).collect();
    for _ in &planted {
        let upper = [2.0, 1e9, f64::INFINITY][random.usize(..3)];
        model.add_column(random.i32(0..3).into(), Bounds::between(0.0, upper), []);
    }
    for _ in 0..rows {
        let unit = spread.powf(random.f64());
        let mut entry =
            |_| (random.choice(model.columns()).unwrap(), [unit, -unit][random.usize(..2)]);
        let entries: Vec<_> = (0..12).map(&mut entry).collect();
        let level = entries.iter().map(|(col, a)| a / unit * planted[col.index()]).sum::<f64>();
        for _ in 0..1 + usize::from(random.u8(..10) == 0) {
            model.add_row(Bounds::exactly(unit * level), entries.iter().copied());
        }
    }
    model
}

#[test]
fn every_status_is_that_of_the_simplex_method() {
    let (mut seen, mut unaided) = (BTreeSet::new(), BTreeMap::new());
    for seed in 0..1500 {
        let model = random_model(&mut Rng::with_seed(seed));
        let plain = solve(&model, Options::default().algorithm(Algorithm::Simplex));
        seen.insert(plain.status());
        assert_same(&plain, &solve(&model, interior().presolve(seed % 3 == 0)), seed);
        let mut monitor = Monitor::default();
        let amid =
            gomory_lp::solve_with(&model, &interior().crossover(false), &mut monitor).unwrap();
        if amid.status() != "feasible" || !plain.is_optimal() {
            assert_eq!(amid.status(), plain.status(), "seed {seed}");
        }
        let kind = (amid.status(), model.sense() == Sense::Maximize);
        *unaided.entry(kind).or_insert(0) += usize::from(monitor.stats().largest_p == 0);
    }
    for kind in ["optimal", "infeasible"].into_iter().flat_map(|it| [(it, false), (it, true)]) {
        assert!(unaided[&kind] > 30, "the steps alone prove too few: {unaided:?}");
    }
    assert_eq!(Vec::from_iter(seen), ["infeasible", "optimal", "unbounded"]);
}

#[test]
fn a_degenerate_program_ends_in_a_basis_with_ranges() {
    for seed in 0..24 {
        let model = degenerate(&mut Rng::with_seed(seed), 60, [1.0, 1e4][seed as usize % 2]);
        let mut solver = Solver::borrowing(&model, interior());
        assert_same(&solve(&model, Options::default()), &solver.solve().unwrap(), seed);
        let basis = solver.basis().unwrap();
        let statuses = basis.columns().iter().chain(basis.rows().iter());
        assert_eq!(statuses.filter(|&&it| it == Status::Basic).count(), model.row_count());
        assert!(solver.ranging(&mut Monitor::default()).is_some(), "seed {seed}");
    }
}

#[test]
fn the_crossover_leaves_the_simplex_method_few_pivots() {
    let (mut cold, mut warm) = (Monitor::default(), Monitor::default());
    for seed in 0..8 {
        let model = degenerate(&mut Rng::with_seed(seed), 80, 1.0);
        let amid = solve(&model, interior().crossover(false)).into_solution().unwrap();
        let mut simplex = Simplex::new(&model).unwrap();
        simplex.clone().solve(Default::default(), &mut cold);
        simplex.crossover(amid.values(), amid.duals(), &mut Monitor::default()).unwrap();
        assert_eq!(simplex.solve(Default::default(), &mut warm), End::Optimal);
        assert!((simplex.objective() - amid.objective()).abs() < 1e-5, "seed {seed}");
    }
    assert!(20 * warm.stats().pivots < cold.stats().pivots, "{warm:?} {cold:?}");
}

#[test]
fn a_crossover_from_any_point_is_safe() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random);
        let mut noise = || [0.0, 1.0, -2.5, 1e12, f64::NAN, random.f64()][random.usize(..6)];
        let (values, duals) = ([(); 10].map(|()| noise()), [(); 10].map(|()| noise()));
        let mut simplex = Simplex::new(&model).unwrap();
        simplex.crossover(&values, &duals, &mut Monitor::default()).unwrap();
        let mut solver = Solver::borrowing(&model, Options::default());
        solver.set_basis(simplex.basis());
        assert_same(&solve(&model, Options::default()), &solver.solve().unwrap(), seed);
    }
}

#[test]
fn a_simplex_method_that_crawls_gives_way() {
    let model = degenerate(&mut Rng::with_seed(1), 450, 1.0);
    let mut monitor = Monitor::default();
    let found = gomory_lp::solve_with(&model, &Options::default(), &mut monitor).unwrap();
    assert!(found.is_optimal() && monitor.stats().interior_steps > 0, "{monitor:?}");

    let mut stop = |now: &Progress| match now.stage {
        "crossover" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let mut monitor = Monitor::default().observer(&mut stop);
    let stopped = gomory_lp::solve_with(&model, &Options::default(), &mut monitor).unwrap();
    let [stopped, found] = [stopped, found].map(|it| it.solution().unwrap().objective());
    assert!((stopped - found).abs() < 1e-4 * found.abs().max(1.0), "the interior point is kept");
}

#[test]
fn no_crossover_hides_a_ray_or_crossed_bounds() {
    for (upper, cost, status) in
        [(f64::INFINITY, -1.0, "unbounded"), (0.999_999_9, 1.0, "infeasible")]
    {
        let mut model = Model::new(Sense::Minimize);
        let x = model.add_column(1e6, Bounds::between(1.0, upper), []);
        let y = model.add_column(cost, Bounds::NON_NEGATIVE, []);
        model.add_row(Bounds::at_least(2.0), [(x, 1.0), (y, 1.0)]);
        assert_eq!(solve(&model, interior().crossover(false)).status(), status);
    }
}
