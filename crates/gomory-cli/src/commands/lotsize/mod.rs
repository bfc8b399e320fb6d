//! `gomory lotsize`.

use gomory::Outcome;
use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::formats::lotsize::{self as format, Instance};
use gomory::lotsize::{self, Obstacle, Options, Plan, solve_with};
use gomory::verify::Verdict;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::json::{Number, number};
use crate::{Answer, Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "factory.csv", text: include_str!("example.csv") };

/// Plan the production of many products, at the least cost of overtime, set-ups and stock
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds tables of demands (a row for each product, a column for each period), of products
(setup hours, unit hours, ...) and of periods (regular hours, ...), or is JSON or Trigeiro's text.

Example:
  gomory example lotsize
  gomory lotsize factory.csv -o plan.html")]
pub(crate) struct Args {
    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    gap: flags::Gap,

    #[command(flatten)]
    relax: flags::Relax,

    #[command(flatten)]
    simplex: flags::Simplex,

    #[command(flatten)]
    start: flags::Start,

    #[command(flatten)]
    trace: flags::Trace,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::open("lotsize", &args.common)?.trace(&args.trace);
    let (instance, relax) = (format::read(session.inputs())?, args.relax.relax);
    let patience = args.common.time_limit.is_none().then_some(Options::PATIENCE);
    let options = Options::default().relax(relax).simplex(args.simplex.get()).gap(args.gap.get());
    let mut options = options.threads(args.common.threads).patience(patience);
    if let Some(saved) = session.start(&args.start)? {
        options = options.start(instance.by_product(saved.solution()?.get("production")?)?);
    }
    let (outcome, was_stopped) = session.solve(|monitor| {
        (solve_with(&instance.problem, &options, monitor), monitor.check().is_err())
    });
    let outcome = outcome?;
    if patience.is_some()
        && !relax
        && !was_stopped
        && matches!(outcome.status(), "feasible" | "limit")
    {
        session.note("the gap has not shrunk by a tenth in ten billion steps; give --time-limit SECONDS to go on");
    }
    let answer =
        answer(&instance, &outcome, relax).option("relax", relax).option("gap", args.gap.gap);
    session.finish(answer, || gomory::report::lotsize::report(&instance, &outcome))
}

fn answer(instance: &Instance, outcome: &lotsize::Outcome, relax: bool) -> Answer {
    let answer = Answer::new("dantzig-wolfe", outcome, Plan::cost);
    if let Outcome::Infeasible(obstacle) = outcome {
        let reason = gomory::report::lotsize::reason(instance, obstacle);
        let Obstacle::Hours(shortage) = obstacle else {
            return answer.certificate(&json!({"reason": reason}));
        };
        let (period, hours) = (&instance.periods[shortage.period], number(shortage.hours));
        let prices = numbers(&shortage.prices);
        return answer.certificate(
            &json!({"reason": reason, "period": period, "hours": hours, "prices": prices}),
        );
    }
    let Some(plan) = outcome.solution() else { return answer };
    let splits = plan.splits().iter().map(|split| {
        let schedules = split
            .schedules
            .iter()
            .map(|(weight, lots)| json!({"weight": weight, "lots": numbers(lots)}));
        (instance.problem.products()[split.product].name.clone(), schedules.collect())
    });
    let setups = |product| numbers(&plan.setups(product));
    let solution = Solution {
        production: ByProduct(instance, &|product| numbers(plan.production(product))),
        setups: relax.then_some(ByProduct(instance, &setups)),
        splits: relax.then(|| splits.collect()),
        overtime: numbers(plan.overtime()),
        load: numbers(plan.load()),
    };
    answer
        .bound(plan.bound())
        .solution(&solution)
        .certificate(&json!({"prices": numbers(plan.prices())}))
}

#[derive(Serialize)]
struct Solution<'a> {
    production: ByProduct<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setups: Option<ByProduct<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    splits: Option<Map<String, Value>>,
    overtime: Vec<Number>,
    load: Vec<Number>,
}

/// An object with a row for each product, made as it is written.
struct ByProduct<'a>(&'a Instance, &'a dyn Fn(usize) -> Vec<Number>);

impl Serialize for ByProduct<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let products = self.0.problem.products().iter().enumerate();
        serializer.collect_map(products.map(|(number, product)| (&product.name, self.1(number))))
    }
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(number).collect()
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::lotsize::verify(&format::read(inputs)?, saved)?)
}
