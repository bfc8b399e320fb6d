//! The local search: runs of annealing by ruin and recreation, bred in a small population.
//!
//! Tours may carry too much or be late at a price, which lets the search cross between the few
//! plans of a tight fleet. The number of routes and the counts of vehicles always hold.

mod anneal;
mod build;
mod map;
mod recreate;
mod ruin;
mod span;
mod state;
mod tour;

use fastrand::Rng;
use gomory_core::Clock;

use self::anneal::{Anneal, Thermostat};
use self::map::Map;
use self::state::{Snapshot, State};
use self::tour::Penalties;
use crate::problem::NO_LEG;
use crate::{Plan, Problem, Route};

const SEED: u64 = 1963;
/// Above so many stops one plan is annealed ever more slowly, as a population would not mature.
const BRED_STOPS: usize = 300;
/// The plans of a population.
const POPULATION: usize = 4;
/// The steps of a run for each stop: at least, and at most in the first population.
const LEAST_STEPS: u64 = 4;
const BRED_STEPS: u64 = 200;
/// The work of a usual step.
const STEP_WORK: u64 = 4_000;
/// A stop's demand above the capacity, or a leg's time late, first costs so many legs and vehicles.
const FIRST_PENALTY: f64 = 10.0;
/// The children in a row that bring no better plan, after which a population starts anew.
const STALE: usize = 15;
/// The first temperature in mean legs: for a founder, and for tours that are already good.
const HOT: f64 = 1.5;
const WARM: f64 = 0.4;
/// What the penalties are multiplied by while tours are built, so that they keep the limits if they can.
const STRICT: f64 = 1e6;
/// The work between two looks at the clock.
const CLOCK_WORK: u64 = 200_000;
/// The work of comparing two stops, and of listing and sorting a stop's neighbours and savings.
const PAIR_WORK: u64 = 2;
const STOP_WORK: u64 = 5_000;

/// The work that usually gives a plan near the optimum, or for a large problem a good one.
pub(crate) fn first_slice(problem: &Problem) -> u64 {
    let stops = problem.places().len() as u64;
    (200 * stops.pow(3)).clamp(200_000, 600_000_000)
}

/// A search that can be resumed. Its course depends only on the work done and the seeds given.
pub(crate) struct LocalSearch<'a> {
    map: Map<'a>,
    state: State,
    random: Rng,
    anneal: Anneal,
    /// `None` until the first tours are built.
    thermostat: Option<Thermostat>,
    /// The cost of a mean leg of the first tours.
    leg: f64,
    population: Vec<Snapshot>,
    /// The runs of this population, and those since its best plan improved.
    runs: usize,
    stale: usize,
    /// The most steps of a run for each stop.
    steps_per_stop: u64,
    /// The work that the caller last allowed.
    slice: u64,
    seed: Option<Vec<Route>>,
    best: Option<Plan>,
}

