//! Two-stage programs as their scenarios grow, and the ways of summing cuts.

use gomory_benches::Criterion;
use gomory_benders::{Change, Cuts, Options, Scenario, TwoStage};
use gomory_core::{Bounds, Model, Monitor, Sense};

/// Three kinds of power plant are built, and then run against three random blocks of load.
fn power(scenarios: usize) -> TwoStage {
    let mut core = Model::new(Sense::Minimize);
    let built = [10.0, 7.0, 16.0].map(|cost| core.add_column(cost, Bounds::NON_NEGATIVE, []));
    let plants = built.map(|built| core.add_row(Bounds::at_most(0.0), [(built, -1.0)]));
    let loads = [10.0, 6.0, 1.0].map(|hours| (hours, core.add_row(Bounds::NON_NEGATIVE, [])));
    for (hours, load) in loads {
        core.add_column(20.0 * hours, Bounds::NON_NEGATIVE, [(load, 1.0)]);
        for (plant, fuel) in plants.into_iter().zip([4.0, 4.5, 3.2]) {
            core.add_column(fuel * hours, Bounds::NON_NEGATIVE, [(plant, 1.0), (load, 1.0)]);
        }
    }
    let mut program = TwoStage::new(core, 0, built.len()).unwrap();
    for (_, load) in loads {
        let level = |step: u8| [Change::RowBounds(load, Bounds::at_least(0.04 * f64::from(step)))];
        program
            .add_factor((0..100).map(|step| Scenario::new(0.01, level(step))).collect())
            .unwrap();
    }
    program.sample(scenarios, 1963);
    program
}

fn solve(program: &TwoStage, cuts: Cuts) {
    let options = Options::default().cuts(cuts).threads(1);
    assert!(program.solve_with(&options, &mut Monitor::default()).unwrap().is_optimal());
}

#[expect(clippy::print_stdout, reason = "criterion measures no memory")]
fn scenarios(criterion: &mut Criterion) {
    let (mut group, mut has_run) = (criterion.benchmark_group("benders/scenarios"), false);
    for count in [1000, 10_000, 100_000] {
        let program = power(count);
        group.bench_function(count.to_string(), |bencher| {
            has_run = true;
            bencher.iter(|| solve(&program, Cuts::Auto));
        });
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).filter(|_| has_run)
    {
        println!("benders/scenarios: peak memory {}\n", peak.trim());
    }
}

fn cuts(criterion: &mut Criterion) {
    let (mut group, program) =
        (criterion.benchmark_group("benders/cuts for 2000 scenarios"), power(2000));
    for (name, cuts) in [("groups", Cuts::Auto), ("single", Cuts::Single), ("each", Cuts::Each)] {
        group.bench_function(name, |bencher| bencher.iter(|| solve(&program, cuts)));
    }
}

gomory_benches::main!(scenarios, cuts);
