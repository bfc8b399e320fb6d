//! Expressions against plain arithmetic, and the model that they build.

use gomory_core::{Bounds, Col, Model, Point, RowOracle};
use gomory_formats::model::{Format, write};
use gomory_modeling::*;

#[test]
fn expressions_agree_with_arithmetic_on_their_values() {
    let mut random = fastrand::Rng::with_seed(1963);
    let values = [3.0, -2.0, 0.5, 7.0];
    for _ in 0..200 {
        let (mut expression, mut value) = (Expression::default(), 0.0);
        for _ in 0..8 {
            let (place, whole) = (random.usize(..4), random.i32(-3..4));
            let (x, at, number) =
                (Variable::from(Col::new(place)), values[place], f64::from(whole));
            (expression, value) = match random.u8(..6) {
                0 => (expression + whole * x, value + number * at),
                1 => (x - &expression, at - value),
                2 => (number - expression / 4, number - value / 4.0),
                3 => (-expression * whole + 1.5, -value * number + 1.5),
                4 => (sum([&expression, &expression]) - x, 2.0 * value - at),
                _ => (dot([(number, x), (2.0, x)]) + expression, (number + 2.0) * at + value),
            };
        }
        assert_eq!(expression.value(&values), value);
        assert_eq!(expression.constant() + expression.terms().dot(&values), value);
        let point = Point::at(&values);
        assert_eq!(constraint!(&expression <= 2).violation(point), value - 2.0);
        assert_eq!(constraint!(2 <= &expression).violation(point), 2.0 - value);
        assert_eq!(constraint!(&expression >= 2).violation(point), 2.0 - value);
        assert_eq!(constraint!(expression == 2).violation(point), (value - 2.0).abs());
    }
}

#[test]
fn a_model_has_its_names_bounds_and_moved_terms() {
    let mut model = Model::default();
    let x = model.add_variables(["a", "b", "a"], variable("x").integer().at_most(9));
    let y = model.add_variable(variable("y").free());
    model.add_constraints("cap", ["a", "b"], |&key| constraint!(x[key] + 1 <= 3 * y - x["a"]));
    model.add_constraint(constraint!(-1 <= x.sum() - 2 <= 4).named("range"));
    model.minimize(5 * x["b"]);
    model.maximize(y + y - x["a"] + 7);
    assert_eq!(model.row_bounds(model.rows().last().unwrap()), Bounds::between(1.0, 6.0));
    let text = String::from_utf8(write(&model, Format::Mps, false).unwrap()).unwrap();
    insta::assert_snapshot!(text);
}

#[test]
fn faults_are_left_for_the_solver_to_report() {
    let fault = |build: fn(&mut Model, Variable)| {
        let mut model = Model::default();
        let x = model.add_variable(variable("x"));
        build(&mut model, x);
        model.validate().err().map(|error| error.to_string()).unwrap_or_default()
    };
    assert_eq!(fault(|model, x| _ = model.add_constraint(constraint!(x <= f64::INFINITY))), "");
    assert!(fault(|model, x| _ = model.add_constraint(constraint!(x <= f64::NAN))).contains("R1"));
    assert!(fault(|model, x| model.minimize(x / 0)).contains("cost of column x"));
    assert!(fault(|model, _| model.minimize(Variable::from(Col::new(4)))).contains("column 5"));
    assert!(fault(|model, x| model.add_indicator(x, true, constraint!(x <= 1))).contains("binary"));
}

#[test]
fn an_oracle_gives_a_cut_for_each_end() {
    let x = Variable::from(Col::new(0));
    let (mut oracle, mut found) = (row_oracle(|_| [constraint!(1 <= 2 * x <= 4)]), Vec::new());
    let point = Point::at(&[3.0]);
    oracle.separate(point, &mut found);
    assert_eq!(Vec::from_iter(found.iter().map(|cut| point.violation(cut))), [-5.0, 2.0]);
    assert_eq!(constraint!(x <= 9).violation(Point::along(&[1.0])), 1.0);
}
