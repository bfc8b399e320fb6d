//! `gomory lotsize`.

use gomory_jobs::lotsize::{Machines, Options};

use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "factory.csv", text: include_str!("example.csv") };

/// Plan the production of many products, at the least cost of overtime, set-ups and stock
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds tables of demands (a row for each product, a column for each period), of products
(setup hours, unit hours, ...) and of periods (regular hours, ...), or is JSON or Trigeiro's text.
Further columns give a least lot, a lot multiple, a late cost, machines, and costs by period.

Example:
  gomory example lotsize
  gomory lotsize factory.csv -o plan.html")]
pub(crate) struct Args {
    /// Make every product in whole units
    #[arg(long)]
    whole_units: bool,

    /// Let demand wait, at this cost for each unit and period, where the input gives no late cost
    #[arg(long, value_name = "COST", value_parser = flags::non_negative, allow_negative_numbers = true)]
    late_cost: Option<f64>,

    /// Whether a lot needs either or each of the machines that its product has rows for
    #[arg(long, value_name = "NEED")]
    machines: Option<Need>,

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

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Need {
    Either,
    Each,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let session = Session::open("lotsize", &args.common)?.trace(&args.trace);
    let options = Options::default()
        .column(args.tables.column.clone())
        .ignore(args.tables.ignore.clone())
        .whole_units(args.whole_units)
        .late_cost(args.late_cost)
        .machines(args.machines.map(|need| match need {
            Need::Either => Machines::Either,
            Need::Each => Machines::Each,
        }))
        .gap(args.gap.gap)
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .threads(args.common.threads)
        .start(session.start(&args.start)?);
    let job = options.read(session.inputs())?;
    session.write_model(&args.model, &job)?;
    session.run(job)
}
