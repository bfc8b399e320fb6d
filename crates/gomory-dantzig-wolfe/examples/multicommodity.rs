//! Ford and Fulkerson's (1958) maximal multicommodity flow: each commodity proposes a shortest path.
#![allow(clippy::print_stdout)]

use gomory_core::{Bounds, Model, Monitor, Row, Search, Sense};
use gomory_dantzig_wolfe::{Error, Options, Problem, Proposal, Request, solve_with};
use petgraph::algo::astar;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

fn main() -> Result<(), Error> {
    // A star whose three tips all send to each other. Each edge holds its capacity.
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 4.0), (0, 2, 6.0), (0, 3, 5.0)]);
    let mut linking = Model::new(Sense::Maximize);
    for &capacity in graph.edge_weights() {
        linking.add_row(Bounds::at_most(capacity), []);
    }

    let mut problem = Problem::new(linking);
    for ends in [[1, 2], [2, 3], [3, 1]] {
        let ([source, sink], graph) = (ends.map(NodeIndex::new), &graph);
        // A path is worth one unit of flow, and a commodity may send any amount.
        problem.add_block(Bounds::NON_NEGATIVE, move |request: &Request, found: &mut Vec<_>| {
            let toll = |edge: usize| (-request.prices()[Row::new(edge)]).max(0.0);
            let path =
                astar(graph, source, |node| node == sink, |edge| toll(edge.id().index()), |_| 0.0);
            found.extend(path.map(|(_, nodes)| {
                let edges = nodes.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
                Proposal::new(1.0, edges.map(|edge| (Row::new(edge.index()), 1.0)), nodes.clone())
            }));
            Search::Exact
        });
    }

    let outcome =
        solve_with(&mut problem, &Options::default().relax(true), &mut Monitor::default())?;
    assert!(outcome.is_optimal());
    let best = outcome.solution().expect("an optimum is a solution");
    for choice in best.choices() {
        println!("{} along {:?}", choice.weight, choice.payload);
    }
    assert!((best.objective() - 7.5).abs() < 1e-9);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
