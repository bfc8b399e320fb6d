//! Gomory-Hu cut trees: the minimum cuts of all pairs of nodes, in n - 1 edges.

mod blocks;
mod build;
mod check;
mod part;
mod star;

use gomory_core::Monitor;

use crate::error::finished;
use crate::forest::Forest;
use crate::max_flow::answer;
use crate::network::NONE;
use crate::{Amount, Answer, Error, Network};

/// How a cut tree is built.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct TreeOptions {
    threads: usize,
}

impl Default for TreeOptions {
    fn default() -> Self {
        Self { threads: 1 }
    }
}

impl TreeOptions {
    /// Splits independent parts on this many threads: 1 starts no pool, and 0 is all cores. The
    /// tree does not depend on it. Default: 1.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }
}

/// A tree on the nodes of an undirected network. Removing the lightest edge between any two nodes
/// leaves the two sides of a minimum cut between them, whose capacity is that edge's.
#[doc(alias = "Gomory-Hu")]
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(
        into = "Network<C>",
        try_from = "Network<C>",
        bound(serialize = "C: Amount + serde::Serialize"),
        bound(deserialize = "C: Amount + serde::Deserialize<'de>")
    )
)]
pub struct CutTree<C> {
    /// The nodes, each followed by all that hang below it.
    order: Vec<u32>,
    places: Vec<Place<C>>,
}

/// Where a node hangs. The root has no parent, and a vacant number no `rank`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Place<C> {
    parent: u32,
    capacity: C,
    /// Its position in `order`.
    rank: u32,
    /// How many nodes its subtree has.
    size: u32,
}

impl<C: Amount> Network<C> {
    /// The cut tree. It spans a disconnected network too, with edges of capacity zero.
    ///
    /// # Errors
    /// If the network is directed, or its numbers overflow or lie too far apart.
    pub fn cut_tree(&self) -> Result<CutTree<C>, Error> {
        finished(self.cut_tree_with(&TreeOptions::default(), &mut Monitor::default())?)
    }

    /// The cut tree, on several threads or under a time limit.
    ///
    /// # Errors
    /// As for [`Network::cut_tree`].
    pub fn cut_tree_with(
        &self,
        options: &TreeOptions,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer<CutTree<C>>, Error> {
        if self.directed {
            return Err(Error::Directed);
        }
        answer(build::tree(self, options.threads, monitor))
    }
}

impl<C: Amount> CutTree<C> {
    /// Each edge's two nodes and its capacity. The tree hangs from the lowest node: an edge's
    /// second node is the parent of its first, and the edges above it come before it.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize, C)> {
        self.order.iter().skip(1).map(|&node| {
            let place = self.places[node as usize];
            (node as usize, place.parent as usize, place.capacity)
        })
    }

    /// The maximum flow between two nodes.
    ///
    /// # Errors
    /// If a node is unknown, or both are one.
    pub fn value(&self, u: usize, v: usize) -> Result<C, Error> {
        Ok(self.lightest(u, v)?.capacity)
    }

    /// The nodes on the side of `u` of a minimum cut between two nodes, in increasing order.
    ///
    /// # Errors
    /// If a node is unknown, or both are one.
    pub fn side(&self, u: usize, v: usize) -> Result<Vec<usize>, Error> {
        let top = self.lightest(u, v)?;
        let below = |place: &Place<C>| (top.rank..top.rank + top.size).contains(&place.rank);
        let with_u =
            |place: &Place<C>| place.rank != NONE && below(place) == below(&self.places[u]);
        Ok((0..self.places.len()).filter(|&node| with_u(&self.places[node])).collect())
    }

    /// The lower end of the lightest edge between two nodes.
    fn lightest(&self, u: usize, v: usize) -> Result<Place<C>, Error> {
        let place = |node: usize| {
            self.places.get(node).filter(|place| place.rank != NONE).ok_or(Error::UnknownNode(node))
        };
        let (mut a, mut b) = (place(u)?, place(v)?);
        let mut lightest: Option<&Place<C>> = None;
        while a.rank != b.rank {
            // The later of two nodes is never above the other.
            let later = if a.rank > b.rank { &mut a } else { &mut b };
            if lightest.is_none_or(|lightest| later.capacity < lightest.capacity) {
                lightest = Some(later);
            }
            *later = &self.places[later.parent as usize];
        }
        lightest.copied().ok_or(Error::SourceIsSink)
    }

    /// Hangs the edges of a spanning tree from its lowest node.
    fn hang(tree: &Network<C>) -> Result<Self, Error> {
        let not_a_tree = Error::Check("the edges are no spanning tree");
        let count = tree.nodes - tree.holes.len();
        if tree.arcs.len() != count.saturating_sub(1) {
            return Err(not_a_tree);
        }
        let vacant = Place { parent: NONE, capacity: C::ZERO, rank: NONE, size: 1 };
        let mut places = vec![vacant; tree.nodes];
        let Some(root) = (0..tree.nodes).find_map(|node| tree.node(node).ok()) else {
            return Ok(Self { order: Vec::new(), places });
        };
        // A leaf's one edge is the exclusive or of the numbers of all that it has left.
        let mut left = vec![(0u32, 0usize); tree.nodes];
        for (edge, &(u, v, _)) in tree.arcs.iter().enumerate() {
            for end in [u as usize, v as usize] {
                left[end] = (left[end].0 + 1, left[end].1 ^ edge);
            }
        }
        for mut leaf in 0..tree.nodes {
            while left[leaf].0 == 1 && leaf != root as usize {
                let edge = std::mem::take(&mut left[leaf]).1;
                let (u, v, capacity) = tree.arcs[edge];
                let parent = (u ^ v) as usize ^ leaf;
                (places[leaf].parent, places[leaf].capacity) = (parent as u32, capacity);
                places[parent].size += places[leaf].size;
                left[parent] = (left[parent].0 - 1, left[parent].1 ^ edge);
                leaf = parent;
            }
        }
        if places[root as usize].size as usize != count {
            return Err(not_a_tree);
        }
        let mut forest = Forest::default();
        forest.scatter(tree.nodes);
        for (node, place) in
            places.iter().enumerate().rev().filter(|(_, place)| place.parent != NONE)
        {
            forest.hang(node as u32, place.parent, NONE);
        }
        let order: Vec<u32> = forest.subtree(root).collect();
        order.iter().zip(0..).for_each(|(&node, rank)| places[node as usize].rank = rank);
        Ok(Self { order, places })
    }
}

/// The tree as an undirected network, with the same flow between each pair as the original.
impl<C: Amount> From<CutTree<C>> for Network<C> {
    fn from(tree: CutTree<C>) -> Self {
        let nodes = tree.places.len();
        let holes = (0..nodes).filter(|&node| tree.places[node].rank == NONE).collect();
        let arcs = tree.edges().map(|(u, v, capacity)| (u as u32, v as u32, capacity)).collect();
        Self { directed: false, nodes, holes, arcs }
    }
}

/// A network that is a tree is its own cut tree. Any other is refused.
impl<C: Amount> TryFrom<Network<C>> for CutTree<C> {
    type Error = Error;

    fn try_from(tree: Network<C>) -> Result<Self, Error> {
        if tree.directed { Err(Error::Directed) } else { Self::hang(&tree) }
    }
}
