use fastrand::Rng;
use gomory_core::{Cancel, Monitor};
use gomory_flow::{Amount, CutFinder, Error, MaxFlow, Network};
use petgraph::stable_graph::StableDiGraph;

use crate::{across, bits, network, random_arcs, sides};

#[test]
fn warm_flows_find_the_least_side_of_all_minimum_cuts() {
    let mut rng = Rng::with_seed(1956);
    for _ in 0..1000 {
        let (nodes, directed) = (rng.usize(2..9), rng.bool());
        let mut arcs = random_arcs(&mut rng, nodes);
        let source = rng.usize(..nodes);
        let sink = (source + rng.usize(1..nodes)) % nodes;
        let tenth = |capacity: i64| capacity as f64 / 10.0;
        let mut whole = MaxFlow::new(network(nodes, &arcs, directed, |c| c), source, sink).unwrap();
        let mut real = MaxFlow::new(network(nodes, &arcs, directed, tenth), source, sink).unwrap();
        let mut old = gomory_flow::Witness::default();
        for _ in 0..4 {
            let cuts = sides(nodes, source, sink).map(|side| (across(&arcs, directed, side), side));
            let (value, side) = cuts.min().unwrap();
            let flow = whole.solve().unwrap();
            assert_eq!((flow.value(), bits(flow.cut().source_side())), (value, side));
            let flow = real.solve().unwrap();
            assert_eq!(across(&arcs, directed, bits(flow.cut().source_side())), value);

            let mut finder = CutFinder::new(real.network());
            let mut below = |amount| {
                let side = finder.cut_below(amount, source, |node| node == sink).unwrap();
                side.map(|side| bits(&side))
            };
            assert_eq!((below(tenth(value)), below(tenth(value + 1))), (None, Some(side)));
            assert!(finder.carries(&finder.witness().clone()));
            let mut nested = Vec::new();
            let amount = tenth(value + 30);
            finder
                .cuts_below(amount, source, |v| v == sink, 3, |side| nested.push(bits(&side)))
                .unwrap();
            assert!(nested[0] == side && nested.windows(2).all(|pair| pair[0] & !pair[1] == 0));
            assert!(nested.iter().all(|&side| across(&arcs, directed, side) < value + 30));
            // From the flow of other capacities, and from that of another question.
            for (amount, cut) in
                [(value + 1, Some(side)), (value, None), (0, None), (value / 2, None)]
            {
                let found = finder.cut_below_from(&mut old, tenth(amount), source, |v| v == sink);
                assert_eq!(found.unwrap().map(|side| bits(&side)), cut);
            }
            if rng.bool() {
                finder.cut_below_from(&mut old, 9.0, sink, |node| node == source).unwrap();
            }

            for arc in 0..arcs.len() {
                if rng.u8(..4) == 0 {
                    arcs[arc].2 = rng.i64(0..40);
                    whole.set_capacity(arc, arcs[arc].2).unwrap();
                    real.set_capacity(arc, tenth(arcs[arc].2)).unwrap();
                }
            }
        }
    }
}

#[test]
fn larger_flows_match_petgraph() {
    let mut rng = Rng::with_seed(2008);
    for _ in 0..60 {
        let (nodes, reach) = (rng.u32(20..400), rng.u32(2..40));
        let arc = |_| {
            let tail = rng.u32(..nodes);
            (tail, (tail + nodes + rng.u32(..2 * reach) - reach.min(nodes)) % nodes, rng.u64(..99))
        };
        let graph = petgraph::graph::DiGraph::<(), u64>::from_edges((0..8 * nodes).map(arc));
        let expected = petgraph::algo::dinics(&graph, 0.into(), (nodes / 2).into()).0;
        let network = Network::from_graph(&graph, |edge| *edge.weight() as i64).unwrap();
        assert_eq!(network.max_flow(0, nodes as usize / 2).unwrap().value(), expected as i64);
    }
}

