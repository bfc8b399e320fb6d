use std::collections::BTreeMap;

use fastrand::Rng;
use gomory_benders::{Cuts, Error, Options, Outcome, Split};
use gomory_core::{Bounds, Col, Method, Model, Monitor, Sense, relative_gap};

use crate::support::{assert_solves, cases, model, options};

#[test]
fn random_models_equal_the_direct_solve_with_any_threads() {
    let mut statuses = BTreeMap::new();
    for seed in 0..2 * cases() {
        let random = &mut Rng::with_seed(seed);
        let (model, master) = model(random, seed % 2 == 1, 1 + seed as usize % 3);
        let (split, options) = (Split::new(&model, master).unwrap(), options(random));
        let outcome = split.solve_with(&options, &mut Monitor::default()).unwrap();
        assert_solves(&model, &outcome, seed);
        if seed % 7 == 0 {
            assert_eq!(
                split.solve_with(&options.threads(3), &mut Monitor::default()).unwrap(),
                outcome
            );
        }
        *statuses.entry(outcome.status()).or_insert(0) += 1;
    }
    assert!(statuses.len() == 3 && statuses.values().all(|&count| count > 50), "{statuses:?}");
}

#[test]
fn cutting_planes_alone_never_branch_and_never_claim_too_much() {
    let (mut proven, mut solvable, mut monitor) = (0, 0, Monitor::default());
    for seed in 0..cases() {
        let (model, master) = model(&mut Rng::with_seed(seed), true, 2);
        let options = Options::default().branching(false).threads(1);
        let outcome =
            Split::new(&model, master).unwrap().solve_with(&options, &mut monitor).unwrap();
        let best = gomory_integer::solve(&model).unwrap().solution().map(|best| best.objective());
        match (&outcome, best) {
            (Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. }, Some(best)) => {
                assert!(model.sense().sign() * (bound - best) < 1e-5, "seed {seed}");
            }
            (Outcome::Stopped { .. }, None) => {}
            _ => assert_solves(&model, &outcome, seed),
        }
        (proven, solvable) =
            (proven + u32::from(outcome.is_optimal()), solvable + u32::from(best.is_some()));
    }
    assert!(10 * proven >= 9 * solvable, "{proven} of {solvable}");
    assert!(monitor.stats().cuts > 0 && monitor.stats().branchings == 0);
}

/// Three depots that each of eight shops may use, as far as they are open.
fn depots() -> (Model, Vec<Col>) {
    let mut model = Model::new(Sense::Minimize);
    let open = [7.0, 5.0, 6.0].map(|cost| model.add_column(cost, Bounds::UNIT, []));
    for shop in 0..8 {
        let served = model.add_row(Bounds::exactly(1.0), []);
        for (depot, &col) in open.iter().enumerate() {
            let cost = ((3 * shop + 5 * depot) % 7) as f64;
            let share = model.add_column(cost, Bounds::NON_NEGATIVE, [(served, 1.0)]);
            model.add_row(Bounds::at_most(0.0), [(share, 1.0), (col, -1.0)]);
        }
    }
    (model, open.to_vec())
}

#[test]
fn p_has_a_side_for_each_master_column_and_each_cost() {
    let (model, master) = depots();
    let split = Split::new(&model, master).unwrap();
    assert_eq!(split.subproblem_count(), 8);
    let best = gomory_lp::solve(&model).unwrap().into_solution().unwrap().objective();
    for (cuts, side) in [(Cuts::Single, 4), (Cuts::Groups(2), 5), (Cuts::Each, 11)] {
        for method in [Method::Dual, Method::Primal] {
            let (options, mut monitor) =
                (Options::default().cuts(cuts).simplex(method), Monitor::default());
            let outcome = split.solve_with(&options, &mut monitor).unwrap();
            assert!(relative_gap(outcome.solution().unwrap().objective(), best) < 1e-6);
            assert_eq!(monitor.stats().largest_p, side);
            assert_eq!(monitor.stats().ratio_calls > 0, method == Method::Primal);
        }
    }
}

#[test]
fn what_does_not_fit_is_refused() {
    let (mut model, master) = depots();
    model.set_integer(Col::new(3), true);
    let split = Split::new(&model, master).unwrap();
    insta::assert_snapshot!(split.solve().unwrap_err(), @"Benders' method needs continuous subproblems, but column C4 is integer");
    let relaxed = Options::default().relax(true);
    assert!(split.solve_with(&relaxed, &mut Monitor::default()).unwrap().is_optimal());
    let short = split.solve_with(&relaxed.start(vec![1.0]), &mut Monitor::default());
    assert!(matches!(short, Err(Error::Start { columns: 27 })));
    assert!(matches!(Split::new(&model, [Col::new(27)]), Err(Error::UnknownColumn(_))));
    assert!(gomory_benders::solve(&model).unwrap().is_optimal());
}
