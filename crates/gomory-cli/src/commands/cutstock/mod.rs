//! `gomory cutstock`.

pub(super) mod floor;
mod shop;
mod stock;

use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "orders.csv", text: include_str!("example.csv") };

/// Cut an order of lengths from the fewest or cheapest bars, boards or rolls
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE is a table with the column length, and optionally quantity, label and material;
a second table lists the stock. JSON, OptiCutter's CSV and BPPLIB text are read too.
A LENGTH may have a fraction and a unit: 47.25, 23-1/2, 1.2m, 8ft6in.

Example:
  gomory example cutstock
  gomory cutstock orders.csv -o plan.html
  gomory cutstock orders.csv --stock 6000:25.50 --stock 4000:18:10 --trim 5")]
#[command(group = clap::ArgGroup::new("in_whole_numbers").args(["save_stock", "labels"]).multiple(true).conflicts_with("relax"))]
pub(crate) struct Args {
    #[command(flatten)]
    shop: shop::Shop,

    #[command(flatten)]
    floor: floor::Floor,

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

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let work = args.floor.begin(&args.common, None)?;
    let mut session = Session::open("cutstock", &args.common)?.trace(&args.trace);
    let options = args
        .shop
        .options()
        .column(args.tables.column.clone())
        .ignore(args.tables.ignore.clone())
        .gap(args.gap.gap)
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .start(session.start(&args.start)?);
    let job = options.read(session.inputs())?;
    session.write_model(&args.model, &job)?;
    let answer = session.solve(job)?;
    work.finish(session, &answer, Ok(()))
}
