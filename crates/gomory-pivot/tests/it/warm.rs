//! The bare method on larger programs: each end has a proof, whatever was changed on the way.

use fastrand::Rng;
use gomory_core::{
    Basis, Bounds, Col, Limit, Method, Model, Monitor, Row, Sense, Solution, Status, check,
};
use gomory_pivot::{End, Form, Simplex, Snapshot, Variable};

const METHODS: [Method; 3] = [Method::Primal, Method::Dual, Method::Auto];

fn bounds(random: &mut Rng) -> Bounds {
    let (lower, upper) =
        (f64::from(random.i32(-4..=1).min(0)), f64::from(random.i32(-2..=9).max(0)));
    match random.u8(..16) {
        0 => Bounds::FREE,
        1 => Bounds::at_most(upper),
        2..5 => Bounds::at_least(lower),
        5 => Bounds::between(1.0, upper + 1.0),
        _ => Bounds::between(lower, upper),
    }
}

fn entries<I>(random: &mut Rng, count: usize, id: fn(usize) -> I) -> Vec<(I, f64)> {
    let entry =
        |at| (random.usize(..count) < 4).then(|| (id(at), f64::from(random.i32(-6..=6)) / 2.0));
    (0..count).filter_map(entry).collect()
}

fn random_model(random: &mut Rng, size: usize) -> Model {
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    for _ in 0..random.usize(1..size) {
        model.add_row(bounds(random), []);
    }
    let width = if random.u8(..8) == 0 { 60 * size } else { 2 * size };
    for _ in 0..random.usize(1..width) {
        let range = if width > 2 * size { Bounds::UNIT } else { bounds(random) };
        model.add_column(
            random.i32(-5..=5).into(),
            range,
            entries(random, model.row_count(), Row::new),
        );
    }
    model
}

/// Solves, and requires the proof of what it ends with. Returns the optimum if there is one.
fn solve_and_check(simplex: &mut Simplex, method: Method) -> Option<f64> {
    let (end, model) = (simplex.solve(method, &mut Monitor::default()), simplex.to_model());
    match end {
        End::Optimal => {
            let solution = Solution::new(&model, simplex.values().clone(), simplex.duals().clone());
            check::optimal(&model, &solution).unwrap();
            assert!((solution.objective() - simplex.objective()).abs() < 1e-6);
        }
        End::Infeasible => check::infeasible(&model, &simplex.farkas().unwrap()).unwrap(),
        End::Unbounded => {
            check::feasible(&model, simplex.values()).unwrap();
            check::unbounded(&model, &simplex.ray().unwrap()).unwrap();
        }
        other => panic!("{other:?} on {model:?}"),
    }
    (end == End::Optimal).then(|| simplex.objective())
}

fn assert_same(one: Option<f64>, other: Option<f64>) {
    let gap = one.zip(other).map_or(0.0, |(one, other)| gomory_core::relative_gap(one, other));
    assert!(one.is_some() == other.is_some() && gap < 1e-6, "{one:?} and {other:?}");
}

#[test]
fn dense_and_sparse_agree_by_both_methods() {
    let mut optima = 0;
    for seed in 0..160 {
        let model = random_model(&mut Rng::with_seed(seed), 60);
        let ways = [Form::Dense, Form::Sparse]
            .into_iter()
            .flat_map(|form| METHODS.map(|method| (form, method)));
        let solve = |(form, method)| {
            let mut simplex = Simplex::new(&model).unwrap();
            simplex.set_form(form);
            solve_and_check(&mut simplex, method)
        };
        let found: Vec<_> = ways.map(solve).collect();
        found.iter().for_each(|&optimum| assert_same(found[0], optimum));
        optima += usize::from(found[0].is_some());
    }
    assert!((30..155).contains(&optima), "{optima}");
}

fn change(simplex: &mut Simplex, random: &mut Rng) {
    let (height, width) = (simplex.row_count(), simplex.column_count());
    let (row, col) = (Row::new(random.usize(..height)), Col::new(random.usize(..width)));
    match random.u8(..9) {
        0 => _ = simplex.add_row(bounds(random), entries(random, width, Col::new)),
        1 => {
            _ = simplex.add_column(
                random.i32(-5..=5).into(),
                bounds(random),
                entries(random, height, Row::new),
            )
        }
        2 => simplex.set_cost(col, random.i32(-5..=5).into()),
        3 => simplex.set_row_bounds(row, bounds(random)),
        4 if height > 1 => simplex.retain_rows(|other| other != row),
        5 if width > 1 => simplex.retain_columns(|other| other != col),
        6 => {
            // Singular, and of the wrong size, more often than not.
            let mut status =
                |_| [Status::Basic, Status::AtLower, Status::AtUpper][random.usize(..3)];
            simplex.set_basis(&Basis::new(
                (0..width).map(&mut status).collect(),
                (0..height).map(&mut status).collect(),
            ));
        }
        _ => simplex.set_column_bounds(col, bounds(random)),
    }
}

