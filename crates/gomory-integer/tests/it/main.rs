//! Every method against enumeration, and the faults that other solvers are known to have had.

mod learning;
mod planted;
mod scaled;

use fastrand::Rng;
use gomory_core::{Bounds, Col, Cut, Model, Monitor, Point, Row, Search, Sense, check};
use gomory_integer::{Algorithm, Error, Hooks, Options, Outcome, Solver, Technique};

/// Small enough to enumerate. With `mixed`, the last columns are continuous.
fn random_model(random: &mut Rng, mixed: bool) -> Model {
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    let (width, most) =
        if random.bool() { (random.usize(5..9), 1) } else { (random.usize(2..5), 4) };
    let mut point = Vec::new();
    for at in 0..width + if mixed { 3 } else { 0 } {
        let (lower, upper) = (-i32::from(random.u8(..6) == 0), if at < width { most } else { 9 });
        let col = model.add_column(
            random.i32(-9..=9).into(),
            Bounds::between(lower.into(), upper.into()),
            [],
        );
        model.set_integer(col, at < width);
        point.push(f64::from(random.i32(0..=upper)));
    }
    if most == 1 && random.u8(..4) == 0 {
        // Pairs that exclude each other, of columns that all pay.
        point[..width].fill(0.0);
        for col in (0..width).map(Col::new) {
            model.set_column_bounds(col, Bounds::UNIT);
            model.set_cost(col, -model.sense().sign() * f64::from(random.i32(4..7)));
            for other in (0..col.index()).filter(|_| random.u8(..3) > 0) {
                model.add_row(Bounds::at_most(1.0), [(col, 1.0), (Col::new(other), 1.0)]);
            }
        }
    }
    for _ in 0..random.usize(1..7) {
        let size = if random.u8(..3) == 0 { 1 } else { 12 };
        let entry =
            |col| (random.u8(..3) > 0).then(|| (col, f64::from(random.i32(-size / 2..=size))));
        let entries: Vec<(Col, f64)> = model.columns().filter_map(entry).collect();
        let level: f64 = entries.iter().map(|(col, value)| value * point[col.index()]).sum();
        let slack = f64::from(random.i32(-1..=size / 2));
        let bounds = match random.u8(..7) {
            0 => Bounds::exactly(level + slack.min(0.0)),
            1 | 2 => Bounds::at_least(level - slack),
            _ => Bounds::at_most(level + slack),
        };
        model.add_row(bounds, entries);
    }
    model
}

