//! The caller's own pricers, against a model with every proposal written out.

use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Monitor, Row, Search, Sense};
use gomory_dantzig_wolfe::{Options, Outcome, Problem, Proposal, Request, solve, solve_with};

use crate::{cases, is_close};

/// A pricer that looks through a list.
fn listed(
    list: Vec<Proposal<usize>>,
    search: Search,
) -> impl FnMut(&Request, &mut Vec<Proposal<usize>>) -> Search + Send {
    move |request, found| {
        let allowed = list.iter().filter(|proposal| request.admits(proposal));
        let best = allowed.max_by(|one, other| request.gain(one).total_cmp(&request.gain(other)));
        found.extend(best.map(|best| best.clone().claiming(request.gain(best))));
        search
    }
}

/// A problem whose payloads are the columns of the model that spells it out.
fn case(seed: u64, search: Search, saw_pairs: &AtomicBool) -> (Problem<'_, usize>, Model) {
    let random = &mut Rng::with_seed(seed);
    let is_partitioning = seed.is_multiple_of(2);
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    for _ in 0..if is_partitioning { 7 } else { 3 } {
        let level = if is_partitioning { 1.0 } else { random.i32(2..9).into() };
        model.add_row(Bounds::between(level - f64::from(random.bool()), level), []);
    }
    let links = model.rows();
    let (mut problem, links) = (Problem::new(model.clone()), links.collect::<Vec<_>>());
    problem.set_partitioning(is_partitioning);
    problem.set_cost_step(random.bool().into());
    for _ in 0..random.usize(1..4) {
        let most = f64::from(random.u8(1..5));
        let copies = Bounds::between(f64::from(random.bool()), most);
        let count = model.add_row(copies, []);
        let mut proposal = |_| {
            let entry = |&row: &Row| {
                (
                    row,
                    if is_partitioning {
                        (random.u8(..3) == 0).into()
                    } else {
                        random.i32(-1..4).into()
                    },
                )
            };
            let entries: Vec<_> = links.iter().map(entry).collect();
            let cost = random.i32(-9..10).into();
            let col = model.add_column(
                cost,
                Bounds::NON_NEGATIVE,
                entries.iter().copied().chain([(count, 1.0)]),
            );
            model.set_integer(col, true);
            Proposal::new(cost, entries, col.index())
        };
        let mut pricer = listed((0..14).map(&mut proposal).collect(), search);
        problem.add_block(copies, move |request: &Request, found: &mut Vec<_>| {
            saw_pairs.fetch_or(!request.rules().apart().is_empty(), Ordering::Relaxed);
            pricer(request, found)
        });
    }
    (problem, model)
}

#[test]
fn whole_and_linear_optima_agree_with_the_written_model() {
    let saw_pairs = AtomicBool::new(false);
    for seed in 0..cases() {
        let (mut problem, mut model) = case(seed, Search::Exact, &saw_pairs);
        for relax in [false, true] {
            if relax {
                model.relax();
            }
            let direct = gomory_integer::solve(&model).unwrap();
            let simplex = if seed % 3 == 0 { Method::Dual } else { Method::Primal };
            let options =
                Options::default().relax(relax).simplex(simplex).threads(1 + seed as usize % 2);
            let outcome = solve_with(&mut problem, &options, &mut Monitor::default()).unwrap();
            assert_eq!(outcome.status(), direct.status(), "seed {seed}, relax {relax}");
            let Some(best) = outcome.solution() else { continue };
            let mut values = vec![0.0; model.column_count()];
            best.choices().iter().for_each(|choice| values[choice.payload] += choice.weight);
            gomory_core::check::feasible(&model, &values)
                .and(gomory_core::check::integral(&model, &values))
                .unwrap();
            let optimum = direct.solution().unwrap().objective();
            assert!(
                is_close(best.objective(), optimum) && is_close(model.objective(&values), optimum),
                "seed {seed}"
            );
        }
    }
    assert!(saw_pairs.into_inner());
}

#[test]
fn a_heuristic_proves_nothing() {
    let mut solved = 0;
    for seed in 0..60 {
        let saw_pairs = AtomicBool::new(false);
        let outcome = solve(&mut case(seed, Search::Heuristic, &saw_pairs).0).unwrap();
        assert!(
            matches!(outcome, Outcome::Feasible { .. } | Outcome::Stopped { .. }),
            "seed {seed}"
        );
        solved += usize::from(outcome.solution().is_some());
    }
    assert!(solved > 30);
}

/// Each leg needs one crew, and further crews ride along at a cost of 1 in a written column.
#[test]
fn partitioning_rows_may_be_covered_twice_through_written_columns() {
    for seed in 0..cases() {
        let random = &mut Rng::with_seed(seed);
        let legs = random.usize(3..8);
        let crews: Vec<(f64, usize)> =
            (0..8).map(|_| (random.u8(3..10).into(), random.usize(1..1 << legs))).collect();
        let cost = |chosen: usize| {
            let crews = || crews.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
            let covered = crews().fold(0, |all, (_, (_, flown))| all | flown);
            let seats = crews().map(|(_, (cost, flown))| cost + f64::from(flown.count_ones()));
            (covered + 1 == 1 << legs).then(|| seats.sum::<f64>() - legs as f64)
        };
        let optimum = (0..256).filter_map(cost).reduce(f64::min);

        let mut linking = Model::new(Sense::Minimize);
        for _ in 0..legs {
            let leg = linking.add_row(Bounds::exactly(1.0), []);
            linking.add_column(1.0, Bounds::NON_NEGATIVE, [(leg, -1.0)]);
        }
        let mut problem = Problem::new(linking);
        problem.set_partitioning(true);
        let proposal = |&(cost, flown): &(f64, usize)| {
            let flown = (0..legs).filter(|leg| flown >> leg & 1 == 1);
            Proposal::new(cost, flown.map(|leg| (Row::new(leg), 1.0)), 0)
        };
        let pricer = listed(crews.iter().map(proposal).collect(), Search::Exact);
        problem.add_block(Bounds::at_most(8.0), pricer);
        let outcome = solve(&mut problem).unwrap();
        assert_eq!(outcome.status(), optimum.map_or("infeasible", |_| "optimal"), "seed {seed}");
        assert_eq!(outcome.solution().map(|best| best.objective().round()), optimum, "seed {seed}");
    }
}

