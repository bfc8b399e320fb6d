//! `gomory cutstock`.

mod shop;
mod stock;

use gomory::report::cutstock;
use gomory_jobs::Answer;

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

    /// Let --save-stock update the stock file that was read; the old one is kept as NAME.old1.csv
    #[arg(long, requires = "save_stock")]
    in_place: bool,

    /// Save labels to print for the parts and the new offcuts, as .html
    #[arg(long, value_name = "FILE", value_parser = Output::parser(), conflicts_with = "relax")]
    labels: Option<Output>,

    /// The sheets of labels: a4 has 3 by 7, letter 3 by 10 [default: letter for inches, or a4]
    #[arg(long, requires = "labels", hide_possible_values = true)]
    paper: Option<Paper>,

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
enum Paper {
    A4,
    Letter,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    check_outputs(args)?;
    let update = args.save_stock.as_ref().filter(|_| args.in_place);
    let update = update.map(|output| stock::Update::begin(output, &args.common)).transpose()?;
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
    let copy = args.save_stock.as_ref().filter(|_| !args.in_place);
    let saved_stock = copy.map_or(Ok(()), |output| stock::save(output, &answer));
    let saved_labels =
        args.labels.as_ref().map_or(Ok(()), |output| save_labels(output, &answer, args.paper));
    let exit = session.finish(&answer)?;
    let failures = [saved_stock, saved_labels].into_iter().filter_map(Result::err);
    let exit = failures.fold(exit, |_, failure| failure.report());
    update.map_or(Ok(()), |update| update.finish(&answer, exit)).map(|()| exit)
}

/// Finds out before the solve whether the stock and the labels could be saved.
fn check_outputs(args: &Args) -> Result<()> {
    if args.save_stock.as_ref().is_some_and(|it| matches!(it.form, Form::Json | Form::Html)) {
        return Err(Failure::usage("the name after --save-stock must end in .csv or .xlsx"));
    }
    if args.labels.as_ref().is_some_and(|it| it.form != Form::Html) {
        return Err(Failure::usage("the name after --labels must end in .html"));
    }
    for output in args.save_stock.iter().chain(&args.labels) {
        if output.form == Form::Html || !args.in_place {
            let hint =
                if output.form == Form::Html { "" } else { ", or give --in-place to update it" };
            let check = |file| output.check_is_not(file).map_err(|failure| failure.adding(hint));
            args.common.files.iter().map(AsRef::as_ref).try_for_each(check)?;
        }
        args.common.outputs.iter().try_for_each(|other| output.check_differs_from(other))?;
        output.check_is_writable()?;
    }
    Ok(())
}

fn save_labels(output: &Output, answer: &Answer, paper: Option<Paper>) -> Result<()> {
    let paper = paper.map(|paper| match paper {
        Paper::A4 => cutstock::Paper::A4,
        Paper::Letter => cutstock::Paper::Letter,
    });
    answer.labels(paper)?.map_or(Ok(()), |page| output.write(page.as_bytes()))
}
