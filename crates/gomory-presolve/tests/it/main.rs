//! Presolve against enumeration. Duals, rays and bases are tested in `gomory-lp`, with a solver.

use fastrand::Rng;
use gomory_core::{Bounds, Clock, Col, Model, Sense, check};
use gomory_presolve::{Options, Presolved, Reduction, presolve, tighten};

fn reduced(model: &Model, integers: bool) -> Option<Reduction> {
    match presolve(model, &Options::default().integers(integers), &Clock::default()) {
        Presolved::Reduced(reduction) => Some(reduction),
        Presolved::Infeasible(proof) => {
            assert_eq!(proof.map_or(Ok(()), |proof| check::infeasible(model, &proof)), Ok(()));
            None
        }
    }
}

/// A small integer program, mostly feasible, in which rows and columns often repeat.
fn integer_program(rng: &mut Rng) -> Model {
    let (height, width) = (rng.usize(0..5), rng.usize(1..6));
    let mut matrix = vec![vec![0.0; width]; height];
    for entry in matrix.iter_mut().flatten() {
        *entry = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0, -3.0, 7.0][rng.usize(..10)];
    }
    if height > 1 && rng.bool() {
        let factor = [1.0, -2.0, 0.5][rng.usize(..3)];
        matrix[0] = matrix[1].iter().map(|value| factor * value).collect();
    }
    if width > 1 && rng.bool() {
        let factor = [1.0, -1.0, 2.0][rng.usize(..3)];
        matrix.iter_mut().for_each(|row| row[0] = factor * row[1]);
    }
    let mut model = Model::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
    let mut point = Vec::new();
    for _ in 0..width {
        let (lower, room) = (rng.i32(-1..=1), rng.i32(0..=3));
        let bounds = Bounds::between(lower.into(), (lower + room).into());
        let col = model.add_column(rng.i32(-2..=2).into(), bounds, []);
        model.set_integer(col, true);
        point.push(f64::from(lower + rng.i32(0..=room)));
    }
    for row in matrix {
        let noise = if rng.usize(..8) == 0 { 1.5 } else { 0.0 };
        let level = row.iter().zip(&point).map(|(a, x)| a * x).sum::<f64>() + noise;
        let slack = f64::from(rng.i32(0..=4)) / 2.0;
        let sides = [
            Bounds::exactly(level),
            Bounds::at_most(level + slack),
            Bounds::at_least(level - slack),
            Bounds::between(level - 1.0, level + slack),
        ];
        model.add_row(sides[rng.usize(..4)], (0..width).map(Col::new).zip(row));
    }
    model
}

/// A best whole point, by trying all within the bounds, or within ±12 where there are none.
fn best_point(model: &Model) -> Option<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for col in model.columns() {
        let Bounds { lower, upper } = model.column_bounds(col);
        let range = lower.max(-12.0) as i32..=upper.min(12.0) as i32;
        let extend = |start: &Vec<f64>| -> Vec<_> {
            range.clone().map(|value| [start.as_slice(), &[value.into()]].concat()).collect()
        };
        points = points.iter().flat_map(extend).collect();
    }
    let cost = |point: &Vec<f64>| model.sense().sign() * model.objective(point);
    let fits = |point: &Vec<f64>| {
        model.activities(point).enumerated().all(|(row, &a)| model.row_bounds(row).excess(a) < 1e-9)
    };
    points.into_iter().filter(fits).min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

