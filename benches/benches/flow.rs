//! Maximum flow beside petgraph's, warm starts, and cut trees.

use gomory_benches::Criterion;
use gomory_flow::{MaxFlow, Network};
use petgraph::algo::{dinics, ford_fulkerson};
use petgraph::graph::DiGraph;

/// Layers of `width` nodes, each with three arcs to the next. Node 0 feeds them and node 1 drains.
fn layers(width: u32, depth: u32) -> DiGraph<(), u32> {
    let (mut random, node) = (gomory_benches::random(), |layer, at| 2 + layer * width + at);
    let mut arcs = Vec::new();
    for at in 0..width {
        arcs.extend([(0, node(0, at), 3000), (node(depth - 1, at), 1, 3000)]);
        for layer in (1..depth).flat_map(|layer| [layer; 3]) {
            arcs.push((node(layer - 1, at), node(layer, random.u32(..width)), random.u32(1..1000)));
        }
    }
    DiGraph::from_edges(arcs)
}

fn max_flow(criterion: &mut Criterion) {
    let graph = layers(48, 48);
    let network = || Network::from_graph(&graph, |edge| i64::from(*edge.weight())).unwrap();
    let (source, sink) = (0.into(), 1.into());
    assert_eq!(
        network().max_flow(0, 1).unwrap().value(),
        i64::from(dinics(&graph, source, sink).0)
    );
    let mut group = criterion.benchmark_group("flow/48 layers of 48 nodes");
    group.bench_function("max_flow", |bencher| bencher.iter(|| network().max_flow(0, 1).unwrap()));
    let (mut warm, mut random) = (MaxFlow::new(network(), 0, 1).unwrap(), gomory_benches::random());
    group.bench_function("after one capacity changes", |bencher| {
        bencher.iter(|| {
            warm.set_capacity(random.usize(..graph.edge_count()), random.i64(1..1000)).unwrap();
            warm.solve().unwrap()
        })
    });
    group
        .bench_function("petgraph dinics", |bencher| bencher.iter(|| dinics(&graph, source, sink)));
    group.bench_function("petgraph ford_fulkerson", |bencher| {
        bencher.iter(|| ford_fulkerson(&graph, source, sink))
    });
}

fn cut_tree(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let grid = (0..2500).flat_map(|node| [(node, (node + 1) % 2500), (node, (node + 50) % 2500)]);
    let grid = Network::undirected(2500, grid.map(|(u, v)| (u, v, random.i64(1..100)))).unwrap();
    // Each node attaches to an end of earlier edges, so that a few become hubs.
    let mut edges = vec![(0, 1, 1)];
    for node in 2..10_000 {
        for _ in 0..random.usize(1..6) {
            let (u, v, _) = edges[random.usize(..edges.len())];
            edges.push((node, if random.bool() { u } else { v }, 1));
        }
    }
    let hubs = Network::undirected(10_000, edges).unwrap();
    let mut group = criterion.benchmark_group("flow/cut tree");
    for (name, network) in [("torus of 2500 nodes", grid), ("10000 nodes with hubs", hubs)] {
        group.bench_function(name, |bencher| bencher.iter(|| network.cut_tree().unwrap()));
    }
}

gomory_benches::main!(max_flow, cut_tree);
