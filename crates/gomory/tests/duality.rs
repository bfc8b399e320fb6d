//! Benders' method is the exact dual of Dantzig and Wolfe's, as Gomory's paper says.
#![cfg(all(feature = "benders", feature = "dantzig-wolfe"))]

use gomory::dantzig_wolfe::model::Structure;
use gomory::solve::{Approach, Options, solve_with};
use gomory::{Bounds, Col, Model, Monitor, Row, Sense, check, relative_gap};

/// `min c·x` with `A·x ≥ b` and `x ≥ 0`, whose first `linking` columns join three blocks, and
/// the columns of each block.
fn program(random: &mut fastrand::Rng, linking: usize) -> (Model, Vec<Vec<Col>>) {
    let mut model = Model::new(Sense::Minimize);
    let mut number = |low: i8| f64::from(random.i8(low..9));
    let mut blocks = Vec::new();
    for count in [linking, 3, 3, 3] {
        blocks.push(Vec::from_iter(
            (0..count).map(|_| model.add_column(number(-1), Bounds::NON_NEGATIVE, [])),
        ));
    }
    let shared = blocks.remove(0);
    for block in blocks.iter().flat_map(|block| [block; 3]) {
        let bounds = Bounds::at_least(number(-2));
        model.add_row(bounds, shared.iter().chain(block).map(|&col| (col, number(-8) + 0.5)));
    }
    (model, blocks)
}

/// `max b·u` with `Aᵀ·u ≤ c` and `u ≥ 0`.
fn dual(model: &Model) -> Model {
    let mut dual = Model::new(Sense::Maximize);
    for row in model.rows() {
        dual.add_column(model.row_bounds(row).lower, Bounds::NON_NEGATIVE, []);
    }
    for col in model.columns() {
        let entries = model.column(col).iter().map(|(row, value)| (Col::new(row.index()), value));
        dual.add_row(Bounds::at_most(model.cost(col)), entries);
    }
    dual
}

#[test]
fn benders_on_a_program_equals_dantzig_wolfe_on_its_dual() {
    let mut solved = 0;
    for seed in 0..200 {
        let linking = 1 + seed as usize % 3;
        let (model, blocks) = program(&mut fastrand::Rng::with_seed(seed), linking);
        let (dual, options) = (dual(&model), Options::default().threads(1));
        let by_rows = options
            .clone()
            .approach(Approach::Benders)
            .master((0..linking).map(Col::new).collect());
        let rows = blocks.iter().map(|block| block.iter().map(|col| Row::new(col.index())));
        let by_columns =
            options.approach(Approach::DantzigWolfe).blocks(Structure::new(&dual, rows).unwrap());
        let one = solve_with(&model, &by_rows, &mut Monitor::default()).unwrap().outcome;
        let other = solve_with(&dual, &by_columns, &mut Monitor::default()).unwrap().outcome;
        match (one.status(), other.status()) {
            ("optimal", "optimal") => solved += 1,
            ("infeasible", "unbounded" | "infeasible") | ("unbounded", "infeasible") => continue,
            statuses => panic!("seed {seed}: {statuses:?}"),
        }
        let (one, other) = (one.into_solution().unwrap(), other.into_solution().unwrap());
        assert!(relative_gap(one.objective(), other.objective()) < 1e-6, "seed {seed}");
        // The values of each are prices that prove the other's optimum. They hold only within a
        // tolerance, so a box that never binds keeps their bound finite.
        for (model, own, prices) in [(&model, &one, &other), (&dual, &other, &one)] {
            let mut boxed = model.clone();
            for col in model.columns() {
                let Bounds { lower, upper } = model.column_bounds(col);
                boxed.set_column_bounds(col, Bounds::between(lower.max(-1e3), upper.min(1e3)));
            }
            let crossed =
                gomory::Solution::new(model, own.values().clone(), prices.values().to_vec().into());
            assert_eq!(check::optimal(&boxed, &crossed), Ok(()), "seed {seed}");
        }
    }
    assert!(solved > 50, "{solved}");
}
