//! Changes that cannot move the optimum, at sizes that strain the arithmetic.

use fastrand::Rng;
use gomory_lp::{Bounds, Method, Model, Options, Outcome};

use super::{random_model, solve};

fn times(bounds: Bounds, factor: f64) -> Bounds {
    Bounds::between(bounds.lower * factor, bounds.upper * factor)
}

/// Asserts that each method gives the changed model the status of the plain one, and its objective
/// times the factor that `change` returns.
fn assert_unmoved(change: impl Fn(&Model, &Outcome, &mut Rng) -> (Model, f64)) {
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random);
        let plain = solve(&model, Options::default());
        let (changed, factor) = change(&model, &plain, random);
        let method = [Method::Primal, Method::Dual][seed as usize % 2];
        let outcome = solve(&changed, Options::default().simplex(method).presolve(seed % 4 < 2));
        assert_eq!(outcome.status(), plain.status(), "seed {seed}");
        if let (Some(one), Some(other)) = (outcome.solution(), plain.solution()) {
            let gap = gomory_core::relative_gap(one.objective() / factor, other.objective());
            assert!(gap < 1e-6, "seed {seed}");
        }
    }
}

#[test]
fn bounds_that_never_bind() {
    assert_unmoved(|model, plain, random| {
        let (mut far, reach) = (model.clone(), [1e7, 1e9, 1e15, 2_f64.powi(63)][random.usize(..4)]);
        let boxed = |old: Bounds| Bounds::between(old.lower.max(-reach), old.upper.min(reach));
        if !matches!(plain, Outcome::Unbounded(_)) {
            model
                .columns()
                .for_each(|col| far.set_column_bounds(col, boxed(model.column_bounds(col))));
            model.rows().for_each(|row| far.set_row_bounds(row, boxed(model.row_bounds(row))));
        }
        (far, 1.0)
    });
}

#[test]
fn other_units_for_each_row_and_column_and_the_objective() {
    assert_unmoved(|model, _, random| {
        let mut unit = |most: i32| 2_f64.powi(random.i32(-most..=most));
        let (mut scaled, money) =
            (Model::new(model.sense()), unit(20).max(1.0) * unit(20).max(1.0));
        scaled.set_offset(money * model.offset());
        let units: Vec<f64> = model.rows().map(|_| unit(13)).collect();
        for row in model.rows() {
            scaled.add_row(times(model.row_bounds(row), units[row.index()]), []);
        }
        for col in model.columns() {
            let own = unit(13);
            let entries =
                model.column(col).iter().map(|(row, a)| (row, a * own * units[row.index()]));
            scaled.add_column(
                money * own * model.cost(col),
                times(model.column_bounds(col), 1.0 / own),
                entries,
            );
        }
        (scaled, money)
    });
}

#[test]
fn a_repeated_row_and_one_with_a_big_m_that_is_switched_off() {
    assert_unmoved(|model, _, random| {
        let mut longer = model.clone();
        for (row, entries) in model.by_rows().enumerated() {
            let (bounds, big) = (model.row_bounds(row), 10_f64.powi(random.i32(4..=9)));
            let switch = longer.add_column(0.0, Bounds::UNIT, []);
            longer.add_row(times(bounds, 3.0), entries.iter().map(|(col, a)| (col, 3.0 * a)));
            longer.add_row(
                Bounds::at_most(bounds.upper - 1.0),
                entries.iter().chain([(switch, -big)]),
            );
        }
        (longer, 1.0)
    });
}
