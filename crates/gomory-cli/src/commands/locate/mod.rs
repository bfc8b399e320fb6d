//! `gomory locate`.

use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::formats::location::{self as format, Location};
use gomory::location::{Master, Options, Outcome, Shortfall, solve_with};
use gomory::verify::Verdict;
use serde_json::{Value, json};

use crate::json::number;
use crate::{Answer, Common, Example, Exit, Failure, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "locate.csv", text: include_str!("example.csv") };

/// Without a time limit, a search ends after this many nodes that bring no progress.
const PATIENCE: u64 = 200_000;

/// Choose which plants to open, and which customers each serves
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds a table of plants (plant, fixed cost, and optionally capacity and status) and one of
customers (customer, demand), with coordinates or a table of routes (plant, customer, unit cost).
Or it is in OR-Library's format.

Example:
  gomory example locate
  gomory locate locate.csv -o plan.html")]
pub(crate) struct Args {
    #[command(flatten)]
    rules: Rules,

    /// How plants are bounded; `paper` has only the plants and the cost [default: lagrangean, or strong with --simplex or --relax]
    #[arg(long, value_name = "MASTER", help_heading = "Solving")]
    master: Option<Choice>,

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

/// The flags that change the problem.
#[derive(Debug, clap::Args)]
struct Rules {
    /// Give every plant this capacity
    #[arg(long, value_name = "N", value_parser = flags::non_negative, allow_negative_numbers = true)]
    capacity: Option<f64>,

    /// Ignore capacities
    #[arg(long, conflicts_with = "capacity")]
    uncapacitated: bool,

    /// Open at most this many plants
    #[arg(long, value_name = "N")]
    max_open: Option<u32>,

    /// Force this plant open. Repeatable
    #[arg(long, value_name = "PLANT")]
    open: Vec<String>,

    /// Force this plant shut. Repeatable
    #[arg(long, value_name = "PLANT")]
    shut: Vec<String>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Choice {
    Lagrangean,
    Strong,
    Paper,
}

impl Rules {
    fn saved(saved: &Saved) -> Result<Self> {
        let names = |key| -> Result<Vec<String>> {
            let items = saved.option(key).map(|list| list.items()).transpose()?;
            Ok(items.into_iter().flatten().map(|it| it.name()).collect::<Result<_, _>>()?)
        };
        let most = saved.option("max_open").map(|it| it.whole()).transpose()?;
        Ok(Self {
            capacity: saved.option("capacity").map(|it| it.float()).transpose()?,
            uncapacitated: saved.flag("uncapacitated")?,
            max_open: most.map(u32::try_from).transpose()?,
            open: names("open")?,
            shut: names("shut")?,
        })
    }

    fn read(&self, inputs: &[Input]) -> Result<Location> {
        let capacity = self.capacity.or(self.uncapacitated.then_some(f64::INFINITY));
        let mut location = format::read(inputs, capacity)?;
        self.max_open.into_iter().for_each(|most| location.problem.limit_open(most as usize));
        if let Some(name) = self.open.iter().find(|name| self.shut.contains(name)) {
            return Err(Failure::usage(format!("plant `{name}` cannot be both open and shut")));
        }
        for name in self.open.iter().chain(&self.shut) {
            let plant = location.plants.iter().position(|known| known == name);
            let plant =
                plant.ok_or_else(|| Failure::usage(format!("there is no plant `{name}`")))?;
            location.problem.force(plant, self.open.contains(name))?;
        }
        Ok(location)
    }

    fn record(&self, answer: Answer) -> Answer {
        let some = |names: &Vec<String>| Some(names.clone()).filter(|names| !names.is_empty());
        answer
            .option("capacity", self.capacity.map(number))
            .option("uncapacitated", self.uncapacitated)
            .option("max_open", self.max_open)
            .option("open", some(&self.open))
            .option("shut", some(&self.shut))
    }
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::open("locate", &args.common)?.trace(&args.trace);
    let location = args.rules.read(session.inputs())?;
    let mut options = Options::default().simplex(args.simplex.get()).gap(args.gap.get());
    options = options.relax(args.relax.relax).threads(args.common.threads);
    options = match args.master {
        Some(Choice::Lagrangean) if options.master_in_use() != Master::Lagrangean => {
            return Err(Failure::usage(
                "the Lagrangean master has no linear program for --simplex or --relax",
            ));
        }
        Some(Choice::Strong) => options.master(Master::Strong),
        Some(Choice::Paper) => options.master(Master::Paper),
        _ => options,
    };
    if args.common.time_limit.is_none() {
        options = options.patience(PATIENCE);
    }
    if let Some(saved) = session.start(&args.start)? {
        let open = saved.solution()?.get("open")?.items()?.map(location.plant_finder());
        options = options.start(open.collect::<Result<_, _>>()?);
    }
    let (outcome, was_stopped) = session.solve(|monitor| {
        solve_with(&location.problem, &options, monitor).map(|it| (it, monitor.check().is_err()))
    })?;
    if !was_stopped
        && args.common.time_limit.is_none()
        && matches!(outcome.status(), "feasible" | "limit")
    {
        session.note(
            "the search stopped making progress: give --time-limit SECONDS to go on for that long",
        );
    }
    let (method, master) = match options.master_in_use() {
        Master::Lagrangean => ("lagrangean", None),
        Master::Paper => ("benders", Some("paper")),
        _ => ("benders", None),
    };
    let answer = args.rules.record(answer(method, &location, &outcome, args.relax.relax));
    let answer = answer
        .option("relax", args.relax.relax)
        .option("master", master)
        .option("gap", args.gap.gap);
    session.finish(answer, || gomory::report::location::report(&location, &outcome))
}

fn answer(method: &str, location: &Location, outcome: &Outcome, is_relaxed: bool) -> Answer {
    let id = |names: &[String], at: usize| {
        if location.is_numbered { json!(at + 1) } else { json!(names[at]) }
    };
    let (plant, customer) = (|at| id(&location.plants, at), |at| id(&location.customers, at));
    let answer = Answer::new(method, outcome, |plan| plan.cost());
    if let Outcome::Infeasible(shortfall) = outcome {
        let mut certificate =
            json!({"reason": gomory::report::location::reason(location, shortfall)});
        match shortfall {
            Shortfall::Capacity { customers, demand, capacity } => {
                certificate["shortfall"] = json!(number(demand - capacity));
                certificate["customers"] = customers.iter().copied().map(customer).collect();
            }
            Shortfall::Unreachable(at) => certificate["unreachable"] = customer(*at),
            _ => {}
        }
        return answer.certificate(&certificate);
    }
    let Some(plan) = outcome.solution() else { return answer };
    let shipments = plan.shipments().iter().map(|it| {
        json!({"plant": plant(it.plant), "customer": customer(it.customer), "share": number(it.share)})
    });
    let open: Value = plan.open().into_iter().map(plant).collect();
    let mut solution = json!({"open": open, "shipments": Value::from_iter(shipments)});
    if is_relaxed {
        solution["levels"] =
            plan.open().into_iter().map(|at| json!(number(plan.levels()[at]))).collect();
    }
    let answer = answer.solution(&solution).certificate(&json!({"prices": plan.prices()}));
    plan.bound().into_iter().fold(answer, Answer::bound)
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::location::check(&Rules::saved(saved)?.read(inputs)?, saved)?)
}