#[test]
fn integer_programs_keep_their_optimum() {
    let mut removed = 0;
    for seed in 0..20_000 {
        let model = integer_program(&mut Rng::with_seed(seed));
        let expected = best_point(&model).map(|point| model.objective(&point));
        let found = reduced(&model, true).and_then(|reduction| {
            removed += model.column_count() - reduction.model().column_count();
            let point = best_point(reduction.model())?;
            let values = reduction.values(&point);
            assert_eq!(check::feasible(&model, &values), Ok(()), "seed {seed}");
            assert_eq!(check::integral(&model, &values), Ok(()), "seed {seed}");
            assert_eq!(reduction.reduce(&values).as_slice(), point, "seed {seed}");
            let objective = model.objective(&values);
            assert!((objective - reduction.model().objective(&point)).abs() < 1e-9, "seed {seed}");
            Some(objective)
        });
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(removed > 20_000);
}

/// The same kind of program with rows that a binary column switches off by a big M.
fn switched_program(rng: &mut Rng) -> Model {
    let mut model = integer_program(rng);
    let switch = model.add_column(rng.i32(-3..=3).into(), Bounds::UNIT, []);
    model.set_integer(switch, true);
    for row in model.rows() {
        let (sides, m) = (model.row_bounds(row), 10_f64.powi(rng.i32(4..=9)));
        if sides.lower.is_finite() != sides.upper.is_finite() {
            let m = if sides.lower.is_finite() { m } else { -m };
            // The row is off at one, or at zero.
            let (entry, shift) = if rng.bool() { (m, 0.0) } else { (-m, m) };
            model.add_entry(row, switch, entry);
            model.set_row_bounds(row, Bounds::between(sides.lower - shift, sides.upper - shift));
        }
    }
    model
}

#[test]
fn big_ms_shrink_and_keep_the_optimum() {
    let mut shrunk = 0;
    for seed in 0..5000 {
        let model = switched_program(&mut Rng::with_seed(seed));
        let optimum = |point: Vec<f64>| {
            assert!(check::solution(&model, &point).is_ok(), "seed {seed}");
            model.objective(&point)
        };
        let (expected, tight) = (best_point(&model).map(optimum), tighten(&model));
        assert_eq!(best_point(&tight).map(optimum), expected, "seed {seed}");
        shrunk += usize::from(tight != model && tight.entries().all(|entry| entry.2.abs() < 1e3));
        let restored = reduced(&model, true)
            .and_then(|reduction| Some(reduction.values(&best_point(reduction.model())?).to_vec()));
        assert_eq!(restored.map(optimum), expected, "seed {seed}");
    }
    assert!(shrunk > 1500, "{shrunk}");
}

#[test]
fn a_big_m_hides_no_small_amount() {
    // The amount earns 5 and may flow only if 1 is paid.
    let mut model = Model::new(Sense::Minimize);
    let amount = model.add_column(-1000.0, Bounds::between(0.0, 0.005), []);
    let open = model.add_column(1.0, Bounds::UNIT, []);
    model.add_row(Bounds::at_most(0.0), [(amount, 1.0), (open, -1e9)]);
    assert_eq!(reduced(&model, false).unwrap().model().row_count(), 1);
}

#[test]
fn a_column_that_costs_nothing_is_not_sent_to_a_huge_bound() {
    let mut model = Model::new(Sense::Minimize);
    let x = model.add_column(1.0, Bounds::between(0.25, 9.0), []);
    let idle = [(); 2].map(|()| model.add_column(0.0, Bounds::between(-1e18, 1e18), []));
    model.add_row(Bounds::at_least(1.0), [(x, 1.0), (idle[0], 1.0)]);
    let reduction = reduced(&model, false).unwrap();
    let values = reduction.values(&vec![1.0; reduction.model().column_count()]);
    assert!(values.iter().all(|value| value.abs() < 10.0), "{values:?}");
}

#[test]
fn a_big_m_shrinks_to_what_the_row_needs() {
    let mut model = Model::new(Sense::Minimize);
    let amounts = [-1.0, -2.0].map(|cost| model.add_column(cost, Bounds::between(0.0, 5.0), []));
    let open = model.add_column(4.0, Bounds::UNIT, []);
    model.set_integer(open, true);
    model.add_row(Bounds::at_most(0.0), [(amounts[0], 1.0), (amounts[1], 1.0), (open, -1e6)]);
    let entries = |integers| {
        let reduction = reduced(&model, integers).unwrap();
        reduction.model().entries().map(|entry| entry.2).collect::<Vec<_>>()
    };
    insta::assert_snapshot!(format!("{:?}", entries(true)), @"[1.0, 1.0, -10.0]");
    insta::assert_snapshot!(format!("{:?}", entries(false)), @"[1.0, 1.0, -1000000.0]");
}

#[test]
fn a_long_chain_of_equations_vanishes() {
    let mut model = Model::new(Sense::Maximize);
    let chain: Vec<_> =
        (0..5000).map(|_| model.add_column(1.0, Bounds::NON_NEGATIVE, [])).collect();
    for pair in chain.windows(2) {
        model.add_row(Bounds::exactly(1.0), [(pair[1], 1.0), (pair[0], -1.0)]);
    }
    model.add_row(Bounds::at_most(6000.0), [(chain[4999], 1.0)]);
    let reduction = reduced(&model, false).unwrap();
    assert_eq!((reduction.model().row_count(), reduction.model().column_count()), (0, 0));
    assert_eq!(reduction.values(&[])[chain[0]], 1001.0);
}
