//! `gomory locate`.

use gomory::location::Master;
use gomory_jobs::locate::Options;

use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "locate.csv", text: include_str!("example.csv") };

/// Choose which plants to open, and which customers each serves
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds a table of plants (plant, fixed cost, and optionally capacity, handling cost,
min throughput, max distance and status) and one of customers (customer, demand), with coordinates
or a table of routes (plant, customer, unit cost). Or it is in OR-Library's format.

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
    tables: flags::Tables,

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
    #[command(flatten)]
    model: flags::WriteModel,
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

    /// Open exactly this many plants
    #[arg(long, value_name = "N")]
    exactly_open: Option<u32>,

    /// Serve each customer from one plant
    #[arg(long)]
    single_source: bool,

    /// Use no route that is longer than this, in the unit of the distances
    #[arg(long, value_name = "DISTANCE", value_parser = flags::non_negative, allow_negative_numbers = true)]
    max_distance: Option<f64>,

    /// Let every plant be open only if it serves this much demand
    #[arg(long, value_name = "N", value_parser = flags::non_negative, allow_negative_numbers = true)]
    min_throughput: Option<f64>,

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

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let master = args.master.map(|choice| match choice {
        Choice::Lagrangean => Master::Lagrangean,
        Choice::Strong => Master::Strong,
        Choice::Paper => Master::Paper,
    });
    let rules = &args.rules;
    let session = Session::open("locate", &args.common)?.trace(&args.trace);
    let options = Options::default()
        .column(args.tables.column.clone())
        .ignore(args.tables.ignore.clone())
        .capacity(rules.capacity)
        .uncapacitated(rules.uncapacitated)
        .max_open(rules.max_open)
        .exactly_open(rules.exactly_open)
        .single_source(rules.single_source)
        .max_distance(rules.max_distance)
        .min_throughput(rules.min_throughput)
        .open(rules.open.clone())
        .shut(rules.shut.clone())
        .master(master)
        .gap(args.gap.gap)
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .threads(args.common.threads)
        .start(session.start(&args.start)?);
    let job = options.read(session.inputs())?;
    session.write_model(&args.model, &job)?;
    session.run(job)
}
