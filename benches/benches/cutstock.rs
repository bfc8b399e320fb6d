//! The paper's own case, and jobs of a shop and of a mill.

use gomory_benches::Criterion;
use gomory_core::{Method, Monitor};
use gomory_cutstock::{Options, Piece, Problem, Stock, solve_with};

fn prove(problem: &Problem, options: &Options) {
    assert!(solve_with(problem, options, &mut Monitor::default()).unwrap().is_optimal());
}

/// 50 lengths from 10 to 80, and stock of 200.
fn paper(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let mut lengths: Vec<u64> = (10..=80).collect();
    random.shuffle(&mut lengths);
    let problem =
        Problem::new(200, lengths[..50].iter().map(|&length| (length, random.u64(1..=100))));
    let relaxed = Options::default().relax(true);
    let mut group = criterion.benchmark_group("cutstock/the paper's case");
    for (name, options) in [
        ("linear program", relaxed.clone()),
        ("linear program, primal", relaxed.clone().simplex(Method::Primal)),
        ("linear program, dual", relaxed.simplex(Method::Dual)),
        ("whole rolls", Options::default()),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| prove(&problem, &options)));
    }
}

/// Lengths from 200 to 3000 mm in tenths, five priced stocks and a kerf of 3.2 mm, to within 0.1%.
fn shop(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cutstock/shop job");
    for count in [200, 2000] {
        let mut random = gomory_benches::random();
        let mut problem = Problem::default().kerf(32);
        problem
            .pieces
            .extend((0..count).map(|_| Piece::new(random.u64(2000..30_000), random.u64(1..=20))));
        let stocks =
            [(30_000, 1390), (40_000, 1790), (50_000, 2190), (60_000, 2550), (65_000, 2790)];
        problem.stocks.extend(stocks.map(|(length, cents)| Stock::new(length).price(cents)));
        let options = Options::default().gap(0.001);
        group.bench_function(format!("{count} lengths"), |bencher| {
            bencher.iter(|| prove(&problem, &options))
        });
    }
}

/// 40 widths from rolls of 5600 mm with nine knives, 5% on each quantity, and a fifth of a roll's
/// price for each change of pattern, to within 1%.
fn mill(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let mut widths: Vec<u64> = (400..=1600).step_by(5).collect();
    random.shuffle(&mut widths);
    let stock = Stock::new(5600).price(1000);
    let mut problem = Problem::default().stock(stock).max_pieces(9).change_cost(200);
    for &width in &widths[..40] {
        let quantity = random.u64(10..=120);
        problem
            .pieces
            .push(Piece::new(width, quantity).underrun(quantity / 20).overrun(quantity / 20));
    }
    let options = Options::default().gap(0.01);
    let mut group = criterion.benchmark_group("cutstock/mill");
    group.bench_function("40 widths, with changes", |bencher| {
        bencher.iter(|| prove(&problem, &options))
    });
}

gomory_benches::main!(paper, shop, mill);
