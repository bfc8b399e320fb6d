//! `gomory knapsack`.

use gomory::formats::answer::Saved;
use gomory::formats::json::Node;
use gomory::formats::knapsack::{self as format, Instance};
use gomory::formats::{Decimal, Input};
use gomory::knapsack::{Options, Outcome, solve_with};
use gomory::verify::Verdict;
use serde_json::json;

use crate::json::number;
use crate::{Answer, Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "items.csv", text: include_str!("example.csv") };

/// Pack the most value within a capacity
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE is a table with the columns value and weight, and optionally item and copies,
or a benchmark file of Pisinger or kplib.

Example:
  gomory example knapsack
  gomory knapsack items.csv --capacity 750")]
pub(crate) struct Args {
    /// The most that the packing may weigh, in place of the file's capacity
    #[arg(long, value_name = "WEIGHT", value_parser = flags::exact, allow_negative_numbers = true)]
    capacity: Option<Decimal>,

    /// Allow any number of copies of every item
    #[arg(long)]
    unbounded: bool,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    start: flags::Start,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::open("knapsack", &args.common)?;
    let reading = format::Options::default().capacity(args.capacity).unbounded(args.unbounded);
    let instance = format::read(session.inputs(), &reading)?;
    let mut options = Options::default();
    if let Some(saved) = session.start(&args.start)? {
        let counts = saved.solution()?.get("counts")?.items()?.map(Node::whole);
        let counts = counts.collect::<Result<Vec<_>, _>>()?;
        if instance.problem().evaluate(&counts).is_none() {
            session.note("the start does not fit this knapsack, and is not used");
        }
        options = options.start(counts);
    }
    let outcome = session.solve(|monitor| solve_with(instance.problem(), &options, monitor))?;
    let answer = answer(&instance, &outcome)
        .option("capacity", args.capacity.map(number))
        .option("unbounded", args.unbounded);
    session.finish(answer, || gomory::report::knapsack::report(&instance, &outcome))
}

fn answer(instance: &Instance, outcome: &Outcome) -> Answer {
    let method = outcome.solution().map_or("inspection", |packing| packing.method().name());
    let answer = Answer::new(method, outcome, |packing| instance.value(packing.value()));
    match (outcome.solution(), outcome) {
        (Some(packing), _) => answer.bound(instance.value(packing.bound())).solution(&json!({
            "weight": number(instance.weight(packing.weight())),
            "counts": packing.counts(),
        })),
        (_, Outcome::Unbounded(weightless)) => {
            answer.certificate(&json!({"weightless": instance.name(weightless.item())}))
        }
        _ => answer,
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let capacity = saved.option("capacity").map(Node::decimal).transpose()?;
    let reading = format::Options::default().capacity(capacity).unbounded(saved.flag("unbounded")?);
    Ok(gomory::verify::knapsack::verify(&format::read(inputs, &reading)?, saved)?)
}
