//! `gomory cutstock`.

mod answer;
mod shop;

use gomory::cutstock::{Options, Outcome, solve_with};
use gomory::formats::Input;
use gomory::formats::answer::Saved;
use gomory::formats::cutstock::{self as format, Objective, Order};
use gomory::report::cutstock as report;
use gomory::verify::Verdict;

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
    let reading = args.shop.options()?;
    if let Some(output) = &args.save_stock {
        if matches!(output.form, Form::Json | Form::Html) {
            return Err(Failure::usage("the name after --save-stock must end in .csv or .xlsx"));
        }
        args.common.files.iter().try_for_each(|file| output.check_is_not(file))?;
        output.check_is_writable()?;
    }
    let mut session = Session::open("cutstock", &args.common)?.trace(&args.trace);
    let order = format::read(session.inputs(), &reading)?;
    let is_exact = order.objective() == Objective::Rolls && !args.relax.relax;
    let gap = args.gap.gap.unwrap_or(if is_exact { 0.0 } else { args.gap.get() });
    let (length_scale, price_scale) = order.scales();
    let mut options = Options::default()
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .gap(gap)
        .shown_units(length_scale, price_scale);
    if args.common.time_limit.is_some() {
        options = options.patience(None);
    }
    if let Some(saved) = session.start(&args.start)? {
        options = order.start(options, &saved)?;
    }
    let (outcome, was_stopped) = session.solve(|monitor| {
        (solve_with(order.problem(), &options, monitor), monitor.check().is_err())
    });
    let outcome = outcome?;
    if matches!(outcome, Outcome::Feasible { .. } | Outcome::Stopped { .. })
        && !was_stopped
        && args.common.time_limit.is_none()
    {
        session.note("5,000 million steps brought too little progress; `--time-limit SECONDS` searches for longer, and `--start` goes on from a saved answer");
    }
    let saved_stock =
        args.save_stock.as_ref().map_or(Ok(()), |output| save_stock(output, &order, &outcome));
    let answer = args
        .shop
        .record(answer::answer(&order, &outcome, args.relax.relax))
        .option("relax", args.relax.relax)
        .option("gap", (gap > 0.0).then_some(gap));
    let exit = session.finish(answer, || report::report(&order, &outcome))?;
    saved_stock.map(|()| exit)
}

fn save_stock(output: &Output, order: &Order, outcome: &Outcome) -> Result<()> {
    let Some(plan) = outcome.solution() else { return Ok(()) };
    let table = report::stock_after(order, plan);
    match output.form {
        #[cfg(feature = "xlsx")]
        Form::Xlsx => output.write(&table.to_xlsx()?),
        _ => output.write(table.to_csv().as_bytes()),
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let order = format::read(inputs, &format::Options::of_answer(saved)?)?;
    Ok(gomory::verify::cutstock::verify(&order, saved)?)
}
