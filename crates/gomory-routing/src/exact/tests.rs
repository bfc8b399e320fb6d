//! The whole solve, against all ways to combine all routes.

use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use gomory_branch_price::paths::{self, Hooks};
use gomory_core::{Monitor, Progress};

use super::{Graphs, capacity_cuts};
use crate::*;

/// Each option is on or off by itself, so that all combinations come up.
fn order(rng: &mut Rng, stops: usize) -> Problem {
    let [has_windows, has_service, is_skewed, has_gaps, has_times] =
        [2, 2, 3, 5, 4].map(|odds| rng.u8(..odds) == 0);
    let (unit, load) = ([1, 1, 1_000][rng.usize(..3)], [1, 1, 1_000_000_007][rng.usize(..3)]);
    // Routes of many stops must be short to be enumerated.
    let is_long = stops > 7;
    let place = |at: usize| {
        let place = Place::new(load * rng.i64(2 * i64::from(is_long)..7))
            .service(unit * rng.i64(0..6) * i64::from(has_service));
        let ready = unit * rng.i64(0..70);
        match at {
            DEPOT if rng.bool() => place.window(unit * rng.i64(0..5), unit * rng.i64(110..170)),
            1.. if has_windows && rng.u8(..4) > 0 => {
                place.window(ready, ready + unit * rng.i64(25..60))
            }
            _ => place,
        }
    };
    let places = (0..=stops).map(place).collect();
    let kinds = rng.usize(1..4);
    let vehicle = |_| {
        let mut kind = if rng.u8(..6) == 0 && !is_long {
            Vehicle::default()
        } else {
            Vehicle::new(load * rng.i64(6..15))
        };
        kind.count = (rng.u8(..3) == 0).then(|| rng.usize(0..5));
        kind.ready = unit * rng.i64(0..20) * i64::from(rng.u8(..4) == 0);
        kind.shift = (rng.u8(..3) == 0).then(|| unit * rng.i64(50..100));
        kind.due = (rng.u8(..6) == 0).then(|| unit * rng.i64(80..150));
        kind.fixed_cost(unit * rng.i64(0..40) * rng.i64(0..2))
            .distance_cost(rng.i64(1..9) / 4 + i64::from(is_long))
    };
    let mut vehicles = Vec::from_iter((0..kinds).map(vehicle));
    if rng.u8(..4) == 0 {
        vehicles.push(Vehicle { count: Some(rng.usize(1..3)), ..vehicles[0] });
    }
    let points: Vec<_> = (0..=stops).map(|_| (rng.i64(0..20), rng.i64(0..20))).collect();
    let mut leg = |i: usize, j: usize| {
        let length = (points[i].0 - points[j].0).abs() + (points[i].1 - points[j].1).abs();
        (!has_gaps || rng.u8(..6) > 0)
            .then(|| unit * (length + rng.i64(0..12) * i64::from(is_skewed)))
    };
    let problem = Problem::with_legs(places, vehicles, &mut leg).unwrap();
    let problem =
        if has_times { problem.with_times(|_, _| unit * rng.i64(0..25)).unwrap() } else { problem };
    let routes = rng.usize(2..5) + 2 * usize::from(is_long);
    problem.with_fleet([Fleet::Free, Fleet::AtMost(routes), Fleet::Exactly(routes)][rng.usize(..3)])
}

/// The cheapest route of one kind through each set of stops, by trying every order.
fn cheapest_routes(problem: &Problem, route: &mut Route, set: usize, least: &mut [Option<i64>]) {
    let capacity = problem.vehicles()[route.vehicle].capacity.unwrap_or(i64::MAX);
    for stop in (1..problem.places().len()).filter(|stop| set >> (stop - 1) & 1 == 0) {
        route.stops.push(stop);
        let set = set | 1 << (stop - 1);
        if route.stops.iter().map(|&stop| problem.places()[stop].demand).sum::<i64>() <= capacity {
            least[set] =
                route.trip(problem).map(|trip| trip.cost).into_iter().chain(least[set]).min();
            cheapest_routes(problem, route, set, least);
        }
        route.stops.pop();
    }
}

fn least_cost(problem: &Problem) -> Option<i64> {
    let stops = problem.places().len() - 1;
    // By the number of routes and the stops served.
    let mut plans = vec![vec![None; 1 << stops]; stops + 1];
    plans[0][0] = Some(0);
    for (kind, vehicle) in problem.vehicles().iter().enumerate() {
        let mut routes = vec![None; 1 << stops];
        cheapest_routes(problem, &mut Route::new(kind, Vec::new()), 0, &mut routes);
        let routes: Vec<(usize, i64)> =
            routes.iter().enumerate().filter_map(|(set, it)| Some((set, (*it)?))).collect();
        for _ in 0..vehicle.count.unwrap_or(stops) {
            for (count, set) in
                (0..stops).rev().flat_map(|count| (0..1 << stops).map(move |set| (count, set)))
            {
                let Some(cost) = plans[count][set] else { continue };
                for &(more, costs) in routes.iter().filter(|route| route.0 & set == 0) {
                    let best = &mut plans[count + 1][set | more];
                    *best = Some(best.map_or(cost + costs, |best: i64| best.min(cost + costs)));
                }
            }
        }
    }
    let is_allowed = |&count: &usize| match problem.fleet() {
        Fleet::AtMost(most) => count <= most,
        Fleet::Exactly(routes) => count == routes,
        _ => true,
    };
    (0..=stops).filter(is_allowed).filter_map(|count| plans[count][(1 << stops) - 1]).min()
}

