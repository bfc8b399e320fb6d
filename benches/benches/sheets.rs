//! The panels of a kitchen, and an order ten times as large.

use gomory_benches::Criterion;
use gomory_core::Monitor;
use gomory_sheets::{Options, Part, Problem, Sheet, Stages, solve_with};

/// The sides, floors, shelves and doors of cabinets, in millimetres. Only the shelves may turn.
fn kitchen(cabinets: usize) -> Problem {
    let mut random = gomory_benches::random();
    let mut problem = Problem::default().sheet(Sheet::new(2800, 2070)).kerf(4);
    for _ in 0..cabinets {
        let (height, depth) = [(720, 560), (720, 560), (900, 320), (2100, 580)][random.usize(..4)];
        let width = 50 * random.u64(6..=20);
        problem = problem
            .part(Part::new(height, depth, 2))
            .part(Part::new(width - 36, depth, 2))
            .part(Part::new(width - 38, depth - 20, 1).may_turn(true))
            .part(Part::new(height - 3, width - 3, 1));
    }
    problem
}

/// To within 2% of the bound, or else for a fixed amount of work.
fn kitchens(criterion: &mut Criterion) {
    let options = Options::default().gap(0.02).work_limit(300_000_000);
    for cabinets in [25, 250] {
        let mut group = criterion.benchmark_group(format!("sheets/{} parts", 6 * cabinets));
        for (name, stages) in [("two stages", Stages::Two), ("any stages", Stages::Any)] {
            let problem = kitchen(cabinets).stages(stages);
            group.bench_function(name, |bencher| {
                bencher.iter(|| solve_with(&problem, &options, &mut Monitor::default()).unwrap())
            });
        }
    }
}

gomory_benches::main!(kitchens);