#[test]
fn a_warm_solve_equals_a_cold_one() {
    for seed in 0..250 {
        let random = &mut Rng::with_seed(seed);
        let mut simplex = Simplex::new(&random_model(random, 16)).unwrap();
        simplex.set_form([Form::Dense, Form::Sparse][random.usize(..2)]);
        for _ in 0..20 {
            (0..random.usize(1..4)).for_each(|_| change(&mut simplex, random));
            let warm = solve_and_check(&mut simplex, METHODS[random.usize(..3)]);
            assert_same(
                warm,
                solve_and_check(&mut Simplex::new(&simplex.to_model()).unwrap(), Method::Auto),
            );
        }
    }
}

#[test]
fn a_cutoff_is_met_only_by_a_worse_optimum_and_a_snapshot_undoes_it() {
    let (mut snapshot, mut cutoffs) = (Snapshot::default(), 0);
    for seed in 0..400 {
        let model = random_model(&mut Rng::with_seed(seed), 30);
        let mut simplex = Simplex::new(&model).unwrap();
        let Some(optimum) = solve_and_check(&mut simplex, Method::Auto) else { continue };
        let (sign, basis) = (model.sense().sign(), simplex.basis());
        simplex.save(&mut snapshot);
        model
            .columns()
            .take(5)
            .for_each(|col| simplex.set_column_bounds(col, Bounds::exactly(0.0)));
        let mut cold = Simplex::new(&simplex.to_model()).unwrap();
        simplex.set_cutoff(Some(optimum + sign));
        if simplex.solve(Method::Dual, &mut Monitor::default()) == End::Cutoff {
            cutoffs += 1;
            assert!(
                solve_and_check(&mut cold, Method::Auto)
                    .is_none_or(|worse| sign * (worse - optimum) > 1.0 - 1e-6)
            );
        }
        simplex.restore(&snapshot);
        let monitor = &mut Monitor::default();
        assert_eq!(
            (simplex.solve(Method::Dual, monitor), monitor.stats().pivots),
            (End::Optimal, 0)
        );
        assert_eq!((simplex.basis(), simplex.to_model()), (basis, model));
    }
    assert!(cutoffs > 10);
}

#[test]
fn the_tableau_holds_at_every_point() {
    let model = random_model(&mut Rng::with_seed(3), 30);
    let mut simplex = Simplex::new(&model).unwrap();
    simplex.solve(Method::Auto, &mut Monitor::default());
    let point: Vec<_> = model.columns().map(|col| col.index() as f64).collect();
    let activities = model.activities(&point);
    let level = |variable| match variable {
        Variable::Column(col) => point[col.index()],
        Variable::Row(row) => activities[row],
    };
    let (mut terms, mut basics) = (Vec::new(), 0);
    for variable in model.columns().map(Variable::Column).chain(model.rows().map(Variable::Row)) {
        if simplex.tableau_row(variable, &mut terms) {
            let sum: f64 = terms.iter().map(|&(other, rate)| rate * level(other)).sum();
            assert!((level(variable) + sum).abs() < 1e-6);
            basics += 1;
        }
    }
    assert_eq!(basics, model.row_count());
}

/// The example of Beale (1955), on which the textbook rule cycles.
#[test]
fn degeneracy_does_not_cycle_and_a_limit_can_be_resumed() {
    let mut model = Model::new(Sense::Minimize);
    let rows = [0.0, 0.0, 1.0].map(|side| model.add_row(Bounds::at_most(side), []));
    for (cost, column) in [
        (-0.75, [0.25, 0.5, 0.0]),
        (150.0, [-60.0, -90.0, 0.0]),
        (-0.02, [-0.04, -0.02, 1.0]),
        (6.0, [9.0, 3.0, 0.0]),
    ] {
        model.add_column(cost, Bounds::NON_NEGATIVE, rows.into_iter().zip(column));
    }
    for method in METHODS {
        let mut simplex = Simplex::new(&model).unwrap();
        simplex.set_pivot_limit(Some(0));
        assert_eq!(simplex.solve(method, &mut Monitor::default()), End::Stopped(Limit::Work));
        simplex.set_pivot_limit(Some(20));
        assert_same(solve_and_check(&mut simplex, method), Some(-0.05));
    }
}
