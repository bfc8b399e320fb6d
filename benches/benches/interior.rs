//! The interior point method: its factorings on one thread and on two, and a whole solve.

use std::ops::ControlFlow;

use gomory_benches::Criterion;
use gomory_core::Progress;
use gomory_interior::{Analysis, Bounds, Model, Monitor, Options, Sense};
use gomory_lp::Algorithm;

/// A partitioning program of so many rows, whose factor is nearly dense.
fn partitioning(rows: usize) -> Model {
    let (mut model, mut random) = (Model::new(Sense::Minimize), gomory_benches::random());
    let rows: Vec<_> = (0..rows).map(|_| model.add_row(Bounds::exactly(1.0), [])).collect();
    for &row in &rows {
        model.add_column(10.0, Bounds::NON_NEGATIVE, [(row, 1.0)]);
        for _ in 0..4 {
            let others = [(); 4].map(|()| (rows[random.usize(..rows.len())], 1.0));
            model.add_column(1.0 + random.f64(), Bounds::NON_NEGATIVE, others);
        }
    }
    model
}

fn factoring(criterion: &mut Criterion) {
    let (model, mut group) = (partitioning(3000), criterion.benchmark_group("interior factor"));
    for threads in [1, 2] {
        let options = Options::default().threads(threads);
        let analyse = || Analysis::new(&model, &options, Monitor::default().clock()).unwrap();
        // Ten factorings outweigh the ordering, which one thread makes.
        let factor = |analysis: Analysis| {
            let mut stop = |now: &Progress| match now.stats.interior_steps {
                ..9 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            };
            analysis.solve(&mut Monitor::default().observer(&mut stop)).unwrap()
        };
        group.bench_function(format!("ten times, {threads} threads"), |bencher| {
            bencher.iter_batched(analyse, factor, criterion::BatchSize::PerIteration);
        });
    }
}

fn whole_solve(criterion: &mut Criterion) {
    let (model, mut group) = (partitioning(600), criterion.benchmark_group("interior solve"));
    for algorithm in [Algorithm::InteriorPoint, Algorithm::Simplex] {
        let options = gomory_lp::Options::default().algorithm(algorithm);
        let solve = || gomory_lp::solve_with(&model, &options, &mut Monitor::default()).unwrap();
        group.bench_function(format!("{algorithm:?}"), |bencher| bencher.iter(solve));
    }
}

gomory_benches::main!(factoring, whole_solve);
