//! Huge bounds and big Ms, around an optimum that debug builds follow through the solve.

use fastrand::Rng;
use gomory_benders::{Outcome, Scenario, Split, TwoStage};
use gomory_core::{Bounds, Col, Model, Monitor, Sense, check, relative_gap};

use crate::support::{cases, model, options};

/// Solves by Benders' method, and says whether that proves the known optimum.
fn proves(model: &Model, master: Vec<Col>, optimum: &[f64], seed: u64) -> bool {
    let options = options(&mut Rng::with_seed(seed)).audit(optimum.to_vec());
    let split = Split::new(model, master).unwrap();
    let outcome = split.solve_with(&options, &mut Monitor::default()).unwrap();
    let (sign, objective) = (model.sense().sign(), model.objective(optimum));
    outcome.solution().iter().for_each(|best| _ = check::solution(model, best.values()).unwrap());
    match outcome {
        Outcome::Optimal(best) => {
            assert!(relative_gap(best.objective(), objective) < 2e-6, "seed {seed}: {best:?}");
            true
        }
        Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => {
            assert!(sign * (bound - objective) < 1e-6 * objective.abs().max(1.0), "seed {seed}");
            false
        }
        other => panic!("seed {seed}: {other:?}"),
    }
}

fn optimum(model: &Model) -> Option<Vec<f64>> {
    Some(gomory_integer::solve(model).unwrap().solution()?.values().to_vec())
}

fn with_far_bounds(mut model: Model, far: f64) -> Model {
    for col in model.columns() {
        let Bounds { lower, upper } = model.column_bounds(col);
        model.set_column_bounds(col, Bounds::between(lower.max(-far), upper.min(far)));
    }
    model
}

#[test]
fn bounds_that_never_bind_do_not_move_the_optimum() {
    let (mut count, mut proven) = (0, 0);
    for seed in 0..2 * cases() {
        let (plain, master) =
            model(&mut Rng::with_seed(seed), seed % 2 == 1, 1 + seed as usize % 3);
        let Some(best) = optimum(&plain) else { continue };
        let far = with_far_bounds(plain, [1e7, 1e9, 1e15, 2_f64.powi(63)][seed as usize / 2 % 4]);
        (count, proven) = (count + 1, proven + u32::from(proves(&far, master, &best, seed)));
    }
    assert!(count > 100 && proven == count, "{proven} of {count}");
}

#[test]
fn a_huge_bound_that_stops_a_ray_is_kept() {
    let (mut count, mut proven) = (0, 0);
    for seed in 0..2 * cases() {
        let (plain, master) = model(&mut Rng::with_seed(seed), false, 1 + seed as usize % 3);
        if matches!(gomory_lp::solve(&plain).unwrap(), gomory_core::Outcome::Unbounded(_)) {
            let far = with_far_bounds(plain, [1e7, 1e9][seed as usize % 2]);
            let best = optimum(&far).unwrap();
            (count, proven) = (count + 1, proven + u32::from(proves(&far, master, &best, seed)));
        }
    }
    assert!(count > 30 && 100 * proven >= 95 * count, "{proven} of {count}");
}

/// Sources with a fixed charge ship to markets. Each M is `big`, and `is_capped` adds true capacities.
fn fixed_charges(random: &mut Rng, markets: usize, big: f64, is_capped: bool) -> (Model, Vec<Col>) {
    let mut model = Model::new(Sense::Minimize);
    let open = [(); 6].map(|()| model.add_column(random.u8(20..200).into(), Bounds::UNIT, []));
    open.iter().for_each(|&col| model.set_integer(col, true));
    for _ in 0..markets {
        let demand = model.add_row(Bounds::at_least(f64::from(random.u8(1..60)) / 4.0), []);
        for col in open {
            let room = Bounds::between(0.0, random.u8(4..12).into());
            let bounds = if is_capped { room } else { Bounds::NON_NEGATIVE };
            let amount = model.add_column(random.u8(1..30).into(), bounds, [(demand, 1.0)]);
            model.add_row(Bounds::at_most(0.0), [(amount, 1.0), (col, -big)]);
        }
    }
    (model, open.to_vec())
}

#[test]
fn the_size_of_an_m_does_not_move_the_optimum() {
    for seed in 0..cases() / 6 {
        let markets = if seed % 5 == 0 { 25 } else { 3 };
        let make = |big| fixed_charges(&mut Rng::with_seed(seed), markets, big, seed % 2 == 0);
        let best = optimum(&make(15.0).0).unwrap();
        let (model, master) = make(10_f64.powi(4 + (seed / 2 % 6) as i32));
        assert!(proves(&model, master, &best, seed), "seed {seed}");
    }
}

#[test]
fn a_ray_of_the_first_stage_is_checked_on_every_scenario() {
    // Each unit of x earns 1, and needs a billionth of y, which the second stage limits.
    let mut core = Model::new(Sense::Maximize);
    let [x, y] = [1.0, 0.0].map(|cost| core.add_column(cost, Bounds::NON_NEGATIVE, []));
    core.add_row(Bounds::at_most(0.0), [(x, 1.0), (y, -1e9)]);
    let limit = core.add_row(Bounds::at_most(2.0), [(y, 1.0)]);
    core.add_column(-1.0, Bounds::NON_NEGATIVE, [(limit, 1.0)]);
    let mut program = TwoStage::new(core, 1, 2).unwrap();
    program.add_factor(vec![Scenario::new(0.5, []); 2]).unwrap();
    let options = gomory_benders::Options::default().start(vec![0.0; 2]);
    let outcome = program.solve_with(&options, &mut Monitor::default()).unwrap();
    assert!(relative_gap(outcome.solution().unwrap().objective(), 2e9) < 1e-6, "{outcome:?}");
}
