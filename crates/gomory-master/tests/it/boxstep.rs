use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Monitor, Sense};
use gomory_master::{BoxColumns, Boxstep};
use gomory_pivot::{ColumnProgram, End};

use crate::{is_close, written};

#[test]
fn prices_stay_in_the_box_until_it_gives_way_to_the_written_optimum() {
    let mut widened = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut model = Model::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
        let rows = [(); 3].map(|()| model.add_row(Bounds::exactly(rng.i8(-3..9).into()), []));
        for _ in 0..8 {
            let entries = rows.map(|row| (row, rng.i8(-2..5).into()));
            model.add_column(rng.i8(-9..9).into(), Bounds::between(0.0, 3.0), entries);
        }
        let (expected, optimum) = written(&model);
        let columns = BoxColumns::add(&mut model, false);
        let mut program = ColumnProgram::<()>::new(&model).unwrap();
        let mut boxstep = Boxstep::new(vec![1.0, -2.0, 0.5], 0.1).widenings(4);
        let end = loop {
            columns.impose(&boxstep, &mut program);
            let end = program.solve_written(Method::Auto, &mut Monitor::default());
            for row in rows.into_iter().filter(|_| boxstep.is_active()) {
                let price = model.sense().sign() * program.simplex().duals()[row];
                assert!(boxstep.interval(row).excess(price) < 1e-7, "seed {seed}");
            }
            if end != End::Optimal || !columns.binds(program.simplex()) {
                break end;
            }
            boxstep.widen();
            widened += 1;
        };
        assert_eq!(end, expected, "seed {seed}");
        assert!(end != End::Optimal || is_close(program.simplex().objective(), optimum));
    }
    assert!(widened > 300);
}
