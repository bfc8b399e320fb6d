//! `gomory route`.

use gomory::formats::Decimal;
use gomory_jobs::route::Options;

use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "route.csv", text: include_str!("example.csv") };

/// Plan the routes of vehicles from a depot, within capacities, time windows and shifts
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds a table of stops (stop, and optionally demand, ready, due and service) with the depot
first, and perhaps one of vehicles (vehicle, capacity, count, fixed cost, cost per km, shift). Legs
come from coordinates, or from matrices or a list (from, to, distance, time). Or it is in Solomon's
or CVRPLIB's format.

Example:
  gomory example route
  gomory route route.csv -o plan.html")]
pub(crate) struct Args {
    /// Keep the depot and the first N stops
    #[arg(long, value_name = "N")]
    first: Option<u32>,

    /// Drive exactly K routes
    #[arg(long, value_name = "K")]
    vehicles: Option<u32>,

    /// Drive at most K routes
    #[arg(long, value_name = "K", conflicts_with = "vehicles")]
    max_vehicles: Option<u32>,

    /// The stop that is the depot
    #[arg(long, value_name = "NAME")]
    depot: Option<String>,

    /// Give every vehicle this capacity
    #[arg(long, value_name = "N", value_parser = flags::exact, allow_negative_numbers = true)]
    capacity: Option<Decimal>,

    /// The distance driven in an hour, for travel times that are not listed
    #[arg(long, value_name = "N", value_parser = flags::exact, allow_negative_numbers = true)]
    speed: Option<Decimal>,

    /// The longest route, waiting included, such as 8:00
    #[arg(long, value_name = "TIME")]
    shift: Option<String>,

    #[command(flatten)]
    tables: flags::Tables,

    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    gap: flags::Gap,
    #[command(flatten)]
    start: flags::Start,
    #[command(flatten)]
    trace: flags::Trace,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let session = Session::open("route", &args.common)?.trace(&args.trace);
    let options = Options::default()
        .first(args.first)
        .vehicles(args.vehicles)
        .max_vehicles(args.max_vehicles)
        .depot(args.depot.clone())
        .capacity(args.capacity)
        .speed(args.speed)
        .shift(args.shift.clone())
        .start(session.start(&args.start)?)
        .gap(args.gap.gap)
        .threads(args.common.threads)
        .ignore(args.tables.ignore.clone())
        .column(args.tables.column.clone());
    let job = options.read(session.inputs())?;
    session.run(job)
}