/// Every choice of whole values that has a solution, with the best continuous values for it.
fn solutions(model: &Model) -> Vec<Vec<f64>> {
    let mut choices = vec![Vec::new()];
    for bounds in
        model.columns().filter(|&col| model.is_integer(col)).map(|col| model.column_bounds(col))
    {
        let longer = |start: &Vec<f64>| {
            let values = bounds.lower as i32..=bounds.upper as i32;
            values.map(|value| [&start[..], &[value.into()]].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(longer).collect();
    }
    let mut simplex = gomory_pivot::Simplex::new(model).unwrap();
    let complete = |choice: Vec<f64>| {
        if choice.len() == model.column_count() {
            return check::feasible(model, &choice).is_ok().then_some(choice);
        }
        model
            .columns()
            .zip(choice)
            .for_each(|(col, value)| simplex.set_column_bounds(col, Bounds::exactly(value)));
        let end = simplex.solve(gomory_core::Method::Auto, &mut Monitor::default());
        (end == gomory_pivot::End::Optimal).then(|| simplex.values().to_vec())
    };
    choices.into_iter().filter_map(complete).collect()
}

fn best(model: &Model) -> Option<Vec<f64>> {
    let cost = |values: &Vec<f64>| model.sense().sign() * model.objective(values);
    solutions(model).into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

/// `GOMORY_CASES=6000` runs ten times the usual number.
fn cases(usual: u64) -> u64 {
    std::env::var("GOMORY_CASES").map_or(usual, |text| text.parse::<u64>().unwrap() * usual / 600)
}

fn solve(model: &Model, options: Options) -> Result<Outcome, Error> {
    gomory_integer::solve_with(model, &options, &mut Monitor::default())
}

#[track_caller]
fn assert_finds(
    model: &Model,
    best: Option<&Vec<f64>>,
    outcome: Result<Outcome, Error>,
    seed: u64,
) {
    match (best, &outcome) {
        (Some(best), Ok(Outcome::Optimal(found)))
            if (found.objective() - model.objective(best)).abs() < 1e-4 =>
        {
            check::feasible(model, found.values())
                .and_then(|()| check::integral(model, found.values()))
                .unwrap();
        }
        (None, Ok(Outcome::Infeasible(_))) => {}
        _ => panic!("seed {seed}: {best:?}, not {outcome:?}"),
    }
}

#[test]
fn every_method_agrees_with_enumeration() {
    for seed in 0..900 {
        let model = random_model(&mut Rng::with_seed(seed), seed % 3 == 0);
        let best = best(&model);
        let options =
            best.iter().fold(Options::default(), |options, best| options.audit(best.clone()));
        let bare = options.clone().without(Technique::Presolve).without(Technique::Heuristics);
        let mut ways = vec![options.clone(), bare];
        if seed % 3 > 0 {
            ways.extend(
                [Algorithm::Fractional, Algorithm::AllInteger]
                    .map(|method| options.clone().algorithm(method)),
            );
        }
        ways.into_iter()
            .for_each(|options| assert_finds(&model, best.as_ref(), solve(&model, options), seed));
    }
}

/// The audit follows a solution for as long as none better is known, and at the root none is.
#[test]
fn no_cut_of_any_family_removes_a_solution() {
    let families = [
        Technique::GomoryCuts,
        Technique::MirCuts,
        Technique::CoverCuts,
        Technique::CliqueCuts,
        Technique::ZeroHalfCuts,
    ];
    for family in families {
        let unused = families
            .into_iter()
            .filter(|&other| other != family)
            .chain([Technique::Presolve, Technique::Heuristics]);
        let (options, mut monitor) =
            (unused.fold(Options::default().node_limit(1), Options::without), Monitor::default());
        for seed in 0..150 {
            let model = random_model(&mut Rng::with_seed(seed), seed % 3 == 0);
            for point in solutions(&model).into_iter().take(30) {
                let outcome =
                    gomory_integer::solve_with(&model, &options.clone().audit(point), &mut monitor);
                assert!(outcome.is_ok(), "{family:?}, seed {seed}: {outcome:?}");
            }
        }
        assert!(monitor.stats().cuts > 0, "{family:?}");
    }
}

#[test]
fn lazy_rows_and_new_costs_give_the_written_answer() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut model = random_model(random, seed % 3 == 0);
        let mut solver = Solver::new(model.clone(), Options::default()).unwrap();
        for _ in 0..3 {
            for col in model.columns() {
                model.set_cost(col, random.i32(-9..=9).into());
                solver.set_cost(col, model.cost(col));
            }
            assert_finds(
                &model,
                best(&model).as_ref(),
                solver.solve(&mut Monitor::default()),
                seed,
            );
        }
        let (mut loose, mut cuts) = (model.clone(), Vec::new());
        for (row, entries) in model.by_rows().enumerated() {
            let Bounds { lower, upper } = model.row_bounds(row);
            cuts.extend([Cut::at_least(entries, lower, ()), Cut::at_most(entries, upper, ())]);
            loose.set_row_bounds(row, Bounds::FREE);
        }
        let oracle = |point: Point<'_>, found: &mut Vec<Cut<()>>| {
            found.extend(cuts.iter().find(|cut| point.violation(cut) > 1e-8).cloned());
            Search::Exact
        };
        let mut heard = None;
        let hooks =
            Hooks::default().lazy_rows(oracle).on_solution(|objective, _| heard = Some(objective));
        let outcome = Solver::new(loose, Options::default())
            .unwrap()
            .solve_with(hooks, &mut Monitor::default());
        assert_eq!(heard, outcome.as_ref().unwrap().solution().map(|best| best.objective()));
        assert_finds(&model, best(&model).as_ref(), outcome, seed);
    }
}

