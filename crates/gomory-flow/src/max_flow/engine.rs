//! A network in the form that the pseudoflow algorithm wants, and the way back.

use gomory_core::{Clock, Limit};

use super::pseudoflow::Pseudoflow;
use super::recover::recover;
use super::waves;
use crate::amount::Units;
use crate::grid::{Grid, shift};
use crate::network::NONE;
use crate::residual::Residual;
use crate::{Amount, Network};

/// The arcs at the source and the sink are not in the graph: each node has two totals instead.
#[derive(Clone, Debug)]
pub(super) struct Engine<W> {
    source: u32,
    sink: u32,
    /// The arc of the graph that stands for each arc of the network.
    slots: Vec<u32>,
    from_source: Vec<W>,
    to_sink: Vec<W>,
    method: Pseudoflow<W>,
    /// The grid of the flow that the graph holds, if it holds one.
    grid: Option<Grid>,
}

/// What an arc at a terminal does. Those into the source or out of the sink are of no use.
enum Role {
    Feeds(usize),
    Drains(usize),
    Direct,
    Idle,
}

impl<W: Units> Engine<W> {
    pub(super) fn new<C: Amount>(network: &Network<C>, source: u32, sink: u32) -> Self {
        let inner = |node: u32| node != source && node != sink;
        let ends = network
            .arcs
            .iter()
            .map(|&(u, v, _)| if inner(u) && inner(v) { (u, v) } else { (0, 0) });
        let (graph, slots) = Residual::new(network.nodes, ends);
        let (from_source, to_sink) = (Vec::new(), Vec::new());
        Self {
            source,
            sink,
            slots,
            from_source,
            to_sink,
            method: Pseudoflow::new(graph),
            grid: None,
        }
    }

    /// The role of an arc that has no slot, and whether it is used from head to tail.
    fn role(&self, tail: u32, head: u32, directed: bool) -> (Role, bool) {
        let turned = !directed && (head == self.source || tail == self.sink);
        let (tail, head) = if turned { (head, tail) } else { (tail, head) };
        let role = match (tail == self.source, head == self.sink) {
            _ if tail == head || head == self.source || tail == self.sink => Role::Idle,
            (true, true) => Role::Direct,
            (true, false) => Role::Feeds(head as usize),
            (false, _) => Role::Drains(tail as usize),
        };
        (role, turned)
    }

    /// Takes the network's capacities, up to `ceiling`, and keeps as much of the old flow as fits.
    fn load<C: Amount>(&mut self, network: &Network<C>, grid: Grid, ceiling: C) {
        let old = self.grid.replace(grid);
        let graph = &mut self.method.graph;
        if old.is_some() {
            // Until the new capacities are in, an arc's room holds its flow.
            for (arc, capacity) in graph.arcs.iter_mut().zip(&mut graph.capacity) {
                arc.room = std::mem::replace(capacity, W::ZERO) - arc.room;
            }
        }
        (self.from_source, self.to_sink) =
            (vec![W::ZERO; network.nodes], vec![W::ZERO; network.nodes]);
        for (&(tail, head, capacity), &slot) in network.arcs.iter().zip(&self.slots) {
            let units = grid.units(capacity.least(ceiling));
            if slot != NONE {
                self.method.graph.widen(slot, units, !network.directed);
                continue;
            }
            match self.role(tail, head, network.directed).0 {
                Role::Feeds(node) => self.from_source[node] += units,
                Role::Drains(node) => self.to_sink[node] += units,
                Role::Direct | Role::Idle => {}
            }
        }
        let Pseudoflow { graph, excess, .. } = &mut self.method;
        for node in 0..network.nodes {
            excess[node] = self.from_source[node] - self.to_sink[node];
        }
        let Some(old) = old else { return graph.drain() };
        for arc in 0..graph.arcs.len() {
            let mate = graph.arcs[arc].mate as usize;
            if arc < mate {
                let (arc, mate) =
                    if graph.arcs[arc].room < W::ZERO { (mate, arc) } else { (arc, mate) };
                let flow = shift(graph.arcs[arc].room.into(), old.exponent - grid.exponent);
                let flow = W::narrow(flow.min(graph.capacity[arc].into()));
                graph.arcs[arc].room = graph.capacity[arc] - flow;
                graph.arcs[mate].room = graph.capacity[mate] + flow;
                excess[graph.arcs[arc].head as usize] += flow;
                excess[graph.arcs[mate].head as usize] -= flow;
            }
        }
    }

    /// The least source side of a minimum cut, as a mark on each node, and the flows.
    pub(super) fn solve<C: Amount>(
        &mut self,
        network: &Network<C>,
        grid: Grid,
        ceiling: C,
        clock: &Clock,
    ) -> Result<(Vec<bool>, Option<Vec<C>>), Limit> {
        self.load(network, grid, ceiling);
        let Pseudoflow { graph, excess, .. } = &mut self.method;
        if waves::suit(graph, excess) {
            waves::spread(graph, excess, clock)?;
        }
        self.method.run(clock)?;
        let mut inside = self.method.stranded();
        inside[self.source as usize] = true;
        Ok((inside, self.flows(network, ceiling)))
    }

    /// The flow on each arc of the network. `None` if one is out of range.
    fn flows<C: Amount>(&mut self, network: &Network<C>, ceiling: C) -> Option<Vec<C>> {
        let grid = self.grid?;
        let Pseudoflow { graph, excess, .. } = &mut self.method;
        recover::<W, false>(graph, excess, &mut self.from_source);
        recover::<W, true>(graph, excess, &mut self.to_sink);

        // Parallel arcs share one total, and are filled in turn.
        let graph = &self.method.graph;
        let mut shared = vec![W::ZERO; graph.arcs.len()];
        let mut flows = Vec::with_capacity(network.arcs.len());
        for (&(tail, head, capacity), &slot) in network.arcs.iter().zip(&self.slots) {
            let units: W = grid.units(capacity.least(ceiling));
            let take = |total: &mut W| {
                let part = units.min(*total);
                *total -= part;
                part
            };
            let flow = if slot == NONE {
                let (role, turned) = self.role(tail, head, network.directed);
                let flow = match role {
                    Role::Feeds(node) => take(&mut self.from_source[node]),
                    Role::Drains(node) => take(&mut self.to_sink[node]),
                    Role::Direct => units,
                    Role::Idle => W::ZERO,
                };
                if turned { -flow } else { flow }
            } else {
                let (slot, total) = (slot as usize, graph.flow(slot as usize));
                let mut share = |arc: usize, total: W| {
                    let part = units.min(total - shared[arc]);
                    shared[arc] += part;
                    part
                };
                if total > W::ZERO {
                    share(slot, total)
                } else if total < W::ZERO && !network.directed {
                    -share(graph.arcs[slot].mate as usize, -total)
                } else {
                    W::ZERO
                }
            };
            flows.push(grid.amount(flow)?);
        }
        Some(flows)
    }
}
