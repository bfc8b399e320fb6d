//! One pricing call, and one whole solve, on random customers with a capacity.

use gomory_benches::Criterion;
use gomory_core::Clock;
use gomory_paths::{Graph, Oracle, Query, Resource};
use gomory_routing::{Place, Problem, Vehicle};

const CAPACITY: i64 = 100;

fn order(places: usize) -> Problem {
    let mut random = gomory_benches::random();
    let points: Vec<_> =
        (0..places).map(|_| (100.0 * random.f64(), 100.0 * random.f64())).collect();
    let places = (0..places).map(|_| Place::new(random.i64(1..25))).collect();
    let distance =
        |i: usize, j: usize| (points[i].0 - points[j].0).hypot(points[i].1 - points[j].1) as i64;
    Problem::new(places, vec![Vehicle::new(CAPACITY)], distance).expect("the numbers are small")
}

fn pricing(criterion: &mut Criterion) {
    let (side, problem) = (101, order(101));
    let legs = || (0..side).flat_map(|i| (0..side).map(move |j| (i, j))).filter(|(i, j)| i != j);
    let distance = |i, j| problem.distance(i, j).unwrap_or(0) as f64;
    let demand = |stop: usize| problem.places()[stop].demand as f64;
    let mut graph = Graph::from_arcs(side, 0, 0, legs().map(|(i, j)| (i, j, distance(i, j))));
    (1..side).for_each(|stop| graph.set_item(stop, stop));
    graph.add_resource(Resource::load(legs().map(|(_, j)| demand(j)), CAPACITY as f64));
    // Near the last duals, a customer pays a detour and its share of a round trip.
    let dual = |stop| {
        if stop == 0 { 0.0 } else { 6.0 + 2.0 * distance(0, stop) * demand(stop) / CAPACITY as f64 }
    };
    let prices: Vec<_> = legs().map(|(i, j)| distance(i, j) - 0.5 * (dual(i) + dual(j))).collect();
    let (mut oracle, clock) = (Oracle::new(graph).expect("the graph is valid"), Clock::default());
    let query = Query::default().prices(&prices).below(0.0).most(80).relaxed(true);
    criterion.bench_function("paths/price 100 customers", |it| {
        it.iter(|| oracle.shortest(&query, &clock))
    });
}

fn whole(criterion: &mut Criterion) {
    let problem = order(33);
    criterion.bench_function("paths/prove 32 customers", |it| {
        it.iter(|| gomory_routing::solve(&problem))
    });
}

gomory_benches::main!(pricing, whole);
