//! Two-stage stochastic programs from SMPS files.

use std::path::Path;

use gomory::Model;
use gomory::benders::TwoStage;
use gomory::formats::answer::Saved;
use gomory::formats::smps::{self, Files};
use gomory::formats::{self, Input};
use gomory::report::{self, Report};
use gomory::solve::{self, Outcome};
use gomory::verify::Verdict;

use super::two_stage_json::answer;
use super::{Args, Choice};
use crate::output::Form;
use crate::{Exit, Failure, Result, Session};

#[derive(Debug, clap::Args)]
#[group(id = "rows")]
#[command(next_help_heading = "Decomposition")]
pub(super) struct Flags {
    /// The master's columns for `--method benders`; a final * stands for any ending [default: the integer ones]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub(super) master: Vec<String>,

    /// Solve N scenarios drawn from an SMPS program's distribution, in place of them all
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,

    /// The seed of that sample [default: 0]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u32>,
}

impl Flags {
    /// Follows these flags for a model that is not stochastic.
    pub(super) fn apply(
        &self,
        args: &Args,
        model: &Model,
        options: solve::Options,
    ) -> Result<solve::Options> {
        if self.sample.is_some() {
            return Err(Failure::usage("--sample needs a stochastic program in SMPS files"));
        }
        if !self.master.is_empty() && !matches!(args.method, Choice::Benders) {
            return Err(Failure::usage("--master needs --method benders"));
        }
        let mut master = Vec::new();
        for pattern in &self.master {
            let fits = |name: &str| {
                name == pattern
                    || pattern.strip_suffix('*').is_some_and(|start| name.starts_with(start))
            };
            let before = master.len();
            master.extend(model.columns().filter(|&col| fits(&model.column_name(col))));
            if master.len() == before {
                return Err(Failure::usage(format!(
                    "--master: the model has no column `{pattern}`"
                )));
            }
        }
        Ok(if master.is_empty() { options } else { options.master(master) })
    }
}

/// Hands `read` the three files, if the inputs are or point to an SMPS program.
fn with_files<T>(
    inputs: &[Input],
    load: impl Fn(&Path) -> Result<Input>,
    read: impl FnOnce(Files<'_>) -> Result<T>,
) -> Result<Option<T>> {
    let paths = if let [input] = inputs { smps::companions(input)? } else { Vec::new() };
    let more = paths.iter().map(|path| load(path)).collect::<Result<Vec<_>>>()?;
    let files = match (inputs, &more[..]) {
        ([core], [time, stoch]) | (_, [core, time, stoch]) => Some(Files { core, time, stoch }),
        ([a, b, c], _) => Files::sort(&[a, b, c]),
        _ => None,
    };
    files.map(read).transpose()
}

/// The program and its checkpoints, if the inputs are SMPS.
pub(super) fn read(
    args: &Args,
    session: &Session<'_>,
) -> Result<Option<(TwoStage, solve::Options)>> {
    with_files(
        session.inputs(),
        |path| session.load(path),
        |files| {
            let mut program = smps::read(files)?;
            [files.time, files.stoch]
                .iter()
                .flat_map(|file| file.notes())
                .for_each(|note| session.note(&note));
            let Flags { master, sample, seed } = &args.rows;
            if !master.is_empty() || args.study.is_wanted() {
                let flags = "--master, --ranging and --conflict";
                return Err(Failure::usage(format!(
                    "{flags} do not apply to a stochastic program"
                )));
            }
            sample
                .iter()
                .for_each(|&count| program.sample(count as usize, seed.unwrap_or(0).into()));
            program.scenario_count().map_err(|error| {
                let name = files.stoch.name();
                Failure::input(format!("{name}: {error}; `--sample N --seed S` solves a sample"))
            })?;
            let is_linear = args.relax.relax || program.integer_recourse().is_none();
            let inputs = [files.core, files.time, files.stoch];
            let options =
                args.saving.apply(args, session, &inputs, &program.sampled(), is_linear)?;
            Ok((program, options))
        },
    )
}

pub(super) fn run(
    args: &Args,
    mut session: Session<'_>,
    program: &TwoStage,
    mut options: solve::Options,
) -> Result<Exit> {
    if let Some(path) = &args.write_model {
        super::write_model(&program.extensive_form()?, path)?;
    }
    if let Some(saved) = session.start(&args.start)? {
        let mut values =
            formats::model::saved_columns(program.core(), saved.solution()?.get("values")?)?;
        values.truncate(program.first_columns());
        options = options.start(values);
    }
    let details = args.common.json || args.common.outputs.iter().any(|it| it.form == Form::Json);
    let found =
        session.solve(|monitor| solve::solve_two_stage(program, &options, details, monitor))?;
    let (sample, seed) = program.sampled().unzip();
    let answer = answer(program, &found, details).member("scenarios", &program.scenario_count()?);
    let answer = answer.option("relax", args.relax.relax).option("gap", args.gap.gap);
    session.finish(answer.option("sample", sample).option("seed", seed), || report(program, &found))
}

pub(super) fn verify(inputs: &[Input], saved: &Saved) -> Result<Option<Verdict>> {
    with_files(
        inputs,
        |path| Ok(Input::open(path)?),
        |files| {
            let mut program = smps::read(files)?;
            if let (Some(count), Some(seed)) = (saved.option("sample"), saved.option("seed")) {
                program.sample(count.whole()? as usize, seed.whole()?);
            }
            Ok(gomory::verify::smps::check(&program, saved)?)
        },
    )
}

fn report(program: &TwoStage, found: &solve::Answer) -> Report<'static> {
    let solution =
        |best: &solve::Solution| report::smps::solution(program, best.objective(), best.values());
    let note = |text| report::smps::empty(program).note(text);
    let report = match &found.outcome {
        Outcome::Optimal(best) => solution(best),
        Outcome::Feasible { best, bound } => solution(best).fact("Bound", *bound),
        Outcome::Infeasible(_) => note("No first stage can be completed in every scenario."),
        Outcome::Unbounded(_) => note("The objective improves without end."),
        _ => report::smps::empty(program),
    };
    report.fact("Method", found.approach.name())
}
