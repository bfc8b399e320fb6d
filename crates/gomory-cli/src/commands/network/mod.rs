//! `gomory network`.

use gomory_jobs::network::Options;

use crate::{Common, Example, Exit, Result, Session, flags};

pub(crate) const EXAMPLE: Example =
    Example { file: "network.csv", text: include_str!("example.csv") };

/// Buy the cheapest capacities with which pairs of nodes can send their flows, in turn or together
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds a table of links (from, to, cost, and optionally installed and limit) and one of
requirements (from, to, requirement), or is in SNDlib's native format. With --together, links may
have a module size, a module cost and a routing cost.

Example:
  gomory example network
  gomory network network.csv -o design.html")]
pub(crate) struct Args {
    /// Give each direction of a link its own capacity, and each requirement its direction
    #[arg(long)]
    directed: bool,

    /// Let all pairs send at once, with modules and routing costs
    #[arg(long)]
    together: bool,

    /// With --together: buy capacity in modules of this size, at each link's cost for a unit
    #[arg(long, value_name = "SIZE", value_parser = flags::non_negative, allow_negative_numbers = true)]
    module: Option<f64>,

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
    let session = Session::open("network", &args.common)?.trace(&args.trace);
    let options = Options::default()
        .column(args.tables.column.clone())
        .ignore(args.tables.ignore.clone())
        .directed(args.directed)
        .together(args.together)
        .module(args.module)
        .relax(args.relax.relax)
        .gap(args.gap.gap)
        .simplex(args.simplex.get())
        .start(session.start(&args.start)?);
    let job = options.read(session.inputs())?;
    #[cfg(feature = "solve")]
    if args.model.write_model.is_some() && !args.together {
        return Err(crate::Failure::usage("--write-model needs --together"));
    }
    session.write_model(&args.model, &job)?;
    session.run(job)
}
