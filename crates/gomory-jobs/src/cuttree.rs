//! `cuttree`: the minimum cuts between all pairs of nodes, as one Gomory-Hu tree.

use gomory::Outcome;
use gomory::flow::{CutTree, Network, TreeOptions};
use gomory::formats::Decimal;
use gomory::formats::flow::{self as format, Graph};
use gomory::report::{self, Report};
use gomory::verify::Verdict;
use serde::Serialize;
use serde_json::json;

use crate::graph::{self, Id, Real, Units, id, ids};
use crate::number::{Number, number};
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `cuttree`.
    settings {
        /// Also gives the minimum cut between the nodes of these names.
        between: Option<[String; 2]>,
        /// The threads to use, on which the answer does not depend. Default: 0, all cores.
        threads: usize,
    }
}

impl Options {
    /// Reads a table of edges, or a DIMACS maximum-flow file.
    pub fn read(self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        let graph = format::read(inputs)?;
        graph.check_direction(false)?;
        match graph.scale() {
            Some(scale) => self.job(graph, scale, inputs),
            None => self.job(graph, Real, inputs),
        }
    }

    fn job(self, graph: Graph, units: impl Units, inputs: &[Input]) -> Result<Job> {
        let pair = match &self.between {
            Some([u, v]) => Some((graph::node(&graph, u)?, graph::node(&graph, v)?)),
            None => None,
        };
        if pair.is_some_and(|(u, v)| u == v) {
            return Err(Error::usage("--between needs two different nodes"));
        }
        if let Some(arc) = graph.endless.first().map(|&at| graph.arcs[at]) {
            let (from, to) = (graph.name(arc.from), graph.name(arc.to));
            return Err(Error::problem(format!(
                "no cut parts `{from}` from `{to}`, as their edge has no limit: make them one node"
            )));
        }
        let network = graph.network(false, |it| units.amount(it)).map_err(Error::problem)?;
        let solver = TreeOptions::default().threads(self.threads);
        Ok(Job::new(Cuts { graph, units, network, pair, solver }, Vec::new(), inputs))
    }
}

struct Cuts<U: Units> {
    graph: Graph,
    units: U,
    network: Network<U::Amount>,
    pair: Option<(usize, usize)>,
    solver: TreeOptions,
}

/// Two nodes, and the capacity of a minimum cut between them.
type Cut = (usize, usize, Decimal);

/// The tree in the numbers of the input.
struct Tree {
    edges: Vec<Cut>,
    /// The cut that was asked for, with the side of its first node.
    between: Option<(Cut, Vec<usize>)>,
}

#[derive(Serialize)]
struct Solution<'a> {
    edges: Vec<Edge<'a>>,
}

#[derive(Serialize)]
struct Edge<'a> {
    u: Id<'a>,
    v: Id<'a>,
    capacity: Number,
}

impl<U: Units> Problem for Cuts<U> {
    const COMMAND: &'static str = "cuttree";

    type Outcome = Outcome<Tree, (), ()>;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Self::Outcome> {
        let outcome = self.network.cut_tree_with(&self.solver, monitor).map_err(Error::problem)?;
        let cut = |(u, v, capacity)| (u, v, self.units.decimal(capacity));
        let mut between = None;
        if let Some((tree, (u, v))) = outcome.solution().zip(self.pair) {
            let capacity = tree.value(u, v).map_err(Error::problem)?;
            between = Some((cut((u, v, capacity)), tree.side(u, v).map_err(Error::problem)?));
        }
        let tree = |tree: CutTree<_>| Tree { edges: tree.edges().map(cut).collect(), between };
        Ok(outcome.map(tree, drop, drop))
    }

    fn draft<'a>(&'a self, outcome: &'a Self::Outcome) -> Draft<'a> {
        let total = |tree: &Tree| {
            tree.edges.iter().fold(Decimal::ZERO, |sum, edge| sum.saturating_add(edge.2))
        };
        let (graph, draft) = (&self.graph, Draft::new("gomory-hu", outcome, total));
        let Some(tree) = outcome.solution() else { return draft };
        let edge = |&(u, v, capacity): &Cut| Edge {
            u: id(graph, u),
            v: id(graph, v),
            capacity: number(capacity),
        };
        let draft =
            draft.solution(move || Solution { edges: tree.edges.iter().map(edge).collect() });
        let Some(((u, v, capacity), side)) = &tree.between else { return draft };
        draft.member("between", || {
            json!({"u": id(graph, *u), "v": id(graph, *v), "capacity": number(*capacity), "side": ids(graph, side)})
        })
    }

    fn report<'a>(&'a self, outcome: &'a Self::Outcome) -> Report<'a> {
        let Some(tree) = outcome.solution() else { return Report::new("Cut tree") };
        let report = report::flow::cut_tree(&self.graph, &tree.edges);
        tree.between.iter().fold(report, |report, (cut, side)| {
            report::flow::between(report, &self.graph, *cut, side)
        })
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::flow::cut_tree(&format::read(inputs)?, saved)?)
}
