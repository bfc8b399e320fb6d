//! `sheets`: an order of rectangles, cut from the fewest or cheapest sheets by cuts from edge to edge.

mod json;
mod solve;

use gomory::formats::sheets::{self as format, Order};
use gomory::report::{Report, sheets as report};
use gomory::sheets::Plan;
use gomory::verify::Verdict;

use self::solve::Outcome;
use crate::{Answer, Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `sheets`. Those of the shop are text, since a length may have a fraction and
    /// a unit. A size is `LENGTHxWIDTH`: `2440x1220`, `8ftx4ft`, `96x48in`.
    settings {
        /// Sheets to cut from in place of the input's, each as `SIZE[:PRICE[:QUANTITY]]`.
        sheet: Vec<String>,
        /// Offcuts on hand, which are used first, each as `SIZE[:QUANTITY]`.
        offcut: Vec<String>,
        /// What the saw takes between two pieces.
        kerf: Option<String>,
        /// What is lost at each edge of a sheet: a length, or `LEFT:RIGHT:BOTTOM:TOP`.
        trim: Option<String>,
        /// Keeps leftovers of at least this size, either way round, as offcuts.
        min_offcut: Option<String>,
        /// The thickness of all edge banding, which is taken off the finished sizes.
        band: Option<String>,
        /// The banding that each edge takes beyond its length.
        band_overlength: Option<String>,
        /// The unit of lengths that state none: `mm`, `cm`, `m`, `in` or `ft`.
        unit: Option<String>,
        /// The stages of cutting: `2`, `3` or `any`. Default: any.
        stages: Option<String>,
        /// The way that the first of 2 or 3 stages runs: `along` or `across`. Default: along.
        first_cut: Option<String>,
        /// Lets parts turn by 90 degrees, unless their rows say otherwise.
        rotate: bool,
        /// Uses the least area of sheets, whatever their prices.
        by_area: bool,
        /// The relative gap at which a plan counts as optimal. Default: 0.
        gap: Option<f64>,
    }
}

impl Options {
    /// Reads tables, or OptiCutter's file for panels.
    pub fn read(self, inputs: &[Input]) -> Result<Job> {
        let inputs = self.told(inputs)?;
        options::non_negative("gap", self.gap)?;
        let switches = self.switches().into_iter().filter(|it| it.1).map(|it| (it.0, "true"));
        let reading = options::set_all(&self.texts(), switches, format::Options::set)?;
        let order = format::read(&inputs, &reading)?;
        let source = inputs.iter().map(|it| it.with_columns(it.columns())).collect();
        Ok(Job::new(Sawing { order, source, reading, options: self }, Vec::new(), &inputs))
    }

    fn texts(&self) -> [(&'static str, &[String]); 10] {
        [
            ("sheet", &self.sheet),
            ("offcut", &self.offcut),
            ("kerf", self.kerf.as_slice()),
            ("trim", self.trim.as_slice()),
            ("min_offcut", self.min_offcut.as_slice()),
            ("band", self.band.as_slice()),
            ("band_overlength", self.band_overlength.as_slice()),
            ("unit", self.unit.as_slice()),
            ("stages", self.stages.as_slice()),
            ("first_cut", self.first_cut.as_slice()),
        ]
    }

    fn switches(&self) -> [(&'static str, bool); 2] {
        [("rotate", self.rotate), ("by_area", self.by_area)]
    }
}

pub(crate) struct Sawing {
    pub(crate) order: Order,
    /// What the order was read from and how, for an update of the stock.
    pub(crate) source: Vec<Input>,
    pub(crate) reading: format::Options,
    options: Options,
}

/// A job with a plan for each material.
pub(crate) type Sawn<'a> = (&'a Sawing, &'a [Plan]);

impl Problem for Sawing {
    const COMMAND: &'static str = "sheets";
    const IMPATIENCE: Option<&'static str> =
        Some("the search ended without a proof; `--time-limit SECONDS` searches for longer");

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        solve::all(&self.order, self.options.gap.unwrap_or(0.0), monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let draft = json::draft(&self.order, outcome).texts(&self.options.texts());
        let draft =
            self.options.switches().into_iter().fold(draft, |all, it| all.option(it.0, it.1));
        draft.option("gap", self.options.gap.filter(|&gap| gap > 0.0))
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        match (outcome.solution(), outcome) {
            (Some(plans), _) => report::report(&self.order, plans),
            (_, Outcome::Infeasible(shortages)) => report::shortage(&self.order, shortages),
            _ => report::shortage(&self.order, &[]),
        }
    }

    fn sawn<'a>(&'a self, outcome: &'a Outcome) -> Option<Sawn<'a>> {
        Some((self, outcome.solution()?))
    }
}

impl Answer {
    /// The layouts of a plan of `sheets` as a drawing in DXF, if there is a plan.
    pub fn dxf(&self) -> Option<String> {
        self.found.sawn().map(|(job, plans)| report::dxf(&job.order, plans))
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let order = format::read(inputs, &format::Options::of_answer(saved)?)?;
    Ok(gomory::verify::sheets::verify(&order, saved)?)
}
