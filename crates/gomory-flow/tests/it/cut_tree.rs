use fastrand::Rng;
use gomory_core::Monitor;
use gomory_flow::{Amount, CutTree, Error, Network, TreeOptions};
use petgraph::stable_graph::StableUnGraph;

use crate::{Arcs, across, bits, network, random_arcs, sides};

#[test]
fn every_pair_gets_a_minimum_cut() {
    let mut rng = Rng::with_seed(1961);
    for _ in 0..1000 {
        let nodes = rng.usize(1..10);
        let edges = random_arcs(&mut rng, nodes);
        let cuts: Vec<i64> = (0..1 << nodes).map(|side| across(&edges, false, side)).collect();
        let whole = network(nodes, &edges, false, |c| c).cut_tree().unwrap();
        let real = network(nodes, &edges, false, |c| c as f64 / 10.0).cut_tree().unwrap();
        for (u, v) in (0..nodes).flat_map(|u| (0..u).map(move |v| (u, v))) {
            let least = sides(nodes, u, v).map(|side| cuts[side as usize]).min().unwrap();
            assert_eq!(whole.value(u, v), Ok(least));
            for side in [whole.side(u, v).unwrap(), real.side(u, v).unwrap()] {
                assert!(side.contains(&u) && !side.contains(&v));
                assert_eq!(cuts[bits(&side) as usize], least);
            }
        }
    }
}

/// Rings, ladders whose capacities fall steadily, and clusters: the shapes that nest cuts deeply.
fn nested(rng: &mut Rng, nodes: usize) -> Arcs {
    let (shape, group) = (rng.u8(..4), rng.usize(2..30));
    let mut edges = Vec::new();
    for v in 0..nodes {
        edges.extend(match shape {
            0 => [(v, (v + 1) % nodes, rng.i64(97..101)), (v, (v + 2) % nodes, rng.i64(1..5))],
            1 => [1, 2].map(|step| (v, (v + step).min(nodes - 1), v as i64)),
            2 => [(v, v - v % group, rng.i64(1..200)), (v, rng.usize(..nodes), rng.i64(0..9))],
            _ => [(v, rng.usize(..=v), rng.i64(1..99)), (v, rng.usize(..nodes), rng.i64(0..3))],
        });
    }
    edges
}

#[test]
fn each_edge_of_a_larger_tree_is_a_maximum_flow() {
    let mut rng = Rng::with_seed(2022);
    for _ in 0..80 {
        let nodes = rng.usize(20..150);
        let network = network(nodes, &nested(&mut rng, nodes), false, |c| c);
        for (u, v, capacity) in network.cut_tree().unwrap().edges() {
            assert_eq!(network.max_flow(u, v).unwrap().value(), capacity);
        }
    }
}

#[test]
fn threads_do_not_change_the_tree() {
    let mut rng = Rng::with_seed(7);
    let mut edge = |v: usize| (v, v - v % 100 + rng.usize(..100), rng.i64(1..50));
    let edges: Arcs = (0..9000).map(|k| edge(k % 3000)).collect();
    let network = network(3000, &edges, false, |c| c);
    let threaded =
        network.cut_tree_with(&TreeOptions::default().threads(3), &mut Monitor::default());
    assert_eq!(threaded.unwrap().into_solution().unwrap(), network.cut_tree().unwrap());
}

#[test]
fn the_tree_of_a_complete_graph_is_a_star() {
    // A path of three edges would give the same flows, but its middle edge is no minimum cut.
    let edges = (0..4).flat_map(|u| (0..u).map(move |v| (u, v, 1)));
    let tree = Network::undirected(4, edges).unwrap().cut_tree().unwrap();
    assert!(tree.edges().all(|(u, v, c)| c == 3 && tree.side(u, v).unwrap().len() != 2));
    assert_eq!(CutTree::try_from(Network::from(tree.clone())), Ok(tree));
}

#[test]
fn the_textbook_tree_has_its_known_capacities() {
    let edges = [(0, 1, 10), (0, 5, 8), (1, 2, 4), (1, 4, 2), (1, 5, 3)];
    let more = [(2, 3, 5), (2, 4, 4), (2, 5, 2), (3, 4, 7), (3, 5, 2), (4, 5, 3)];
    let tree = Network::undirected(6, edges.into_iter().chain(more)).unwrap().cut_tree().unwrap();
    let mut capacities: Vec<i64> = tree.edges().map(|edge| edge.2).collect();
    capacities.sort_unstable();
    insta::assert_snapshot!(format!("{capacities:?}"), @"[13, 14, 15, 17, 18]");
}

#[test]
fn holes_unlimited_edges_and_misuse() {
    let mut graph = StableUnGraph::<(), f64>::from_edges([(0, 2, f64::UNLIMITED), (2, 3, 0.5)]);
    graph.remove_node(1.into());
    let tree = Network::from_graph(&graph, |edge| *edge.weight()).unwrap().cut_tree().unwrap();
    assert_eq!((tree.value(0, 2), tree.side(0, 3)), (Ok(f64::UNLIMITED), Ok(vec![0, 2])));
    assert_eq!(tree.value(0, 1), Err(Error::UnknownNode(1)));
    assert_eq!(tree.value(2, 2), Err(Error::SourceIsSink));
    assert_eq!(Network::<i64>::undirected(0, []).unwrap().cut_tree().unwrap().edges().len(), 0);
    assert_eq!(Network::<i64>::directed(2, []).unwrap().cut_tree(), Err(Error::Directed));
    let spread = Network::undirected(3, [(0, 1, 1e300), (1, 2, 1e-300)]).unwrap();
    assert_eq!(spread.cut_tree(), Err(Error::Range));
}

#[test]
fn one_long_flow_heeds_the_clock_and_leaves_nothing_behind() {
    // Paths of all lengths, so that the flow needs many searches.
    let (mut edges, mut nodes) = (Vec::new(), 2);
    for length in 1..200 {
        let path: Vec<usize> = [0].into_iter().chain(nodes..nodes + length).chain([1]).collect();
        edges.extend(path.windows(2).map(|pair| (pair[0], pair[1], 1.0)));
        nodes += length;
    }
    let mut finder = gomory_flow::CutFinder::new(&Network::undirected(nodes, edges).unwrap());
    let late = gomory_core::Monitor::default().time_limit(std::time::Duration::ZERO);
    finder.set_clock(late.clock().clone());
    let stopped = gomory_flow::Error::Stopped(gomory_core::Limit::Time);
    assert_eq!(finder.cut_below(200.0, 0, |node| node == 1), Err(stopped));
    finder.set_clock(gomory_core::Clock::default());
    assert_eq!(finder.cut_below(199.0, 0, |node| node == 1), Ok(None));
}