#[test]
fn every_combination_of_options_is_proven_as_enumeration_finds_it() {
    let (mut monitor, mut searched) = (Monitor::default(), 0);
    for seed in 0..250 {
        let problem =
            order(&mut Rng::with_seed(seed), [0, 2, 5, 6, 6, 6, 6, 6, 6, 7][seed as usize % 10]);
        let proven = match solve_with(&problem, &Options::default(), &mut monitor).unwrap() {
            Outcome::Optimal(plan) => {
                assert_eq!(
                    Plan::new(&problem, plan.routes().to_vec()).unwrap().cost(),
                    plan.bound()
                );
                Some(plan.cost())
            }
            Outcome::Infeasible(obstacle) => {
                searched += usize::from(obstacle == Obstacle::Search);
                None
            }
            other => panic!("seed {seed}: {other:?}"),
        };
        assert_eq!(proven, least_cost(&problem), "seed {seed}");
    }
    assert!(searched > 1 && monitor.stats().cuts > 50, "{searched} {:?}", monitor.stats());
}

/// With no plan to start from and no list of routes, cuts enter the labelling and the tree branches
/// on arcs. Ten stops are more than a label remembers, so paths have cycles.
#[test]
fn the_tree_alone_proves_what_enumeration_finds() {
    let (mut monitor, mut infeasible) = (Monitor::default(), 0);
    for seed in 0..60 {
        let problem = order(&mut Rng::with_seed(seed), 10);
        let (graphs, mut hooks) = (Graphs::new(&problem), Hooks::default());
        if seed % 3 == 0 {
            hooks = hooks.user_cuts(|relaxation| capacity_cuts(&problem, relaxation));
        }
        let options = paths::Options::default().gap(0.0).enumeration(0).dives(false);
        let options = options.rank_one_cuts(seed % 2 == 0);
        let cost = match paths::solve_with(&graphs.model, &options, hooks, &mut monitor).unwrap() {
            paths::Outcome::Optimal(best) => {
                Some(Plan::new(&problem, graphs.routes_of(best.paths())).unwrap().cost())
            }
            paths::Outcome::Infeasible(_) => None,
            other => panic!("seed {seed}: {other:?}"),
        };
        assert_eq!(cost, least_cost(&problem), "seed {seed}");
        infeasible += usize::from(cost.is_none());
    }
    let stats = monitor.stats();
    assert!(infeasible > 3 && stats.branchings > 25 && stats.cuts > 25, "{infeasible} {stats:?}");
}

#[test]
fn a_solve_that_is_cut_short_has_a_true_bound() {
    let mut unproven = 0;
    for seed in 0..60 {
        let problem = order(&mut Rng::with_seed(seed), 6);
        let Some(least) = least_cost(&problem) else { continue };
        let mut looks = seed % 5;
        let mut observer = |progress: &Progress| {
            assert!(progress.bound.is_none_or(|bound| bound <= least as f64 + 1e-6), "seed {seed}");
            looks = looks.saturating_sub(1);
            if looks == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (mut monitor, options) = match seed % 4 {
            0 => (Monitor::default().time_limit(Duration::ZERO), Options::default()),
            1 => (Monitor::default(), Options::default().work_patience(1000)),
            _ => (Monitor::default().observer(&mut observer), Options::default()),
        };
        match solve_with(&problem, &options, &mut monitor).unwrap() {
            Outcome::Optimal(plan) => assert_eq!(plan.cost(), least, "seed {seed}"),
            Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => {
                assert!(bound <= least as f64 && monitor.stopped_by().is_some(), "seed {seed}");
                unproven += 1;
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(unproven > 10);
}

#[test]
fn no_saving_buys_a_route_beyond_the_fleet_or_a_load_beyond_the_capacity() {
    // Legs between stops are dear, and 6 + 6 would fit but for one unit.
    let places = [0, 6, 6, 5, 5].map(Place::new).to_vec();
    let distance = |i: usize, j: usize| {
        if i * j == 0 {
            1
        } else if i + j == 3 {
            0
        } else {
            1_000_000
        }
    };
    let problem = Problem::new(places, vec![Vehicle::new(11)], distance).unwrap();
    let cost =
        |fleet| solve(&problem.clone().with_fleet(fleet)).unwrap().solution().map(Plan::cost);
    assert_eq!([1, 2, 4].map(|most| cost(Fleet::AtMost(most))), [None, Some(2_000_004), Some(8)]);
}
