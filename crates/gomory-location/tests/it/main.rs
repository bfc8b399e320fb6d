//! Plant location against branch and cut on the model written out.

mod rules;
mod scaled;

use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Monitor, Sense, relative_gap};
use gomory_location::{Master, Options, Outcome, Plant, Problem, Shortfall, solve, solve_with};

/// With small numbers, so that ties, zeros and shortfalls are common.
fn awkward(random: &mut Rng) -> Problem {
    let (is_capacitated, forbids) = (random.u8(..3) > 0, random.u8(..3) == 0);
    let plant = |_| {
        let mut plant = Plant::new(f64::from(random.i8(-1..20)));
        if is_capacitated && random.u8(..8) > 0 {
            plant = plant.capacity(f64::from(random.u8(..16)));
        }
        if random.u8(..10) == 0 { plant.forced(random.bool()) } else { plant }
    };
    let plants: Vec<Plant> = (0..7).map(plant).collect();
    let plants = plants[..random.usize(..=plants.len())].to_vec();
    let demands = (0..random.usize(..9)).map(|_| f64::from(random.u8(..6))).collect();
    let mut problem = Problem::new(plants, demands, |_, _| {
        if forbids && random.u8(..3) == 0 { f64::INFINITY } else { f64::from(random.i8(-1..15)) }
    })
    .unwrap();
    if random.u8(..3) == 0 {
        problem.limit_open(random.usize(..5));
    }
    problem
}

/// With random costs and dear plants, so that the bound is weak and the tree has work.
fn hard(random: &mut Rng, plants: usize, is_capacitated: bool) -> Problem {
    let plant = |_| {
        let plant = Plant::new(40.0 + 20.0 * random.f64());
        if is_capacitated { plant.capacity(10.0 + 30.0 * random.f64()) } else { plant }
    };
    let plants = (0..plants).map(plant).collect();
    let demands = (0..16).map(|_| 1.0 + 8.0 * random.f64()).collect();
    Problem::new(plants, demands, |_, _| 30.0 * random.f64()).unwrap()
}

fn written_out(problem: &Problem, relax: bool) -> Option<f64> {
    let mut model = Model::new(Sense::Minimize);
    let count = |count: Option<usize>, or: f64| count.map_or(or, |count| count as f64);
    let limit =
        Bounds::between(count(problem.exactly_open(), 0.0), count(problem.most_open(), 1e3));
    let limit = model.add_row(limit, []);
    let served: Vec<_> =
        problem.demands().iter().map(|_| model.add_row(Bounds::exactly(1.0), [])).collect();
    for (number, plant) in problem.plants().iter().enumerate() {
        let bounds = plant.forced.map_or(Bounds::UNIT, |open| Bounds::exactly(open.into()));
        let open = model.add_column(plant.fixed_cost, bounds, [(limit, 1.0)]);
        model.set_integer(open, !relax);
        let load = model.add_row(Bounds::at_most(0.0), [(open, -plant.capacity.min(1e3))]);
        let least = model.add_row(Bounds::at_least(0.0), [(open, -plant.min_throughput)]);
        for (customer, &cost) in
            problem.costs(number).iter().enumerate().filter(|it| it.1.is_finite())
        {
            let demand = problem.demands()[customer];
            let entries = [(served[customer], 1.0), (load, demand), (least, demand)];
            let share = model.add_column(cost, Bounds::UNIT, entries);
            model.set_integer(share, problem.is_single_source());
            model.add_row(Bounds::at_most(0.0), [(share, 1.0), (open, -1.0)]);
        }
    }
    gomory_integer::solve(&model).unwrap().solution().map(|best| best.objective())
}

fn assert_finds(problem: &Problem, options: &Options, best: Option<f64>, seed: u64) -> u64 {
    let mut monitor = Monitor::default();
    match (solve_with(problem, &options.clone().threads(1), &mut monitor).unwrap(), best) {
        (Outcome::Optimal(plan), Some(best)) => {
            let agrees = |value| relative_gap(value, best) < 2e-6;
            assert!(
                agrees(plan.cost()) && agrees(plan.bound().unwrap()),
                "seed {seed}, {options:?}: {plan:?}, not {best}"
            );
        }
        (Outcome::Infeasible(_), None) => {}
        (outcome, _) => panic!("seed {seed}, {options:?}: {outcome:?}, not {best:?}"),
    }
    monitor.stats().branchings
}

