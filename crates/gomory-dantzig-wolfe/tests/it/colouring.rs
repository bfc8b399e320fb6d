//! Graph colouring, where every pair that could be branched on may leave the bound as it is.

use gomory_core::{Bounds, Model, Monitor, Row, Search, Sense};
use gomory_dantzig_wolfe::{Options, Problem, Proposal, Request, solve_with};

const VERTICES: usize = 35;

/// The vertices in a set of bits.
fn members(set: u64) -> impl Iterator<Item = usize> {
    (0..VERTICES).filter(move |vertex| set >> vertex & 1 == 1)
}

fn union(sets: &[u64], of: u64) -> u64 {
    members(of).fold(0, |all, vertex| all | sets[vertex])
}

fn join(neighbours: &mut [u64], one: usize, other: usize) {
    neighbours[one] |= 1 << other;
    neighbours[other] |= 1 << one;
}

/// Each vertex's neighbours, with half of all edges.
fn graph(mut state: u64) -> Vec<u64> {
    let mut neighbours = vec![0; VERTICES];
    for (one, other) in (0..VERTICES).flat_map(|one| (0..one).map(move |other| (one, other))) {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        if (state >> 33) % 100 < 50 {
            join(&mut neighbours, one, other);
        }
    }
    neighbours
}

/// Pushes ever heavier stable sets that extend `set` within `free`.
fn extend(
    graph: (&[u64], &[f64]),
    mut free: u64,
    (sum, set): (f64, u64),
    found: &mut Vec<(f64, u64)>,
) {
    if found.last().is_none_or(|best| sum > best.0) {
        found.push((sum, set));
    }
    let mut rest: f64 = members(free).map(|vertex| graph.1[vertex]).sum();
    while free != 0 && found.last().is_some_and(|best| sum + rest > best.0) {
        let vertex = free.trailing_zeros() as usize;
        (free, rest) = (free & (free - 1), rest - graph.1[vertex]);
        extend(graph, free & !graph.0[vertex], (sum + graph.1[vertex], set | 1 << vertex), found);
    }
}

/// As in a textbook, it obeys the pairs alone and returns only what improves the master.
fn price(graph: &[u64], request: &Request<'_>, found: &mut Vec<Proposal<u64>>) -> Search {
    let (rules, mut neighbours) = (request.rules(), graph.to_vec());
    rules.apart().iter().for_each(|&[one, other]| join(&mut neighbours, one, other));
    let mut classes: Vec<u64> = (0..VERTICES).map(|vertex| 1 << vertex).collect();
    for &[one, other] in rules.together() {
        let both = classes[one] | classes[other];
        members(both).for_each(|vertex| classes[vertex] = both);
    }
    let neighbours: Vec<u64> =
        classes.iter().map(|&class| union(&classes, union(&neighbours, class))).collect();
    let weight =
        |&class: &u64| members(class).map(|vertex| request.prices()[Row::new(vertex)]).sum();
    let weights: Vec<f64> = classes.iter().map(weight).collect();
    let is_free = |&vertex: &usize| {
        let leads = classes[vertex].trailing_zeros() as usize == vertex;
        leads && weights[vertex] > 0.0 && neighbours[vertex] >> vertex & 1 == 0
    };
    let (free, mut sets) =
        ((0..VERTICES).filter(is_free).map(|vertex| 1 << vertex).sum(), Vec::new());
    extend((&neighbours, &weights), free, (0.0, 0), &mut sets);
    sets.retain(|&(weight, _)| weight - request.prices().cost_weight() > request.threshold());
    for set in sets.into_iter().map(|(_, set)| union(&classes, set)) {
        found.push(Proposal::new(1.0, members(set).map(|vertex| (Row::new(vertex), 1.0)), set));
    }
    Search::Exact
}

#[test]
fn branching_does_not_stall_when_all_candidates_tie() {
    for seed in [121, 163, 200] {
        let (graph, mut linking) = (graph(seed), Model::new(Sense::Minimize));
        (0..VERTICES).for_each(|_| _ = linking.add_row(Bounds::exactly(1.0), []));
        let mut problem = Problem::new(linking);
        problem.set_partitioning(true);
        problem.set_cost_step(1.0);
        let copies = Bounds::at_most(VERTICES as f64);
        problem.add_block(copies, |request: &Request<'_>, found: &mut Vec<_>| {
            price(&graph, request, found)
        });
        let options = Options::default().threads(1).node_limit(50);
        let mut monitor = Monitor::default();
        let outcome = solve_with(&mut problem, &options, &mut monitor).unwrap();
        assert!(outcome.is_optimal(), "seed {seed}: {:?}", monitor.stats());
        let colours = outcome.solution().unwrap().choices();
        assert!(colours.iter().all(|colour| union(&graph, colour.payload) & colour.payload == 0));
        assert_eq!(colours.iter().map(|colour| colour.payload).sum::<u64>(), (1 << VERTICES) - 1);
    }
}
