//! Maximum flow and minimum cut.

mod check;
mod engine;
mod pseudoflow;
mod recover;
mod sweep;
mod waves;

use gomory_core::{Clock, Limit, Monitor, Outcome};

use crate::error::finished;
use crate::grid::Grid;
use crate::{Amount, Answer, Error, Network};
use engine::Engine;

/// The minimum cut that lies nearest the source: its side is part of every other's.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cut<C> {
    capacity: C,
    source_side: Vec<usize>,
    arcs: Vec<usize>,
}

impl<C: Amount> Cut<C> {
    /// The sum of the capacities of its arcs.
    pub fn capacity(&self) -> C {
        self.capacity
    }

    /// The nodes on the source's side, in increasing order.
    pub fn source_side(&self) -> &[usize] {
        &self.source_side
    }

    /// The arcs that leave the source's side, in increasing order.
    pub fn arcs(&self) -> &[usize] {
        &self.arcs
    }
}

/// A maximum flow, and the cut that proves it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Flow<C> {
    flows: Vec<C>,
    cut: Cut<C>,
}

impl<C: Amount> Flow<C> {
    /// What flows from the source to the sink.
    pub fn value(&self) -> C {
        self.cut.capacity
    }

    /// The flow on each arc. On an undirected edge it is negative if it runs from `v` to `u`.
    pub fn flows(&self) -> &[C] {
        &self.flows
    }

    /// The minimum cut.
    pub fn cut(&self) -> &Cut<C> {
        &self.cut
    }
}

impl<C: Amount> Network<C> {
    /// A maximum flow from `source` to `sink`. Use [`MaxFlow`] to change capacities and go on.
    ///
    /// # Errors
    /// If a terminal is unknown, both are one node, or the flow is unlimited or overflows.
    pub fn max_flow(&self, source: usize, sink: usize) -> Result<Flow<C>, Error> {
        finished(self.max_flow_with(source, sink, &mut Monitor::default())?)
    }

    /// A maximum flow under a time limit.
    ///
    /// # Errors
    /// As for [`Network::max_flow`].
    pub fn max_flow_with(
        &self,
        source: usize,
        sink: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer<Flow<C>>, Error> {
        answer(Solver::new(self, source, sink)?.flow(self, monitor.clock()))
    }
}

/// A maximum flow problem that keeps its flow: change capacities, and solve again.
#[derive(Clone, Debug)]
pub struct MaxFlow<C> {
    network: Network<C>,
    solver: Solver,
}

impl<C: Amount> MaxFlow<C> {
    /// The problem of sending the most from `source` to `sink`.
    ///
    /// # Errors
    /// If a terminal is unknown, or both are one node.
    pub fn new(network: Network<C>, source: usize, sink: usize) -> Result<Self, Error> {
        Ok(Self { solver: Solver::new(&network, source, sink)?, network })
    }

    /// The network as it now is.
    pub fn network(&self) -> &Network<C> {
        &self.network
    }

    /// Raises or lowers the capacity of an arc.
    ///
    /// # Errors
    /// If there is no such arc, or the capacity is negative or NaN.
    pub fn set_capacity(&mut self, arc: usize, capacity: C) -> Result<(), Error> {
        self.network.set_capacity(arc, capacity)
    }

    /// Solves from the last flow.
    ///
    /// # Errors
    /// If the flow is unlimited or overflows.
    pub fn solve(&mut self) -> Result<Flow<C>, Error> {
        finished(self.solve_with(&mut Monitor::default())?)
    }

