//! Each edge of a cut tree has the capacity of the cut that its removal leaves.

use super::CutTree;
use crate::error::ensure;
use crate::grid::Grid;
use crate::network::NONE;
use crate::{Amount, Error, Network};

/// An edge of the network crosses the cuts on the tree's path between its ends. So it adds to
/// both ends, is taken twice from the node where their paths to the root meet, and the sum over
/// a subtree is that subtree's cut.
pub(super) fn cuts<C: Amount>(
    network: &Network<C>,
    grid: Grid,
    tree: &CutTree<C>,
) -> Result<(), Error> {
    let places = &tree.places;
    // Chains that follow a child with most of its parent's nodes reach the root in log n hops.
    let mut chain_top = vec![NONE; places.len()];
    for &node in &tree.order {
        let place = places[node as usize];
        let heavy = place.parent != NONE && 2 * place.size > places[place.parent as usize].size;
        chain_top[node as usize] = if heavy { chain_top[place.parent as usize] } else { node };
    }
    let rank = |node: u32| places[node as usize].rank;
    let mut sums = vec![0i128; places.len()];
    for &(u, v, capacity) in &network.arcs {
        let (mut a, mut b) = (u, v);
        while let (top_a, top_b) = (chain_top[a as usize], chain_top[b as usize])
            && top_a != top_b
        {
            if rank(top_a) > rank(top_b) {
                a = places[top_a as usize].parent;
            } else {
                b = places[top_b as usize].parent;
            }
        }
        let units: i128 = grid.units(capacity);
        sums[u as usize] += units;
        sums[v as usize] += units;
        sums[if rank(a) < rank(b) { a } else { b } as usize] -= 2 * units;
    }
    for &node in tree.order.iter().skip(1).rev() {
        let (place, cut) = (places[node as usize], sums[node as usize]);
        ensure(grid.total(cut) == Some(place.capacity), "an edge of the tree is not its cut")?;
        sums[place.parent as usize] += cut;
    }
    Ok(())
}
