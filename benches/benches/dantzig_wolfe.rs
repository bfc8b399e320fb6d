//! The paper's firm: time against the number of divisions, and against the number of threads.

use gomory_benches::Criterion;
use gomory_core::{Bounds, Model, Monitor, Row, Sense};
use gomory_dantzig_wolfe::Options;
use gomory_dantzig_wolfe::model::{Structure, solve_with};

const LINKS: usize = 5;

/// Divisions whose activities each use four of their own resources and two of the firm's.
fn firm(divisions: usize, activities: usize) -> (Model, Structure) {
    let mut random = gomory_benches::random();
    let mut model = Model::new(Sense::Maximize);
    let shared = Bounds::at_most(15.0 * (divisions * activities) as f64);
    let links: Vec<Row> = (0..LINKS).map(|_| model.add_row(shared, [])).collect();
    let mut blocks = Vec::new();
    for _ in 0..divisions {
        let own: Vec<Row> =
            (0..activities / 2).map(|_| model.add_row(Bounds::at_most(600.0), [])).collect();
        for _ in 0..activities {
            let mut entry =
                |rows: &[Row]| (rows[random.usize(..rows.len())], f64::from(random.u8(1..=20)));
            let entries = [&own, &own, &own, &own, &links, &links].map(|rows| entry(rows));
            let used: f64 = entries.iter().map(|(_, amount)| amount).sum();
            model.add_column(used * (0.7 + 0.6 * random.f64()), Bounds::NON_NEGATIVE, entries);
        }
        blocks.push(own);
    }
    let structure = Structure::new(&model, blocks).unwrap();
    (model, structure)
}

fn solve((model, structure): &(Model, Structure), threads: usize) {
    let answer =
        solve_with(model, structure, &Options::default().threads(threads), &mut Monitor::default());
    assert!(answer.unwrap().outcome.is_optimal());
}

fn by_divisions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dantzig-wolfe/divisions");
    for divisions in [100, 1000, 10_000] {
        let firm = std::cell::LazyCell::new(|| firm(divisions, 12));
        group.bench_function(divisions.to_string(), |bencher| {
            let firm = &*firm;
            bencher.iter(|| solve(firm, 1));
        });
    }
}

fn by_threads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dantzig-wolfe/large divisions");
    let firm = firm(40, 300);
    for (name, threads) in [("2 threads", 2), ("1 thread", 1)] {
        group.bench_function(name, |bencher| bencher.iter(|| solve(&firm, threads)));
    }
}

gomory_benches::main!(by_divisions, by_threads);
