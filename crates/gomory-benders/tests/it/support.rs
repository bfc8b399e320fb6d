use fastrand::Rng;
use gomory_benders::{Cuts, Options, Outcome, Proof};
use gomory_core::{Bounds, Col, Method, Model, Sense, check, relative_gap};

/// Cases in each property test, unless `GOMORY_CASES` asks for a longer run.
pub(crate) fn cases() -> u64 {
    std::env::var("GOMORY_CASES").map_or(600, |text| text.parse().unwrap())
}

pub(crate) fn small(random: &mut Rng) -> f64 {
    f64::from(random.i8(-4..=5))
}

pub(crate) fn row_bounds(random: &mut Rng) -> Bounds {
    let side = small(random);
    match random.u8(..10) {
        0 => Bounds::exactly(side),
        1 => Bounds::between(side - 3.0, side + 4.0),
        2..6 => Bounds::at_least(side - 2.0),
        _ => Bounds::at_most(side + 3.0),
    }
}

pub(crate) fn column_bounds(random: &mut Rng) -> Bounds {
    match random.u8(..12) {
        0 => Bounds::FREE,
        1..4 => Bounds::NON_NEGATIVE,
        _ => Bounds::between(f64::from(random.i8(-2..=0)), f64::from(random.u8(1..6))),
    }
}

/// A model whose first columns, with the first row, are a master. `blocks` subproblems follow.
pub(crate) fn model(random: &mut Rng, is_integer: bool, blocks: usize) -> (Model, Vec<Col>) {
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    model.set_offset(small(random));
    let mut master = Vec::new();
    for block in 0..=blocks {
        let mut own = Vec::new();
        for _ in 0..random.usize(1..=4) {
            let is_whole = block == 0 && is_integer && random.u8(..4) > 0;
            // A search over unbounded integers need not end.
            let bounds = if is_whole { Bounds::between(-1.0, 4.5) } else { column_bounds(random) };
            own.push(model.add_column(small(random), bounds, []));
            model.set_integer(own[own.len() - 1], is_whole);
        }
        for _ in 0..if block == 0 { 1 } else { random.usize(1..=3) } {
            let bounds = row_bounds(random);
            let entry = |&col: &Col| (col, if random.u8(..4) > 0 { small(random) } else { 0.0 });
            model.add_row(bounds, master.iter().chain(&own).map(entry));
        }
        if block == 0 {
            master = own;
        }
    }
    (model, master)
}

pub(crate) fn options(random: &mut Rng) -> Options {
    let cuts = [Cuts::Auto, Cuts::Each, Cuts::Single, Cuts::Groups(2)][random.usize(..4)];
    let method = if random.u8(..3) == 0 { Method::Primal } else { Method::Dual };
    Options::default().cuts(cuts).simplex(method).in_out(random.u8(..4) > 0).threads(1)
}

/// Asserts that `outcome` is the direct solve's, with certificates that hold on `model`.
pub(crate) fn assert_solves(model: &Model, outcome: &Outcome, seed: u64) {
    let (status, objective) = if model.has_integers() {
        let direct = gomory_integer::solve(model).unwrap();
        (direct.status(), direct.solution().map(|best| best.objective()))
    } else {
        let direct = gomory_lp::solve(model).unwrap();
        (direct.status(), direct.solution().map(|best| best.objective()))
    };
    assert_eq!(outcome.status(), status, "seed {seed}: {outcome:?}");
    let check = match outcome {
        Outcome::Optimal(best) => {
            assert!(relative_gap(best.objective(), objective.unwrap()) < 2e-6, "seed {seed}");
            assert!(relative_gap(best.objective(), model.objective(best.values())) < 1e-9);
            assert_eq!(best.duals().is_none(), model.has_integers());
            let priced = |duals| gomory_core::Solution::new(model, best.values().clone(), duals);
            check::feasible(model, best.values()).and(check::integral(model, best.values())).and(
                best.duals().map_or(Ok(()), |duals| check::optimal(model, &priced(duals.clone()))),
            )
        }
        Outcome::Infeasible(Proof::Farkas(proof)) => check::infeasible(model, proof),
        Outcome::Unbounded(found) => check::feasible(model, found.point())
            .and(check::integral(model, found.point()))
            .and(check::unbounded(model, found.ray())),
        _ => return assert!(model.has_integers(), "seed {seed}"),
    };
    assert_eq!(check, Ok(()), "seed {seed}");
}
