//! `network`: the cheapest capacities with which the pairs of nodes can send their flows, in turn
//! or together.

mod together;

use gomory::Method;
use gomory::formats::network::{self as format, Network};
use gomory::network::{self, Approach, Cut, Outcome, solve_with};
use gomory::report::Report;
use gomory::verify::Verdict;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::number::{Number, number};
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `network`.
    settings {
        /// Gives each direction of a link its own capacity, and each requirement its direction.
        directed: bool,
        /// The relative gap at which a solution counts as optimal. Default: 1e-6.
        gap: Option<f64>,
        /// The simplex method that drives the solve.
        simplex: Method,
        /// All pairs send at once, and modules and routing costs count.
        together: bool,
        /// With `together`: capacity is bought in modules of this size, at each link's cost for a unit.
        module: Option<f64>,
        /// With `together`: capacity is continuous, at the least rate of each link's modules.
        relax: bool,
    }
    attached {
        /// Begins from an earlier answer.
        start: Option<Saved>,
    }
}

impl Options {
    /// Reads tables of links and requirements, or SNDlib's native format.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        if self.together {
            return together::read(self, inputs);
        }
        if let Some((_, flag)) =
            [(self.module.is_some(), "--module"), (self.relax, "--relax")].iter().find(|it| it.0)
        {
            return Err(Error::usage(format!("{flag} needs --together")));
        }
        let network = format::read(inputs, self.directed)?;
        let mut solver =
            network::Options::default().simplex(self.simplex).gap(options::gap(self.gap)?);
        if let Some(saved) = self.start.take() {
            let capacities = options::start(&saved, Synthesis::COMMAND)?.get("capacities")?;
            solver = solver.start(network.capacities(capacities)?);
        }
        Ok(Job::new(Synthesis { network, solver, options: self }, Vec::new(), inputs))
    }
}

struct Synthesis {
    network: Network,
    solver: network::Options,
    options: Options,
}

impl Problem for Synthesis {
    const COMMAND: &'static str = "network";

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        solve_with(&self.network.problem, &self.solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let Options { directed, gap, .. } = self.options;
        draft(&self.network, outcome).option("directed", directed).option("gap", gap)
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        gomory::report::network::report(&self.network, outcome)
    }
}

fn draft<'a>(network: &'a Network, outcome: &'a Outcome) -> Draft<'a> {
    let method = match outcome.solution().map(|design| design.approach()) {
        Some(Approach::Construction) => "construction",
        Some(Approach::Primal) => "primal",
        Some(Approach::Dual) => "dual",
        Some(_) => "mixed",
        None => "minimum-cut",
    };
    let draft = Draft::new(method, outcome, |design| design.cost());
    if let Outcome::Infeasible(shortfall) = outcome {
        let reason = gomory::report::network::reason(network, shortfall);
        let cut = cut(network, &shortfall.cut, ("available", shortfall.available));
        return draft.certificate(move || json!({"reason": reason, "cut": cut}));
    }
    let Some(design) = outcome.solution() else { return draft };
    let cuts =
        design.cuts().iter().map(|priced| cut(network, &priced.cut, ("price", priced.price)));
    draft
        .bound(design.bound())
        .solution(|| Solution { capacities: Capacities(network, design.capacities()) })
        .certificate(|| json!({"cuts": Vec::from_iter(cuts)}))
}

#[derive(Serialize)]
struct Solution<'a> {
    capacities: Capacities<'a>,
}

/// The arcs that have some capacity, listed as they are written.
struct Capacities<'a>(&'a Network, &'a [f64]);

impl Serialize for Capacities<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(Network { problem, links, .. }, capacities) = *self;
        let names: Vec<_> = (0..problem.node_count()).map(|node| problem.name(node)).collect();
        let built = problem.arcs().zip(capacities).filter(|(_, capacity)| **capacity > 0.0);
        serializer.collect_seq(built.map(|((link, arc), &capacity)| Built {
            link: &links[link],
            from: &names[arc.from],
            to: &names[arc.to],
            capacity: number(capacity),
            added: number(capacity - arc.installed),
        }))
    }
}

#[derive(Serialize)]
struct Built<'a> {
    link: &'a str,
    from: &'a str,
    to: &'a str,
    capacity: Number,
    added: Number,
}

fn cut(network: &Network, cut: &Cut, (key, value): (&str, f64)) -> Value {
    let name = |&node: &usize| network.problem.name(node);
    json!({
        "nodes": Vec::from_iter(cut.nodes.iter().map(name)),
        "from": name(&cut.requirement.from),
        "to": name(&cut.requirement.to),
        "requirement": number(cut.requirement.amount),
        key: number(value),
    })
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let (directed, module) = (saved.flag("directed")?, saved.option("module").map(|it| it.float()));
    let network = match saved.flag("together")? {
        true => format::read_together(inputs, directed, module.transpose()?)?,
        false => format::read(inputs, directed)?,
    };
    Ok(gomory::verify::network::verify(&network, saved)?)
}
