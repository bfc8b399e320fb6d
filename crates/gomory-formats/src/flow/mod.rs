//! Graphs with capacities: DIMACS maximum-flow files, and tables of edges.

mod dimacs;
mod table;

use gomory_flow::{Amount, Network};

use crate::decimal::Scale;
use crate::{Decimal, Input, ReadError};

/// A graph as its file gives it. Nodes are numbered from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The number of nodes.
    pub nodes: usize,
    /// Their names. A DIMACS file has none, and counts its nodes from 1.
    pub names: Vec<String>,
    /// Their places, east and north, if the file gives them.
    pub places: Vec<(f64, f64)>,
    /// The length of one unit of `places`, with the symbol of its unit, if the file tells.
    pub place_unit: Option<(f64, &'static str)>,
    /// The arcs, in the file's order.
    pub arcs: Vec<Arc>,
    /// The arcs that have no limit, in increasing order. Each has a capacity above the sum of all
    /// finite ones, so it lies in a minimum cut only if no cut is finite.
    pub endless: Vec<usize>,
    /// The change in each arc's capacity for a unit of θ. Empty if no arc has one.
    pub slopes: Vec<Decimal>,
    /// The source, if the file names one.
    pub source: Option<usize>,
    /// The sink, if the file names one.
    pub sink: Option<usize>,
    /// Whether the file calls its arcs directed, and the error for taking them otherwise.
    direction: Option<(bool, ReadError)>,
}

/// An arc, or an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Where it starts.
    pub from: usize,
    /// Where it ends.
    pub to: usize,
    /// The most that it carries.
    pub capacity: Decimal,
}

/// Reads one DIMACS file, or a table of edges with an optional table of nodes.
pub fn read(inputs: &[Input]) -> Result<Graph, ReadError> {
    let mut graph = match inputs {
        [input] if dimacs::is_dimacs(input) => dimacs::read(input)?,
        _ => table::read(inputs)?,
    };
    if !graph.slopes.is_empty() {
        graph.slopes.resize(graph.arcs.len(), Decimal::ZERO);
    }
    Ok(graph)
}

impl Graph {
    /// A node's name, or its number in a DIMACS file.
    pub fn name(&self, node: usize) -> String {
        self.names.get(node).cloned().unwrap_or_else(|| (node + 1).to_string())
    }

    /// The node of this [name](Self::name).
    pub fn node(&self, name: &str) -> Option<usize> {
        if self.names.is_empty() {
            name.parse::<usize>().ok()?.checked_sub(1).filter(|&node| node < self.nodes)
        } else {
            self.names.iter().position(|known| known == name)
        }
    }

    /// Whether an arc is one of the [endless](Self::endless).
    pub fn is_endless(&self, arc: usize) -> bool {
        self.endless.binary_search(&arc).is_ok()
    }

    /// Refuses to take the arcs as `directed`, or as not, if a setting of the file says otherwise.
    pub fn check_direction(&self, directed: bool) -> Result<(), ReadError> {
        let other = self.direction.as_ref().filter(|said| said.0 != directed);
        other.map_or(Ok(()), |said| Err(said.1.clone()))
    }

    /// The scale that makes every capacity whole, if their sum then fits in an `i64`.
    pub fn scale(&self) -> Option<Scale> {
        let mut capacities = self.arcs.iter().map(|arc| arc.capacity);
        let scale = Scale::of(capacities.clone());
        let sum =
            capacities.try_fold(1i64, |sum, capacity| sum.checked_add(scale.units(capacity)?));
        sum.map(|_| scale)
    }

    /// The network, with each capacity as `convert` gives it.
    pub fn network<C: Amount>(
        &self,
        directed: bool,
        convert: impl Fn(Decimal) -> C,
    ) -> Result<Network<C>, gomory_flow::Error> {
        let arcs = self.arcs.iter().map(|arc| (arc.from, arc.to, convert(arc.capacity)));
        let build = if directed { Network::directed } else { Network::undirected };
        build(self.nodes, arcs)
    }

    fn push(&mut self, arc: Arc, slope: Option<Decimal>) {
        if let Some(slope) = slope {
            self.slopes.resize(self.arcs.len(), Decimal::ZERO);
            self.slopes.push(slope);
        }
        self.arcs.push(arc);
    }
}
