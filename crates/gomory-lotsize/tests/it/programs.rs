use std::ops::ControlFlow;

use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Monitor, Observer, Outcome, Progress, Sense, Step};
use gomory_lotsize::{Labour, Obstacle, Options, Overtime, Problem, Product, solve_with};

use crate::{close, factory, schedules, solve, tiny};

/// The program (18), with a column for every schedule.
fn written_out(problem: &Problem) -> Option<f64> {
    let mut model = Model::new(Sense::Minimize);
    let rows = problem.regular_hours().iter().zip(problem.overtime()).map(|(&hours, overtime)| {
        let row = model.add_row(Bounds::at_most(hours), []);
        model.add_column(
            overtime.cost,
            Bounds::between(0.0, overtime.limit.unwrap_or(f64::INFINITY)),
            [(row, -1.0)],
        );
        row
    });
    let rows = Vec::from_iter(rows);
    for product in problem.products() {
        let one = model.add_row(Bounds::exactly(1.0), []);
        for (cost, hours) in schedules(product) {
            model.add_column(
                cost,
                Bounds::NON_NEGATIVE,
                rows.iter().copied().zip(hours).chain([(one, 1.0)]),
            );
        }
    }
    gomory_lp::solve(&model).unwrap().solution().map(|best| best.objective())
}

/// The first periods, with `more` hours in each.
fn first_periods(problem: &Problem, periods: usize, more: f64) -> Problem {
    let hours = problem.regular_hours()[..periods].iter().map(|hours| hours + more);
    let mut early = Problem::new(Vec::from_iter(hours)).unwrap();
    early.set_overtime(&problem.overtime()[..periods]).unwrap();
    for mut product in problem.products().iter().cloned() {
        product.demand.truncate(periods);
        early.add(product).unwrap();
    }
    early
}

#[test]
fn every_form_matches_the_program_written_out() {
    let (mut rng, mut shortages, mut splits) = (Rng::with_seed(18), 0, 0);
    for _ in 0..800 {
        let problem = tiny(&mut rng, 6, 0..4);
        let optimum = written_out(&problem);
        for method in [Method::Auto, Method::Primal, Method::Dual] {
            match (solve(&problem, Options::default().relax(true).simplex(method)), optimum) {
                (Outcome::Optimal(plan), Some(optimum)) => {
                    assert!(
                        close(plan.cost(), optimum) && close(plan.bound(), optimum),
                        "{problem:?}"
                    );
                    assert!(plan.splits().len() <= problem.periods());
                    splits += plan.splits().len();
                }
                (Outcome::Infeasible(Obstacle::Hours(lack)), None) => {
                    let fits = |periods, more| {
                        written_out(&first_periods(&problem, periods, more)).is_some()
                    };
                    assert!(lack.period == 0 || fits(lack.period, 0.0));
                    assert!(
                        !fits(lack.period + 1, lack.hours / 4.0)
                            && fits(lack.period + 1, lack.hours)
                    );
                    shortages += 1;
                }
                (answer, _) => panic!("{method:?} {problem:?}\n{answer:?}, not {optimum:?}"),
            }
        }
    }
    assert!(shortages > 100 && splits > 100);
}

/// Notices when the fast master takes over from the kernel.
struct HandOver(bool);

impl Observer for HandOver {
    fn observe(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        true
    }

    fn step(&mut self, _: Step, text: &str) {
        self.0 |= text.contains("a column for each schedule");
    }
}

#[test]
fn the_papers_form_finishes_in_the_kernel() {
    let mut rng = Rng::with_seed(1958);
    for round in 0..24 {
        let (products, periods) = (rng.usize(1..60), rng.usize(1..7));
        let problem = factory(&mut rng, products, periods, round % 4 < 2);
        let method = [Method::Primal, Method::Dual][round % 2];
        for relax in [true, false] {
            let options =
                Options::default().simplex(method).relax(relax).gap(if relax { 1e-6 } else { 1e9 });
            let mut hand_over = HandOver(false);
            let outcome =
                solve_with(&problem, &options, &mut Monitor::default().observer(&mut hand_over));
            assert!(
                matches!(outcome, Ok(Outcome::Optimal(plan)) if plan.splits().len() <= periods)
            );
            assert_eq!(hand_over.0, !relax, "round {round}");
        }
    }
}

#[test]
fn the_papers_form_pivots_on_11_by_11_for_200_products_and_10_periods() {
    let problem = factory(&mut Rng::with_seed(1963), 200, 10, false);
    let costs =
        [(Method::Primal, 11), (Method::Dual, 11), (Method::Auto, 10)].map(|(method, side)| {
            let (options, mut monitor) =
                (Options::default().relax(true).simplex(method), Monitor::default());
            let Outcome::Optimal(plan) = solve_with(&problem, &options, &mut monitor).unwrap()
            else {
                panic!("{method:?}")
            };
            assert_eq!(monitor.stats().largest_p, side);
            assert_eq!(monitor.stats().ratio_calls > 0, method == Method::Dual);
            assert!((1..=10).contains(&plan.splits().len()));
            plan.cost()
        });
    assert!(costs[0] > 0.0 && costs.iter().all(|&cost| close(cost, costs[0])));
}

#[test]
fn larger_programs_split_no_more_products_than_there_are_periods() {
    let mut rng = Rng::with_seed(7);
    for round in 0..60 {
        let (products, periods) = (rng.usize(1..400), rng.usize(1..16));
        let mut problem = factory(&mut rng, products, periods, round % 2 == 0);
        let limit = if round % 3 == 0 { 40.0 * products as f64 } else { f64::INFINITY };
        problem.set_overtime(vec![Overtime::at(3.0).limit(limit); periods]).unwrap();
        match solve(&problem, Options::default().relax(true)) {
            Outcome::Optimal(plan) => assert!(plan.splits().len() <= periods),
            answer => {
                assert!(matches!(answer, Outcome::Infeasible(_)) && limit.is_finite(), "{round}")
            }
        }
    }
}

#[test]
fn threads_do_not_change_the_plan() {
    let problem = factory(&mut Rng::with_seed(3), 1500, 8, true);
    let [one, three] =
        [1, 3].map(|threads| solve(&problem, Options::default().relax(true).threads(threads)));
    assert!(one.is_optimal() && one == three);
}

#[test]
fn a_long_horizon_is_priced_by_the_hull() {
    let mut problem = Problem::new(vec![1000.0; 450]).unwrap();
    let product = Product::new(vec![10.0; 450], Labour::Linear { setup: 1.0, unit: 1.0 });
    problem.add(product.setup_cost(45.0).holding_cost(1.0)).unwrap();
    // The economic order quantity is 30, which costs 45 + 20 + 10 in three periods.
    assert_eq!(solve(&problem, Options::default()).solution().unwrap().cost(), 150.0 * 75.0);
}

#[test]
fn mistakes_are_named() {
    let mut problem = Problem::new([8.0, 8.0]).unwrap();
    let linear = || Labour::Linear { setup: 1.0, unit: 1.0 };
    let batches = |size| Labour::Batches { setup: 0.0, unit: 0.0, size, batch: 1.0 };
    let products = [
        Product::new([1.0], linear()),
        Product::new([1.0, -1.0], linear()),
        Product::new([1.0, 1.0], linear()).holding_cost(f64::NAN),
        Product::new([1.0, 1.0], batches(0)),
        Product::new([1.0, 1e9], Labour::from_fn(5, f64::from)),
        Product::new([3.0, 0.0], Labour::from_fn(2, f64::from)),
    ];
    let errors = products.map(|product| problem.add(product).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n"));
}
