//! `locate`: which plants to open, and which customers each serves.

use std::borrow::Cow;

use gomory::formats::location::{self as format, Location};
use gomory::location::{self, Master, Outcome, Shortfall, solve_with};
use gomory::report::Report;
use gomory::verify::Verdict;
use gomory::{Method, Model};
use serde_json::{Value, json};

use crate::job::is_timed;
use crate::number::number;
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

/// Without a time limit, a search ends after this many nodes that bring no progress.
const PATIENCE: u64 = 200_000;

options::table_options! {
    /// The options of `locate`.
    settings {
        /// Gives every plant this capacity.
        capacity: Option<f64>,
        /// Ignores capacities.
        uncapacitated: bool,
        /// Opens at most this many plants.
        max_open: Option<u32>,
        /// Opens exactly this many plants.
        exactly_open: Option<u32>,
        /// Serves each customer from one plant.
        single_source: bool,
        /// Uses no route that is longer than this, in the unit of the distances.
        max_distance: Option<f64>,
        /// Lets every plant be open only if it serves this much demand.
        min_throughput: Option<f64>,
        /// Forces the plants of these names open.
        open: Vec<String>,
        /// Forces the plants of these names shut.
        shut: Vec<String>,
        /// How plants are bounded. Default: Lagrangean, or strong with `simplex` or `relax`.
        master: Option<Master>,
        /// The relative gap at which a solution counts as optimal. Default: 1e-6.
        gap: Option<f64>,
        /// Solves the linear relaxation.
        relax: bool,
        /// The simplex method that drives the solve.
        simplex: Method,
        /// The threads to use, on which the answer does not depend. Default: 0, all cores.
        threads: usize,
    }
    attached {
        /// Begins from an earlier answer.
        start: Option<Saved>,
    }
}

impl Options {
    /// Reads tables of plants, customers and routes, or OR-Library's format.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        options::non_negative("capacity", self.capacity)?;
        options::non_negative("max-distance", self.max_distance)?;
        options::non_negative("min-throughput", self.min_throughput)?;
        if self.capacity.is_some() && self.uncapacitated {
            return Err(Error::usage("--capacity cannot be used with --uncapacitated"));
        }
        let location = self.location(inputs)?;
        self.refuse_unsupported(&location.problem)?;
        let solver = location::Options::default().simplex(self.simplex).relax(self.relax);
        let mut solver = solver.gap(options::gap(self.gap)?).threads(self.threads);
        solver = match self.master {
            Some(Master::Lagrangean) if solver.master_in_use() != Master::Lagrangean => {
                return Err(Error::usage(
                    "the Lagrangean master has no linear program for --simplex or --relax",
                ));
            }
            Some(master) => solver.master(master),
            None => solver,
        };
        if let Some(saved) = self.start.take() {
            let open = options::start(&saved, Siting::COMMAND)?.get("open")?.items()?;
            solver = solver.start(open.map(location.plant_finder()).collect::<Result<_, _>>()?);
        }
        Ok(Job::new(Siting { location, solver, options: self }, Vec::new(), inputs))
    }

    /// Refuses a master that cannot keep the problem's rules.
    fn refuse_unsupported(&self, problem: &location::Problem) -> Result<()> {
        const SINGLE: &str = "--single-source";
        let (flag, rule) = match (problem.is_single_source(), self.master) {
            (true, _) if self.relax => ("--relax", SINGLE),
            (true, _) if self.simplex != Method::Auto => ("--simplex", SINGLE),
            (true, Some(Master::Strong)) => ("--master strong", SINGLE),
            (true, Some(Master::Paper)) => ("--master paper", SINGLE),
            (_, Some(Master::Paper)) if problem.has_min_throughput() => {
                ("--master paper", "a least throughput")
            }
            _ => return Ok(()),
        };
        Err(Error::usage(format!("{flag} cannot be used with {rule}")))
    }

    /// The rules under which an answer was found.
    fn saved(saved: &Saved) -> Result<Self> {
        let names = |key| -> Result<Vec<String>> {
            let items = saved.option(key).map(|list| list.items()).transpose()?;
            Ok(items.into_iter().flatten().map(|it| it.name()).collect::<Result<_, _>>()?)
        };
        let count = |key| -> Result<Option<u32>> {
            let count = saved.option(key).map(|it| it.whole()).transpose()?;
            count.map(u32::try_from).transpose().map_err(Error::problem)
        };
        let float = |key| saved.option(key).map(|it| it.float()).transpose();
        Ok(Self {
            capacity: float("capacity")?,
            uncapacitated: saved.flag("uncapacitated")?,
            max_open: count("max_open")?,
            exactly_open: count("exactly_open")?,
            single_source: saved.flag("single_source")?,
            max_distance: float("max_distance")?,
            min_throughput: float("min_throughput")?,
            open: names("open")?,
            shut: names("shut")?,
            ..Self::default()
        })
    }

    /// The problem under the rules.
    fn location(&self, inputs: &[Input]) -> Result<Location> {
        let capacity = self.capacity.or(self.uncapacitated.then_some(f64::INFINITY));
        let rules = format::Rules::default()
            .capacity(capacity)
            .max_open(self.max_open.map(|it| it as usize))
            .exactly_open(self.exactly_open.map(|it| it as usize))
            .single_source(self.single_source)
            .max_distance(self.max_distance)
            .min_throughput(self.min_throughput);
        let mut location = format::read_with(inputs, &rules)?;
        if let Some(name) = self.open.iter().find(|name| self.shut.contains(name)) {
            return Err(Error::usage(format!("plant `{name}` cannot be both open and shut")));
        }
        for name in self.open.iter().chain(&self.shut) {
            let plant = location.plants.iter().position(|known| known == name);
            let plant = plant.ok_or_else(|| Error::usage(format!("there is no plant `{name}`")))?;
            location.problem.force(plant, self.open.contains(name)).map_err(Error::problem)?;
        }
        Ok(location)
    }

    fn record<'a>(&self, draft: Draft<'a>) -> Draft<'a> {
        let some = |names: &Vec<String>| Some(names.clone()).filter(|names| !names.is_empty());
        draft
            .option("capacity", self.capacity.map(number))
            .option("uncapacitated", self.uncapacitated)
            .option("max_open", self.max_open)
            .option("exactly_open", self.exactly_open)
            .option("single_source", self.single_source)
            .option("max_distance", self.max_distance.map(number))
            .option("min_throughput", self.min_throughput.map(number))
            .option("open", some(&self.open))
            .option("shut", some(&self.shut))
    }
}