impl<'a> LocalSearch<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let is_bred = problem.places().len() <= BRED_STOPS;
        Self {
            map: Map::new(problem),
            state: State::default(),
            random: Rng::with_seed(SEED),
            anneal: Anneal::default(),
            thermostat: None,
            leg: 0.0,
            population: Vec::new(),
            runs: 0,
            stale: 0,
            steps_per_stop: if is_bred { BRED_STEPS } else { u64::MAX },
            slice: 0,
            seed: None,
            best: Plan::new(problem, Vec::new()).ok(),
        }
    }

    /// The best plan so far, checked.
    pub(crate) fn best(&self) -> Option<&Plan> {
        self.best.as_ref()
    }

    /// The work so far, in steps of a few nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.state.work
    }

    /// Makes the next run start from these routes, which may overlap, repeat stops and omit some.
    pub(crate) fn seed(&mut self, routes: &[Route]) {
        self.offer(routes.to_vec());
        self.seed = Some(routes.to_vec());
    }

    /// Searches on for this much work, and says whether the best plan improved.
    pub(crate) fn run(&mut self, work: u64, clock: &Clock) -> bool {
        let Map { least_routes, most_routes, .. } = self.map;
        if most_routes < least_routes.max(1) {
            return false;
        }
        let before = self.best.as_ref().map(Plan::cost);
        self.slice = work;
        if self.thermostat.is_none() && !self.begin(clock) {
            return false;
        }
        let end = self.work().saturating_add(work);
        while self.work() < end && clock.check().is_ok() {
            if self.anneal.steps_left == 0 || self.seed.is_some() {
                self.next_run();
            }
            let pause = end.min(self.work() + CLOCK_WORK);
            let Some(thermostat) = &mut self.thermostat else { break };
            while self.state.work < pause && self.anneal.steps_left > 0 {
                self.anneal.step(&self.map, &mut self.state, thermostat, &mut self.random);
            }
        }
        self.publish();
        self.best.as_ref().map(Plan::cost) != before
    }

    /// Builds the first tours, and from them the scales of temperatures and penalties.
    fn begin(&mut self, clock: &Clock) -> bool {
        if !self.map.find_neighbours(clock) {
            return false;
        }
        let (map, stops) = (&self.map, self.map.side as u64 - 1);
        self.state.work += stops * (PAIR_WORK * stops + STOP_WORK);
        let routes = build::savings(map);
        let (mut distance, mut legs) = (1.0, 1.0);
        for route in routes.iter().filter(|route| !route.stops.is_empty()) {
            let places = || [0].iter().chain(&route.stops).chain(&[0]);
            let lengths = places().zip(places().skip(1)).map(|(&from, &to)| map.distance(from, to));
            for length in lengths.filter(|&length| length != NO_LEG) {
                (distance, legs) = (distance + length as f64, legs + 1.0);
            }
        }
        let mean = |of: fn(&map::Kind) -> f64| {
            map.kinds.iter().map(of).sum::<f64>() / map.kinds.len() as f64
        };
        let (rate, fixed) = (mean(|kind| kind.rate), mean(|kind| kind.fixed));
        self.leg = rate * distance / legs;
        let demand = (1 + map.demands.iter().sum::<i64>()) as f64 / stops as f64;
        let worth = FIRST_PENALTY * (self.leg + fixed);
        let first = Penalties { load: worth / demand, time: worth * map.speed * legs / distance };
        self.thermostat = Some(Thermostat::new(first));
        self.start(&routes, if self.is_bred() { HOT } else { WARM });
        true
    }

    fn is_bred(&self) -> bool {
        self.map.side <= BRED_STOPS
    }

    /// Starts a run from any routes.
    fn start(&mut self, routes: &[Route], heat: f64) {
        let Some(thermostat) = &self.thermostat else { return };
        let (map, state) = (&self.map, &mut self.state);
        let strict = thermostat.penalties.times(if self.best.is_some() { 1.0 } else { STRICT });
        state.adopt(map, routes, strict);
        state.recreate(map, strict, f64::INFINITY, &mut self.random);
        // A run fits the slice, or grows with the work so far. A short one cannot afford to undo much.
        let (side, work) = (map.side as u64, self.slice.max(state.work / 4));
        let steps =
            (work / STEP_WORK).clamp(LEAST_STEPS * side, self.steps_per_stop.saturating_mul(side));
        let heat = heat * (steps as f64 / (BRED_STEPS * side) as f64).sqrt().min(1.0);
        self.anneal = Anneal::new(steps, heat, self.leg);
        self.anneal.judge(map, state, true);
    }

    /// Ends the run under way, and starts one from the seed, the best plan, nothing, or two parents.
    fn next_run(&mut self) {
        self.publish();
        (self.runs, self.stale) = (self.runs + 1, self.stale + 1);
        if let Some(child) = self.anneal.best.take() {
            if self.population.first().is_none_or(|best| child.cost < best.cost) {
                self.stale = 0;
            }
            // Plans of one cost are taken for the same, which keeps the population varied.
            if let Err(at) = self.population.binary_search_by_key(&child.cost, |plan| plan.cost) {
                self.population.insert(at, child);
                self.population.truncate(POPULATION);
            }
        }
        if let Some(routes) = self.seed.take() {
            return self.start(&routes, WARM);
        }
        if !self.is_bred() {
            let mut tours = Snapshot::default();
            self.state.record(0, &mut tours);
            let routes =
                self.best.as_ref().map_or_else(|| tours.routes(), |best| best.routes().to_vec());
            return self.start(&routes, WARM);
        }
        if self.stale >= STALE {
            self.population.clear();
            (self.runs, self.stale) = (0, 0);
            self.steps_per_stop += self.steps_per_stop / 2;
        }
        if self.runs < POPULATION || self.population.len() < 2 {
            return self.start(&[], HOT);
        }
        let count = self.population.len();
        let mother = self.random.usize(..count);
        let father = (mother + self.random.usize(1..count)) % count;
        let [mother, father] = [mother, father].map(|at| self.population[at].routes());
        let child = build::cross(&self.map, mother, father, &mut self.random);
        self.start(&child, WARM);
    }

    /// Checks the best plan of the run under way, if it beats the best of all.
    fn publish(&mut self) {
        let is_better = |found: &&Snapshot| {
            self.best.as_ref().is_none_or(|best| found.cost < best.cost().into())
        };
        if let Some(routes) = self.anneal.best.as_ref().filter(is_better).map(Snapshot::routes) {
            let is_plan = self.offer(routes);
            debug_assert!(is_plan, "the search and the check disagree");
        }
    }

    /// Keeps the routes if they are a better plan, and says whether they are a plan at all.
    fn offer(&mut self, routes: Vec<Route>) -> bool {
        let Ok(plan) = Plan::new(self.map.problem, routes) else { return false };
        if self.best.as_ref().is_none_or(|best| plan.cost() < best.cost()) {
            self.best = Some(plan);
        }
        true
    }
}
