//! The input of the flow and cut algorithms.

use petgraph::visit::{GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::error::non_negative;
use crate::{Amount, Error, edges};

/// The most nodes, and the most arcs: an arc and its reverse must both have a 32-bit index.
pub(crate) const MOST: usize = (1 << 30) - 1;

/// No node, or no arc.
pub(crate) const NONE: u32 = u32::MAX;

/// Nodes numbered from 0, and arcs with capacities, numbered from 0 in the order given.
///
/// Parallel arcs, loops, zero capacities and lone nodes are all allowed.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "Unchecked<C>", bound(deserialize = "C: Amount + serde::Deserialize<'de>"))
)]
pub struct Network<C> {
    pub(crate) directed: bool,
    pub(crate) nodes: usize,
    /// The numbers that a `StableGraph` has left vacant, in order.
    pub(crate) holes: Vec<usize>,
    pub(crate) arcs: Vec<(u32, u32, C)>,
}

impl<C: Amount> Network<C> {
    /// A network of one-way arcs `(tail, head, capacity)`.
    ///
    /// # Errors
    /// If an arc names an unknown node, or its capacity is negative or NaN.
    pub fn directed(
        nodes: usize,
        arcs: impl IntoIterator<Item = (usize, usize, C)>,
    ) -> Result<Self, Error> {
        Self::new(true, nodes, Vec::new(), arcs)
    }

    /// A network of edges `(u, v, capacity)` that carry flow either way.
    ///
    /// # Errors
    /// As for [`Network::directed`].
    pub fn undirected(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, C)>,
    ) -> Result<Self, Error> {
        Self::new(false, nodes, Vec::new(), edges)
    }

    /// The network of any petgraph graph, directed if the graph is.
    ///
    /// A node's number is its `to_index`, which is `NodeIndex::index` for `Graph` and
    /// `StableGraph`. Arcs are numbered in the order of `edge_references`. An undirected `Csr`
    /// lists each edge twice, and only the first counts.
    ///
    /// # Errors
    /// If a capacity is negative or NaN.
    pub fn from_graph<G>(graph: G, mut capacity: impl FnMut(G::EdgeRef) -> C) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    {
        let mut vacant = vec![true; graph.node_bound()];
        for node in graph.node_identifiers() {
            vacant[graph.to_index(node)] = false;
        }
        let holes = (0..vacant.len()).filter(|&node| vacant[node]).collect();
        let arcs = edges::each_once(graph).map(|(tail, head, edge)| (tail, head, capacity(edge)));
        Self::new(graph.is_directed(), vacant.len(), holes, arcs)
    }

    fn new(
        directed: bool,
        nodes: usize,
        holes: Vec<usize>,
        arcs: impl IntoIterator<Item = (usize, usize, C)>,
    ) -> Result<Self, Error> {
        if nodes > MOST {
            return Err(Error::TooLarge);
        }
        let arcs = arcs.into_iter();
        let mut network = Self { directed, nodes, holes, arcs: Vec::new() };
        network.arcs.try_reserve(arcs.size_hint().0).map_err(|_| Error::TooLarge)?;
        for (tail, head, capacity) in arcs {
            network.add_arc(tail, head, capacity)?;
        }
        Ok(network)
    }

    /// Adds an arc and returns its number.
    ///
    /// # Errors
    /// As for [`Network::directed`].
    pub fn add_arc(&mut self, tail: usize, head: usize, capacity: C) -> Result<usize, Error> {
        if self.arcs.len() == MOST {
            return Err(Error::TooLarge);
        }
        let arc = (self.node(tail)?, self.node(head)?, non_negative("a capacity", capacity)?);
        self.arcs.push(arc);
        Ok(self.arcs.len() - 1)
    }

    /// Changes the capacity of an arc.
    ///
    /// # Errors
    /// If there is no such arc, or the capacity is negative or NaN.
    pub fn set_capacity(&mut self, arc: usize, capacity: C) -> Result<(), Error> {
        let entry = self.arcs.get_mut(arc).ok_or(Error::UnknownArc(arc))?;
        entry.2 = non_negative("a capacity", capacity)?;
        Ok(())
    }

    /// Whether arcs carry flow one way only.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// One more than the largest node number.
    pub fn node_bound(&self) -> usize {
        self.nodes
    }

    /// Each arc's tail, head and capacity.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (usize, usize, C)> + Clone {
        self.arcs.iter().map(|&(tail, head, capacity)| (tail as usize, head as usize, capacity))
    }

    pub(crate) fn capacities(&self) -> impl Iterator<Item = C> + Clone {
        self.arcs.iter().map(|arc| arc.2)
    }

    pub(crate) fn node(&self, node: usize) -> Result<u32, Error> {
        if node < self.nodes && self.holes.binary_search(&node).is_err() {
            Ok(node as u32)
        } else {
            Err(Error::UnknownNode(node))
        }
    }

    /// The arcs that carry flow out of the nodes marked `inside`.
    pub(crate) fn leaving(&self, inside: &[bool]) -> impl Iterator<Item = usize> {
        self.arcs().enumerate().filter_map(|(arc, (tail, head, _))| {
            (inside[tail] != inside[head] && (inside[tail] || !self.directed)).then_some(arc)
        })
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Unchecked<C> {
    directed: bool,
    nodes: usize,
    #[serde(default)]
    holes: Vec<usize>,
    arcs: Vec<(usize, usize, C)>,
}

#[cfg(feature = "serde")]
impl<C: Amount> TryFrom<Unchecked<C>> for Network<C> {
    type Error = Error;

    fn try_from(mut raw: Unchecked<C>) -> Result<Self, Error> {
        raw.holes.retain(|&hole| hole < raw.nodes);
        raw.holes.sort_unstable();
        raw.holes.dedup();
        Self::new(raw.directed, raw.nodes, raw.holes, raw.arcs)
    }
}