    /// Solves under a time limit.
    ///
    /// # Errors
    /// As for [`MaxFlow::solve`].
    pub fn solve_with(&mut self, monitor: &mut Monitor<'_>) -> Result<Answer<Flow<C>>, Error> {
        answer(self.solver.flow(&self.network, monitor.clock()))
    }
}

/// Why there is no result.
pub(crate) enum Halt {
    Stopped(Limit),
    Failed(Error),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) fn answer<S>(result: Result<S, Halt>) -> Result<Answer<S>, Error> {
    match result {
        Ok(solution) => Ok(Outcome::Optimal(solution)),
        Err(Halt::Stopped(reason)) => Ok(Outcome::Stopped { reason, bound: f64::INFINITY }),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// The state of the flows on one network, in whichever width its capacities need.
#[derive(Clone, Debug)]
pub(crate) struct Solver {
    source: u32,
    sink: u32,
    engine: Option<Width>,
}

/// Narrow numbers keep more of the graph in the cache. An engine is widened when a change of
/// capacities calls for it, and then starts from no flow.
#[derive(Clone, Debug)]
enum Width {
    Small(Engine<i32>),
    Narrow(Engine<i64>),
    Wide(Engine<i128>),
}

/// A ceiling that falls by less than this factor has left the cut enough digits.
const SETTLED: f64 = 1e-9;

impl Solver {
    pub(crate) fn new<C: Amount>(
        network: &Network<C>,
        source: usize,
        sink: usize,
    ) -> Result<Self, Error> {
        let (source, sink) = (network.node(source)?, network.node(sink)?);
        if source == sink {
            return Err(Error::SourceIsSink);
        }
        Ok(Self { source, sink, engine: None })
    }

    /// A checked maximum flow.
    ///
    /// If the grid cannot hold all capacities exactly, the small ones may lose their digits to
    /// large ones that do not matter. No arc needs more than the capacity of any cut, so the cut
    /// found gives a ceiling, and with it a finer grid.
    pub(crate) fn flow<C: Amount>(
        &mut self,
        network: &Network<C>,
        clock: &Clock,
    ) -> Result<Flow<C>, Halt> {
        let (source, sink) = (self.source, self.sink);
        let mut ceiling = C::UNLIMITED;
        loop {
            let grid = Grid::fit(network.capacities().map(|capacity| capacity.least(ceiling)));
            let small =
                grid.narrow && ceiling == C::UNLIMITED && is_small(network, grid, source, sink);
            let old = self.engine.take();
            let engine = self.engine.insert(match old {
                None if small => Width::Small(Engine::new(network, source, sink)),
                Some(old @ Width::Small(_)) if small => old,
                Some(old @ Width::Narrow(_)) if grid.narrow => old,
                Some(old @ Width::Wide(_)) => old,
                _ if grid.narrow => Width::Narrow(Engine::new(network, source, sink)),
                _ => Width::Wide(Engine::new(network, source, sink)),
            });
            let (inside, flows) = match engine {
                Width::Small(engine) => engine.solve(network, grid, ceiling, clock)?,
                Width::Narrow(engine) => engine.solve(network, grid, ceiling, clock)?,
                Width::Wide(engine) => engine.solve(network, grid, ceiling, clock)?,
            };
            let cut = cut_of(network, &inside)?;
            let enough = 2.0 * cut.capacity.real();
            if !grid.exact && enough > 0.0 && enough < SETTLED * ceiling.real() {
                ceiling = C::near(enough);
                continue;
            }
            let flows = flows.ok_or(Error::Overflow)?;
            check::flow(network, (source, sink), &flows, &inside, cut.capacity)?;
            return Ok(Flow { flows, cut });
        }
    }
}

/// Whether 32 bits hold every room and excess, none of which passes the capacity at its node.
fn is_small<C: Amount>(network: &Network<C>, grid: Grid, source: u32, sink: u32) -> bool {
    let most = i64::from(if network.directed { i32::MAX } else { i32::MAX / 2 });
    let mut sums = vec![0i64; network.nodes];
    for &(tail, head, capacity) in &network.arcs {
        let units: i64 = grid.units(capacity);
        if units > most {
            return false;
        }
        sums[tail as usize] += units;
        sums[head as usize] += units;
    }
    (sums[source as usize], sums[sink as usize]) = (0, 0);
    sums.iter().all(|&sum| sum <= most)
}

fn cut_of<C: Amount>(network: &Network<C>, inside: &[bool]) -> Result<Cut<C>, Error> {
    let arcs: Vec<usize> = network.leaving(inside).collect();
    let capacities = arcs.iter().map(|&arc| network.arcs[arc].2);
    if capacities.clone().any(|capacity| capacity == C::UNLIMITED) {
        return Err(Error::Unlimited);
    }
    let grid = Grid::fit(capacities.clone());
    let units: i128 = capacities.map(|capacity| grid.units::<C, i128>(capacity)).sum();
    let source_side = (0..inside.len()).filter(|&node| inside[node]).collect();
    Ok(Cut { capacity: grid.amount(units).ok_or(Error::Overflow)?, source_side, arcs })
}
