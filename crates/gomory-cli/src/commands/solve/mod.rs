//! `gomory solve`.

#[cfg(feature = "dantzig-wolfe")]
mod blocks;
#[cfg(feature = "decomposition")]
mod checkpoint;
mod json;
mod study;
#[cfg(feature = "benders")]
mod two_stage;
#[cfg(feature = "benders")]
mod two_stage_json;

use std::path::PathBuf;

use gomory::Model;
use gomory::formats::answer::Saved;
use gomory::formats::model::Format;
use gomory::formats::{self, Input};
use gomory::report::{self, Report};
use gomory::solve::{self, Approach, Outcome};
use gomory::verify::Verdict;

use self::study::Study;
use crate::flags::{Gap, Relax, Simplex, Start, Trace};
use crate::{Common, Example, Exit, Failure, Result, Session, output};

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
    #[command(flatten)]
    study: study::Flags,

    /// Also write the model to a new .mps or .lp file; a further .gz packs it
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_model: Option<PathBuf>,

    #[cfg(feature = "dantzig-wolfe")]
    #[command(flatten)]
    blocks: blocks::Flags,
    #[cfg(feature = "benders")]
    #[command(flatten)]
    rows: two_stage::Flags,
    #[cfg(feature = "decomposition")]
    #[command(flatten)]
    saving: checkpoint::Flags,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Choice {
    Auto,
    Direct,
    Fractional,
    AllInteger,
    DantzigWolfe,
    Benders,
}

impl Args {
    fn options(&self) -> solve::Options {
        let approach = match self.method {
            Choice::Auto => Approach::Auto,
            Choice::Direct => Approach::Direct,
            Choice::Fractional => Approach::Fractional,
            Choice::AllInteger => Approach::AllInteger,
            Choice::DantzigWolfe => Approach::DantzigWolfe,
            Choice::Benders => Approach::Benders,
        };
        let options = solve::Options::default().approach(approach).simplex(self.simplex.get());
        options.gap(self.gap.get()).relax(self.relax.relax).threads(self.common.threads)
    }
}

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::open("solve", &args.common)?.trace(&args.trace);
    #[cfg(feature = "benders")]
    if let Some((program, options)) = two_stage::read(args, &session)? {
        return two_stage::run(args, session, &program, options);
    }
    let model = formats::model::read(only(session.inputs())?)?;
    if let Some(path) = &args.write_model {
        write_model(&model, path)?;
    }
    #[cfg(feature = "dantzig-wolfe")]
    let blocks = blocks::read(args, &session, &model)?;
    #[cfg(all(feature = "decomposition", not(feature = "dantzig-wolfe")))]
    let blocks = ();
    #[cfg(not(feature = "decomposition"))]
    let mut options = args.options();
    #[cfg(feature = "decomposition")]
    let mut options =
        args.saving.apply(args, &session, &[only(session.inputs())?], &blocks, false)?;
    #[cfg(feature = "dantzig-wolfe")]
    if let Some(blocks) = blocks {
        options = options.blocks(blocks);
    }
    #[cfg(feature = "benders")]
    {
        options = args.rows.apply(args, &model, options)?;
    }
    if let Some(saved) = session.start(&args.start)? {
        options =
            options.start(formats::model::saved_columns(&model, saved.solution()?.get("values")?)?);
    }
    args.study.check(&model, args.relax.relax)?;
    let (found, study) = session.solve(|monitor| {
        let found = solve::solve_with(&model, &options, monitor)?;
        let study = Study::of(&model, &found.outcome, &args.study, monitor)?;
        Ok::<_, Failure>((found, study))
    })?;
    let answer =
        json::answer(&model, &found).option("relax", args.relax.relax).option("gap", args.gap.gap);
    #[cfg(feature = "dantzig-wolfe")]
    let answer = blocks::add_to_answer(&model, &found, answer);
    session.finish(study.add_to_answer(&model, answer), || {
        study.add_to_report(&model, report(&model, &found))
    })
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    #[cfg(feature = "benders")]
    if let Some(verdict) = two_stage::verify(inputs, saved)? {
        return Ok(verdict);
    }
    Ok(gomory::verify::model::check(&formats::model::read(only(inputs)?)?, saved)?)
}

fn only(inputs: &[Input]) -> Result<&Input> {
    if let [input] = inputs { Ok(input) } else { Err(Failure::usage("a model is one file")) }
}

fn write_model(model: &Model, path: &std::path::Path) -> Result<()> {
    if !crate::ranks::leads() {
        return Ok(());
    }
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
    output::create(path, &formats::model::write(model, format, name.ends_with(".gz"))?)
}

fn report<'a>(model: &'a Model, found: &'a solve::Answer) -> Report<'a> {
    let report = match &found.outcome {
        Outcome::Optimal(best) => report::model::solution(
            model,
            best.values(),
            best.duals().map(|duals| duals.as_slice()),
        ),
        Outcome::Feasible { best, bound } => {
            report::model::solution(model, best.values(), None).fact("Bound", *bound)
        }
        Outcome::Infeasible(solve::Proof::Farkas(proof)) => report::model::farkas(model, proof),
        Outcome::Infeasible(_) => {
            report::model::empty(model).note("No whole values satisfy the rows and bounds.")
        }
        Outcome::Unbounded(found) => report::model::ray(model, found.ray()),
        _ => report::model::empty(model),
    };
    let report = report.fact("Method", found.approach.name());
    #[cfg(feature = "dantzig-wolfe")]
    let report = blocks::add_to_report(model, found, report);
    report
}
