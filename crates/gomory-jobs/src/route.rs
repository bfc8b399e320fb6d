//! `route`: which vehicle visits which stops, and in what order.

use gomory::formats::routing::{self as format, Deliveries, Rules};
use gomory::formats::{Decimal, decimal};
use gomory::report::{Report, routing as words};
use gomory::routing::{self, Fleet, Obstacle, Outcome, Plan, Trip, solve_with};
use gomory::verify::Verdict;
use serde_json::{Value, json};

use crate::job::is_timed;
use crate::number::number;
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

/// Without a time limit, a search ends after this many steps that bring no progress.
const WORK_PATIENCE: u64 = 20_000_000_000;
/// Above so many stops a proof is out of reach, and the search ends sooner.
const MANY_STOPS: usize = 200;
const SHORT_PATIENCE: u64 = 2_000_000_000;

options::table_options! {
    /// The options of `route`.
    settings {
        /// Keeps the depot and this many stops, in the file's order.
        first: Option<u32>,
        /// Drives exactly this many routes.
        vehicles: Option<u32>,
        /// Drives at most this many routes.
        max_vehicles: Option<u32>,
        /// The name of the depot in a table of stops.
        depot: Option<String>,
        /// Gives every vehicle this capacity.
        capacity: Option<Decimal>,
        /// The distance driven in an hour, for travel times that are not listed.
        speed: Option<Decimal>,
        /// The longest route, waiting included, such as `8:00`.
        shift: Option<String>,
        /// The relative gap at which a solution counts as optimal. Default: 1e-6.
        gap: Option<f64>,
        /// The most threads, or 0 for no limit, the default. The search uses only one.
        threads: usize,
    }
    attached {
        /// Begins from an earlier answer, whose routes must be a plan.
        start: Option<Saved>,
    }
}

impl Options {
    /// Reads tables of stops, vehicles and legs, or Solomon's or CVRPLIB's format.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        let deliveries = self.deliveries(inputs)?;
        let mut solver =
            routing::Options::default().gap(options::gap(self.gap)?).threads(self.threads);
        if let Some(saved) = self.start.take() {
            let solution = options::start(&saved, Routing::COMMAND)?;
            let routes = deliveries.routes(solution)?;
            if let Err(fault) = Plan::new(&deliveries.problem, routes.clone()) {
                return Err(solution
                    .error(format!(
                        "this is no plan to start from: {}",
                        words::fault(&deliveries, fault)
                    ))
                    .into());
            }
            solver = solver.start(routes);
        }
        Ok(Job::new(Routing { deliveries, solver, options: self }, Vec::new(), inputs))
    }

    /// The rules under which an answer was found.
    fn saved(saved: &Saved) -> Result<Self> {
        let count = |key| -> Result<Option<u32>> {
            let count = saved.option(key).map(|it| it.whole()).transpose()?;
            count.map(u32::try_from).transpose().map_err(Error::problem)
        };
        let text = |key| saved.option(key).map(|it| it.name()).transpose();
        let exact = |key| saved.option(key).map(|it| it.decimal()).transpose();
        Ok(Self {
            first: count("first")?,
            vehicles: count("vehicles")?,
            max_vehicles: count("max_vehicles")?,
            depot: text("depot")?,
            capacity: exact("capacity")?,
            speed: exact("speed")?,
            shift: text("shift")?,
            ..Self::default()
        })
    }

    /// The problem under the rules.
    fn deliveries(&self, inputs: &[Input]) -> Result<Deliveries> {
        options::non_negative("capacity", self.capacity.map(decimal::to_f64))?;
        if self.speed.is_some_and(|speed| speed <= Decimal::ZERO) {
            return Err(Error::usage("--speed must be a number above 0"));
        }
        let mut rules = Rules::default();
        rules.fleet = match (self.vehicles, self.max_vehicles) {
            (Some(_), Some(_)) => {
                return Err(Error::usage("--vehicles cannot be used with --max-vehicles"));
            }
            (Some(count), None) => Some(Fleet::Exactly(count as usize)),
            (None, most) => most.map(|most| Fleet::AtMost(most as usize)),
        };
        (rules.first, rules.depot) = (self.first.map(|first| first as usize), self.depot.clone());
        (rules.capacity, rules.speed, rules.shift) =
            (self.capacity, self.speed, self.shift.clone());
        Ok(format::read(inputs, &rules)?)
    }
}

