//! Models from expressions, solved again after changes and with lazy rows.
#![cfg(all(feature = "integer", feature = "modeling"))]

use gomory::modeling::*;
use gomory::solve::{Solver, solve};
use gomory::{Bounds, Model, Monitor};

#[test]
fn warm_and_lazy_solves_agree_with_cold_ones() {
    let mut random = fastrand::Rng::with_seed(1963);
    for case in 0..60 {
        let kind = || if case % 2 == 0 { variable("") } else { variable("").integer() };
        let (mut model, mut solver) = (Model::default(), Solver::default());
        let mut all = vec![model.add_variable(kind().at_most(9))];
        for _ in 0..8 {
            all.push(model.add_variable(kind().between(-2, random.i32(0..9))));
            let mut any = || dot(all.iter().map(|&x| (random.i32(-4..7), x)));
            let (row, objective) = (constraint!(any() <= 5), any());
            if random.bool() {
                model.maximize(objective)
            } else {
                model.minimize(objective)
            }
            let oracle = row_oracle(|_| [row.clone()]);
            let lazy = solver.solve_lazy(&model, oracle, &mut Monitor::default());
            let row = model.add_constraint(row);
            let cold = solve(&model).unwrap().outcome;
            for other in [lazy, solver.solve(&model)].map(|answer| answer.unwrap().outcome) {
                assert_eq!(other.status(), cold.status(), "case {case}");
                if let Some((one, other)) = cold.solution().zip(other.solution()) {
                    assert!((one.objective() - other.objective()).abs() < 1e-6, "case {case}");
                }
            }
            model.set_row_bounds(row, Bounds::at_most(f64::from(random.i32(-9..9))));
        }
    }
}

#[test]
fn a_small_change_takes_few_pivots() {
    let (mut model, mut random) = (Model::default(), fastrand::Rng::with_seed(7));
    let x = model.add_variables(0..40, variable("x"));
    model.add_constraints("", 0..40, |_| constraint!(x.weighted(|_| random.f64()) <= 1));
    model.maximize(x.sum());
    let mut solver = Solver::default();
    let mut pivots = |model: &Model| {
        let mut monitor = Monitor::default();
        assert!(solver.solve_with(model, &mut monitor).unwrap().outcome.is_optimal());
        monitor.stats().pivots
    };
    let cold = pivots(&model);
    model.add_constraint(constraint!(x.sum() <= 100));
    model.add_variable(variable("idle"));
    assert!(cold > 5 && pivots(&model) == 0);
}
