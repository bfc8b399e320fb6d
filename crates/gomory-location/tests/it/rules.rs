//! Single sources, distances, handling, least throughputs and a given number of plants, together.

use gomory_location::Error;

use super::*;

/// With small numbers, so that ties, zeros and shortfalls are common. Goods count in `unit`s.
fn ruled(seed: u64, (plants, customers): (usize, usize), unit: f64) -> Problem {
    let random = &mut Rng::with_seed(seed);
    let [has_capacities, has_minima] = [random.u8(..4) > 0, random.bool()];
    let (plants, customers) = (random.usize(2..=plants), random.usize(1..=customers));
    let share = (3 * customers / plants + 1) as u32;
    let plant = |_| {
        let mut plant = Plant::new(f64::from(random.i8(-1..20)));
        if has_capacities && random.u8(..8) > 0 {
            plant = plant.capacity(unit * f64::from(random.u32(share..=3 * share)));
        }
        if has_minima && random.u8(..4) > 0 {
            plant = plant.min_throughput(unit * f64::from(random.u32(..=2 * share)));
        }
        plant = plant.handling_cost(f64::from(random.u8(..3)) / unit);
        if random.u8(..15) == 0 { plant.forced(random.bool()) } else { plant }
    };
    let sites = (0..plants).map(plant).collect();
    let demands = (0..customers).map(|_| unit * f64::from(random.u8(..7))).collect();
    let step = if random.bool() { 1.0 } else { 0.37 };
    let cost = |_, _| step * f64::from(random.i8(-1..25));
    let mut problem = Problem::new(sites, demands, cost).unwrap();
    if random.u8(..3) == 0 {
        problem.set_distances(|_, _| Some(random.f64()));
        problem.limit_distance(|_, _| 0.75).unwrap();
    }
    match random.u8(..4) {
        0 | 1 => problem.open_exactly(random.usize(plants / 3..=plants)),
        2 => problem.limit_open(random.usize(1..=plants)),
        _ => {}
    }
    problem.set_single_source(random.bool());
    problem
}

#[test]
fn the_rules_in_any_combination_equal_the_written_model() {
    let mut solved = 0;
    for seed in 0..cases(200) {
        let size = if seed % 10 == 0 { (8, 14) } else { (5, 8) };
        let (problem, plain) = (ruled(seed, size, 1.0), Options::default());
        let best = written_out(&problem, false);
        solved += u64::from(best.is_some());
        assert_finds(&problem, &plain, best, seed);
        assert_finds(&ruled(seed, size, [1e-3, 1.1e9][seed as usize % 2]), &plain, best, seed);
        let own = gomory_integer::solve(&problem.model()).unwrap();
        let own = own.solution().map(|own| own.objective());
        assert_eq!(own.is_some(), best.is_some(), "seed {seed}");
        assert!(
            own.zip(best).is_none_or(|(own, best)| relative_gap(own, best) < 2e-6),
            "seed {seed}"
        );
        if !problem.is_single_source() {
            assert_finds(&problem, &plain.clone().master(Master::Strong), best, seed);
            assert_finds(&problem, &plain.clone().relax(true), written_out(&problem, true), seed);
        }
        if !problem.is_single_source() && !problem.has_min_throughput() {
            assert_finds(&problem, &plain.master(Master::Paper), best, seed);
        }
    }
    assert!(solved > cases(200) / 3, "{solved}");
}

#[test]
fn the_tree_loses_no_assignment() {
    for seed in 0..cases(5) {
        let mut problem = hard(&mut Rng::with_seed(seed), 7, true);
        problem.set_single_source(true);
        assert_finds(&problem, &Options::default(), written_out(&problem, false), seed);
    }
}

#[test]
fn a_broken_rule_is_named() {
    let plants =
        vec![Plant::new(1.0).capacity(4.0), Plant::new(1.0).capacity(4.0).min_throughput(6.0)];
    let problem = Problem::new(plants, vec![1.0, 2.0], |_, _| 1.0).unwrap();
    let reason = |change: &dyn Fn(&mut Problem)| {
        let mut problem = problem.clone();
        change(&mut problem);
        solve(&problem).unwrap()
    };
    assert_eq!(reason(&|it| it.open_exactly(2)), Outcome::Infeasible(Shortfall::TooFew(1)));
    assert_eq!(
        reason(&|it| it.force(1, true).unwrap()),
        Outcome::Infeasible(Shortfall::Throughput(1))
    );

    let mut problem =
        Problem::new(vec![Plant::new(1.0).capacity(4.0); 2], vec![1.0, 5.0], |_, _| 1.0).unwrap();
    problem.set_single_source(true);
    assert_eq!(solve(&problem).unwrap(), Outcome::Infeasible(Shortfall::Oversized(1)));
    let relaxed = solve_with(&problem, &Options::default().relax(true), &mut Monitor::default());
    assert!(matches!(relaxed, Err(Error::Unsupported { method: "the relaxation", .. })));
    assert!(matches!(problem.limit_distance(|_, _| 9.0), Err(Error::NoDistance(0, 0))));
}

#[test]
fn distances_are_averaged_by_demand() {
    let plants = vec![Plant::new(0.0).handling_cost(2.0)];
    let mut problem = Problem::new(plants, vec![1.0, 3.0], |_, _| 1.0).unwrap();
    problem.set_distances(|_, customer| Some([10.0, 2.0][customer]));
    let plan = solve(&problem).unwrap().into_solution().unwrap();
    let distances = plan.distances(&problem).unwrap();
    assert_eq!((plan.cost(), distances.average, distances.longest), (10.0, 4.0, 10.0));
}
