//! The blocks of a graph, which meet only at cut vertices (Hopcroft and Tarjan 1973).
//!
//! No flow between two nodes of a block gains by leaving it. So the trees of the blocks, joined at
//! the nodes that they share, are a cut tree of the whole.

use super::part::{Member, Part};
use crate::amount::Units;
use crate::network::NONE;

/// A part for each block, and one node of each connected piece.
pub(super) fn split<W: Units>(
    nodes: &[u32],
    edges: Vec<(u32, u32, W)>,
) -> (Vec<Part<W>>, Vec<u32>) {
    let Search { rank, block, tops, roots } = Search::run(nodes.len(), &edges);
    let member = |node: u32| Member::Node(nodes[node as usize]);
    let part = |members, edges| Part { members, edges, root: None, lopsided: 0 };
    let pieces = Vec::from_iter(roots.iter().map(|&root| nodes[root as usize]));
    if tops.len() == 1 && roots.len() == 1 {
        return (vec![part((0..nodes.len() as u32).map(member).collect(), edges)], pieces);
    }
    let mut parts = Vec::from_iter(tops.iter().map(|&top| part(vec![member(top)], Vec::new())));
    let mut places = vec![0; nodes.len()];
    for (node, &own) in block.iter().enumerate().filter(|(_, own)| **own != NONE) {
        places[node] = parts[own as usize].members.len() as u32;
        parts[own as usize].members.push(member(node as u32));
    }
    for (u, v, capacity) in edges.into_iter().filter(|edge| edge.0 != edge.1) {
        let own = block[if rank[u as usize] > rank[v as usize] { u } else { v } as usize];
        let place = |node: u32| if block[node as usize] == own { places[node as usize] } else { 0 };
        parts[own as usize].edges.push((place(u), place(v), capacity));
    }
    (parts, pieces)
}

/// What a depth-first search finds.
struct Search {
    /// When each node was reached, and the block of the edge by which it was.
    rank: Vec<u32>,
    block: Vec<u32>,
    /// The node of each block that was reached first, and the nodes at which the search began.
    tops: Vec<u32>,
    roots: Vec<u32>,
}

impl Search {
    fn run<W>(count: usize, edges: &[(u32, u32, W)]) -> Self {
        let mut ends = vec![0_usize; count + 1];
        edges
            .iter()
            .flat_map(|edge| [edge.0, edge.1])
            .for_each(|node| ends[node as usize + 1] += 1);
        (0..count).for_each(|node| ends[node + 1] += ends[node]);
        let (mut next, mut neighbours) = (ends.clone(), vec![0; 2 * edges.len()]);
        for (from, to) in edges.iter().flat_map(|&(u, v, _)| [(u, v), (v, u)]) {
            neighbours[next[from as usize]] = to;
            next[from as usize] += 1;
        }
        next.copy_from_slice(&ends);
        let (mut rank, mut block) = (vec![NONE; count], vec![NONE; count]);
        let (mut tops, mut roots, mut reached) = (Vec::new(), Vec::new(), 0);
        // The way from the root, each node with the least rank seen below it; and the nodes that
        // have no block yet.
        let (mut way, mut loose) = (Vec::new(), Vec::new());
        for root in 0..count {
            if rank[root] != NONE {
                continue;
            }
            roots.push(root as u32);
            way.push((root, reached));
            (rank[root], reached) = (reached, reached + 1);
            while let Some((node, mut low)) = way.pop() {
                let mut others = neighbours[next[node]..ends[node + 1]].iter();
                let new = others.find(|&&other| {
                    low = low.min(rank[other as usize]);
                    rank[other as usize] == NONE
                });
                next[node] = ends[node + 1] - others.len();
                if let Some(&new) = new {
                    way.extend([(node, low), (new as usize, reached)]);
                    loose.push(new);
                    (rank[new as usize], reached) = (reached, reached + 1);
                } else if let Some((parent, above)) = way.last_mut() {
                    *above = low.min(*above);
                    if low >= rank[*parent] {
                        let first = loose.partition_point(|&it| rank[it as usize] < rank[node]);
                        loose.drain(first..).for_each(|it| block[it as usize] = tops.len() as u32);
                        tops.push(*parent as u32);
                    }
                }
            }
        }
        Self { rank, block, tops, roots }
    }
}
