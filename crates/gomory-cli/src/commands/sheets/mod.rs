//! `gomory sheets`.

use std::path::PathBuf;

use gomory_jobs::sheets::Options;

use super::cutstock::floor::Floor;
use crate::output::Output;
use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "kitchen.csv", text: include_str!("example.csv") };

/// Cut rectangles from the fewest or cheapest sheets, with cuts from edge to edge
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE is a table with the columns length and width, and optionally quantity, label, material,
thickness, grain and edge bands; a second table lists the sheets. The files of cutlistoptimizer,
OpenCutList, OptiCutter and PackingSolver are read as they are.
A SIZE is LENGTHxWIDTH, and may have fractions and units: 2440x1220, 8ftx4ft, 96x48in.

Example:
  gomory example sheets
  gomory sheets kitchen.csv -o plan.html
  gomory sheets parts.csv --sheet 2800x2070 --kerf 4 --stages 3 --rotate")]
pub(crate) struct Args {
    /// Sheets to cut from, in place of the file's. Repeatable
    #[arg(
        long,
        visible_alias = "stock",
        value_name = "SIZE[:PRICE[:QUANTITY]]",
        allow_negative_numbers = true
    )]
    sheet: Vec<String>,

    /// Offcuts on hand, which are used first and not trimmed. Repeatable
    #[arg(long, value_name = "SIZE[:QUANTITY]", allow_negative_numbers = true)]
    offcut: Vec<String>,

    /// What the saw takes between two pieces
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    kerf: Option<String>,

    /// What is lost at each edge of a sheet, or LEFT:RIGHT:BOTTOM:TOP
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    trim: Option<String>,

    /// The stages of cutting: 2, 3 or any [default: any]
    #[arg(long, value_name = "N")]
    stages: Option<String>,

    /// The way that the first of 2 or 3 stages runs: along or across [default: along]
    #[arg(long, value_name = "WAY")]
    first_cut: Option<String>,

    /// Let parts turn by 90 degrees, unless their rows give them a grain
    #[arg(long)]
    rotate: bool,

    /// The thickness of all edge banding, which is taken off the finished sizes
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    band: Option<String>,

    /// The banding that each edge takes beyond its length
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    band_overlength: Option<String>,

    /// Keep leftovers of at least this size, either way round, as offcuts
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true)]
    min_offcut: Option<String>,

    /// The unit of lengths that state none: mm, cm, m, in or ft
    #[arg(long)]
    unit: Option<String>,

    /// Use the least area of sheets, whatever their prices
    #[arg(long)]
    by_area: bool,

    /// Save the layouts as a drawing in DXF
    #[arg(long, value_name = "FILE")]
    dxf: Option<PathBuf>,

    #[command(flatten)]
    floor: Floor,

    #[command(flatten)]
    tables: flags::Tables,

    #[command(flatten)]
    common: Common,

    /// The relative gap at which a plan counts as optimal [default: 0]
    #[arg(long, value_name = "G", value_parser = flags::non_negative, allow_negative_numbers = true, help_heading = "Solving")]
    gap: Option<f64>,

    #[command(flatten)]
    trace: flags::Trace,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let drawing = args.dxf.as_deref().map(Output::json);
    let work = args.floor.begin(&args.common, drawing.as_ref())?;
    let mut session = Session::open("sheets", &args.common)?.trace(&args.trace);
    let options = Options::default()
        .sheet(args.sheet.clone())
        .offcut(args.offcut.clone())
        .kerf(args.kerf.clone())
        .trim(args.trim.clone())
        .stages(args.stages.clone())
        .first_cut(args.first_cut.clone())
        .rotate(args.rotate)
        .band(args.band.clone())
        .band_overlength(args.band_overlength.clone())
        .min_offcut(args.min_offcut.clone())
        .unit(args.unit.clone())
        .by_area(args.by_area)
        .column(args.tables.column.clone())
        .ignore(args.tables.ignore.clone())
        .gap(args.gap);
    let answer = session.solve(options.read(session.inputs())?)?;
    let drawn = drawing.and_then(|file| Some(file.write(answer.dxf()?.as_bytes())));
    work.finish(session, &answer, drawn.unwrap_or(Ok(())))
}
