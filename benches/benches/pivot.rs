//! The kernel: one pivot, factoring, a sparse solve and a warm re-solve. Then whole solves.

use std::time::{Duration, Instant};

use gomory_benches::Criterion;
use gomory_core::{Basis, Bounds, Col, Method, Model, Monitor, Row, Sense};
use gomory_formats::Input;
use gomory_formats::model::{Format, read, write};
use gomory_pivot::{Simplex, Variable};

/// A covering program with `entries` nonzeros in each column, all within `band` rows of each other.
fn covering(height: usize, width: usize, entries: usize, band: usize) -> Model {
    let (mut model, mut random) = (Model::new(Sense::Minimize), gomory_benches::random());
    for _ in 0..height {
        model.add_row(Bounds::at_least(random.u32(5..20).into()), []);
    }
    for col in 0..width {
        let mut entry =
            |nth| (Row::new((col + nth * random.usize(..band)) % height), random.u32(1..6).into());
        let column: Vec<_> = (0..entries).map(|nth| entry(nth.min(1))).collect();
        model.add_column(random.u32(50..100).into(), Bounds::NON_NEGATIVE, column);
    }
    model
}

fn solved(model: &Model) -> Simplex {
    let mut simplex = Simplex::new(model).unwrap();
    simplex.solve(Method::Auto, &mut Monitor::default());
    simplex
}

/// The time of whole solves, divided by their pivots.
fn one_pivot(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pivot/one pivot");
    for side in [11, 50, 200] {
        let cold = Simplex::new(&covering(side, 4 * side, 5, side)).unwrap();
        let measure = |wanted: u64| {
            let (mut time, mut monitor) = (Duration::ZERO, Monitor::default());
            while monitor.stats().pivots < wanted {
                let (mut simplex, start) = (cold.clone(), Instant::now());
                simplex.solve(Method::Primal, &mut monitor);
                time += start.elapsed();
            }
            time.mul_f64(wanted as f64 / monitor.stats().pivots as f64)
        };
        group.bench_function(format!("m = {side}"), |bencher| bencher.iter_custom(measure));
    }
}

fn sparse(criterion: &mut Criterion) {
    let mut simplex = solved(&covering(5000, 15_000, 3, 12));
    let (basis, mut terms) = (simplex.basis(), Vec::new());
    let is_used = |&col: &Col| simplex.values()[col] > 0.5;
    let used: Vec<_> = (0..simplex.column_count()).map(Col::new).filter(is_used).collect();
    let mut columns = used.iter().copied().cycle();
    let mut group = criterion.benchmark_group("pivot/sparse, m = 5000");
    group.bench_function("factor", |bencher| {
        bencher.iter(|| {
            simplex.set_basis(&Basis::default());
            simplex.set_basis(&basis);
            simplex.solve(Method::Auto, &mut Monitor::default())
        });
    });
    group.bench_function("solve with the factors", |bencher| {
        bencher.iter(|| simplex.tableau_row(Variable::Column(columns.next().unwrap()), &mut terms));
    });
}

fn warm(criterion: &mut Criterion) {
    let mut simplex = solved(&covering(200, 600, 3, 200));
    let mut random = gomory_benches::random();
    criterion.bench_function("pivot/warm re-solve, 200 x 600", |bencher| {
        bencher.iter(|| {
            simplex.set_row_bounds(
                Row::new(random.usize(..200)),
                Bounds::at_least(random.u32(5..20).into()),
            );
            simplex.solve(Method::Auto, &mut Monitor::default())
        });
    });
}

fn models(criterion: &mut Criterion) {
    let large = covering(5000, 15_000, 3, 12);
    let options = gomory_presolve::Options::default();
    criterion.bench_function("presolve/5000 x 15000", |bencher| {
        bencher.iter(|| gomory_presolve::presolve(&large, &options, &Default::default()));
    });
    criterion.bench_function("lp/5000 x 15000", |bencher| {
        bencher.iter(|| gomory_lp::solve(&large).unwrap())
    });
    for format in [Format::Mps, Format::Lp] {
        let bytes = write(&large, format, false).unwrap();
        let name = format!("formats/read {format:?}, {} kB", bytes.len() / 1000);
        let input = Input::from_bytes("model", bytes).unwrap();
        criterion.bench_function(&name, |bencher| bencher.iter(|| read(&input).unwrap()));
    }
    let mut small = covering(15, 40, 4, 15);
    small.columns().for_each(|col| small.set_integer(col, true));
    criterion.bench_function("integer/branch and cut, 15 x 40", |bencher| {
        bencher.iter(|| gomory_integer::solve(&small).unwrap())
    });
}

gomory_benches::main!(one_pivot, sparse, warm, models);
