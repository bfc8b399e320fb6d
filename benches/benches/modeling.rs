//! Building a model from expressions.

use gomory_benches::Criterion;
use gomory_core::Model;
use gomory_modeling::{Modeling, constraint, grid, sum, variable};

/// Each of its 334,084 named variables has three terms.
const SIDE: u32 = 578;

fn transport() -> Model {
    let mut model = Model::default();
    let ship = model.add_variables(grid(0..SIDE, 0..SIDE), variable("ship"));
    model.add_constraints("supply", 0..SIDE, |&from| {
        constraint!(sum((0..SIDE).map(|to| ship[(from, to)])) <= 12)
    });
    model.add_constraints("demand", 0..SIDE, |&to| {
        constraint!(sum((0..SIDE).map(|from| ship[(from, to)])) >= 10)
    });
    model.minimize(ship.weighted(|&(from, to)| 1 + from.abs_diff(to)));
    model
}

fn building(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("modeling");
    group.bench_function("a million terms", |bencher| bencher.iter(transport));
}

gomory_benches::main!(building);
