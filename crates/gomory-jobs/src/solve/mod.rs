//! `solve`: a linear or integer program from an MPS or LP file, or a stochastic one from SMPS files.

#[cfg(feature = "dantzig-wolfe")]
mod blocks;
#[cfg(feature = "decomposition")]
mod checkpoint;
mod json;
#[cfg(feature = "benders")]
mod multi_stage;
#[cfg(feature = "benders")]
mod stages_json;
mod study;
#[cfg(feature = "benders")]
mod two_stage;

use std::borrow::Cow;

use gomory::report::{self, Report};
use gomory::solve::{self, Approach, Outcome};
use gomory::verify::Verdict;
use gomory::{Method, Model, formats};

#[cfg(feature = "decomposition")]
pub use self::checkpoint::CheckpointFile;
use self::study::Study;
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options! {
    /// The options of `solve`.
    settings {
        /// How to solve it. Default: whichever way is likely to be fastest.
        method: Approach,
        /// Stops the interior point method before its crossover to a vertex.
        no_crossover: bool,
        /// The relative gap at which a solution counts as optimal. Default: 1e-6.
        gap: Option<f64>,
        /// Solves the linear relaxation.
        relax: bool,
        /// The simplex method that drives the solve.
        simplex: Method,
        /// The threads to use, on which the answer does not depend. Default: 0, all cores.
        threads: usize,
        /// Also finds how far each cost and right-hand side of a linear program can move.
        ranging: bool,
        /// If it is infeasible, also names a small set of rows and bounds that conflict.
        conflict: bool,
        /// The columns of Benders' master, where a final `*` stands for any ending. Default: the
        /// integer ones.
        @"benders" master: Vec<String>,
        /// Solves this many scenarios drawn from a stochastic program, in place of them all.
        @"benders" sample: Option<u32>,
        /// The seed of that sample. Default: 0.
        @"benders" seed: u32,
        /// Leaves the scenarios' values out of a stochastic program's answer, which saves time and
        /// memory. The report is the same, but the JSON no longer passes `verify`.
        @"benders" first_stage_only: bool,
    }
    attached {
        /// Begins from an earlier answer.
        start: Option<Saved>,
        /// The blocks for Dantzig-Wolfe, as a `.dec` file. Default: they are looked for.
        @"dantzig-wolfe" blocks: Option<Input>,
        /// Blocks that nobody asked for, such as a `.dec` file beside the model. They count only
        /// without [`blocks`](Self::blocks), and the method `auto` passes over any that do not fit.
        @"dantzig-wolfe" blocks_beside: Option<Input>,
        /// Makes a decomposition save its master at intervals, and go on from one that was saved.
        @"decomposition" checkpoint: Option<CheckpointFile>,
        /// Spreads a decomposition's subproblems over these ranks.
        @"decomposition" workers: gomory::master::Workers,
    }
}

