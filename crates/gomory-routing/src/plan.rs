//! A plan, and its check, which shares nothing with the solvers.

use std::convert::Infallible;

use crate::{DEPOT, Fleet, Obstacle, Problem};

/// A [`Plan`], or the [`Obstacle`] that rules out any.
pub type Outcome = gomory_core::Outcome<Plan, Obstacle, Infallible>;

/// What one vehicle is to do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Route {
    /// The kind of vehicle.
    pub vehicle: usize,
    /// The places in the order driven, without the depot.
    pub stops: Vec<usize>,
}

/// A rule that routes break. Routes, places and vehicles count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A route has no stops.
    #[error("a route has no stops")]
    Empty,
    /// A route names a stop that does not exist, or the depot.
    #[error("there is no stop {0}")]
    NoSuchStop(usize),
    /// A route names a kind of vehicle that does not exist.
    #[error("there is no vehicle {0}")]
    NoSuchVehicle(usize),
    /// No route visits this stop.
    #[error("stop {0} is not visited")]
    Missed(usize),
    /// This stop is visited more than once.
    #[error("stop {0} is visited more than once")]
    Repeated(usize),
    /// There is no leg from the one place to the other.
    #[error("there is no leg from place {0} to place {1}")]
    NoLeg(usize, usize),
    /// The vehicle is over its capacity by this stop.
    #[error("the load passes the capacity at stop {0}")]
    Overload(usize),
    /// This place, which may be the depot, is reached after its due time.
    #[error("place {0} is reached too late")]
    Late(usize),
    /// The route that begins with this stop lasts too long, whenever it starts.
    #[error("the route that begins with stop {0} is longer than the shift")]
    Shift(usize),
    /// This kind of vehicle drives more routes than its count.
    #[error("vehicle {0} is used more often than its count")]
    Count(usize),
    /// The fleet does not allow this number of routes.
    #[error("the fleet does not allow {0} routes")]
    Routes(usize),
}

/// The times of one stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Visit {
    /// The place.
    pub stop: usize,
    /// When the vehicle comes.
    pub arrival: i64,
    /// When service starts.
    pub start: i64,
    /// When the vehicle leaves.
    pub departure: i64,
}

/// A route with its totals and its timetable: the earliest of those with the least waiting.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Trip {
    /// The kind of vehicle.
    pub vehicle: usize,
    /// The stops in the order driven.
    pub visits: Vec<Visit>,
    /// The sum of the demands.
    pub load: i64,
    /// The sum of the legs.
    pub distance: i64,
    /// The fixed cost and the cost of the distance.
    pub cost: i64,
    /// When loading starts at the depot.
    pub start: i64,
    /// When the vehicle is back.
    pub end: i64,
}

impl Route {
    /// A vehicle of this kind visits these stops.
    pub fn new(vehicle: usize, stops: Vec<usize>) -> Self {
        Self { vehicle, stops }
    }

    /// Drives the route, or says which rule it breaks.
    pub fn trip(&self, problem: &Problem) -> Result<Trip, Fault> {
        let places = problem.places();
        let kind =
            problem.vehicles().get(self.vehicle).ok_or(Fault::NoSuchVehicle(self.vehicle))?;
        let first = *self.stops.first().ok_or(Fault::Empty)?;
        let mut sorted = self.stops.clone();
        sorted.sort_unstable();
        if let Some(&stop) = sorted.iter().find(|&&stop| stop == DEPOT || stop >= places.len()) {
            return Err(Fault::NoSuchStop(stop));
        }
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Fault::Repeated(pair[0]));
        }
        let earliest = places[DEPOT].ready.max(kind.ready);
        let (_, delay) = self.drive(problem, earliest)?;
        let (trip, _) = self.drive(problem, earliest + delay)?;
        if kind.shift.is_some_and(|shift| trip.end - trip.start > shift) {
            return Err(Fault::Shift(first));
        }
        Ok(trip)
    }

    /// The trip from `start`, and the waiting that a later start would save (Savelsbergh, 1992).
    fn drive(&self, problem: &Problem, start: i64) -> Result<(Trip, i64), Fault> {
        let (places, kind) = (problem.places(), &problem.vehicles()[self.vehicle]);
        let (mut here, mut now) = (DEPOT, start + places[DEPOT].service);
        let (mut load, mut distance, mut waited, mut slack) = (0, 0, 0, i64::MAX);
        let mut visits = Vec::with_capacity(self.stops.len());
        for &next in self.stops.iter().chain(&[DEPOT]) {
            let leg = problem.distance(here, next).zip(problem.time(here, next));
            let (length, time) = leg.ok_or(Fault::NoLeg(here, next))?;
            let (place, arrival) = (&places[next], now + time);
            (load, distance, now) =
                (load + place.demand, distance + length, arrival.max(place.ready));
            waited += now - arrival;
            if kind.capacity.is_some_and(|capacity| load > capacity) {
                return Err(Fault::Overload(next));
            }
            for due in [place.due, kind.due.filter(|_| next == DEPOT)].into_iter().flatten() {
                if now > due {
                    return Err(Fault::Late(next));
                }
                slack = slack.min(waited + due - now);
            }
            if next != DEPOT {
                visits.push(Visit {
                    stop: next,
                    arrival,
                    start: now,
                    departure: now + place.service,
                });
                (here, now) = (next, now + place.service);
            }
        }
        let cost = kind.fixed_cost + kind.distance_cost * distance;
        let trip = Trip { vehicle: self.vehicle, visits, load, distance, cost, start, end: now };
        Ok((trip, waited.min(slack)))
    }
}

/// Routes that were checked against the problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    routes: Vec<Route>,
    trips: Vec<Trip>,
    pub(crate) bound: i64,
}

impl Plan {
    /// The plan, or the first rule that the routes break. They are sorted by vehicle and stops.
    pub fn new(problem: &Problem, mut routes: Vec<Route>) -> Result<Self, Fault> {
        routes.sort();
        let trips = routes.iter().map(|route| route.trip(problem)).collect::<Result<_, _>>()?;
        let mut visited = vec![false; problem.places().len()];
        for &stop in routes.iter().flat_map(|route| &route.stops) {
            if std::mem::replace(&mut visited[stop], true) {
                return Err(Fault::Repeated(stop));
            }
        }
        if let Some(stop) = (1..visited.len()).find(|&stop| !visited[stop]) {
            return Err(Fault::Missed(stop));
        }
        for alike in routes.chunk_by(|a, b| a.vehicle == b.vehicle) {
            let vehicle = alike[0].vehicle;
            if problem.vehicles()[vehicle].count.is_some_and(|count| alike.len() > count) {
                return Err(Fault::Count(vehicle));
            }
        }
        let is_allowed = match problem.fleet() {
            Fleet::Free => true,
            Fleet::AtMost(most) => routes.len() <= most,
            Fleet::Exactly(count) => routes.len() == count,
        };
        if is_allowed {
            Ok(Self { routes, trips, bound: 0 })
        } else {
            Err(Fault::Routes(routes.len()))
        }
    }

    /// The routes.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The totals and the timetable of each route, in the same order.
    pub fn trips(&self) -> &[Trip] {
        &self.trips
    }

    /// The fixed costs of the vehicles used, plus the costs of their distances.
    pub fn cost(&self) -> i64 {
        self.trips.iter().map(|trip| trip.cost).sum()
    }

    /// The distance of all routes.
    pub fn distance(&self) -> i64 {
        self.trips.iter().map(|trip| trip.distance).sum()
    }

    /// The cost that no plan can beat.
    pub fn bound(&self) -> i64 {
        self.bound
    }
}