struct Routing {
    deliveries: Deliveries,
    solver: routing::Options,
    options: Options,
}

impl Problem for Routing {
    const COMMAND: &'static str = "route";
    const IMPATIENCE: Option<&'static str> = Some(
        "the search stopped making progress: give --time-limit SECONDS to go on for that long",
    );

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        let patience = match self.deliveries.names.len() - 1 {
            _ if is_timed(monitor) => u64::MAX,
            ..=MANY_STOPS => WORK_PATIENCE,
            _ => SHORT_PATIENCE,
        };
        let solver = self.solver.clone().work_patience(patience);
        solve_with(&self.deliveries.problem, &solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let (options, cost) = (&self.options, &self.deliveries.cost);
        let draft = Draft::new("branch-cut-price", outcome, |plan| cost.of(plan.cost()))
            .option("first", options.first)
            .option("vehicles", options.vehicles)
            .option("max_vehicles", options.max_vehicles)
            .option("depot", &options.depot)
            .option("capacity", options.capacity.map(number))
            .option("speed", options.speed.map(number))
            .option("shift", &options.shift);
        match (outcome, outcome.solution()) {
            (Outcome::Infeasible(obstacle), _) => draft.certificate(|| self.certificate(obstacle)),
            (Outcome::Stopped { bound, .. }, _) => draft.bound(cost.of(bound.max(0.0) as i64)),
            (_, Some(plan)) => {
                // A whole-number check needs to know of any gap that was left, the default's too.
                let is_within_gap = outcome.is_optimal() && plan.bound() < plan.cost();
                let gap = options.gap.or(is_within_gap.then_some(gomory::tolerance::GAP));
                draft
                    .option("gap", gap)
                    .bound(cost.of(plan.bound()))
                    .solution(|| self.solution(plan))
            }
            _ => draft,
        }
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        words::report(&self.deliveries, outcome)
    }
}

impl Routing {
    /// The id of each place: a number if all names are numbers, and otherwise its name.
    fn ids(&self) -> Vec<Value> {
        let names = &self.deliveries.names;
        let number = |name: &String| {
            name.parse::<u32>().ok().filter(|id| id.to_string() == *name).map(Value::from)
        };
        let numbers = names.iter().map(number).collect::<Option<_>>();
        numbers.unwrap_or_else(|| names.iter().map(|name| json!(name)).collect())
    }

    fn solution(&self, plan: &Plan) -> Value {
        let (Deliveries { load, distance, time, cost, vehicles, .. }, ids) =
            (&self.deliveries, self.ids());
        let route = |trip: &Trip| {
            let mut route = json!({"stops": Value::from_iter(trip.visits.iter().map(|it| ids[it.stop].clone()))});
            if let Some(name) = vehicles.get(trip.vehicle) {
                route["vehicle"] = json!(name);
            }
            route["load"] = json!(number(load.of(trip.load)));
            route["distance"] = json!(number(distance.of(trip.distance)));
            if self.deliveries.is_priced {
                route["cost"] = json!(number(cost.of(trip.cost)));
            }
            if self.deliveries.has_times {
                let time = |units| json!(number(time.of(units)));
                route["start"] = time(trip.start);
                route["starts"] = trip.visits.iter().map(|visit| time(visit.start)).collect();
                route["end"] = time(trip.end);
            }
            route
        };
        let routes = Value::from_iter(plan.trips().iter().map(route));
        let mut solution =
            json!({"routes": routes, "distance": number(distance.of(plan.distance()))});
        let units = [("load", load), ("distance", distance), ("time", time)].into_iter();
        for (name, quantum) in units.filter(|it| !it.1.unit.is_empty()) {
            solution["units"][name] = json!(quantum.unit);
        }
        solution
    }

    fn certificate(&self, obstacle: &Obstacle) -> Value {
        let mut certificate =
            json!({"reason": words::reasons(&self.deliveries, obstacle).join(" ")});
        let (unserved, ids) = (words::unserved(&self.deliveries, obstacle), self.ids());
        if !unserved.is_empty() {
            certificate["stops"] =
                unserved.iter().filter_map(|it| Some(ids[it.stop()?].clone())).collect();
        }
        certificate
    }
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    Ok(gomory::verify::routing::check(&Options::saved(saved)?.deliveries(inputs)?, saved)?)
}
