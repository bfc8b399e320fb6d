use fastrand::Rng;
use gomory_core::{Bounds, Col, Cut, Model, Monitor, Point, Search, Sense};
use gomory_master::{Ending, RowGeneration};
use gomory_pivot::{End, RowProgram};

use crate::{is_close, options, written};

#[test]
fn generation_ends_as_the_written_program_does() {
    let mut seen = Vec::new();
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let mut model = Model::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
        let kinds = [Bounds::FREE, Bounds::NON_NEGATIVE, Bounds::between(-3.0, 3.0)];
        let columns: Vec<Col> = (0..rng.usize(1..9))
            .map(|_| model.add_column(rng.i8(-4..5).into(), kinds[rng.usize(..3)], []))
            .collect();
        let mut program = RowProgram::new(&model).unwrap();
        // With no negative limit the origin satisfies every row, and serves as the inner point.
        let (has_inner, count) = (rng.bool(), if seed % 10 == 0 { 400 } else { rng.usize(..15) });
        let mut cuts = Vec::new();
        for _ in 0..count {
            let entries: Vec<(Col, f64)> =
                columns.iter().map(|&col| (col, rng.i8(-4..5).into())).collect();
            let limit = rng.i8(if has_inner { 1 } else { -4 }..12).into();
            model.add_row(Bounds::at_most(limit), entries.iter().copied());
            cuts.push(Cut::at_most(entries, limit, ()));
        }
        let mut oracle = |point: Point<'_>, found: &mut Vec<Cut<()>>| {
            cuts.sort_by(|a, b| point.violation(b).total_cmp(&point.violation(a)));
            found.extend(cuts.iter().take(if count > 100 { 60 } else { 1 }).cloned());
            Search::Exact
        };
        let mut generation = RowGeneration::new(options(seed / 10 + seed));
        generation.set_inner(has_inner.then_some(&vec![0.0; columns.len()][..]));
        let ending = generation.run(&mut program, &mut oracle, &mut Monitor::default()).unwrap();
        let (end, optimum) = written(&model);
        match (end, ending) {
            (End::Optimal, Ending::Optimal) => {
                assert!(
                    is_close(program.objective(), optimum) && is_close(generation.bound(), optimum),
                    "seed {seed}"
                );
                assert!(cuts.iter().all(|cut| Point::at(program.values()).violation(cut) < 1e-6));
            }
            (End::Infeasible, Ending::Infeasible) | (End::Unbounded, Ending::Unbounded) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
        seen.push(end);
    }
    assert!([End::Optimal, End::Infeasible, End::Unbounded].iter().all(|end| seen.contains(end)));
}
