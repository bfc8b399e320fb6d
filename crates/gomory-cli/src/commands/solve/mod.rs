//! `gomory solve`.

#[cfg(feature = "decomposition")]
mod checkpoint;

use std::path::{Path, PathBuf};

use gomory::formats::model::{self, Format};
use gomory::solve::Approach;
use gomory_jobs::Job;
use gomory_jobs::solve::Options;

use crate::flags::{Gap, Relax, Simplex, Start, Trace};
use crate::{Common, Example, Exit, Failure, Result, Session, output, ranks};

pub(crate) const EXAMPLE: Example =
    Example { file: "workshop.lp", text: include_str!("workshop.lp") };

/// Solve a linear or integer program from an MPS, LP or SMPS file
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  gomory example solve\n  gomory solve workshop.lp --ranging")]
pub(crate) struct Args {
    #[command(flatten)]
    common: Common,

    /// How to solve it; `direct` is the simplex method, or branch and cut
    #[arg(long, value_name = "METHOD", default_value = "auto", help_heading = "Solving")]
    method: Choice,

    /// Stop `--method interior-point` amid the optima, before it crosses over to a vertex
    #[arg(long, help_heading = "Solving")]
    no_crossover: bool,

    #[command(flatten)]
    simplex: Simplex,
    #[command(flatten)]
    relax: Relax,
    #[command(flatten)]
    gap: Gap,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    trace: Trace,

    /// Also write the log of nodes, bound, best solution and gap to a new file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    log: Option<PathBuf>,

    /// Show how far each cost and right-hand side of a linear program can move
    #[arg(long, help_heading = "Output")]
    ranging: bool,

    /// If it is infeasible, name a small set of rows and bounds that conflict
    #[arg(long, help_heading = "Output")]
    conflict: bool,

    /// Also write the model to a new .mps or .lp file; a further .gz packs it
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_model: Option<PathBuf>,

    /// The blocks for Dantzig-Wolfe [default: the .dec file beside the model, else those found]
    #[cfg(feature = "dantzig-wolfe")]
    #[arg(long, value_name = "FILE", help_heading = "Solving")]
    blocks: Option<PathBuf>,

    #[cfg(feature = "benders")]
    #[command(flatten)]
    rows: Stages,
    #[cfg(feature = "decomposition")]
    #[command(flatten)]
    saving: checkpoint::Flags,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Choice {
    Auto,
    Direct,
    InteriorPoint,
    Fractional,
    AllInteger,
    DantzigWolfe,
    Benders,
}

#[cfg(feature = "benders")]
#[derive(Debug, clap::Args)]
#[group(id = "rows")]
#[command(next_help_heading = "Decomposition")]
struct Stages {
    /// The master's columns for `--method benders`; a final * stands for any ending [default: the integer ones]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    master: Vec<String>,

    /// Solve N scenarios drawn from an SMPS program's distribution, in place of them all
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,

    /// The seed of that sample [default: 0]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u32>,
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let session = Session::open("solve", &args.common)?.trace(&args.trace).with_companions()?;
    if args.write_model.is_some() {
        // The model may be all that the user wants, so it is written whatever the time limit.
        crate::guard::backstop::disarm();
    }
    let method = match args.method {
        Choice::Auto => Approach::Auto,
        Choice::Direct => Approach::Direct,
        Choice::InteriorPoint => Approach::InteriorPoint,
        Choice::Fractional => Approach::Fractional,
        Choice::AllInteger => Approach::AllInteger,
        Choice::DantzigWolfe => Approach::DantzigWolfe,
        Choice::Benders => Approach::Benders,
    };
    let options = Options::default()
        .method(method)
        .no_crossover(args.no_crossover)
        .gap(args.gap.gap)
        .relax(args.relax.relax)
        .simplex(args.simplex.get())
        .threads(args.common.threads)
        .ranging(args.ranging)
        .conflict(args.conflict)
        .start(session.start(&args.start)?);
    #[cfg(feature = "dantzig-wolfe")]
    let options = with_blocks(args, &session, options)?;
    #[cfg(feature = "benders")]
    let options = {
        let saves_json = args.common.outputs.iter().any(|it| it.form == output::Form::Json);
        let Stages { master, sample, seed } = &args.rows;
        let options = options.master(master.clone()).sample(*sample).seed(seed.unwrap_or(0));
        options.first_stage_only(!args.common.json && !saves_json)
    };
    #[cfg(feature = "decomposition")]
    let options = options.workers(ranks::workers()).checkpoint(args.saving.open(&args.common)?);
    let job = options.read(session.inputs())?;
    #[cfg(feature = "decomposition")]
    if args.saving.checkpoint.is_some() {
        // The cuts or columns are worth waiting for, even without a solution.
        crate::guard::backstop::disarm();
    }
    if let Some(path) = args.write_model.as_ref().filter(|_| ranks::leads()) {
        write_model(&session, &job, path)?;
    }
    session.log(args.log.as_deref())?.run(job)
}

/// Loads the file that `--blocks` names, or the one beside the model if the method can use it.
#[cfg(feature = "dantzig-wolfe")]
fn with_blocks(args: &Args, session: &Session<'_>, options: Options) -> Result<Options> {
    let [input] = session.inputs() else { return Ok(options) };
    Ok(match (&args.blocks, input.beside("dec"), args.method) {
        (Some(path), ..) => options.blocks(Some(session.load(path)?)),
        (_, Some(path), Choice::DantzigWolfe) => options.blocks(Some(session.load(&path)?)),
        (_, Some(path), Choice::Auto) => {
            let note = format!("{} does not fit the model; `--blocks` shows why", path.display());
            options.blocks_beside(session.load(&path).inspect_err(|_| session.note(&note)).ok())
        }
        _ => options,
    })
}

pub(crate) fn write_model(session: &Session<'_>, job: &Job, path: &Path) -> Result<()> {
    let name = path.to_string_lossy().to_lowercase();
    let format = match name.trim_end_matches(".gz").rsplit_once('.') {
        Some((_, "mps")) => Format::Mps,
        Some((_, "lp")) => Format::Lp,
        _ => {
            return Err(Failure::usage(
                "the model's file must end in .mps, .lp, .mps.gz or .lp.gz",
            ));
        }
    };
    let refusal = || Failure::usage("--write-model has no model to write for this problem");
    let model = job.model()?.ok_or_else(refusal)?;
    let (bytes, notes) = model::write_portable(&model, format, name.ends_with(".gz"))?;
    output::create(path, &bytes)?;
    notes.iter().for_each(|note| session.note(&format!("{}: {note}", path.display())));
    Ok(())
}
