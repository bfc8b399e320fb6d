//! Huge bounds and big Ms loosen no check and falsify no bound.

use gomory_core::safe::{self, Sum};
use gomory_core::{Bounds, Farkas, Model, Ray, Sense, Solution, check};

#[test]
fn a_sum_keeps_small_terms_and_whole_products() {
    assert_eq!([1e19, 389.43, -1e19].into_iter().collect::<Sum>().value(), 389.43);
    let odd = 94_906_267.0;
    let square: Sum = [(odd, odd), (-(odd - 1.0), odd + 1.0)].into_iter().collect();
    assert_eq!(square.value(), 1.0);
    assert_eq!([(0.0, f64::INFINITY), (2.0, 3.0)].into_iter().collect::<Sum>().value(), 6.0);
}

#[test]
fn a_small_price_counts_against_a_huge_bound_and_a_big_m() {
    // The optimum is -10, at z = 1e10.
    let mut bounded = Model::new(Sense::Minimize);
    bounded.add_column(-1e-9, Bounds::between(0.0, 1e10), []);
    let mut implied = Model::new(Sense::Minimize);
    let z = implied.add_column(-1e-9, Bounds::NON_NEGATIVE, []);
    let switch = implied.add_column(0.0, Bounds::UNIT, []);
    implied.add_row(Bounds::at_most(0.0), [(z, 1.0), (switch, -1e10)]);
    for model in [bounded, implied] {
        let (values, duals) = (vec![0.0; model.column_count()], vec![0.0; model.row_count()]);
        assert!((safe::bound(&model, &duals) + 10.0).abs() < 1e-9);
        assert!(
            check::optimal(&model, &Solution::new(&model, values.into(), duals.into())).is_err()
        );
    }
}

#[test]
fn a_small_weight_counts_in_a_farkas_proof() {
    // x + 1e-8·z ≥ 2 with x ≤ 1 holds at z = 1e8.
    let mut model = Model::new(Sense::Minimize);
    let x = model.add_column(0.0, Bounds::UNIT, []);
    let z = model.add_column(0.0, Bounds::NON_NEGATIVE, []);
    model.add_row(Bounds::at_least(2.0), [(x, 1.0), (z, 1e-8)]);
    let proof = Farkas::new(vec![1.0].into());
    assert!(check::infeasible(&model, &proof).is_err());
    model.set_column_bounds(z, Bounds::between(0.0, 9e7));
    assert!(check::infeasible(&model, &proof).is_ok());
}

#[test]
fn the_rounding_of_decimals_proves_nothing() {
    let mut model = Model::new(Sense::Minimize);
    let parts = [0.1, 0.2].map(|at| (model.add_column(0.0, Bounds::exactly(at), []), 1.0));
    model.add_row(Bounds::at_most(0.3), parts);
    assert!(!safe::refutes(&model, &[-1.0]));
}

#[test]
fn a_big_m_opens_nothing() {
    let mut model = Model::new(Sense::Minimize);
    let x = model.add_column(0.0, Bounds::NON_NEGATIVE, []);
    let [open, shut] = [0, 1].map(|_| model.add_column(0.0, Bounds::UNIT, []));
    [open, shut].into_iter().for_each(|col| model.set_integer(col, true));
    model.add_row(Bounds::at_most(0.0), [(x, 1.0), (open, -1e9)]);
    model.add_row(Bounds::at_most(1e9 + 5.0), [(x, 1.0), (shut, 1e9)]);
    assert!(check::solution(&model, &[50.0, 1e-7, 0.0]).is_err());
    assert!(check::solution(&model, &[5.001, 1.0, 1.0]).is_err());
    assert!(check::feasible(&model, &[50.0, 1.0 + 1e-7, 1.0]).is_err());
    assert_eq!(*check::solution(&model, &[5.0, 1.0 - 1e-7, 1.0]).unwrap(), [5.0, 1.0, 1.0]);
}

#[test]
fn a_row_of_whole_numbers_holds_exactly() {
    let mut model = Model::new(Sense::Minimize);
    let [x, y] = [0, 1].map(|_| model.add_column(0.0, Bounds::NON_NEGATIVE, []));
    [x, y].into_iter().for_each(|col| model.set_integer(col, true));
    model.add_row(Bounds::exactly(0.0), [(x, 94_906_267.0), (y, -94_906_268.0)]);
    assert!(check::solution(&model, &[94_906_267.0, 94_906_266.0]).is_err());
    assert!(check::solution(&model, &[94_906_268.0, 94_906_267.0]).is_ok());
}

#[test]
fn a_ray_may_not_creep_towards_a_bound() {
    let mut model = Model::new(Sense::Maximize);
    let x = model.add_column(1.0, Bounds::NON_NEGATIVE, []);
    model.add_row(Bounds::at_most(1.0), [(x, 1e-9)]);
    assert!(check::unbounded(&model, &Ray::new(vec![1.0].into())).is_err());
}

/// Around a planted point, no multipliers give a bound beyond it or a proof of infeasibility.
#[test]
fn no_multipliers_cut_off_a_planted_point() {
    let mut random = fastrand::Rng::with_seed(14);
    let mut finite = 0;
    for _ in 0..2000 {
        let mut size =
            |most: i32| f64::from(random.i32(-9..10)) * 10_f64.powi(random.i32(0..=most));
        let mut model = Model::new(Sense::Minimize);
        let point: Vec<f64> = (0..5).map(|_| size(5)).collect();
        for &x in &point {
            let bounds = Bounds::between(x - size(18).abs(), x + size(18).abs());
            model.add_column(size(3) * 1e-6, bounds, []);
        }
        for _ in 0..4 {
            let entries: Vec<_> = model.columns().map(|col| (col, size(8))).collect();
            let level: f64 = entries.iter().map(|&(col, a)| a * point[col.index()]).sum();
            model.add_row(Bounds::between(level - size(2).abs(), level + size(2).abs()), entries);
        }
        let duals: Vec<f64> = (0..4).map(|_| size(12) * 1e-18).collect();
        let bound = safe::bound(&model, &duals);
        assert!(bound <= model.objective(&point) + 1e-9, "{model:?}");
        assert!(!safe::refutes(&model, &duals));
        let implied = safe::implied_bounds(&model);
        assert!(implied.iter().zip(&point).all(|(bounds, &x)| bounds.excess(x) <= 0.0));
        finite += usize::from(bound.is_finite());
    }
    assert_eq!(finite, 2000);
}
