use std::time::Duration;

use fastrand::Rng;
use gomory_core::{Bounds, Model, Monitor, Outcome, Sense};
use gomory_lotsize::{Labour, Obstacle, Options, Overtime, Problem, Product, solve_with};

use crate::{close, each_list, factory, schedules, solve, tiny};

/// The least cost over all choices of set-ups, each with the linear program of its quantities.
fn by_setups(problem: &Problem) -> f64 {
    let (periods, mut best) = (problem.periods(), f64::INFINITY);
    each_list(periods * problem.products().len(), 1, |setups| {
        let (mut model, mut fixed) = (Model::new(Sense::Minimize), 0.0);
        let (mut hours, mut loads) = (problem.regular_hours().to_vec(), vec![Vec::new(); periods]);
        for (product, setups) in problem.products().iter().zip(setups.chunks(periods)) {
            let Labour::Linear { setup, unit } = product.labour else { unreachable!() };
            let mut before = model.add_column(0.0, Bounds::exactly(product.opening_stock), []);
            for t in 0..periods {
                let lot = model.add_column(0.0, Bounds::between(0.0, 100.0 * setups[t]), []);
                let stock = model.add_column(
                    product.holding_cost,
                    Bounds::at_least(product.safety_stock),
                    [],
                );
                model.add_row(
                    Bounds::exactly(product.demand[t]),
                    [(before, 1.0), (lot, 1.0), (stock, -1.0)],
                );
                loads[t].push((lot, unit));
                (before, fixed) = (stock, fixed + product.setup_cost * setups[t]);
                hours[t] -= setup * setups[t];
            }
        }
        for (t, Overtime { cost, limit, .. }) in problem.overtime().iter().enumerate() {
            let extra =
                model.add_column(*cost, Bounds::between(0.0, limit.unwrap_or(f64::INFINITY)), []);
            model.add_row(
                Bounds::at_most(hours[t]),
                loads[t].iter().copied().chain([(extra, -1.0)]),
            );
        }
        if let Some(found) = gomory_lp::solve(&model).unwrap().solution() {
            best = best.min(fixed + found.objective());
        }
    });
    best
}

/// The least cost over all choices of a schedule of whole lots for each product.
fn by_schedules(problem: &Problem) -> f64 {
    let mut plans = vec![(0.0, vec![0.0; problem.periods()])];
    for own in problem.products().iter().map(schedules) {
        let join = |a: &(f64, Vec<f64>), b: &(f64, Vec<f64>)| {
            (a.0 + b.0, a.1.iter().zip(&b.1).map(|(a, b)| a + b).collect())
        };
        plans = plans.iter().flat_map(|plan| own.iter().map(move |own| join(plan, own))).collect();
    }
    let totals = plans.iter().map(|(cost, load)| {
        let periods = load.iter().zip(problem.regular_hours()).zip(problem.overtime());
        let overtime = periods.map(|((load, regular), overtime)| match (load - regular).max(0.0) {
            hours if overtime.limit.is_some_and(|limit| hours > limit) => f64::INFINITY,
            hours => hours * overtime.cost,
        });
        cost + overtime.sum::<f64>()
    });
    totals.fold(f64::INFINITY, f64::min)
}

/// The proven optimum, which is infinite if there is no plan.
fn optimum(problem: &Problem) -> f64 {
    match solve(problem, Options::default()) {
        Outcome::Optimal(plan) => plan.cost(),
        Outcome::Infeasible(_) => f64::INFINITY,
        answer => panic!("{problem:?}\n{answer:?}"),
    }
}

#[test]
fn whole_plans_match_enumeration_of_set_ups() {
    let mut rng = Rng::with_seed(2007);
    for _ in 0..500 {
        let problem = tiny(&mut rng, 3, 0..1);
        assert!(close(optimum(&problem), by_setups(&problem)), "{problem:?}");
    }
}

#[test]
fn plans_with_batches_and_tables_match_enumeration_of_schedules() {
    let mut rng = Rng::with_seed(1958);
    for _ in 0..400 {
        let problem = tiny(&mut rng, 2, 2..4);
        assert!(close(optimum(&problem), by_schedules(&problem)), "{problem:?}");
    }
}

#[test]
fn plans_with_concave_labour_lie_between_the_program_and_whole_lots() {
    let mut rng = Rng::with_seed(1965);
    for _ in 0..300 {
        let problem = tiny(&mut rng, 2, 0..2);
        let mixed = solve(&problem, Options::default().relax(true));
        let (low, cost) =
            (mixed.solution().map_or(f64::INFINITY, |plan| plan.cost()), optimum(&problem));
        assert!(low - 1e-6 <= cost && cost <= by_schedules(&problem) + 1e-6, "{problem:?}");
    }
}

