//! `network --together`: all pairs send at once.

use std::borrow::Cow;

use gomory::formats::network::{self as format, Network};
use gomory::network::Requirement;
use gomory::network::together::{self, Design, Outcome, Routed, Shortage};
use gomory::report::Report;
use gomory::report::network::together as report;
use gomory::{Method, Model};
use serde::Serialize;
use serde_json::{Value, json};

use super::Options;
use crate::job::is_timed;
use crate::number::{Listed, number};
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, options};

pub(super) fn read(options: Options, inputs: &[Input]) -> Result<Job> {
    let refused = [
        (options.simplex != Method::Auto, "--simplex primal or dual"),
        (options.start.is_some(), "--start"),
    ];
    if let Some((_, flag)) = refused.iter().find(|it| it.0) {
        return Err(Error::usage(format!("{flag} cannot be combined with --together")));
    }
    if options.module.is_some_and(|size| !(size.is_normal() && size > 0.0)) {
        return Err(Error::usage("--module must be a number above 0"));
    }
    let solver = together::Options::default().gap(options::gap(options.gap)?).relax(options.relax);
    let network = format::read_together(inputs, options.directed, options.module)?;
    Ok(Job::new(Traffic { network, solver, options }, Vec::new(), inputs))
}

struct Traffic {
    network: Network,
    solver: together::Options,
    options: Options,
}

impl Problem for Traffic {
    const COMMAND: &'static str = "network";
    const IMPATIENCE: Option<&'static str> =
        Some("the search among modules has stopped gaining; give --time-limit SECONDS to go on");

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        let patience = (!is_timed(monitor)).then_some(together::Options::PATIENCE);
        let solver = self.solver.clone().work_patience(patience);
        together::solve_with(&self.network.problem, &solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let Options { directed, gap, module, relax, .. } = self.options;
        let draft = Draft::new("paths", outcome, Design::cost)
            .option("together", true)
            .option("directed", directed);
        let draft =
            draft.option("module", module.map(number)).option("relax", relax).option("gap", gap);
        if let Outcome::Infeasible(shortage) = outcome {
            return draft.certificate(|| self.shortage(shortage));
        }
        let Some(design) = outcome.solution() else { return draft };
        let priced = design.arcs().iter().enumerate().filter(|it| it.1.price > 0.0);
        let prices = priced.map(|(at, arc)| self.arc(at, json!({"price": number(arc.price)})));
        draft
            .bound(design.bound())
            .solution(|| self.solution(design))
            .certificate(|| json!({"prices": Vec::from_iter(prices)}))
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        report::report(&self.network, outcome)
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        let mut model = together::compact_model(&self.network.problem).map_err(Error::problem)?;
        if self.options.relax {
            model.relax();
        }
        Ok(Some(Cow::Owned(model)))
    }
}

#[derive(Serialize)]
struct Solution<P> {
    capacities: Vec<Value>,
    pairs: P,
    costs: Value,
}

impl Traffic {
    fn link(&self, arc: usize) -> usize {
        arc / (1 + usize::from(self.network.problem.is_directed()))
    }

    /// The names of an arc, followed by the `members`.
    fn arc(&self, arc: usize, members: Value) -> Value {
        let (problem, link) = (&self.network.problem, self.link(arc));
        let (from, to) = (problem.links()[link].from, problem.links()[link].to);
        let [from, to] =
            if problem.is_directed() && arc % 2 == 1 { [to, from] } else { [from, to] };
        let names = json!({"link": self.network.links[link], "from": problem.name(from), "to": problem.name(to)});
        let members = [names, members]
            .into_iter()
            .filter_map(|it| if let Value::Object(it) = it { Some(it) } else { None });
        Value::Object(members.flatten().collect())
    }

    fn solution<'a>(&'a self, design: &'a Design) -> Solution<impl Serialize + 'a> {
        let problem = &self.network.problem;
        let built = design.arcs().iter().enumerate().filter(|it| it.1.capacity > 0.0);
        let capacities = built.map(|(at, arc)| {
            let (link, capacity) = (self.link(at), arc.capacity);
            let added = number(capacity - problem.links()[link].installed);
            let mut members = json!({"capacity": number(capacity), "added": added, "load": number(arc.load)});
            let bought = problem.modules(link).iter().zip(&arc.modules).filter(|it| *it.1 > 0);
            let bought = bought.map(|(it, count)| json!({"size": number(it.size), "cost": number(it.cost), "count": count}));
            if !arc.modules.is_empty() {
                members["modules"] = bought.collect();
            }
            self.arc(at, members)
        });
        let pairs = design.pairs().iter().map(move |Routed { traffic, paths, .. }| {
            let paths = paths.iter().map(|path| {
                let nodes = Vec::from_iter(path.nodes.iter().map(|&node| problem.name(node)));
                let links = Vec::from_iter(
                    path.arcs.iter().map(|&arc| &self.network.links[self.link(arc)]),
                );
                json!({"nodes": nodes, "links": links, "flow": number(path.flow)})
            });
            let mut pair = self.pair(traffic);
            pair["paths"] = paths.collect();
            pair
        });
        let costs = json!({"capacity": number(design.capacity_cost()), "routing": number(design.routing_cost())});
        Solution { capacities: capacities.collect(), pairs: Listed(pairs), costs }
    }

    fn pair(&self, pair: &Requirement) -> Value {
        let [from, to] = [pair.from, pair.to].map(|node| self.network.problem.name(node));
        json!({"from": from, "to": to, "traffic": number(pair.amount)})
    }

    fn shortage(&self, shortage: &Shortage) -> Value {
        let links = shortage.bottlenecks.iter();
        let links = links.map(|it| {
            self.arc(it.arc, json!({"capacity": number(it.capacity), "price": number(it.price)}))
        });
        json!({
            "reason": report::reason(&self.network, shortage),
            "traffic": number(shortage.amount),
            "prices": Vec::from_iter(links),
            "left_over": Vec::from_iter(shortage.left_over.iter().map(|it| self.pair(it))),
        })
    }
}
