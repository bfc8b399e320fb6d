//! Network design by the primal method, the dual method and their mix, and with all pairs at once.

use gomory_benches::Criterion;
use gomory_core::{Method, Monitor};
use gomory_network::{Link, Options, Problem, solve_with, together};

/// A triangulated square with random costs, in which each node needs flows to three others.
fn mesh(side: usize, empty: fn(usize) -> Problem) -> Problem {
    let (mut random, nodes) = (gomory_benches::random(), side * side);
    let mut problem = empty(nodes);
    for node in 0..nodes {
        for (right, down) in [(1, 0), (0, 1), (1, 1)] {
            let (other, cost) = (node + right + down * side, f64::from(random.u8(10..100)));
            if node % side + right < side && other < nodes {
                problem.add_link(Link::new(node, other, cost)).unwrap();
            }
            let receiver = (node + random.usize(1..nodes)) % nodes;
            problem.require(node, receiver, f64::from(random.u8(1..100))).unwrap();
        }
    }
    problem
}

fn methods(criterion: &mut Criterion) {
    for (name, problem) in [
        ("symmetric, 64 nodes", mesh(8, Problem::symmetric)),
        ("directed, 36 nodes", mesh(6, Problem::directed)),
    ] {
        let mut group = criterion.benchmark_group(format!("network/{name}"));
        for (name, method) in
            [("primal", Method::Primal), ("dual", Method::Dual), ("auto", Method::Auto)]
        {
            let options = Options::default().simplex(method);
            let solve = || solve_with(&problem, &options, &mut Monitor::default()).unwrap();
            group.bench_function(name, |bencher| bencher.iter(|| assert!(solve().is_optimal())));
        }
    }
}

/// Nodes that all send to one another, over links to each node's six nearest. Half the links have
/// free capacity and most have a limit, so shortest paths alone do not solve it.
fn carrier(nodes: usize) -> Problem {
    let (mut random, mut problem) = (gomory_benches::random(), Problem::symmetric(nodes));
    let places =
        Vec::from_iter((0..nodes).map(|_| [random.f64(), random.f64()].map(|it| 1000.0 * it)));
    let sizes = Vec::from_iter((0..nodes).map(|_| f64::from(random.u8(1..=6))));
    let length =
        |a: usize, b: usize| (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]);
    let is_near = |a, b| (0..nodes).filter(|&other| length(a, other) < length(a, b)).count() <= 6;
    for (from, to) in (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to))) {
        problem.require(from, to, sizes[from] * sizes[to] * (0.5 + random.f64())).unwrap();
        if is_near(from, to) || is_near(to, from) {
            let installed = if random.bool() { f64::from(random.u16(100..=400)) } else { 0.0 };
            let room =
                if random.u8(..5) > 0 { f64::from(random.u16(600..=1500)) } else { f64::INFINITY };
            let link = Link::new(from, to, length(from, to) / 10.0).installed(installed);
            let link = problem.add_link(link.limit(installed + room)).unwrap();
            problem.set_routing_cost(link, length(from, to) / 200.0).unwrap();
        }
    }
    problem
}

fn all_pairs(criterion: &mut Criterion) {
    let (problem, mut group) = (carrier(50), criterion.benchmark_group("network/together"));
    let solve = || together::solve(&problem).unwrap();
    group.bench_function("50 nodes, all pairs", |bencher| {
        bencher.iter(|| assert!(solve().is_optimal()))
    });
}

gomory_benches::main!(methods, all_pairs);
