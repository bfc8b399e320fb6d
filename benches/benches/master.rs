//! What many columns a round and smoothed prices each save, on one cutting-stock program.

use gomory_benches::Criterion;
use gomory_core::{Bounds, Column, Model, Monitor, Prices, Row, Search, Sense};
use gomory_knapsack::pricing::{Item, NoRules, Pricer, Query};
use gomory_master::{ColumnGeneration, Ending, Group, Options, Smoothing};
use gomory_pivot::ColumnProgram;

const STOCK: u64 = 10_000;

fn generate(model: &Model, lengths: &[u64], columns: usize, smoothing: Smoothing) {
    let mut pricer = Pricer::new();
    let mut oracle = |prices: Prices<'_>, found: &mut Vec<Column<()>>| {
        pricer.load(
            lengths.iter().zip(prices.as_slice()).map(|(&length, &price)| Item::new(length, price)),
            STOCK,
        );
        let query = Query::new(STOCK, prices.cost_weight()).max_patterns(columns);
        let best = pricer.search(&query, &mut NoRules);
        found.extend(pricer.patterns().map(|pattern| {
            Column::new(
                1.0,
                pattern.counts().iter().map(|&(item, count)| (Row::new(item), count as f64)),
                (),
            )
        }));
        Search::Bounded(best - prices.cost_weight())
    };
    let mut generation =
        ColumnGeneration::new([Group::Costing(1.0)], Options::default().smoothing(smoothing));
    let ending = generation.run_oracle(
        &mut ColumnProgram::new(model).unwrap(),
        &mut oracle,
        &mut Monitor::default(),
    );
    assert_eq!(ending.unwrap(), Ending::Optimal);
}

fn rounds(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let mut model = Model::new(Sense::Minimize);
    let lengths: Vec<u64> = (0..80).map(|_| random.u64(500..6000)).collect();
    for _ in &lengths {
        model.add_row(Bounds::at_least(random.u32(1..100).into()), []);
    }
    let mut group = criterion.benchmark_group("master/80 rows");
    for (name, columns, smoothing) in [
        ("one column a round", 1, Smoothing::Off),
        ("one column a round, smoothed", 1, Smoothing::Auto),
        ("many columns a round", usize::MAX, Smoothing::Off),
        ("many columns a round, smoothed", usize::MAX, Smoothing::Auto),
    ] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| generate(&model, &lengths, columns, smoothing))
        });
    }
}

gomory_benches::main!(rounds);
