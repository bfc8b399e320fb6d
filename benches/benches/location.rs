//! Plant location by each master, and with one plant for each customer.

use gomory_benches::Criterion;
use gomory_core::Monitor;
use gomory_location::{Master, Options, Plant, Problem, solve_with};

/// Plants and customers in a square. Together the plants hold about `ratio` times the demand.
fn square(plants: usize, customers: usize, ratio: f64) -> Problem {
    let mut random = gomory_benches::random();
    let places: Vec<_> = (0..plants + customers).map(|_| (random.f64(), random.f64())).collect();
    let demands: Vec<_> = (0..customers).map(|_| f64::from(random.u8(5..=35))).collect();
    let mean = ratio * demands.iter().sum::<f64>() / plants as f64;
    let plant = |size: f64| Plant::new(900.0 * size.sqrt()).capacity(mean * size);
    let sites = (0..plants).map(|_| plant(0.2 + 1.6 * random.f64())).collect();
    let cost = |plant: usize, customer: usize| {
        let (from, to) = (places[plant], places[plants + customer]);
        10.0 * demands[customer] * (from.0 - to.0).hypot(from.1 - to.1)
    };
    Problem::new(sites, demands.clone(), cost).unwrap()
}

fn masters(criterion: &mut Criterion) {
    let all =
        [("lagrangean", Master::Lagrangean), ("strong", Master::Strong), ("paper", Master::Paper)];
    for (name, ratio) in [("capacitated", 3.0), ("uncapacitated", f64::INFINITY)] {
        let (mut group, problem) =
            (criterion.benchmark_group(format!("location/{name}, 16 x 50")), square(16, 50, ratio));
        for (name, master) in all {
            let options = Options::default().master(master).threads(1);
            let solve = || solve_with(&problem, &options, &mut Monitor::default()).unwrap();
            group.bench_function(name, |bencher| bencher.iter(|| assert!(solve().is_optimal())));
        }
    }
}

/// To within 1%.
fn single_source(criterion: &mut Criterion) {
    let mut problem = square(50, 800, 3.0);
    problem.set_single_source(true);
    let options = Options::default().gap(0.01).threads(1);
    let solve = || solve_with(&problem, &options, &mut Monitor::default()).unwrap();
    let mut group = criterion.benchmark_group("location/single source");
    group.bench_function("50 x 800", |bencher| bencher.iter(|| assert!(solve().is_optimal())));
}

gomory_benches::main!(masters, single_source);