#[test]
fn broken_promises_are_errors() {
    let refusal = |proposal: Proposal<usize>| {
        let (mut problem, _) = one_row(Sense::Minimize, Bounds::exactly(1.0));
        problem.set_partitioning(true);
        problem.set_cost_step(2.0);
        problem.add_block(Bounds::UNIT, listed(vec![proposal], Search::Exact));
        solve(&mut problem).unwrap_err().to_string()
    };
    let with = |cost, entry| Proposal::new(cost, [(Row::new(0), entry)], 0);
    assert!(refusal(with(2.0, 2.0)).contains("the entry 2 in row 0"));
    assert!(refusal(with(2.0, 1.0).components([(1, 1)])).contains("the component 0"));
    assert!(refusal(with(3.0, 1.0)).contains("costs 3, which is no whole multiple"));
}

fn one_row(sense: Sense, bounds: Bounds) -> (Problem<'static, usize>, Row) {
    let mut linking = Model::new(sense);
    let row = linking.add_row(bounds, []);
    (Problem::new(linking), row)
}

#[test]
fn a_ray_is_weighted_or_makes_the_problem_unbounded() {
    for (bounds, expected) in
        [(Bounds::at_most(7.0), "optimal"), (Bounds::at_least(1.0), "unbounded")]
    {
        let (mut problem, row) = one_row(Sense::Maximize, bounds);
        problem.add_block(Bounds::exactly(1.0), move |_: &Request, found: &mut Vec<_>| {
            found.extend([Proposal::new(0.0, [], 0), Proposal::new(3.0, [(row, 2.0)], 1).ray()]);
            Search::Exact
        });
        let outcome = solve(&mut problem).unwrap();
        assert_eq!(outcome.status(), expected);
        assert!(outcome.solution().is_none_or(|best| best.objective() == 10.5));
    }
}

#[test]
fn a_start_is_the_answer_when_no_pricer_has_another() {
    let (mut problem, row) = one_row(Sense::Minimize, Bounds::exactly(4.0));
    let block = problem.add_block(Bounds::NON_NEGATIVE, listed(Vec::new(), Search::Heuristic));
    problem.add_start(block, Proposal::new(5.0, [(row, 2.0)], 7), 2.0);
    let Outcome::Feasible { best, .. } = solve(&mut problem).unwrap() else { panic!() };
    assert_eq!(
        (best.objective(), best.choices()[0].payload, best.choices()[0].weight),
        (10.0, 7, 2.0)
    );
}

#[test]
fn faults_of_a_pricer_are_named() {
    let refusal = |proposals: Vec<Proposal<usize>>, copies| {
        let (mut problem, _) = one_row(Sense::Minimize, Bounds::exactly(1.0));
        problem.add_block(copies, move |_: &Request, found: &mut Vec<_>| {
            found.clone_from(&proposals);
            Search::Exact
        });
        solve(&mut problem).unwrap_err().to_string()
    };
    let (one, with) =
        (Bounds::exactly(1.0), |row, entry| Proposal::new(1.0, [(Row::new(row), entry)], 0));
    insta::assert_snapshot!(
        [
            refusal(vec![with(3, 1.0)], one),
            refusal(vec![with(0, f64::NAN)], one),
            refusal(vec![with(0, 0.5)], one),
            refusal(vec![with(0, 1.0).claiming(40.0)], one),
            refusal(vec![with(0, 0.0), with(0, 2.0)], one),
            refusal(vec![], Bounds::between(2.0, 1.0)),
        ]
        .join("\n")
    );
}

#[test]
fn an_exact_pricer_that_ignores_a_branching_is_told_which() {
    let mut linking = Model::new(Sense::Minimize);
    (0..4).for_each(|_| _ = linking.add_row(Bounds::exactly(1.0), []));
    let mut problem = Problem::new(linking);
    problem.set_partitioning(true);
    problem.add_block(Bounds::exactly(2.0), |_: &Request, found: &mut Vec<_>| {
        let sets: [(f64, &[usize]); 5] =
            [(1.0, &[0, 1, 3]), (1.0, &[1, 2]), (1.0, &[0, 2]), (1.0, &[3]), (9.0, &[2])];
        let entries = |set: &'static [usize]| set.iter().map(|&row| (Row::new(row), 1.0));
        found.extend(sets.map(|(cost, set)| Proposal::new(cost, entries(set), ())));
        Search::Exact
    });
    let error = solve(&mut problem).unwrap_err().to_string();
    assert!(error.contains("asks that components") && error.contains(" stay "), "{error}");
}
