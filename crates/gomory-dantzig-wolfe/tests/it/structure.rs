//! Blocks that are given, and blocks that are found.

use gomory_core::{Bounds, Model, Monitor, Row, Sense};
use gomory_dantzig_wolfe::model::{Structure, solve, solve_with};
use gomory_dantzig_wolfe::{Convexity, Options};

use crate::{is_close, random};

/// Divisions of two rows and three activities each, which share three rows.
fn firm(divisions: usize) -> Model {
    let mut random = fastrand::Rng::with_seed(1963);
    let mut model = Model::new(Sense::Maximize);
    let links = [(); 3].map(|()| model.add_row(Bounds::at_most(10.0 * divisions as f64), []));
    for _ in 0..divisions {
        let own = [(); 2].map(|()| model.add_row(Bounds::at_most(20.0), []));
        for _ in 0..3 {
            let entries: Vec<_> =
                links.iter().chain(&own).map(|&row| (row, 1.0 + 4.0 * random.f64())).collect();
            model.add_column(1.0 + random.f64(), Bounds::NON_NEGATIVE, entries);
        }
    }
    model
}

#[test]
fn the_divisions_of_a_firm_are_found_and_pay_only_when_many() {
    for (divisions, pays) in [(20, false), (1000, true)] {
        let model = firm(divisions);
        let structure = Structure::find(&model).unwrap();
        assert_eq!((structure.block_count(), structure.pays(&model, false)), (divisions, pays));
    }
}

#[test]
fn bins_are_found_rather_than_items() {
    for seed in 0..30 {
        let (model, given) = random::packing(seed);
        assert_eq!(Structure::find(&model), Some(given));
    }
}

#[test]
fn the_side_of_p_follows_the_linking_rows() {
    let model = firm(1000);
    let structure = Structure::find(&model).unwrap();
    let optimum = gomory_lp::solve(&model).unwrap().into_solution().unwrap().objective();
    for (convexity, side) in
        [(Convexity::Groups(1), 3 + 1), (Convexity::Auto, 3 + 106), (Convexity::Each, 3 + 1000)]
    {
        let mut monitor = Monitor::default();
        let answer =
            solve_with(&model, &structure, &Options::default().convexity(convexity), &mut monitor)
                .unwrap();
        assert!(
            answer.outcome.is_optimal()
                && is_close(answer.outcome.solution().unwrap().objective(), optimum)
        );
        assert_eq!((monitor.stats().largest_p, answer.summary.convexity_rows), (side, side - 3));
    }
}

#[test]
fn blocks_that_do_not_fit_are_named() {
    let (small, large) = (firm(1), firm(2));
    let rows = |rows: &[usize]| rows.iter().copied().map(Row::new).collect::<Vec<_>>();
    let messages = [
        Structure::new(&small, [rows(&[3]), rows(&[]), rows(&[4, 3])]).unwrap_err(),
        Structure::new(&small, [rows(&[9])]).unwrap_err(),
        solve(&small, &Structure::find(&large).unwrap()).unwrap_err(),
    ];
    insta::assert_snapshot!(messages.map(|error| error.to_string()).join("\n"), @r"
    row R4 is in both block 1 and block 3
    the blocks do not fit the model, which has 5 rows
    the blocks do not fit the model, which has 5 rows
    ");
}

#[test]
fn many_linking_rows_do_not_pay() {
    let mut model = firm(1000);
    for first in 0..100 {
        let entries: Vec<_> =
            model.columns().skip(first).step_by(7).map(|col| (col, 1.0)).collect();
        model.add_row(Bounds::at_most(900.0), entries);
    }
    let structure = Structure::find(&model).unwrap();
    assert_eq!((structure.block_count(), structure.pays(&model, false)), (1000, false));
}
