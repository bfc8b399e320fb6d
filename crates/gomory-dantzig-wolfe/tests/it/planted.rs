//! Huge bounds and big Ms around a planted solution, which debug builds follow through the search.

use fastrand::Rng;
use gomory_core::{Bounds, Col, Method, Model, Monitor, Row, Sense, check};
use gomory_dantzig_wolfe::Options;
use gomory_dantzig_wolfe::model::{Outcome, Structure, solve_with};

use crate::{cases, is_close, random};

fn solve((model, structure): &(Model, Structure), seed: u64, known: &[f64]) -> Outcome {
    let simplex = if seed.is_multiple_of(3) { Method::Dual } else { Method::Primal };
    let options =
        Options::default().simplex(simplex).threads(1).node_limit(300).audit(known.into());
    let outcome = solve_with(model, structure, &options, &mut Monitor::default()).unwrap().outcome;
    let (sign, objective) = (model.sense().sign(), model.objective(known));
    let bound = match &outcome {
        Outcome::Optimal(best) => best.objective(),
        Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => *bound,
        other => panic!("seed {seed}: {other:?}"),
    };
    assert!(sign * bound <= sign * objective || is_close(bound, objective), "seed {seed}: {bound}");
    outcome
        .solution()
        .into_iter()
        .for_each(|best| _ = check::solution(model, best.values()).unwrap());
    outcome
}

/// Blocks whose rows alone keep each column within ±40, under linking rows that a point satisfies.
fn planted(seed: u64, blocks: usize, far: f64) -> ((Model, Structure), Vec<f64>) {
    let random = &mut Rng::with_seed(seed);
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    let (mut point, mut own, share) = (Vec::new(), Vec::new(), random.u8(..3));
    for _ in 0..blocks {
        let pair = [(); 2].map(|()| {
            let cost = f64::from(random.i32(-200..200)) / 10.0;
            let col = model.add_column(cost, Bounds::between(-far, far), []);
            model.set_integer(col, random.u8(..2) < share);
            point.push(f64::from(random.i32(-9..10)));
            col
        });
        own.push([1.0, -1.0].map(|sign| {
            let entries = [(pair[0], f64::from(random.u8(2..5))), (pair[1], sign * 2.5)];
            let level: f64 = entries.iter().map(|(col, a)| a * point[col.index()]).sum();
            model.add_row(Bounds::between(level - 6.5, level + 4.0), entries)
        }));
    }
    for _ in 0..random.usize(1..4) {
        let entries: Vec<_> = model.columns().map(|col| (col, random.i32(-2..6).into())).collect();
        let level: f64 = entries.iter().map(|&(col, a): &(Col, f64)| a * point[col.index()]).sum();
        model.add_row(Bounds::between(level - f64::from(random.u8(..4)), level + 1.5), entries);
    }
    let structure = Structure::new(&model, own).unwrap();
    ((model, structure), point)
}

#[test]
fn bounds_that_never_bind_do_not_move_the_optimum() {
    let (count, mut proven) = (cases() / 3, 0);
    for seed in 0..count {
        let blocks = if seed % 25 == 0 { 40 } else { 2 + seed as usize % 3 };
        let ((modest, _), _) = planted(seed, blocks, 100.0);
        let best = gomory_integer::solve(&modest).unwrap().into_solution().unwrap();
        let far = [1e7, 1e9, 1e15, 2_f64.powi(63)][seed as usize % 4];
        let (case, point) = planted(seed, blocks, far);
        let known = if seed % 2 == 0 { best.values().as_slice() } else { &point };
        if let Outcome::Optimal(found) = solve(&case, seed, known) {
            assert!(is_close(found.objective(), best.objective()), "seed {seed}");
            proven += 1;
        }
    }
    assert!(100 * proven >= 95 * count, "{proven} of {count}");
}

#[test]
fn a_huge_bound_that_binds_is_kept() {
    for (far, is_whole) in [(1e7, true), (1e9, false), (1e9, true), (1e12, false)] {
        let mut model = Model::new(Sense::Maximize);
        let link = model.add_row(Bounds::at_most(5.0), []);
        let rows = [(); 2].map(|()| model.add_row(Bounds::at_least(0.0), []));
        for (row, cost) in rows.into_iter().zip([1.0, 2.0]) {
            let col = model.add_column(cost, Bounds::between(0.0, far), [(row, 1.0)]);
            model.set_integer(col, is_whole);
            model.add_column(cost, Bounds::NON_NEGATIVE, [(row, -1.0), (link, 1.0)]);
        }
        let structure = Structure::new(&model, rows.map(|row| [row])).unwrap();
        assert!(solve(&(model, structure), 1, &[far, 0.0, far, 5.0]).is_optimal(), "{far}");
    }
}

/// Sources with a fixed charge each ship one demand. The Ms lie in the blocks or link them.
#[test]
fn fixed_charges_match_enumeration_whatever_the_m() {
    for seed in 0..cases() / 3 {
        let random = &mut Rng::with_seed(seed);
        let (big, demand) = (10_f64.powi(random.i32(4..10)), f64::from(random.u8(5..60)) / 2.0);
        let mut model = Model::new(Sense::Minimize);
        let link = model.add_row(Bounds::exactly(demand), []);
        let (mut blocks, mut sources): (Vec<Vec<Row>>, Vec<[f64; 3]>) = Default::default();
        for _ in 0..4 {
            let [cost, charge, room] = [1..20, 10..200, 8..30].map(|range| random.u8(range).into());
            let rows = [0.0, room, 1.0].map(|most| model.add_row(Bounds::at_most(most), []));
            model.add_column(
                cost,
                Bounds::NON_NEGATIVE,
                [(link, 1.0), (rows[0], 1.0), (rows[1], 1.0)],
            );
            let switch = model.add_column(charge, Bounds::UNIT, [(rows[0], -big), (rows[2], 1.0)]);
            model.set_integer(switch, true);
            blocks.push(rows[seed as usize % 2..2 + usize::from(seed % 4 == 1)].to_vec());
            sources.push([cost, charge, room]);
        }
        let mut order = [0, 1, 2, 3];
        order.sort_by(|&one, &other| sources[one][0].total_cmp(&sources[other][0]));
        let plans = (0..16_usize).filter_map(|open| {
            let (mut values, mut left) = (vec![0.0; 8], demand);
            for at in order.into_iter().filter(|at| open >> at & 1 == 1) {
                (values[2 * at], values[2 * at + 1]) = (left.min(sources[at][2]), 1.0);
                left -= values[2 * at];
            }
            (left == 0.0).then_some(values)
        });
        let best = plans.min_by(|a, b| model.objective(a).total_cmp(&model.objective(b))).unwrap();
        let structure = Structure::new(&model, blocks).unwrap();
        assert!(solve(&(model, structure), seed, &best).is_optimal(), "seed {seed}");
    }
}

#[test]
fn no_step_of_the_search_loses_the_optimum_of_a_packing() {
    let mut followed = 0;
    for seed in 0..cases() {
        let case = random::packing(seed);
        if let Some(best) = gomory_integer::solve(&case.0).unwrap().solution() {
            followed += usize::from(solve(&case, seed, best.values()).is_optimal());
        }
    }
    assert!(followed > 100, "{followed}");
}
