//! `maxflow`: the most that can flow from one node to another, and the cut that holds it back.

mod endless;
mod parametric;

use gomory::Outcome;
use gomory::flow::{Flow, Network};
use gomory::formats::flow::{self as format, Graph};
use gomory::formats::{Decimal, decimal};
use gomory::report::{self, Report};
use gomory::verify::Verdict;
use serde::Serialize;
use serde_json::json;

use self::parametric::Function;
use crate::graph::{self, Id, Real, Units, ids};
use crate::number::{Number, number};
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `maxflow`.
    settings {
        /// The node where the flow starts, in place of the input's source.
        source: Option<String>,
        /// The node where the flow ends, in place of the input's sink.
        sink: Option<String>,
        /// Lets each arc carry flow either way.
        undirected: bool,
        /// Also gives the flow as a function of θ, when each arc has its capacity + θ × its slope.
        parametric: bool,
        /// Also gives the largest θ at which this much can flow. Implies `parametric`.
        at_least: Option<f64>,
    }
}

impl Options {
    /// Reads a table of arcs, or a DIMACS maximum-flow file.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        self.parametric |= options::non_negative("at-least", self.at_least)?.is_some();
        let graph = format::read(inputs)?;
        graph.check_direction(!self.undirected)?;
        match graph.scale() {
            Some(scale) => self.job(graph, scale, inputs),
            None => self.job(graph, Real, inputs),
        }
    }

    fn job(self, graph: Graph, units: impl Units, inputs: &[Input]) -> Result<Job> {
        let terminal = |role: &str, given: &Option<String>, own: Option<usize>| match given {
            Some(name) => graph::node(&graph, name),
            None => own
                .ok_or_else(|| Error::problem(format!("the file names no {role}: give --{role}"))),
        };
        let source = terminal("source", &self.source, graph.source)?;
        let ends = (source, terminal("sink", &self.sink, graph.sink)?);
        if self.parametric && graph.slopes.is_empty() {
            let cause = "no arc has a slope: add a column `slope`, or a second number";
            return Err(Error::problem(cause));
        }
        if self.parametric && !graph.endless.is_empty() {
            let cause = "the flow as a function of θ needs a number for every capacity";
            return Err(Error::problem(cause));
        }
        let network =
            graph.network(!self.undirected, |it| units.amount(it)).map_err(Error::problem)?;
        Ok(Job::new(Flows { graph, units, network, ends, options: self }, Vec::new(), inputs))
    }
}

struct Flows<U: Units> {
    graph: Graph,
    units: U,
    network: Network<U::Amount>,
    ends: (usize, usize),
    options: Options,
}

struct Found<A> {
    flow: Flow<A>,
    /// The flows in the numbers of the input, which the report borrows.
    decimals: std::cell::OnceCell<Vec<Decimal>>,
    function: Option<Function>,
}

#[derive(Serialize)]
struct Solution<'a> {
    source_side: Vec<Id<'a>>,
    flows: Vec<Number>,
}

impl<U: Units> Problem for Flows<U> {
    const COMMAND: &'static str = "maxflow";

    type Outcome = Outcome<Found<U::Amount>, (), Vec<usize>>;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Self::Outcome> {
        let (source, sink) = self.ends;
        if let Some(path) = endless::path(&self.graph, self.ends, !self.options.undirected) {
            return Ok(Outcome::Unbounded(path));
        }
        let outcome = self.network.max_flow_with(source, sink, monitor).map_err(Error::problem)?;
        let found = |flow| Found { flow, decimals: Default::default(), function: None };
        Ok(match outcome.map(found, drop, |_| Vec::new()) {
            Outcome::Optimal(mut best) if self.options.parametric => {
                let Options { undirected, at_least, .. } = self.options;
                let bound = decimal::to_f64(self.units.decimal(best.flow.value()));
                if monitor.report("tracing the function", Some(bound), Some(bound)).is_ok() {
                    let found =
                        Function::find(&self.graph, !undirected, self.ends, at_least, monitor);
                    best.function = found.map_err(Error::problem)?;
                }
                // Half an answer is not optimal, though its flow is a maximum.
                match best.function {
                    Some(_) => Outcome::Optimal(best),
                    None => Outcome::Feasible { best, bound },
                }
            }
            outcome => outcome,
        })
    }

    fn note(&self, outcome: &Self::Outcome) -> Option<&'static str> {
        matches!(outcome, Outcome::Feasible { .. })
            .then_some("a limit was reached before the function of θ was complete")
    }

    fn draft<'a>(&'a self, outcome: &'a Self::Outcome) -> Draft<'a> {
        let Self { graph, units, options, .. } = self;
        let draft = Draft::new("pseudoflow", outcome, |found| units.decimal(found.flow.value()))
            .option("source", &options.source)
            .option("sink", &options.sink)
            .option("undirected", options.undirected);
        if let Outcome::Unbounded(path) = outcome {
            return draft.certificate(|| json!({"path": ids(graph, path)}));
        }
        let Some(Found { flow, function, .. }) = outcome.solution() else { return draft };
        let draft = draft.bound(units.decimal(flow.value())).solution(|| Solution {
            source_side: ids(graph, flow.cut().source_side()),
            flows: flow.flows().iter().map(|&flow| number(units.decimal(flow))).collect(),
        });
        function.iter().fold(draft, |draft, f| draft.member("parametric", || f.to_json(graph)))
    }

    fn report<'a>(&'a self, outcome: &'a Self::Outcome) -> Report<'a> {
        let Self { graph, units, options, .. } = self;
        if let Outcome::Unbounded(path) = outcome {
            let path = Vec::from_iter(path.iter().map(|&node| graph.name(node))).join(", ");
            return Report::new("Maximum flow")
                .note(format!("No arc has a limit on the path {path}."));
        }
        let Some(Found { flow, decimals, function }) = outcome.solution() else {
            return Report::new("Maximum flow");
        };
        let flow = report::flow::Flow {
            directed: !options.undirected,
            value: units.decimal(flow.value()),
            flows: decimals
                .get_or_init(|| flow.flows().iter().map(|&it| units.decimal(it)).collect()),
            source_side: flow.cut().source_side(),
        };
        let report = report::flow::max_flow(graph, flow);
        function.iter().fold(report, |report, function| function.add_to(report, graph))
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::flow::max_flow(&format::read(inputs)?, saved)?)
}