struct Siting {
    location: Location,
    solver: location::Options,
    options: Options,
}

impl Problem for Siting {
    const COMMAND: &'static str = "locate";
    const IMPATIENCE: Option<&'static str> = Some(
        "the search stopped making progress: give --time-limit SECONDS to go on for that long",
    );

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        let mut solver = self.solver.clone();
        if !is_timed(monitor) {
            solver = solver.patience(PATIENCE);
        }
        solve_with(&self.location.problem, &solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let Options { relax, gap, .. } = self.options;
        let (method, master) = match self.solver.master_in_use() {
            Master::Lagrangean => ("lagrangean", None),
            Master::Paper => ("benders", Some("paper")),
            _ => ("benders", None),
        };
        let draft = self.options.record(draft(method, &self.location, outcome, relax));
        draft.option("relax", relax).option("master", master).option("gap", gap)
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        gomory::report::location::report(&self.location, outcome)
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        let mut model = self.location.problem.model();
        if self.options.relax && self.solver.master_in_use() == Master::Paper {
            return Err(Error::usage(
                "--write-model cannot be used with --relax and --master paper, whose relaxation is weaker",
            ));
        } else if self.options.relax {
            model.relax();
        }
        Ok(Some(Cow::Owned(model)))
    }
}

fn draft<'a>(
    method: &'static str,
    location: &'a Location,
    outcome: &'a Outcome,
    is_relaxed: bool,
) -> Draft<'a> {
    let id = |names: &[String], at: usize| {
        if location.is_numbered { json!(at + 1) } else { json!(names[at]) }
    };
    let plant = move |at| id(&location.plants, at);
    let customer = move |at| id(&location.customers, at);
    let draft = Draft::new(method, outcome, |plan| plan.cost());
    if let Outcome::Infeasible(shortfall) = outcome {
        let mut certificate =
            json!({"reason": gomory::report::location::reason(location, shortfall)});
        match shortfall {
            Shortfall::Capacity { customers, demand, capacity } => {
                certificate["shortfall"] = json!(number(demand - capacity));
                certificate["customers"] = customers.iter().copied().map(customer).collect();
            }
            Shortfall::Unreachable(at) => certificate["unreachable"] = customer(*at),
            Shortfall::Oversized(at) => certificate["oversized"] = customer(*at),
            Shortfall::Throughput(at) => certificate["underused"] = plant(*at),
            Shortfall::TooFew(count) => certificate["usable"] = json!(count),
            _ => {}
        }
        return draft.certificate(|| certificate);
    }
    let Some(plan) = outcome.solution() else { return draft };
    let solution = move || {
        let shipments = plan.shipments().iter().map(|it| {
            let mut shipment = json!({"plant": plant(it.plant), "customer": customer(it.customer), "share": number(it.share)});
            if let Some(distance) = location.problem.distance(it.plant, it.customer) {
                shipment["distance"] = json!(number(distance));
            }
            shipment
        });
        let open: Value = plan.open().into_iter().map(plant).collect();
        let mut solution = json!({"open": open, "shipments": Value::from_iter(shipments)});
        if let Some(it) = plan.distances(&location.problem) {
            solution["distances"] = json!({"average": number(it.average), "longest": number(it.longest), "unit": location.distance_unit});
        }
        if is_relaxed {
            solution["levels"] =
                plan.open().into_iter().map(|at| json!(number(plan.levels()[at]))).collect();
        }
        solution
    };
    let draft = draft.solution(solution).certificate(|| json!({"prices": plan.prices()}));
    plan.bound().into_iter().fold(draft, Draft::bound)
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::location::check(&Options::saved(saved)?.location(inputs)?, saved)?)
}