fn cases(usual: u64) -> u64 {
    std::env::var("GOMORY_CASES").map_or(usual, |text| text.parse::<u64>().unwrap() * usual / 600)
}

#[test]
fn every_master_equals_the_written_model() {
    for seed in 0..cases(600) {
        let (problem, plain) = (awkward(&mut Rng::with_seed(seed)), Options::default());
        let best = written_out(&problem, false);
        for master in [Master::Lagrangean, Master::Strong, Master::Paper] {
            assert_finds(&problem, &plain.clone().master(master), best, seed);
        }
        assert_finds(&problem, &plain.clone().simplex(Method::Primal), best, seed);
        assert_finds(&problem, &plain.relax(true), written_out(&problem, true), seed);
    }
}

#[test]
fn the_tree_loses_no_optimum() {
    let mut branchings = 0;
    for seed in 0..cases(60) {
        let mut problem = hard(&mut Rng::with_seed(seed), 14, seed % 2 == 0);
        if seed % 3 == 0 {
            problem.limit_open(2 + seed as usize % 4);
        }
        let best = written_out(&problem, false);
        branchings += assert_finds(&problem, &Options::default(), best, seed);
        assert_finds(&problem, &Options::default().master(Master::Strong), best, seed);
    }
    assert!(branchings > 20, "{branchings}");
}

#[test]
fn the_papers_master_has_the_plants_and_the_cost_alone() {
    for is_capacitated in [false, true] {
        let problem = hard(&mut Rng::with_seed(1), 9, is_capacitated);
        let side = |master| {
            let (options, mut monitor) =
                (Options::default().master(master).relax(true), Monitor::default());
            assert!(solve_with(&problem, &options, &mut monitor).unwrap().is_optimal());
            monitor.stats().largest_p
        };
        assert_eq!(side(Master::Paper), 9 + 1);
        assert_eq!(side(Master::Strong), if is_capacitated { 9 + 1 } else { 9 + 16 });
    }
}

#[test]
fn a_shortfall_names_its_customers() {
    let plants = vec![Plant::new(1.0).capacity(2.0), Plant::new(1.0).capacity(2.0)];
    let problem = Problem::new(plants.clone(), vec![5.0], |plant, _| [10.0, 20.0][plant]).unwrap();
    let short = |customer, demand, capacity| {
        Outcome::Infeasible(Shortfall::Capacity { customers: vec![customer], demand, capacity })
    };
    assert_eq!(solve(&problem).unwrap(), short(0, 5.0, 4.0));

    let mut problem = Problem::new(vec![plants[0]; 3], vec![1.5, 3.0], |_, _| 1.0).unwrap();
    problem.forbid(0, 1).and(problem.forbid(2, 1)).unwrap();
    assert_eq!(solve(&problem).unwrap(), short(1, 3.0, 2.0));
    problem.force(1, false).unwrap();
    assert_eq!(solve(&problem).unwrap(), Outcome::Infeasible(Shortfall::Unreachable(1)));
}

#[test]
fn a_search_that_is_stopped_keeps_its_start_and_a_true_bound() {
    let problem = hard(&mut Rng::with_seed(3), 40, false);
    let best = solve(&problem).unwrap().into_solution().unwrap();
    let mut monitor = Monitor::default().time_limit(std::time::Duration::ZERO);
    let outcome =
        solve_with(&problem, &Options::default().start(best.open()), &mut monitor).unwrap();
    assert!(
        matches!(outcome, Outcome::Feasible { best: plan, bound } if plan.cost() == best.cost() && bound < best.cost())
    );
}

#[test]
fn numbers_that_state_no_problem_are_refused() {
    let error = |fixed, demand, cost| {
        Problem::new(vec![Plant::new(fixed)], vec![demand], |_, _| cost).unwrap_err()
    };
    assert_eq!(error(1.0, -1.0, 1.0).to_string(), "the demand of customer 1 cannot be -1");
    assert_eq!(error(f64::NAN, 1.0, 1.0).to_string(), "the fixed cost of plant 1 cannot be NaN");
    assert_eq!(
        error(1.0, 1.0, -f64::INFINITY).to_string(),
        "the cost from plant 1 to customer 1 cannot be -inf"
    );
}
