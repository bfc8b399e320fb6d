//! `cutstock`: an order of lengths, cut from the fewest or cheapest bars, boards or rolls.

mod floor;
mod json;
mod shop;

use std::borrow::Cow;

use gomory::cutstock::{self, Outcome, solve_with};
use gomory::formats::cutstock::{self as format, Objective, Order};
use gomory::report::{Report, cutstock as report};
use gomory::verify::Verdict;
use gomory::{Method, Model};

#[cfg(feature = "sheets")]
pub(crate) use self::json::details;
use crate::job::is_timed;
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `cutstock`. Those of the shop are text, since a length may have a fraction
    /// and a unit: `47.25`, `23-1/2`, `1.2m`, `8ft6in`.
    settings {
        /// Stock to cut from in place of the input's, each as `LENGTH[:PRICE[:QUANTITY]]`.
        stock: Vec<String>,
        /// Offcuts on hand, which are used first, each as `LENGTH[:QUANTITY]`.
        offcut: Vec<String>,
        /// The length that the saw takes between two pieces.
        kerf: Option<String>,
        /// What is lost at each end of a roll, or at its start and its end: `LENGTH[:LENGTH]`.
        trim: Option<String>,
        /// Keeps leftovers of at least this length as offcuts.
        min_offcut: Option<String>,
        /// The most pieces on one roll.
        max_pieces: Option<String>,
        /// Allows this much more of each piece, such as `5%`, where that saves a pattern.
        overrun: Option<String>,
        /// Allows this much less of each piece, such as `5%`, where that saves stock or a pattern.
        underrun: Option<String>,
        /// The least length of each roll that is left uncut.
        min_trim: Option<String>,
        /// The most length of each roll that is left uncut, unless it is kept as an offcut.
        max_trim: Option<String>,
        /// What each pattern costs, in the money of the prices, or else in rolls.
        change_cost: Option<String>,
        /// The fewest rolls that are cut in a pattern.
        min_run: Option<String>,
        /// What a length weighs, such as `0.888kg/m` or `2.8t/5600mm`, for orders and totals by weight.
        linear_weight: Option<String>,
        /// The unit of lengths that state none: `mm`, `cm`, `m`, `in` or `ft`.
        unit: Option<String>,
        /// Uses the least length of stock, whatever its price.
        by_length: bool,
        /// What the report calls the stock, such as `bars`, `boards` or `rolls`. Default: the
        /// input's own word, or else rolls.
        stock_name: Option<String>,
        /// The relative gap at which a plan counts as optimal. Default: 0 where an integer plan
        /// counts rolls, and else 1e-6.
        gap: Option<f64>,
        /// Solves the linear relaxation.
        relax: bool,
        /// The simplex method that drives the solve.
        simplex: Method,
    }
    attached {
        /// Begins from an earlier answer.
        start: Option<Saved>,
    }
}

impl Options {
    /// Reads tables, JSON, OptiCutter's CSV or BPPLIB text.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        let reading = shop::reading(&self)?;
        let order = format::read(inputs, &reading)?;
        let order = shop::named(&self, order)?;
        shop::refuse_unsupported(&self, order.problem())?;
        let is_exact = order.objective() == Objective::Rolls && !self.relax;
        let gap = options::gap(self.gap.or(is_exact.then_some(0.0)))?;
        self.gap = (gap > 0.0).then_some(gap);
        let (length_scale, price_scale) = order.scales();
        let mut solver = cutstock::Options::default()
            .relax(self.relax)
            .simplex(self.simplex)
            .gap(gap)
            .shown_units(length_scale, price_scale);
        if let Some(saved) = self.start.take() {
            options::start(&saved, Cutting::COMMAND)?;
            solver = order.start(solver, &saved)?;
        }
        let source = (inputs.iter().map(|it| it.with_columns(it.columns())).collect(), reading);
        Ok(Job::new(Cutting { order, source, solver, options: self }, Vec::new(), inputs))
    }
}

/// An order with a plan in whole numbers.
pub(crate) struct Cut<'a> {
    pub(crate) order: &'a Order,
    pub(crate) plan: &'a cutstock::Plan,
    source: (&'a [Input], &'a format::Options),
}

struct Cutting {
    order: Order,
    /// What the order was read from and how, for an update of the stock.
    source: (Vec<Input>, format::Options),
    solver: cutstock::Options,
    options: Options,
}

impl Problem for Cutting {
    const COMMAND: &'static str = "cutstock";
    const IMPATIENCE: Option<&'static str> = Some(
        "5,000 million steps brought too little progress; `--time-limit SECONDS` searches for longer, and `--start` goes on from a saved answer",
    );

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        let mut solver = std::mem::take(&mut self.solver);
        if is_timed(monitor) {
            solver = solver.work_patience(None);
        }
        solve_with(self.order.problem(), &solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let Options { relax, gap, .. } = self.options;
        let draft = shop::record(&self.options, json::draft(&self.order, outcome, relax));
        draft.option("relax", relax).option("gap", gap)
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        report::report(&self.order, outcome)
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        if self.options.relax {
            return Err(Error::usage(
                "--write-model cannot be used with --relax: the model is in whole rolls",
            ));
        }
        let mut model = self.order.problem().model().map_err(Error::problem)?;
        for col in model.columns() {
            model.set_cost(col, model.cost(col) / self.order.scales().1);
        }
        Ok(Some(Cow::Owned(model)))
    }

    fn cutting<'a>(&'a self, outcome: &'a Outcome) -> Option<Cut<'a>> {
        let plan = outcome.solution().filter(|_| !self.options.relax)?;
        Some(Cut { order: &self.order, plan, source: (&self.source.0, &self.source.1) })
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let order = format::read(inputs, &format::Options::of_answer(saved)?)?;
    Ok(gomory::verify::cutstock::verify(&order, saved)?)
}
