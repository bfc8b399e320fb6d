//! The knapsack methods beside the paper's recursion.

use gomory_benches::Criterion;
use gomory_knapsack::{Item, Problem, recursion, solve};

/// Items with weights up to 1000, whose values follow them as closely as `spread` says.
fn items(count: usize, spread: u64) -> Vec<Item> {
    let mut random = gomory_benches::random();
    let item = |_| {
        let weight = random.u64(10..=1000);
        Item::new(weight + 100 + random.u64(..=spread), weight)
    };
    (0..count).map(item).collect()
}

fn beside_the_recursion(criterion: &mut Criterion) {
    let counted = items(200, 100).into_iter().map(|item| item.copies(5));
    for (name, problem) in [
        ("0-1", Problem::new(10_000, items(200, 100))),
        ("bounded", Problem::new(10_000, counted)),
        ("unbounded", Problem::new(10_000, items(200, 100)).unbounded()),
    ] {
        let mut group = criterion.benchmark_group(format!("knapsack/{name}, 200 items"));
        group.bench_function("solve", |bencher| bencher.iter(|| solve(&problem).unwrap()));
        group.bench_function("recursion", |bencher| bencher.iter(|| recursion(&problem).unwrap()));
    }
}

fn large(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("knapsack/0-1, 10000 items");
    for (name, spread) in [("weakly correlated", 200), ("strongly correlated", 0)] {
        let problem = Problem::new(2_500_000, items(10_000, spread));
        group.bench_function(name, |bencher| bencher.iter(|| solve(&problem).unwrap()));
    }
}

gomory_benches::main!(beside_the_recursion, large);