#[test]
fn set_ups_may_not_fit_where_their_shares_do() {
    let mut problem = Problem::new([10.0, 10.0]).unwrap();
    problem.set_overtime([Overtime::FORBIDDEN; 2]).unwrap();
    for _ in 0..3 {
        let labour = Labour::Linear { setup: 5.0, unit: 1.0 };
        problem.add(Product::new([0.0, 1.0], labour)).unwrap();
    }
    assert!(solve(&problem, Options::default().relax(true)).is_optimal());
    assert_eq!(solve(&problem, Options::default()), Outcome::Infeasible(Obstacle::Setups));
}

#[test]
fn a_search_that_is_cut_short_keeps_its_start_and_an_honest_bound() {
    let problem = factory(&mut Rng::with_seed(5), 200, 10, false);
    let hasty = Options::default().work_patience(Some(2_000_000));
    let Outcome::Feasible { best, bound } = solve(&problem, hasty.clone()) else {
        panic!("proven")
    };
    let mixed = solve(&problem, Options::default().relax(true)).into_solution().unwrap();
    assert!(mixed.bound() <= bound && bound < best.cost());
    let start = Vec::from_iter((0..200).map(|product| best.production(product).to_vec()));
    let again = solve(&problem, hasty.work_patience(Some(0)).start(start));
    assert!(again.solution().unwrap().cost() <= best.cost() + 1e-6);
    let mut monitor = Monitor::default().time_limit(Duration::ZERO);
    let stopped = solve_with(&problem, &Options::default(), &mut monitor).unwrap();
    assert!(matches!(stopped, Outcome::Feasible { bound, .. } if bound <= best.cost()));
}

/// The same problem with goods, hours and money in other units.
fn rescaled(problem: &Problem, [goods, hours, money]: [f64; 3]) -> Problem {
    let mut new =
        Problem::new(Vec::from_iter(problem.regular_hours().iter().map(|h| h * hours))).unwrap();
    let overtime = problem.overtime().iter().map(|old| {
        Overtime::at(old.cost * money / hours)
            .limit(old.limit.unwrap_or(1e18 / hours.max(1.0)) * hours)
    });
    new.set_overtime(Vec::from_iter(overtime)).unwrap();
    for old in problem.products() {
        let Labour::Linear { setup, unit } = old.labour else { unreachable!() };
        let labour = Labour::Linear { setup: setup * hours, unit: unit * hours / goods };
        let product = Product::new(Vec::from_iter(old.demand.iter().map(|d| d * goods)), labour)
            .setup_cost(old.setup_cost * money)
            .holding_cost(old.holding_cost * money / goods)
            .opening_stock(old.opening_stock * goods)
            .safety_stock(old.safety_stock * goods);
        new.add(product).unwrap();
    }
    new
}

#[test]
fn units_and_limits_that_never_bind_do_not_move_the_optimum() {
    let mut rng = Rng::with_seed(2004);
    for _ in 0..400 {
        let problem = tiny(&mut rng, 3, 0..1);
        let units = [-6..=9, -3..=6, 0..=9].map(|exponents| 10_f64.powi(rng.i32(exponents)));
        let found = optimum(&rescaled(&problem, units)) / units[2];
        assert!(close(found, by_setups(&problem)), "{found} in {units:?} for {problem:?}");
    }
}

#[test]
fn a_cost_that_dwarfs_the_others_hides_none() {
    let mut rng = Rng::with_seed(2005);
    for _ in 0..400 {
        let mut problem = tiny(&mut rng, 3, 0..1);
        let mut overtime = problem.overtime().to_vec();
        overtime[rng.usize(..problem.periods())].cost = 10_f64.powi(rng.i32(5..=9));
        problem.set_overtime(overtime).unwrap();
        assert!(close(optimum(&problem), by_setups(&problem)), "{problem:?}");
    }
}

#[test]
fn a_wide_gap_leaves_the_bound_true() {
    let mut rng = Rng::with_seed(1989);
    for _ in 0..400 {
        let problem = tiny(&mut rng, 2, 2..4);
        if let Some(plan) = solve(&problem, Options::default().gap(0.1)).solution() {
            assert!(plan.bound() <= by_schedules(&problem) + 1e-6, "{problem:?}");
        }
    }
}