/// Two rails joined by thin rungs, each of which makes a longer path than the last.
#[test]
fn flows_on_long_ladders_match_petgraph() {
    let mut rng = Rng::with_seed(1974);
    for _ in 0..12 {
        let (rungs, is_two_way) = (rng.u32(150..400), rng.bool());
        let (last, width) = (2 * rungs + 1, u64::from(rng.u32(rungs / 2..3 * rungs)));
        let mut arcs: Vec<_> = (0..last).map(|at| (at, at + 1, width + rng.u64(..3))).collect();
        arcs.extend((1..rungs).map(|at| (at, last - at, rng.u64(1..3))));
        if is_two_way {
            arcs.extend(arcs.clone().into_iter().map(|(tail, head, size)| (head, tail, size)));
        }
        let graph = petgraph::graph::DiGraph::<(), u64>::from_edges(arcs);
        let expected = petgraph::algo::dinics(&graph, 0.into(), last.into()).0;
        let network = Network::from_graph(&graph, |edge| *edge.weight() as i64).unwrap();
        assert_eq!(network.max_flow(0, last as usize).unwrap().value(), expected as i64);
    }
}

#[test]
fn a_stable_graph_may_have_holes() {
    let mut graph = StableDiGraph::<(), i64>::from_edges([(1, 2, 1), (1, 3, 1), (2, 3, 1)]);
    graph.remove_edge(1.into());
    graph.remove_node(0.into());
    let network = Network::from_graph(&graph, |edge| *edge.weight()).unwrap();
    assert_eq!(network.max_flow(1, 3).unwrap().flows(), [1, 1]);
    assert_eq!(network.max_flow(0, 3), Err(Error::UnknownNode(0)));
}

#[test]
fn rounding_hides_no_full_arc() {
    // In floating point, 0.1 + 0.2 - 0.1 - 0.2 is not zero.
    let arcs = [(0, 1, 1.0), (1, 2, 0.1), (1, 2, 0.2), (2, 3, 0.7)];
    let flow = Network::directed(4, arcs).unwrap().max_flow(0, 3).unwrap();
    assert_eq!((flow.cut().source_side(), flow.cut().arcs()), (&[0, 1][..], &[1, 2][..]));
}

#[test]
fn arcs_back_to_the_source_and_lone_nodes_change_nothing() {
    let arcs = [(0, 1, 9), (1, 2, 9), (2, 0, 9), (1, 3, 2), (3, 1, 5)];
    let flow = Network::directed(5, arcs).unwrap().max_flow(0, 3).unwrap();
    assert_eq!((flow.flows(), flow.cut().source_side()), (&[2, 0, 0, 2, 0][..], &[0, 1, 2][..]));
}

#[test]
fn extreme_numbers_give_the_right_flow_or_an_error() {
    fn value<C: Amount>(arcs: [(usize, usize, C); 3]) -> Result<C, Error> {
        Ok(Network::directed(3, arcs)?.max_flow(0, 2)?.value())
    }
    let (billions, huge) = (3_000_000_000, i64::MAX - 1);
    assert_eq!(value([(0, 2, billions), (0, 1, billions), (1, 2, huge)]), Ok(6_000_000_000));
    assert_eq!(value([(0, 2, huge), (0, 1, huge), (1, 2, huge)]), Err(Error::Overflow));
    assert_eq!(value([(0, 1, 1e300), (1, 2, 1e-300), (2, 0, 1.0)]), Ok(1e-300));
    assert_eq!(value([(0, 1, i64::UNLIMITED), (1, 2, 7), (1, 2, 1)]), Ok(8));
    assert_eq!(value([(0, 1, 1.0), (1, 2, 1.0), (0, 2, f64::UNLIMITED)]), Err(Error::Unlimited));
    assert!(matches!(value([(0, 1, f64::NAN); 3]), Err(Error::Number { .. })));
    assert_eq!(Network::<i64>::directed(1, []).unwrap().max_flow(0, 0), Err(Error::SourceIsSink));
}

#[test]
fn a_cancelled_solve_stops() {
    let cancel = Cancel::default();
    cancel.cancel();
    let network = Network::undirected(3, [(0, 1, 1), (1, 2, 1)]).unwrap();
    let mut monitor = Monitor::default().cancel_on(cancel);
    assert_eq!(network.max_flow_with(0, 2, &mut monitor).unwrap().status(), "limit");
    assert_eq!(network.cut_tree_with(&Default::default(), &mut monitor).unwrap().status(), "limit");
}
