//! `gomory maxflow`.

mod parametric;

use gomory::Outcome;
use gomory::formats::answer::Saved;
use gomory::formats::flow::{self as format, Graph};
use gomory::formats::{Decimal, Input, decimal};
use gomory::report::{self, Report};
use gomory::verify::Verdict;
use serde::Serialize;

use super::graph::{self, Id, Real, Units, ids};
use crate::json::{Number, number};
use crate::{Answer, Common, Example, Exit, Failure, Result, Session, flags};
use parametric::Function;

pub(crate) const EXAMPLE: Example =
    Example { file: "pipes.csv", text: include_str!("example.csv") };

/// Find the most that can flow from one node to another, and the cut that holds it back
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE is a table with the columns from, to and capacity, and optionally slope,
or a DIMACS maximum-flow file.

Example:
  gomory example maxflow
  gomory maxflow pipes.csv --parametric")]
pub(crate) struct Args {
    /// Where the flow starts, in place of the file's source
    #[arg(long, value_name = "NODE")]
    source: Option<String>,

    /// Where the flow ends, in place of the file's sink
    #[arg(long, value_name = "NODE")]
    sink: Option<String>,

    /// Let each arc carry flow either way
    #[arg(long)]
    undirected: bool,

    /// Also give the flow as a function of θ, when each arc has its capacity + θ × its slope
    #[arg(long)]
    parametric: bool,

    /// Also give the largest θ at which this much can flow. Implies --parametric
    #[arg(long, value_name = "FLOW", value_parser = flags::non_negative, allow_negative_numbers = true)]
    at_least: Option<f64>,

    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Solution<'a> {
    source_side: Vec<Id<'a>>,
    flows: Vec<Number>,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let session = Session::open("maxflow", &args.common)?;
    let graph = format::read(session.inputs())?;
    match graph.scale() {
        Some(scale) => solve(args, session, &graph, scale),
        None => solve(args, session, &graph, Real),
    }
}

fn solve(args: &Args, mut session: Session<'_>, graph: &Graph, units: impl Units) -> Result<Exit> {
    let terminal = |role: &str, given: &Option<String>, own: Option<usize>| match given {
        Some(name) => graph::node(graph, name),
        None => {
            own.ok_or_else(|| Failure::input(format!("the file names no {role}: give --{role}")))
        }
    };
    let source = terminal("source", &args.source, graph.source)?;
    let sink = terminal("sink", &args.sink, graph.sink)?;
    let (directed, is_parametric) = (!args.undirected, args.parametric || args.at_least.is_some());
    if is_parametric && graph.slopes.is_empty() {
        return Err(Failure::input("no arc has a slope: add a column `slope`, or a second number"));
    }
    let network = graph.network(directed, |capacity| units.amount(capacity))?;
    let (outcome, function) = session.solve(|monitor| -> Result<_> {
        let outcome = network.max_flow_with(source, sink, monitor)?;
        let wanted = is_parametric && outcome.is_optimal();
        let trace = || Function::find(graph, directed, (source, sink), args.at_least, monitor);
        Ok((outcome, wanted.then(trace).transpose()?))
    })?;
    drop(network);
    let outcome = match (outcome, &function) {
        (Outcome::Optimal(best), Some(None)) => {
            session.note("a limit was reached before the function of θ was complete");
            Outcome::Feasible { bound: decimal::to_f64(units.decimal(best.value())), best }
        }
        (outcome, _) => outcome,
    };
    let function = function.flatten();

    let mut answer = Answer::new("pseudoflow", &outcome, |flow| units.decimal(flow.value()))
        .option("source", &args.source)
        .option("sink", &args.sink)
        .option("undirected", args.undirected);
    let Some(flow) = outcome.solution() else {
        return session.finish(answer, || Report::new("Maximum flow"));
    };
    let flows: Vec<Decimal> = flow.flows().iter().map(|&flow| units.decimal(flow)).collect();
    let (value, source_side) = (units.decimal(flow.value()), flow.cut().source_side());
    let numbers = flows.iter().map(|&flow| number(flow)).collect();
    answer = answer
        .bound(value)
        .solution(&Solution { source_side: ids(graph, source_side), flows: numbers });
    if let Some(function) = &function {
        answer = answer.member("parametric", &function.to_json(graph));
    }
    session.finish(answer, || {
        let flow = report::flow::Flow { directed, value, flows: &flows, source_side };
        function
            .iter()
            .fold(report::flow::max_flow(graph, flow), |report, f| f.add_to(report, graph))
    })
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::flow::max_flow(&format::read(inputs)?, saved)?)
}
