//! The paper's 200 products in 10 periods, growth to 100,000 products, a factory in whole units,
//! and one product alone.

use std::process::Command;

use criterion::Throughput;
use gomory_benches::Criterion;
use gomory_core::{Method, Monitor};
use gomory_lotsize::{Labour, Options, Overtime, Problem, Product, Route, single, solve_with};

const SIZES: [usize; 3] = [1000, 10_000, 100_000];
/// Makes this program solve one problem of so many products, and print its peak memory.
const MEASURE: &str = "GOMORY_LOTSIZE_PEAK";

/// Manne's model, with lumpy demand and hours for a set-up in about every third period.
fn manne(count: usize) -> Problem {
    let (mut random, mut hours) = (gomory_benches::random(), 0.0);
    let product = |_| {
        let (setup, unit) = (f64::from(random.u8(10..=80)), f64::from(random.u8(5..=15)) / 10.0);
        let volume = f64::from([20, 50, 100, 200][random.usize(..4)]);
        let demand = (0..10).map(|t| match random.f64() < if t < 4 { 0.25 } else { 0.1 } {
            true => 0.0,
            false => (volume * (0.2 + 1.6 * random.f64())).round(),
        });
        let demand = Vec::from_iter(demand);
        hours += unit * demand.iter().sum::<f64>() / 10.0 + 0.3 * setup;
        Product::new(demand, Labour::Linear { setup, unit })
    };
    let products = Vec::from_iter((0..count).map(product));
    let mut problem = Problem::new([hours; 10]).unwrap();
    products.into_iter().for_each(|product| assert!(problem.add(product).is_ok()));
    problem
}

/// Whole units on 3 machines for 26 weeks. Demand has a season that passes the regular hours, a
/// third of the products have a second, slower machine, and a third have a least lot.
fn factory(count: usize) -> Problem {
    const WEEKS: usize = 26;
    let (mut random, mut hours) = (gomory_benches::random(), [0.0; 3]);
    let product = |number: usize| {
        let (setup, unit) =
            (f64::from(random.u8(2..=12)) / 4.0, f64::from(random.u8(1..=8)) / 100.0);
        let volume = f64::from([20, 50, 100, 400][random.usize(..4)]);
        let demand = (0..WEEKS).map(|week| {
            let season = 1.0 + 0.3 * (week as f64 / 4.0 - 1.5).sin();
            if random.f64() < 0.2 {
                0.0
            } else {
                (season * volume * (0.2 + 1.6 * random.f64())).round()
            }
        });
        let (demand, home) = (Vec::from_iter(demand), number % 3);
        hours[home] += unit * demand.iter().sum::<f64>() / WEEKS as f64 + 0.3 * setup;
        let mut routes = vec![Route::on(home, Labour::Linear { setup, unit })];
        if random.u8(..3) == 0 {
            routes.push(Route::on((home + 1) % 3, Labour::Linear { setup, unit: 1.25 * unit }));
        }
        Product::routed(demand, routes)
            .setup_cost(f64::from(random.u16(50..=400)))
            .holding_cost(f64::from(random.u8(2..=12)) / 10.0)
            .opening_stock((volume * 2.0 * random.f64()).round())
            .least_lot(if random.u8(..3) == 0 { 2.0 * volume } else { 0.0 })
            .whole_units(true)
    };
    let products = Vec::from_iter((0..count).map(product));
    let machines = ["A", "B", "C"].into_iter().zip(hours.map(|it| vec![it.round(); WEEKS]));
    let mut problem = Problem::on_machines(machines).unwrap();
    let overtime = problem.regular_hours().iter().map(|it| Overtime::at(60.0).limit(0.1 * it));
    problem.set_overtime(Vec::from_iter(overtime)).unwrap();
    products.into_iter().for_each(|product| assert!(problem.add(product).is_ok()));
    problem
}

fn prove(problem: &Problem, options: &Options) {
    assert!(solve_with(problem, options, &mut Monitor::default()).unwrap().is_optimal());
}

fn the_papers_case(criterion: &mut Criterion) {
    let (problem, relaxed) = (manne(200), Options::default().relax(true));
    let mut group = criterion.benchmark_group("lotsize/200 products, 10 periods");
    for (name, options) in [
        ("linear program", relaxed.clone()),
        ("in the paper's form", relaxed.simplex(Method::Primal)),
        ("whole plan within 1%", Options::default().gap(0.01)),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| prove(&problem, &options)));
    }
}

fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lotsize/linear program, 10 periods");
    for count in SIZES {
        let mut problem = None;
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function(format!("{count} products"), |bencher| {
            let problem = problem.get_or_insert_with(|| manne(count));
            bencher.iter(|| prove(problem, &Options::default().relax(true)));
        });
        if problem.is_some() {
            let mut fresh = Command::new(std::env::current_exe().unwrap());
            assert!(fresh.env(MEASURE, count.to_string()).status().unwrap().success());
        }
    }
}

fn one_product(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let [demand, setup, unit] =
        [100.0, 1000.0, 5.0].map(|top| Vec::from_iter((0..1000).map(|_| top * random.f64())));
    let mut group = criterion.benchmark_group("lotsize/one product, 1000 periods");
    group.bench_function("wagner_whitin", |bencher| {
        bencher.iter(|| single::wagner_whitin(&demand, &setup, &unit))
    });
    group.bench_function("concave", |bencher| {
        bencher.iter(|| single::concave(&demand, |t, lot| setup[t] + unit[t] * lot))
    });
}

/// To within 1%.
fn whole_units(criterion: &mut Criterion) {
    let (problem, options) = (factory(300), Options::default().gap(0.01));
    let mut group = criterion.benchmark_group("lotsize/whole units");
    group.bench_function("300 products, 3 machines, 26 weeks", |bencher| {
        bencher.iter(|| prove(&problem, &options))
    });
}

/// A process of its own has a peak of its own. Only Linux tells it.
#[allow(clippy::print_stdout)]
fn print_peak(count: usize) {
    prove(&manne(count), &Options::default().relax(true));
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("{:24}peak memory with {count} products: {}", "", peak.trim());
    }
}

fn all(criterion: &mut Criterion) {
    match std::env::var(MEASURE) {
        Ok(count) => print_peak(count.parse().unwrap()),
        Err(_) => [the_papers_case, growth, whole_units, one_product]
            .iter()
            .for_each(|run| run(criterion)),
    }
}

gomory_benches::main!(all);
