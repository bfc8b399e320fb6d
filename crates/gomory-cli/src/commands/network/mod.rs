//! `gomory network`.

use gomory::Outcome;
use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::formats::network::{self as format, Network};
use gomory::network::{self, Approach, Cut, Options, solve_with};
use gomory::verify::Verdict;
use serde::Serialize;
use serde_json::{Value, json};

use crate::json::{Number, number};
use crate::{Answer, Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "network.csv", text: include_str!("example.csv") };

/// Buy the cheapest capacities with which each pair of nodes, in turn, can send its flow
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds a table of links (from, to, cost, and optionally installed and limit) and one of
requirements (from, to, requirement), or is in SNDlib's native format.

Example:
  gomory example network
  gomory network network.csv -o design.html")]
pub(crate) struct Args {
    /// Give each direction of a link its own capacity, and each requirement its direction
    #[arg(long)]
    directed: bool,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    gap: flags::Gap,

    #[command(flatten)]
    simplex: flags::Simplex,

    #[command(flatten)]
    start: flags::Start,

    #[command(flatten)]
    trace: flags::Trace,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::open("network", &args.common)?.trace(&args.trace);
    let network = format::read(session.inputs(), args.directed)?;
    let mut options = Options::default().simplex(args.simplex.get()).gap(args.gap.get());
    if let Some(saved) = session.start(&args.start)? {
        options = options.start(network.capacities(saved.solution()?.get("capacities")?)?);
    }
    let outcome = session.solve(|monitor| solve_with(&network.problem, &options, monitor))?;
    let answer =
        answer(&network, &outcome).option("directed", args.directed).option("gap", args.gap.gap);
    session.finish(answer, || gomory::report::network::report(&network, &outcome))
}

fn answer(network: &Network, outcome: &network::Outcome) -> Answer {
    let method = match outcome.solution().map(|design| design.approach()) {
        Some(Approach::Construction) => "construction",
        Some(Approach::Primal) => "primal",
        Some(Approach::Dual) => "dual",
        Some(_) => "mixed",
        None => "minimum-cut",
    };
    let (problem, answer) =
        (&network.problem, Answer::new(method, outcome, |design| design.cost()));
    if let Outcome::Infeasible(shortfall) = outcome {
        let reason = gomory::report::network::reason(network, shortfall);
        let cut = cut(network, &shortfall.cut, ("available", shortfall.available));
        return answer.certificate(&json!({"reason": reason, "cut": cut}));
    }
    let Some(design) = outcome.solution() else { return answer };
    let built = problem.arcs().zip(design.capacities()).filter(|(_, capacity)| **capacity > 0.0);
    let capacities = built.map(|((link, arc), &capacity)| Built {
        link: &network.links[link],
        from: problem.name(arc.from),
        to: problem.name(arc.to),
        capacity: number(capacity),
        added: number(capacity - arc.installed),
    });
    let cuts =
        design.cuts().iter().map(|priced| cut(network, &priced.cut, ("price", priced.price)));
    answer
        .bound(design.bound())
        .solution(&Solution { capacities: capacities.collect() })
        .certificate(&json!({"cuts": Vec::from_iter(cuts)}))
}

#[derive(Serialize)]
struct Solution<'a> {
    capacities: Vec<Built<'a>>,
}

#[derive(Serialize)]
struct Built<'a> {
    link: &'a str,
    from: String,
    to: String,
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
    Ok(gomory::verify::network::verify(&format::read(inputs, saved.flag("directed")?)?, saved)?)
}
