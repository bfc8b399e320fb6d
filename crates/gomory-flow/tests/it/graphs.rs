//! Every graph type of petgraph gives the network that its list of edges gives.

use fastrand::Rng;
use gomory_flow::{MinCostFlow, Network};
use petgraph::csr::Csr;
use petgraph::graph::UnGraph;
use petgraph::graphmap::UnGraphMap;
use petgraph::matrix_graph::UnMatrix;
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::{
    EdgeFiltered, EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeFiltered,
    NodeIndexable, Reversed, UndirectedAdaptor,
};
use petgraph::{Directed, EdgeType, Undirected};

const NODES: usize = 6;

type Edges = Vec<(usize, usize, i64)>;

/// The edges of the graph's network, in a standard order.
fn edges<G>(graph: G) -> Edges
where
    G: IntoEdgeReferences<EdgeWeight = i64> + IntoNodeIdentifiers + NodeIndexable + GraphProp,
{
    let network = Network::from_graph(graph, |edge| *edge.weight()).unwrap();
    let mut edges: Edges = network.arcs().map(|(u, v, c)| (u.min(v), u.max(v), c)).collect();
    edges.sort_unstable();
    edges
}

fn csr<Ty: EdgeType>(edges: &[(usize, usize, i64)]) -> Csr<(), i64, Ty> {
    let mut graph = Csr::with_nodes(NODES);
    for &(u, v, capacity) in edges {
        graph.add_edge(u as u32, v as u32, capacity);
    }
    graph
}

#[test]
fn each_edge_counts_once_in_every_type_of_graph() {
    let mut rng = Rng::with_seed(1956);
    for _ in 0..50 {
        let mut list: Edges = (0..NODES).flat_map(|u| (u..NODES).map(move |v| (u, v, 0))).collect();
        list.retain_mut(|edge| {
            edge.2 = rng.i64(0..4);
            edge.2 > 0
        });
        let ids = || list.iter().map(|&(u, v, c)| (u as u32, v as u32, c));
        assert_eq!(edges(&UnGraph::<(), i64>::from_edges(ids())), list);
        assert_eq!(edges(&StableUnGraph::<(), i64>::from_edges(ids())), list);
        let narrow = list.iter().map(|&(u, v, c)| (u as u16, v as u16, c));
        assert_eq!(edges(&UnMatrix::<(), i64>::from_edges(narrow)), list);
        let mut map = UnGraphMap::<u32, i64>::new();
        (0..NODES as u32).for_each(|node| _ = map.add_node(node));
        map.extend(ids());
        assert_eq!(edges(&map), list);

        let graph = csr::<Undirected>(&list);
        assert_eq!(edges(&graph), list);
        assert_eq!(edges(Reversed(&graph)), list);
        assert_eq!(edges(UndirectedAdaptor(&graph)), list);
        assert_eq!(edges(&NodeFiltered::from_fn(&graph, |_| true)), list);
        assert_eq!(edges(&EdgeFiltered::from_fn(&graph, |it| it.source() >= it.target())), list);
        assert_eq!(edges(&csr::<Directed>(&list)), list);
    }
}

#[test]
fn opposite_edges_that_are_two_stay_two() {
    let both = [(0, 1, 5), (0, 1, 5)];
    assert_eq!(edges(&UnGraph::<(), i64>::from_edges([(0, 1, 5), (1, 0, 5)])), both);
    assert_eq!(edges(UndirectedAdaptor(&csr::<Directed>(&[(0, 1, 5), (1, 0, 5)]))), both);
}

#[test]
fn costs_stay_with_their_edges_in_an_undirected_csr() {
    let graph = csr::<Undirected>(&[(0, 1, 1), (0, 2, 7), (1, 2, 2)]);
    let mut problem = MinCostFlow::from_graph(&graph, |_| 1, |edge| *edge.weight()).unwrap();
    problem.set_supply(0, 2).unwrap();
    problem.set_supply(2, -2).unwrap();
    assert_eq!(problem.solve().unwrap().solution().unwrap().cost(), 10);
}
