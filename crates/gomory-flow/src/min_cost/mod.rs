//! Minimum-cost flow, with the prices that prove it.

mod check;
mod simplex;
mod transportation;

use gomory_core::{Monitor, Outcome};
use petgraph::visit::{GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::amount::Word;
use crate::error::{finite, non_negative};
use crate::network::MOST;
use crate::{Amount, Error, Network};
use simplex::{Arc, End, Tree};
pub use transportation::{Shipments, Transportation};

/// Real supplies balance, and are met, to this share of their total size.
const DUST: f64 = 1e-12;

/// A minimum-cost flow problem that keeps its basis: change anything, and solve again.
///
/// ```
/// use gomory_flow::MinCostFlow;
///
/// let mut problem = MinCostFlow::new(2)?;
/// problem.add_arc(0, 1, 3, 1)?; // three units at a cost of 1
/// problem.add_arc(0, 1, 9, 5)?;
/// problem.set_supply(0, 4)?;
/// problem.set_supply(1, -4)?;
/// let routing = problem.solve()?.into_solution().unwrap();
/// assert_eq!((routing.cost(), routing.flows()), (8, &[3, 1][..]));
/// assert_eq!(routing.prices()[0] - routing.prices()[1], 5);
/// # Ok::<(), gomory_flow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MinCostFlow<T> {
    arcs: Vec<Arc<T>>,
    supplies: Vec<T>,
    tree: Tree<T>,
}

/// A flow of least cost.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Routing<T> {
    cost: T,
    flows: Vec<T>,
    prices: Vec<T>,
}

impl<T: Amount> Routing<T> {
    /// The total cost.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// The flow on each arc.
    pub fn flows(&self) -> &[T] {
        &self.flows
    }

    /// The price `y` of each node's supply; only differences matter. An arc's reduced cost is
    /// `cost - y[tail] + y[head]`: it is at its lower bound if that is positive, full if negative.
    pub fn prices(&self) -> &[T] {
        &self.prices
    }
}

/// The proof that no flow exists: nodes that together need more than can reach them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shortage {
    nodes: Vec<usize>,
}

impl Shortage {
    /// The nodes, in increasing order. In a transportation problem they are destinations.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }
}

/// The proof that the cost falls without end: a cycle of unlimited arcs whose cost is negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cycle {
    arcs: Vec<usize>,
}

impl Cycle {
    /// The arcs, in the order of the flow.
    pub fn arcs(&self) -> &[usize] {
        &self.arcs
    }
}

impl<T: Amount> MinCostFlow<T> {
    /// Nodes numbered from 0, with no arcs and no supplies.
    ///
    /// # Errors
    /// If there are more nodes than 30 bits can number.
    pub fn new(nodes: usize) -> Result<Self, Error> {
        if nodes > MOST {
            return Err(Error::TooLarge);
        }
        Ok(Self { arcs: Vec::new(), supplies: vec![T::ZERO; nodes], tree: Tree::new(nodes) })
    }

    /// The arcs of a petgraph graph, numbered as in [`Network::from_graph`].
    ///
    /// The `k`th edge of an undirected graph becomes the opposite arcs `2k` and `2k + 1`.
    ///
    /// # Errors
    /// As for [`MinCostFlow::add_arc`].
    pub fn from_graph<G>(
        graph: G,
        capacity: impl FnMut(G::EdgeRef) -> T,
        mut cost: impl FnMut(G::EdgeRef) -> T,
    ) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    {
        let network = Network::from_graph(graph, capacity)?;
        let mut problem = Self::new(network.node_bound())?;
        for ((tail, head, capacity), (.., edge)) in
            network.arcs().zip(crate::edges::each_once(graph))
        {
            let cost = cost(edge);
            problem.add_arc(tail, head, capacity, cost)?;
            if !network.is_directed() {
                problem.add_arc(head, tail, capacity, cost)?;
            }
        }
        Ok(problem)
    }

    /// Adds an arc, whose capacity may be [`Amount::UNLIMITED`], and returns its number.
    ///
    /// # Errors
    /// If a node is unknown, the capacity is negative or the cost is not finite.
    pub fn add_arc(
        &mut self,
        tail: usize,
        head: usize,
        capacity: T,
        cost: T,
    ) -> Result<usize, Error> {
        if self.arcs.len() == MOST {
            return Err(Error::TooLarge);
        }
        let (tail, head) = (self.node(tail)?, self.node(head)?);
        let (upper, cost) = (non_negative("a capacity", capacity)?, finite("a cost", cost)?);
        self.arcs.push(Arc { tail, head, cost, lower: T::ZERO, upper });
        Ok(self.arcs.len() - 1)
    }

