//! A problem in the numbers of its file, and their scaling to whole numbers.

use gomory_routing::{Fleet, Place, Problem, Vehicle};

use super::legs::Listing;
use super::{Deliveries, Quantum, Rules};
use crate::decimal::{self, Scale};
use crate::table::counted;
use crate::{Decimal, Input, ReadError};

/// The most stops that are read.
pub(super) const MOST_STOPS: usize = 10_000;
/// Numbers lose decimals until the largest of their kind is within this many units.
const LARGEST: f64 = 7e13;
/// Distances lose decimals until the dearest plan is within this many units, which JSON holds.
const DEAREST: f64 = 1e15;
/// The most decimals of a cost, and of a time.
const COST_PLACES: u32 = 6;
const TIME_PLACES: u32 = 6;
/// A number is huge beside one that is this many times smaller. It may not leave that one so few
/// decimals that it moves by this share, unless it is a speck anyway.
const HUGE: f64 = 1e10;
const MOST_SHIFT: f64 = 0.01;
const SPECK: f64 = 1e-4;

#[derive(Clone, Default)]
pub(super) struct Stop {
    pub(super) name: String,
    pub(super) demand: Decimal,
    pub(super) hours: Hours,
    pub(super) service: Decimal,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Hours {
    pub(super) ready: Decimal,
    pub(super) due: Option<Decimal>,
}

#[derive(Clone, Default)]
pub(super) struct Kind {
    pub(super) name: Option<String>,
    pub(super) capacity: Option<Decimal>,
    pub(super) count: Option<usize>,
    pub(super) fixed_cost: Option<Decimal>,
    pub(super) rate: Option<Decimal>,
    pub(super) shift: Option<Decimal>,
    pub(super) hours: Hours,
}

pub(super) enum Lengths {
    Listed(Listing),
    /// From coordinates, to be rounded to so many decimals. None is longer than `longest`.
    Computed {
        places: u32,
        longest: f64,
        between: Box<dyn Fn(usize, usize) -> f64>,
    },
}

impl Default for Lengths {
    fn default() -> Self {
        Self::Listed(Listing::default())
    }
}

/// Stops count in the order of the file.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) stops: Vec<Stop>,
    pub(super) depot: usize,
    pub(super) details: Vec<(String, Vec<String>)>,
    pub(super) kinds: Vec<Kind>,
    pub(super) fleet: Fleet,
    pub(super) lengths: Lengths,
    /// Travel times are as listed, or else by the pace, or else the distances.
    pub(super) times: Option<Listing>,
    /// The seconds that a unit of distance takes.
    pub(super) pace: Option<f64>,
    pub(super) places: Vec<(f64, f64)>,
    /// The lines of "Read as".
    pub(super) said: Vec<(&'static str, String)>,
}

fn scale(places: u32) -> Scale {
    Scale::of([Decimal::new(1, places)])
}

/// The nearest whole number of units, which saturates.
fn units(scale: Scale, value: Decimal) -> i64 {
    scale.units(value.round_dp(scale.places())).unwrap_or(i64::MAX)
}

/// The scale of `values` with at most `most` decimals, and fewer if they would grow too large.
fn fit(
    what: &str,
    values: &[Decimal],
    most: u32,
    rounded: &mut Vec<String>,
) -> Result<Scale, String> {
    let exact = Scale::of(values.iter().copied()).places();
    let largest = values.iter().copied().max().map_or(0.0, decimal::to_f64);
    let places =
        (0..=exact.min(most)).rfind(|&it| largest * 10_f64.powi(it as i32) <= LARGEST).unwrap_or(0);
    round(what, values.iter().copied().map(decimal::to_f64), largest, [exact, places], rounded)
}

/// Notes that numbers with `exact` decimals get only `places`, unless that makes them other numbers.
fn round(
    what: &str,
    mut values: impl Iterator<Item = f64>,
    largest: f64,
    [exact, places]: [u32; 2],
    rounded: &mut Vec<String>,
) -> Result<Scale, String> {
    if places < exact {
        let unit = 10_f64.powi(-(places as i32));
        let is_spoilt = |value: f64| {
            let shift = ((value / unit).round() * unit - value).abs();
            (SPECK..largest / HUGE).contains(&value) && shift > MOST_SHIFT * value
        };
        if values.any(is_spoilt) {
            return Err(format!(
                "the {what} would lose their decimals beside a number as huge as {largest:e}: \
                 leave out a limit that does not apply, and a leg that cannot be driven"
            ));
        }
        rounded.push(format!("{what} to {}", counted(places as usize, "decimal")));
    }
    Ok(scale(places))
}

/// The diagonal of the box around some points.
pub(super) fn extent(points: &[(f64, f64)]) -> f64 {
    let width = |of: fn(&(f64, f64)) -> f64| {
        let values = || points.iter().map(of);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    width(|point| point.0).hypot(width(|point| point.1))
}

impl Draft {
    /// The problem of a benchmark file.
    pub(super) fn without_tables(
        mut self,
        input: &Input,
        rules: &Rules,
    ) -> Result<Deliveries, ReadError> {
        if rules.depot.is_some() || rules.speed.is_some() {
            return Err(input
                .error("`--depot` and `--speed` are for tables, and this file sets both itself"));
        }
        if let Some(text) = &rules.shift {
            let shift = decimal::parse(text).filter(|shift| *shift >= Decimal::ZERO);
            let cause =
                "`--shift` must be a number of 0 or more here, as this file's times have no unit";
            self.kinds[0].shift = Some(shift.ok_or_else(|| input.error(cause))?);
        }
        self.kinds[0].capacity = rules.capacity.or(self.kinds[0].capacity);
        let (deliveries, said) = self.finish(rules).map_err(|cause| input.error(cause))?;
        said.iter().for_each(|(subject, text)| input.say(subject, text));
        Ok(deliveries)
    }

    /// The problem, with no units yet, and the lines of "Read as".
    pub(super) fn finish(mut self, rules: &Rules) -> Result<(Deliveries, Lines), String> {
        let others = (0..self.stops.len()).filter(|&at| at != self.depot);
        let kept = Vec::from_iter(
            [self.depot].into_iter().chain(others.take(rules.first.unwrap_or(usize::MAX))),
        );
        if kept.len() < self.stops.len() {
            let all = counted(self.stops.len() - 1, "stop");
            self.said.push(("First", format!("{} of the {all}", kept.len() - 1)));
        }
        if kept.len() > MOST_STOPS + 1 {
            return Err(format!(
                "there are {} stops, and the most is {MOST_STOPS}",
                kept.len() - 1
            ));
        }
        let (stops, kinds) = (Vec::from_iter(kept.iter().map(|&at| &self.stops[at])), &self.kinds);
        let mut rounded = Vec::new();

        let demands = stops[1..].iter().map(|stop| stop.demand);
        let loads = Vec::from_iter(demands.chain(kinds.iter().filter_map(|kind| kind.capacity)));
        let load = fit("loads", &loads, Decimal::MAX_SCALE, &mut rounded)?;
        let (distance, rate, cost) = self.cost_scales(kept.len(), &mut rounded)?;
        let hours = stops.iter().map(|stop| stop.hours).chain(kinds.iter().map(|kind| kind.hours));
        let mut times =
            Vec::from_iter(hours.flat_map(|hours| [hours.ready, hours.due.unwrap_or_default()]));
        times.extend(
            stops.iter().map(|stop| stop.service).chain(kinds.iter().filter_map(|kind| kind.shift)),
        );
        let has_travel = self.times.is_some() || self.pace.is_some();
        let has_times = has_travel || times.iter().any(|time| !time.is_zero());
        times.extend(self.times.iter().flat_map(Listing::values));
        times.extend((has_times && !has_travel).then(|| distance.decimal(1)));
        let time = fit("times", &times, TIME_PLACES, &mut rounded)?;

        let place = |stop: &Stop| {
            let mut place = Place::new(units(load, stop.demand)).service(units(time, stop.service));
            (place.ready, place.due) = stop.hours.units(time);
            place
        };
        let vehicle = |kind: &Kind| {
            let per_unit = units(rate, kind.rate.unwrap_or(Decimal::ONE));
            let finer = 10_i64.pow(cost.places() - rate.places() - distance.places());
            let fixed = kind.fixed_cost.map_or(0, |it| units(cost, it.round_dp(COST_PLACES)));
            let mut vehicle =
                Vehicle::default().fixed_cost(fixed).distance_cost(per_unit.saturating_mul(finer));
            (vehicle.capacity, vehicle.count) =
                (kind.capacity.map(|it| units(load, it)), kind.count);
            (vehicle.ready, vehicle.due) = kind.hours.units(time);
            vehicle.shift = kind.shift.map(|it| units(time, it));
            vehicle
        };
        let [per_length, per_time] = [distance, time].map(|it| 10_f64.powi(it.places() as i32));
        let length = |from: usize, to: usize| match &self.lengths {
            Lengths::Listed(listing) => {
                listing.get(kept[from], kept[to]).map(|it| units(distance, it))
            }
            Lengths::Computed { between, .. } => {
                Some((between(kept[from], kept[to]) * per_length + 0.5) as i64)
            }
        };
        let listed_time = |from: usize, to: usize| self.times.as_ref()?.get(kept[from], kept[to]);
        // A leg whose time is forbidden, or neither listed nor to be had from a speed, does not exist.
        let has_time = |from: usize, to: usize| match &self.times {
            Some(listing) if listing.has(kept[from], kept[to]) => listed_time(from, to).is_some(),
            listing => listing.is_none() || self.pace.is_some(),
        };
        let mut missing = 0;
        let mut leg = |from, to| {
            let leg = length(from, to).filter(|_| has_time(from, to));
            missing += usize::from(leg.is_none());
            leg
        };
        let places = stops.iter().copied().map(place).collect();
        let mut problem = Problem::with_legs(places, kinds.iter().map(vehicle).collect(), &mut leg);
        if has_travel || (has_times && time != distance) {
            let travel = |from, to| match (listed_time(from, to), self.pace) {
                (Some(listed), _) => units(time, listed),
                (None, Some(pace)) => {
                    let seconds =
                        (length(from, to).unwrap_or(0) as f64 / per_length * pace).round();
                    (seconds * per_time) as i64
                }
                (None, None) => units(time, distance.decimal(length(from, to).unwrap_or(0))),
            };
            problem = problem.and_then(|problem| problem.with_times(travel));
        }
        let problem = problem
            .map_err(|error| error.to_string())?
            .with_fleet(rules.fleet.unwrap_or(self.fleet));

        if missing > 0 {
            self.said
                .push(("No road", format!("{}, which no route may use", counted(missing, "leg"))));
        }
        if !rounded.is_empty() {
            self.said.push(("Rounded", rounded.join(", ")));
        }
        match problem.fleet() {
            Fleet::Exactly(routes) => {
                self.said.push(("Fleet", format!("exactly {}", counted(routes, "route"))))
            }
            Fleet::AtMost(routes) => {
                self.said.push(("Fleet", format!("at most {}", counted(routes, "route"))))
            }
            _ => {}
        }
        let [load, distance, time, cost] =
            [load, distance, time, cost].map(|scale| Quantum { scale, unit: String::new() });
        let column = |(heading, texts): &(String, Vec<String>)| {
            (heading.clone(), kept.iter().map(|&at| texts[at].clone()).collect())
        };
        let deliveries = Deliveries {
            problem,
            names: stops.iter().map(|stop| stop.name.clone()).collect(),
            details: self.details.iter().map(column).collect(),
            vehicles: kinds.iter().filter_map(|kind| kind.name.clone()).collect(),
            places: kept.iter().filter_map(|&at| self.places.get(at).copied()).collect(),
            place_unit: None,
            load,
            distance,
            time,
            cost,
            is_priced: kinds.iter().any(|kind| kind.fixed_cost.or(kind.rate).is_some()),
            has_times,
            rounded,
        };
        Ok((deliveries, self.said))
    }

    /// The scales of distances, of the costs of a unit of distance, and of costs.
    fn cost_scales(
        &self,
        places: usize,
        rounded: &mut Vec<String>,
    ) -> Result<(Scale, Scale, Scale), String> {
        let rates = Vec::from_iter(self.kinds.iter().map(|kind| kind.rate.unwrap_or(Decimal::ONE)));
        let fixed_costs = Vec::from_iter(self.kinds.iter().filter_map(|kind| kind.fixed_cost));
        let rate = fit("costs per distance", &rates, COST_PLACES, rounded)?;
        let fixed = fit("fixed costs", &fixed_costs, COST_PLACES, rounded)?;
        let (exact, longest) = match &self.lengths {
            Lengths::Listed(listing) => (
                Scale::of(listing.values()).places(),
                listing.values().max().map_or(0.0, decimal::to_f64),
            ),
            Lengths::Computed { places, longest, .. } => (*places, *longest),
        };
        let most = |values: Vec<Decimal>| values.into_iter().max().map_or(0.0, decimal::to_f64);
        let largest = most(fixed_costs.clone()).max(longest * most(rates.clone()).max(1.0));
        let dearest = places as f64 * (most(fixed_costs) + 2.0 * longest * most(rates));
        let cost_places = |places: u32| fixed.places().max(places + rate.places());
        let fits = |&places: &u32| {
            dearest * 10_f64.powi(cost_places(places) as i32) <= DEAREST
                && longest * 10_f64.powi(places as i32) <= LARGEST
        };
        let places = (0..=exact.min(2 * COST_PLACES)).rfind(fits).unwrap_or(0);
        let legs: Box<dyn Iterator<Item = f64>> = match &self.lengths {
            Lengths::Listed(listing) => Box::new(listing.values().map(decimal::to_f64)),
            Lengths::Computed { between, .. } => {
                Box::new((1..self.stops.len()).map(|to| between(0, to)))
            }
        };
        let distance = round("distances", legs, largest, [exact, places], rounded)?;
        Ok((distance, rate, scale(cost_places(places))))
    }
}

impl Hours {
    fn units(self, time: Scale) -> (i64, Option<i64>) {
        (units(time, self.ready), self.due.map(|due| units(time, due)))
    }
}

/// Lines of "Read as", each with its label.
type Lines = Vec<(&'static str, String)>;
