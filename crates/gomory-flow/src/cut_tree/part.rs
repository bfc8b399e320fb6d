//! Gomory and Hu's (1961) contraction: each cut leaves a smaller problem inside it.

use gomory_core::{Clock, Limit};

use super::star::{Star, scatter};
use crate::amount::Units;
use crate::network::NONE;
use crate::residual::Residual;

/// After this many splits in a row that kept nearly all nodes together, the root is drawn by lot.
/// Where capacities fall steadily along a chain, the heaviest node only ever peels off one end.
const MOST_LOPSIDED: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Member {
    /// A node of the network.
    Node(u32),
    /// All that lies beyond this edge of the tree, contracted.
    Beyond(u32),
}

/// Nodes that no cut has yet parted, in the network with the rest contracted.
pub(super) struct Part<W> {
    pub(super) members: Vec<Member>,
    pub(super) edges: Vec<(u32, u32, W)>,
    /// A node, and each member's known connectivity to it.
    pub(super) root: Option<(u32, Vec<W>)>,
    pub(super) lopsided: u32,
}

/// A cut around the node `owner`, which becomes an edge of the tree.
pub(super) struct Branch<W> {
    pub(super) owner: u32,
    pub(super) capacity: W,
    /// What is left to split, if the cut holds other nodes. It lacks its last member, which
    /// stands for all outside the cut.
    pub(super) part: Option<Box<Part<W>>>,
}

/// What became of a part.
pub(super) struct Split<W> {
    pub(super) root: u32,
    pub(super) branches: Vec<Branch<W>>,
    /// Older edges of the tree, each with the node at which it now ends.
    pub(super) ends: Vec<(u32, u32)>,
}

impl<W: Units> Part<W> {
    pub(super) fn split(self, clock: &Clock) -> Result<Split<W>, Limit> {
        let Self { members, edges, root, lopsided } = self;
        let (mut graph, slots) =
            Residual::new(members.len(), edges.iter().map(|&(u, v, _)| (u, v)));
        for (slot, (_, _, capacity)) in slots.into_iter().zip(edges) {
            graph.widen(slot, capacity, true);
        }
        let count = members.len() as u32;
        let nodes =
            (0..count).filter(|&member| matches!(members[member as usize], Member::Node(_)));
        let (root, strength) = root.unwrap_or_else(|| {
            let root = if lopsided == MOST_LOPSIDED {
                nodes.clone().max_by_key(|&node| scatter(node + count))
            } else {
                nodes.clone().max_by_key(|&node| graph.degree(node))
            };
            (root.unwrap_or(0), vec![W::ZERO; members.len()])
        });
        let star = Star::grow(graph, root, nodes, strength.clone(), clock)?;
        Ok(divide(&members, &star, root, &strength, lopsided))
    }
}

/// Makes a branch of each largest cut.
///
/// What was known of a member's connectivity to the old root holds for the cut's owner too, since
/// the owner is tied to the old root at least as strongly as anything inside its cut.
fn divide<W: Units>(
    members: &[Member],
    star: &Star<W>,
    root: u32,
    known: &[W],
    lopsided: u32,
) -> Split<W> {
    let number = |member: u32| match members[member as usize] {
        Member::Node(number) | Member::Beyond(number) => number,
    };
    let mut split = Split { root: number(root), branches: Vec::new(), ends: Vec::new() };
    let mut nodes_inside = vec![0u32; members.len()];
    for (member, &owner) in members.iter().zip(&star.owner) {
        if owner != NONE && matches!(member, Member::Node(_)) {
            nodes_inside[owner as usize] += 1;
        }
    }
    let mut shared = Vec::new();
    for (member, &owner) in star.owner.iter().enumerate() {
        if owner != NONE && nodes_inside[owner as usize] > 1 {
            shared.push((owner, member as u32));
            continue;
        }
        match members[member] {
            Member::Beyond(edge) => {
                split.ends.push((edge, number(if owner == NONE { root } else { owner })))
            }
            Member::Node(owner) if member as u32 != root => {
                split.branches.push(Branch { owner, capacity: star.strength[member], part: None });
            }
            Member::Node(_) => {}
        }
    }
    shared.sort_by_key(|&(owner, _)| owner);
    let (graph, mut place) = (&star.flows.graph, nodes_inside);
    for inside in shared.chunk_by(|a, b| a.0 == b.0) {
        let (owner, outside) = (inside[0].0, inside.len() as u32);
        let inside = inside.iter().map(|&(_, member)| member);
        inside.clone().zip(0..).for_each(|(member, index)| place[member as usize] = index);
        let mut edges = Vec::new();
        for member in inside.clone() {
            let (here, mut leaving) = (place[member as usize], W::ZERO);
            for arc in &graph.arcs[graph.out(member)] {
                if star.owner[arc.head as usize] != owner {
                    leaving += arc.room;
                } else if member < arc.head {
                    edges.push((here, place[arc.head as usize], arc.room));
                }
            }
            if leaving > W::ZERO {
                edges.push((here, outside, leaving));
            }
        }
        let capacity = star.strength[owner as usize];
        let was_drawn = lopsided == MOST_LOPSIDED;
        let lopsided =
            if !was_drawn && 8 * outside as usize > 7 * members.len() { lopsided + 1 } else { 0 };
        let root = (lopsided < MOST_LOPSIDED).then(|| {
            let strength = inside.clone().map(|member| known[member as usize]).chain([capacity]);
            (place[owner as usize], strength.collect())
        });
        let members = inside.map(|member| members[member as usize]).collect();
        let part = Some(Box::new(Part { members, edges, root, lopsided }));
        split.branches.push(Branch { owner: number(owner), capacity, part });
    }
    split
}