    /// Sets what a node puts into the network. A demand is a negative supply.
    ///
    /// # Errors
    /// If the node is unknown or the supply is not finite.
    pub fn set_supply(&mut self, node: usize, supply: T) -> Result<(), Error> {
        let node = self.node(node)? as usize;
        self.supplies[node] = finite("a supply", supply)?;
        Ok(())
    }

    /// Changes the cost of a unit on an arc.
    ///
    /// # Errors
    /// If the arc is unknown or the cost is not finite.
    pub fn set_cost(&mut self, arc: usize, cost: T) -> Result<(), Error> {
        self.arc(arc)?.cost = finite("a cost", cost)?;
        Ok(())
    }

    /// Changes the least and the most that an arc carries.
    ///
    /// # Errors
    /// If the arc is unknown, or `lower` is not finite or lies above `upper`.
    pub fn set_bounds(&mut self, arc: usize, lower: T, upper: T) -> Result<(), Error> {
        if finite("a lower bound", lower)? <= upper {
            let arc = self.arc(arc)?;
            (arc.lower, arc.upper) = (lower, upper);
            return Ok(());
        }
        let expected = "at least the lower bound";
        Err(Error::Number { what: "a capacity", expected, found: upper.real() })
    }

    /// Solves from the last basis.
    ///
    /// # Errors
    /// If the supplies do not add up to zero, or sums would overflow.
    pub fn solve(&mut self) -> Result<Outcome<Routing<T>, Shortage, Cycle>, Error> {
        self.solve_with(&mut Monitor::default())
    }

    /// Solves under a time limit, and counts the pivots.
    ///
    /// # Errors
    /// As for [`MinCostFlow::solve`].
    pub fn solve_with(
        &mut self,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome<Routing<T>, Shortage, Cycle>, Error> {
        let dust = self.dust()?;
        let stop = || monitor.check().err();
        let mut end = self.tree.solve(&self.arcs, &self.supplies, dust, stop);
        if matches!(end, End::Cycle(_)) {
            // A cycle proves nothing unless some flow exists, which costs of zero decide.
            let free: Vec<_> = self.arcs.iter().map(|&arc| Arc { cost: T::ZERO, ..arc }).collect();
            match self.tree.solve(&free, &self.supplies, dust, stop) {
                End::Optimal => check::flow(&free, &self.supplies, &self.tree.flows(&free))?,
                other => end = other,
            }
        }
        monitor.stats_mut().pivots += std::mem::take(&mut self.tree.pivots);
        Ok(match end {
            End::Optimal => {
                let (flows, prices) = (self.tree.flows(&self.arcs), self.tree.prices());
                check::flow(&self.arcs, &self.supplies, &flows)?;
                check::prices(&self.arcs, &flows, &prices)?;
                let terms = self.arcs.iter().zip(&flows).map(|(arc, &flow)| (arc.cost, flow));
                let cost = T::dot(terms).ok_or(Error::Overflow)?;
                Outcome::Optimal(Routing { cost, flows, prices })
            }
            End::Short(mut nodes) => {
                nodes.sort_unstable();
                check::shortage(&self.arcs, &self.supplies, &nodes)?;
                Outcome::Infeasible(Shortage { nodes })
            }
            End::Cycle(arcs) => {
                check::cycle(&self.arcs, &arcs)?;
                Outcome::Unbounded(Cycle { arcs })
            }
            End::Stopped(reason) => Outcome::Stopped { reason, bound: f64::NEG_INFINITY },
        })
    }

    /// The flow that counts as rounding. Fails unless supplies balance and every sum fits.
    fn dust(&self) -> Result<T, Error> {
        let mut forced: f64 = self.supplies.iter().map(|supply| supply.real().abs()).sum();
        let (mut limits, mut dearest) = (0.0, 0.0);
        for arc in &self.arcs {
            forced += arc.lower.real().abs();
            limits += if arc.upper == T::UNLIMITED { 0.0 } else { arc.upper.real().abs() };
            dearest = arc.cost.real().abs().most(dearest);
        }
        let most = if T::WHOLE { 1e18 } else { 1e280 };
        if forced + limits > 4.0 * most || dearest * self.supplies.len() as f64 > most {
            return Err(Error::Overflow);
        }
        let dust = if T::WHOLE { T::ZERO } else { T::near(DUST * forced) };
        let sum = self.supplies.iter().fold(T::ZERO, |sum, &supply| sum + supply);
        if sum.most(-sum) > dust { Err(Error::Unbalanced(sum.real())) } else { Ok(dust) }
    }

    fn node(&self, node: usize) -> Result<u32, Error> {
        if node < self.supplies.len() { Ok(node as u32) } else { Err(Error::UnknownNode(node)) }
    }

    fn arc(&mut self, arc: usize) -> Result<&mut Arc<T>, Error> {
        self.arcs.get_mut(arc).ok_or(Error::UnknownArc(arc))
    }
}
