//! The local search, the quick bound, the obstacles and the capacity cuts, against enumeration.

use fastrand::Rng;
use gomory_core::Clock;

use crate::local::LocalSearch;
use crate::{Fleet, Obstacle, Place, Plan, Problem, Route, Vehicle, bound, capacity};

/// A small problem with any options together, whose numbers are multiples of `unit`.
fn problem(random: &mut Rng, stops: usize, unit: i64) -> Problem {
    let (has_windows, has_gaps) = (random.bool(), random.u8(..4) == 0);
    let mut places = vec![Place::new(0).service(random.i64(0..3) * unit)];
    for _ in 0..stops {
        let place = Place::new(random.i64(0..7) * unit).service(random.i64(0..4) * unit);
        let (ready, width) = (random.i64(0..40) * unit, random.i64(5..60) * unit);
        places.push(if has_windows { place.window(ready, ready + width) } else { place });
    }
    let mut vehicles = Vec::new();
    for _ in 0..random.usize(1..3) {
        let mut vehicle = Vehicle::new(random.i64(5..16) * unit).distance_cost(random.i64(0..4));
        vehicle.fixed_cost = random.i64(0..3) * 10 * unit;
        vehicle.count = random.bool().then(|| random.usize(0..4));
        vehicle.shift = (random.u8(..3) == 0).then(|| random.i64(25..70) * unit);
        vehicles.push(if random.u8(..4) == 0 {
            vehicle.window(5 * unit, 80 * unit)
        } else {
            vehicle
        });
    }
    let mut leg = |_, _| (!has_gaps || random.u8(..5) > 0).then(|| random.i64(0..20) * unit);
    let problem = Problem::with_legs(places, vehicles, &mut leg).unwrap();
    let problem = problem.with_times(|_, _| random.i64(0..15) * unit).unwrap();
    let routes = random.usize(1..4);
    problem
        .with_fleet([Fleet::Free, Fleet::AtMost(routes), Fleet::Exactly(routes)][random.usize(..3)])
}

/// Every plan, by putting each stop in turn at every position.
fn plans(problem: &Problem, routes: &mut Vec<Route>, stop: usize, all: &mut Vec<Plan>) {
    if stop == problem.places().len() {
        return all.extend(Plan::new(problem, routes.clone()));
    }
    for index in 0..routes.len() {
        for at in 0..=routes[index].stops.len() {
            routes[index].stops.insert(at, stop);
            plans(problem, routes, stop + 1, all);
            routes[index].stops.remove(at);
        }
    }
    for vehicle in 0..problem.vehicles().len() {
        routes.push(Route::new(vehicle, vec![stop]));
        plans(problem, routes, stop + 1, all);
        routes.pop();
    }
}

#[test]
fn search_bound_and_obstacles_agree_with_enumeration() {
    let (mut random, clock) = (Rng::with_seed(1), Clock::default());
    let (mut solvable, mut solved) = (0, 0);
    for case in 0..200 {
        let (problem, mut all) =
            (problem(&mut random, case % 6, [1, 1_000_000_007][case / 6 % 2]), Vec::new());
        plans(&problem, &mut Vec::new(), 1, &mut all);
        let mut search = LocalSearch::new(&problem);
        search.run(100_000, &clock);
        search.seed(&[Route::new(7, vec![1, 0, 1, 9]), Route::new(0, vec![2, 1, 3])]);
        search.run(900_000, &clock);
        let Some(least) = all.iter().map(Plan::cost).min() else { continue };
        assert_eq!(Obstacle::find(&problem, &clock), None, "case {case}");
        assert!(bound::quick(&problem, &clock) <= least, "case {case}");
        solvable += 1;
        solved += usize::from(search.best().map(Plan::cost) == Some(least));
    }
    assert!(solvable > 80 && 100 * solved >= 95 * solvable, "{solved} of {solvable}");
}

#[test]
fn a_fleet_with_no_room_to_spare_is_filled_on_a_large_order() {
    let mut random = Rng::with_seed(2);
    // Forty vehicles are just filled by ten stops each.
    let demands = (0..200).map(|_| random.i64(1..10)).flat_map(|demand| [demand, 10 - demand]);
    let places = Vec::from_iter([0].into_iter().chain(demands).map(Place::new));
    let at = Vec::from_iter(places.iter().map(|_| (random.i64(0..1000), random.i64(0..1000))));
    let blocks = |a: usize, b: usize| (at[a].0 - at[b].0).abs() + (at[a].1 - at[b].1).abs();
    let problem = Problem::new(places, vec![Vehicle::new(50)], blocks)
        .unwrap()
        .with_fleet(Fleet::Exactly(40));
    let (mut search, clock) = (LocalSearch::new(&problem), Clock::default());
    search.run(40_000_000, &clock);
    let (cost, bound) = (search.best().unwrap().cost(), bound::quick(&problem, &clock));
    assert!(bound <= cost && 2 * cost < 3 * bound, "{cost} against {bound}");
}

#[test]
fn capacity_cuts_are_true_and_seldom_missed() {
    const STOPS: usize = 9;
    let (mut random, mut violated, mut found) = (Rng::with_seed(3), 0, 0);
    for _ in 0..150 {
        let places = Vec::from_iter((0..=STOPS).map(|_| Place::new(random.i64(0..8))));
        let vehicles = vec![Vehicle::new(14).count(1), Vehicle::new(11)];
        let problem = Problem::new(places, vehicles, |_, _| 1).unwrap();
        // The mean of some plans that ignore the capacities.
        let (mut flows, count) = (Vec::new(), random.usize(1..4));
        for _ in 0..count {
            let mut order = Vec::from_iter((1..=STOPS).chain([0; 3]));
            random.shuffle(&mut order);
            let path = [&[0], &order[..], &[0]].concat();
            flows.extend(path.windows(2).map(|leg| (leg[0], leg[1], 1.0 / count as f64)));
        }
        let violation = |stops: &[usize]| {
            let demand: i64 = stops.iter().map(|&stop| problem.places()[stop].demand).sum();
            let entering =
                flows.iter().filter(|arc| !stops.contains(&arc.0) && stops.contains(&arc.1));
            (1 + (demand - 14 + 10).max(0) / 11) as f64 - entering.map(|arc| arc.2).sum::<f64>()
        };
        let cuts = capacity::separate(&problem, &flows, usize::MAX);
        for cut in &cuts {
            assert!(
                cut.violation > 0.0 && (violation(&cut.stops) - cut.violation).abs() < 1e-9,
                "{cut:?}"
            );
        }
        let members =
            |set: usize| Vec::from_iter((1..=STOPS).filter(|stop| set >> (stop - 1) & 1 == 1));
        violated += usize::from((1..1 << STOPS).any(|set| violation(&members(set)) > 0.1));
        found += usize::from(!cuts.is_empty());
    }
    assert!(violated > 50 && 100 * found >= 95 * violated, "{found} of {violated}");
}
