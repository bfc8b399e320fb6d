//! Every algorithm against enumeration, or against a certificate.

mod cut_tree;
mod graphs;
mod max_flow;
mod min_cost;
mod parametric;

use fastrand::Rng;

type Arcs = Vec<(usize, usize, i64)>;

/// Small capacities on few nodes, so that ties, loops, parallel arcs and lone nodes are common.
fn random_arcs(rng: &mut Rng, nodes: usize) -> Arcs {
    let (count, top) = (rng.usize(..4 * nodes), [2, 4, 30][rng.usize(..3)]);
    let capacity = |rng: &mut Rng| rng.i64(0..top) * if rng.u8(..6) == 0 { 20 } else { 1 };
    (0..count).map(|_| (rng.usize(..nodes), rng.usize(..nodes), capacity(rng))).collect()
}

/// The sum over the arcs that leave a set of nodes, given as bits.
fn across(arcs: &[(usize, usize, i64)], directed: bool, side: u32) -> i64 {
    let inside = |node: usize| side >> node & 1 == 1;
    let leaves = |u, v| inside(u) != inside(v) && (inside(u) || !directed);
    arcs.iter().filter(|&&(u, v, _)| leaves(u, v)).map(|arc| arc.2).sum()
}

/// Every set of nodes that holds `source` and not `sink`.
fn sides(nodes: usize, source: usize, sink: usize) -> impl Iterator<Item = u32> {
    (0..1 << nodes).filter(move |side| side >> source & 1 == 1 && side >> sink & 1 == 0)
}

fn bits(side: &[usize]) -> u32 {
    side.iter().map(|node| 1 << node).sum()
}

fn network<C: gomory_flow::Amount>(
    nodes: usize,
    arcs: &Arcs,
    directed: bool,
    convert: impl Fn(i64) -> C,
) -> gomory_flow::Network<C> {
    let arcs = arcs.iter().map(|&(u, v, capacity)| (u, v, convert(capacity)));
    let build =
        if directed { gomory_flow::Network::directed } else { gomory_flow::Network::undirected };
    build(nodes, arcs).unwrap()
}
