//! `gomory cutstock`.

mod shop;

use gomory::report::Report;

use crate::output::{Form, Output};
use crate::{Common, Example, Exit, Failure, Result, Session, flags};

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
pub(crate) struct Args {
    #[command(flatten)]
    shop: shop::Shop,

    /// Save the stock that is left, with the new offcuts, as .csv or .xlsx for the next job
    #[arg(long, value_name = "FILE", value_parser = Output::parser(), conflicts_with = "relax")]
    save_stock: Option<Output>,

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
    if let Some(output) = &args.save_stock {
        if matches!(output.form, Form::Json | Form::Html) {
            return Err(Failure::usage("the name after --save-stock must end in .csv or .xlsx"));
        }
        args.common.files.iter().try_for_each(|file| output.check_is_not(file))?;
        output.check_is_writable()?;
    }
    let mut session = Session::open("cutstock", &args.common)?.trace(&args.trace);
    let options = args
        .shop
        .options()
        .gap(args.gap.gap)
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .start(session.start(&args.start)?);
    let answer = session.solve(options.read(session.inputs())?)?;
    let saved_stock = args.save_stock.as_ref().map_or(Ok(()), |output| {
        answer.stock_after().map_or(Ok(()), |table| save_stock(output, &table))
    });
    let exit = session.finish(&answer)?;
    saved_stock.map(|()| exit)
}

fn save_stock(output: &Output, table: &Report<'_>) -> Result<()> {
    match output.form {
        #[cfg(feature = "xlsx")]
        Form::Xlsx => output.write(&table.to_xlsx()?),
        _ => output.write(table.to_csv().as_bytes()),
    }
}