#[test]
fn a_solved_model_takes_new_rows_sides_and_columns() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(random_model(random, false), Options::default()).unwrap();
        for change in 0..4 {
            let outcome = solver.solve(&mut Monitor::default());
            assert_finds(solver.model(), best(solver.model()).as_ref(), outcome, seed);
            let (rows, columns) = (solver.model().rows(), solver.model().columns());
            let mut number = || f64::from(random.i32(-4..9));
            match change {
                0 => solver.set_row_bounds(Row::new(0), Bounds::at_most(number())),
                1 => {
                    _ = solver.add_row(Bounds::at_least(number()), columns.map(|it| (it, number())))
                }
                _ => {
                    let col =
                        solver.add_column(number(), Bounds::UNIT, rows.map(|it| (it, number())));
                    solver.model_mut().set_integer(col, true);
                }
            }
        }
    }
}

/// A fixed charge of 100 for a flow of at least 5.
fn fixed_charge(big_m: f64) -> Model {
    let mut model = Model::new(Sense::Minimize);
    let (open, flow) = (
        model.add_column(100.0, Bounds::UNIT, []),
        model.add_column(1.0, Bounds::NON_NEGATIVE, []),
    );
    model.set_integer(open, true);
    model.add_row(Bounds::at_most(0.0), [(flow, 1.0), (open, -big_m)]);
    model.add_row(Bounds::at_least(5.0), [(flow, 1.0)]);
    model
}

#[test]
fn no_tolerance_leaks_through_a_big_m() {
    for power in 1..=12 {
        let model = fixed_charge(10_f64.powi(power));
        for options in [Options::default(), Options::default().without(Technique::Presolve)] {
            assert_finds(&model, Some(&vec![1.0, 5.0]), solve(&model, options), power as u64);
        }
    }
}

#[test]
fn unbounded_is_told_from_infeasible() {
    let status = |side: Bounds| {
        let mut model = Model::new(Sense::Maximize);
        let [x, y] = [(); 2].map(|()| model.add_column(1.0, Bounds::NON_NEGATIVE, []));
        [x, y].into_iter().for_each(|col| model.set_integer(col, true));
        model.add_row(side, [(x, 2.0), (y, -4.0)]);
        solve(&model, Options::default()).unwrap().status()
    };
    assert_eq!(
        [Bounds::at_most(6.0), Bounds::exactly(6.0), Bounds::exactly(3.0)].map(status),
        ["unbounded", "unbounded", "infeasible"]
    );
}

#[test]
fn the_audit_names_the_row_that_loses_the_optimum() {
    let oracle = |_: Point<'_>, found: &mut Vec<Cut<()>>| {
        found.push(Cut::at_least([(Col::new(1), 1.0)], 6.0, ()));
        Search::Exact
    };
    let mut solver =
        Solver::new(fixed_charge(10.0), Options::default().audit(vec![1.0, 5.0])).unwrap();
    let error =
        solver.solve_with(Hooks::default().lazy_rows(oracle), &mut Monitor::default()).unwrap_err();
    assert!(
        error.to_string().starts_with("the known optimum was removed by an oracle's row"),
        "{error}"
    );
}

#[test]
fn the_pure_methods_refuse_a_mixed_model() {
    let error = solve(&fixed_charge(10.0), Options::default().algorithm(Algorithm::Fractional))
        .unwrap_err();
    insta::assert_snapshot!(error, @"the pure cutting-plane methods cannot take this model: column C2 is not integer");
}
