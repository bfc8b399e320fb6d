//! The checks accept true proofs and refuse false ones.

mod large_numbers;

use gomory_core::{Bounds, Col, Farkas, Model, Ray, Row, Sense, Solution, SparseVec, check};

/// Maximise `3x + 2y` with `x + y ≤ 4` and `x ≤ 3`: 11 at (3, 1), where the row's price is 2.
fn model() -> Model {
    let mut model = Model::new(Sense::Maximize);
    let row = model.add_row(Bounds::at_most(4.0), []);
    model.add_column(3.0, Bounds::between(0.0, 3.0), [(row, 1.0)]);
    model.add_column(2.0, Bounds::NON_NEGATIVE, [(row, 1.0)]);
    model
}

#[test]
fn only_a_feasible_point_with_matching_prices_is_optimal() {
    let judge = |(values, price): ([f64; 2], f64)| {
        let solution = Solution::new(&model(), values.to_vec().into(), vec![price].into());
        check::optimal(&model(), &solution)
            .map_or_else(|violation| violation.to_string(), |()| "optimal".into())
    };
    let cases = [
        ([3.0, 1.0], 2.0),
        ([3.0, 2.0], 2.0),
        ([2.0, 2.0], 2.0),
        ([3.0, 1.0], 1.0),
        ([f64::NAN, 1.0], 2.0),
    ];
    insta::assert_snapshot!(cases.map(judge).join("\n"), @r"
    optimal
    row R1 is out of bounds at 5
    the duals leave a gap of 1
    column C2 has a price of the wrong sign, -1
    the answer does not give one number for each row or column
    ");
}

#[test]
fn rays_prove_only_what_is_so() {
    let (mut model, proof, ray) =
        (model(), Farkas::new(vec![-1.0].into()), Ray::new(vec![0.0, 5.0].into()));
    assert!(check::infeasible(&model, &proof).is_err() && check::unbounded(&model, &ray).is_err());
    model.set_row_bounds(Row::new(0), Bounds::at_most(-1.0));
    assert!(check::infeasible(&model, &proof).is_ok());
    model.set_row_bounds(Row::new(0), Bounds::at_least(4.0));
    assert!(check::unbounded(&model, &ray).is_ok());
    model.set_sense(Sense::Minimize);
    assert!(check::unbounded(&model, &ray).is_err());
}

#[test]
fn entries_add_up_and_strays_are_reported() {
    let entries: SparseVec<Col> = [(2, 1.0), (0, 4.0), (2, -1.0), (0, 1.0)]
        .into_iter()
        .map(|(at, value)| (Col::new(at), value))
        .collect();
    assert_eq!(entries.as_slice(), [(Col::new(0), 5.0)]);
    let mut model = model();
    model.add_row(Bounds::FREE, [(Col::new(7), 1.0)]);
    assert_eq!(model.validate().unwrap_err().to_string(), "column 8 does not exist");
}

#[cfg(feature = "serde")]
#[test]
fn infinities_survive_json() {
    let outcome: gomory_core::Outcome =
        gomory_core::Outcome::Stopped { reason: gomory_core::Limit::Time, bound: f64::INFINITY };
    let pair = (model(), outcome);
    assert_eq!(
        serde_json::from_str::<(Model, _)>(&serde_json::to_string(&pair).unwrap()).unwrap(),
        pair
    );
}
