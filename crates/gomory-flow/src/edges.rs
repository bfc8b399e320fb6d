//! The edges of a petgraph graph, each once.

use std::any::type_name;
use std::collections::HashSet;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};
use petgraph::{Undirected, csr};

/// Each edge with the numbers of its ends, in the order in which the graph first lists them.
pub(crate) fn each_once<G: IntoEdgeReferences + NodeIndexable>(
    graph: G,
) -> impl Iterator<Item = (usize, usize, G::EdgeRef)> {
    // A `Csr` has no parallel edges, so a pair that comes again is the same edge.
    let mut seen = is_of_undirected_csr::<G::EdgeRef>().then(HashSet::new);
    let edges = graph
        .edge_references()
        .map(move |edge| (graph.to_index(edge.source()), graph.to_index(edge.target()), edge));
    edges.filter(move |&(u, v, _)| {
        seen.as_mut().is_none_or(|seen| seen.insert((u.min(v), u.max(v))))
    })
}

/// Whether edges of this type come from an undirected `Csr`, through any of petgraph's adaptors.
///
/// Such a graph lists each edge from both ends, under two ids. To petgraph's traits that is a
/// multigraph with two parallel edges, so only the name of the type tells them apart.
fn is_of_undirected_csr<E>() -> bool {
    let own = type_name::<csr::EdgeReference<'_, (), Undirected>>().split('<').next();
    let name = type_name::<E>();
    name.split('<').find(|path| !path.starts_with("petgraph::visit::")) == own
        && name.trim_end_matches('>').rsplit(", ").take(2).any(|it| it == type_name::<Undirected>())
}
