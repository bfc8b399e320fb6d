//! Network design by the primal method, the dual method and their mix.

use gomory_benches::Criterion;
use gomory_core::{Method, Monitor};
use gomory_network::{Link, Options, Problem, solve_with};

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

gomory_benches::main!(methods);