impl Options {
    /// Reads one MPS or LP file, or the core, time and stoch files of an SMPS program.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        #[cfg(feature = "benders")]
        if let Some(files) = two_stage::files(inputs) {
            return two_stage::read(self, files, inputs);
        }
        let input = only(inputs)?;
        let model = formats::model::read(input)?;
        #[allow(unused_mut, reason = "only the decompositions have notes")]
        let (mut solver, mut notes) = (self.solver()?, Vec::new());
        #[cfg(feature = "dantzig-wolfe")]
        let blocks = blocks::read(&mut self, &model, &mut notes)?;
        #[cfg(all(feature = "decomposition", not(feature = "dantzig-wolfe")))]
        let blocks = ();
        #[cfg(feature = "decomposition")]
        if let Some(file) = self.checkpoint.take() {
            let fingerprint = checkpoint::fingerprint(&self, self.method, &[input], &blocks)?;
            solver = solver.checkpoints(file.open(fingerprint, &mut notes)?);
        }
        #[cfg(feature = "dantzig-wolfe")]
        if let Some(blocks) = blocks {
            solver = solver.blocks(blocks);
        }
        #[cfg(feature = "benders")]
        if let Some(master) = two_stage::master(&self, &model)? {
            solver = solver.master(master);
        }
        if let Some(values) = self.take_start(&model)? {
            solver = solver.start(values);
        }
        if self.ranging && !model.is_linear() && !self.relax {
            return Err(Error::usage("--ranging is for linear programs: add --relax"));
        }
        Ok(Job::new(Written { model, solver, options: self }, notes, inputs))
    }

    fn solver(&self) -> Result<solve::Options> {
        if self.no_crossover && self.method != Approach::InteriorPoint {
            return Err(Error::usage("--no-crossover is for --method interior-point"));
        }
        if self.no_crossover && self.ranging {
            return Err(Error::usage(
                "--ranging needs a vertex, so it cannot go with --no-crossover",
            ));
        }
        let solver = solve::Options::default().approach(self.method).simplex(self.simplex);
        let solver = solver.crossover(!self.no_crossover);
        #[cfg(feature = "decomposition")]
        let solver = solver.workers(self.workers.clone());
        Ok(solver.gap(options::gap(self.gap)?).relax(self.relax).threads(self.threads))
    }

    fn take_start(&mut self, model: &Model) -> Result<Option<Vec<f64>>> {
        let Some(saved) = self.start.take() else { return Ok(None) };
        let values = options::start(&saved, Written::COMMAND)?.get("values")?;
        Ok(Some(formats::model::saved_columns(model, values)?))
    }

    fn record<'a>(&self, draft: Draft<'a>) -> Draft<'a> {
        draft.option("relax", self.relax).option("gap", self.gap)
    }
}

struct Written {
    model: Model,
    solver: solve::Options,
    options: Options,
}

impl Problem for Written {
    const COMMAND: &'static str = "solve";

    type Outcome = (solve::Answer, Study);

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Self::Outcome> {
        let found =
            solve::solve_with(&self.model, &self.solver, monitor).map_err(Error::problem)?;
        let study = Study::of(&self.model, &found.outcome, &self.options, monitor);
        Ok((found, study.map_err(Error::problem)?))
    }

    fn draft<'a>(&'a self, (found, study): &'a Self::Outcome) -> Draft<'a> {
        let draft = self.options.record(json::draft(&self.model, found));
        #[cfg(feature = "dantzig-wolfe")]
        let draft = blocks::add_to_draft(&self.model, found, draft);
        study.add_to_draft(&self.model, draft)
    }

    fn report<'a>(&'a self, (found, study): &'a Self::Outcome) -> Report<'a> {
        study.add_to_report(&self.model, report(&self.model, found))
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        Ok(Some(Cow::Borrowed(&self.model)))
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    #[cfg(feature = "benders")]
    if let Some(files) = two_stage::files(inputs) {
        return two_stage::verify(files, saved);
    }
    Ok(gomory::verify::model::check_written(only(inputs)?, saved)?)
}

fn only(inputs: &[Input]) -> Result<&Input> {
    if let [input] = inputs { Ok(input) } else { Err(Error::usage("a model is one file")) }
}

fn with_method<'a>(report: Report<'a>, found: &solve::Answer) -> Report<'a> {
    let report = report.fact("Method", found.approach.name());
    match found.abandoned.map(Approach::name) {
        Some(name) => {
            report.note(format!("The method {name} had no proof, so the whole model took over."))
        }
        None => report,
    }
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
        Outcome::Infeasible(_) if model.disjunctions().len() > 0 => {
            report::model::empty(model).note("No values satisfy the rows, bounds and conditions.")
        }
        Outcome::Infeasible(_) => {
            report::model::empty(model).note("No whole values satisfy the rows and bounds.")
        }
        Outcome::Unbounded(found) => report::model::ray(model, found.ray()),
        _ => report::model::empty(model),
    };
    let report = with_method(report, found);
    #[cfg(feature = "dantzig-wolfe")]
    let report = blocks::add_to_report(model, found, report);
    report
}
