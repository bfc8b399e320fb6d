//! `gomory cuttree`.

use gomory::flow::{CutTree, TreeOptions};
use gomory::formats::answer::Saved;
use gomory::formats::flow::{self as format, Graph};
use gomory::formats::{Decimal, Input};
use gomory::report::{self, Report};
use gomory::verify::Verdict;
use serde::Serialize;
use serde_json::json;

use super::graph::{self, Id, Real, Units, id, ids};
use crate::json::{Number, number};
use crate::{Answer, Common, Example, Exit, Failure, Result, Session};

pub(crate) const EXAMPLE: Example =
    Example { file: "cables.csv", text: include_str!("example.csv") };

/// Find the minimum cuts between all pairs of nodes, as one Gomory-Hu tree
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE is a table with the columns from, to and capacity, or a DIMACS maximum-flow file.
Each row or arc is an edge that carries flow either way.

Example:
  gomory example cuttree
  gomory cuttree cables.csv --between Leeds Derby")]
pub(crate) struct Args {
    /// Also give the minimum cut between these two nodes
    #[arg(long, value_name = "NODE", num_args = 2, action = clap::ArgAction::Set)]
    between: Vec<String>,

    #[command(flatten)]
    common: Common,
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

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let session = Session::open("cuttree", &args.common)?;
    let graph = format::read(session.inputs())?;
    match graph.scale() {
        Some(scale) => solve(args, session, &graph, scale),
        None => solve(args, session, &graph, Real),
    }
}

fn solve<U: Units>(args: &Args, mut session: Session<'_>, graph: &Graph, units: U) -> Result<Exit> {
    let pair =
        args.between.iter().map(|name| graph::node(graph, name)).collect::<Result<Vec<_>>>()?;
    if matches!(pair[..], [u, v] if u == v) {
        return Err(Failure::usage("--between needs two different nodes"));
    }
    let network = graph.network(false, |capacity| units.amount(capacity))?;
    let options = TreeOptions::default().threads(args.common.threads);
    let outcome = session.solve(|monitor| network.cut_tree_with(&options, monitor))?;
    let edges = outcome.solution().into_iter().flat_map(CutTree::edges);
    let edges: Vec<_> = edges.map(|(u, v, capacity)| (u, v, units.decimal(capacity))).collect();
    let total = edges.iter().fold(Decimal::ZERO, |sum, edge| sum.saturating_add(edge.2));
    let mut answer = Answer::new("gomory-hu", &outcome, |_| total);
    let Some(tree) = outcome.solution() else {
        return session.finish(answer, || Report::new("Cut tree"));
    };
    let edge = |&(u, v, capacity): &(usize, usize, Decimal)| Edge {
        u: id(graph, u),
        v: id(graph, v),
        capacity: number(capacity),
    };
    answer = answer.solution(&Solution { edges: edges.iter().map(edge).collect() });
    let mut between = None;
    if let [u, v] = pair[..] {
        let (capacity, side) = (units.decimal(tree.value(u, v)?), tree.side(u, v)?);
        let cut = json!({"u": id(graph, u), "v": id(graph, v), "capacity": number(capacity), "side": ids(graph, &side)});
        answer = answer.member("between", &cut);
        between = Some((u, v, capacity, side));
    }
    session.finish(answer, || {
        let report = report::flow::cut_tree(graph, &edges);
        between.into_iter().fold(report, |report, (u, v, capacity, side)| {
            report::flow::between(report, graph, (u, v, capacity), &side)
        })
    })
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::flow::cut_tree(&format::read(inputs)?, saved)?)
}
