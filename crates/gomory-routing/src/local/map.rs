//! The problem as the search reads it.

use gomory_core::Clock;

use super::span::{Span, positive};
use crate::problem::{NO_LEG, UNLIMITED};
use crate::{DEPOT, Problem};

/// The nearest stops that each stop knows.
const NEIGHBOURS: usize = 64;
/// What waiting and lateness between two stops weigh beside the travel, in judging how near they are.
const WAIT_WEIGHT: f64 = 0.2;
const LATE_WEIGHT: f64 = 1.0;
/// What distance weighs for a vehicle that is not charged for it, so that its routes stay compact.
const FREE_DISTANCE: f64 = 1e-3;

/// A kind of vehicle.
pub(super) struct Kind {
    pub(super) capacity: i64,
    pub(super) count: usize,
    pub(super) fixed: f64,
    pub(super) rate: f64,
    ready: i64,
    due: i64,
    shift: i64,
}

impl Kind {
    /// By how much a whole route misses its windows, the vehicle's hours and its shift.
    #[inline(always)]
    pub(super) fn lateness(&self, route: Span) -> i64 {
        let end =
            route.earliest + positive(self.ready - route.earliest) + route.duration - route.warp;
        route.warp
            + positive(self.ready - route.latest)
            + positive(end - self.due)
            + positive(route.duration - self.shift)
    }
}

pub(super) struct Map<'a> {
    pub(super) problem: &'a Problem,
    /// The number of places.
    pub(super) side: usize,
    pub(super) distances: &'a [i64],
    pub(super) times: &'a [i64],
    pub(super) is_timed: bool,
    pub(super) is_symmetric: bool,
    pub(super) demands: Vec<i64>,
    /// Each place alone. The depot's is that of the start.
    pub(super) spans: Vec<Span>,
    /// The depot at the end of a route.
    pub(super) home: Span,
    pub(super) kinds: Vec<Kind>,
    pub(super) least_routes: usize,
    pub(super) most_routes: usize,
    /// For each stop, other stops from the nearest on.
    pub(super) near: Vec<Vec<usize>>,
    /// The distance driven in a unit of time, on the legs from the depot.
    pub(super) speed: f64,
}

impl<'a> Map<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (places, distances, times) = (problem.places(), problem.distances(), problem.times());
        let total = |table: &[i64]| {
            1.0 + table[..places.len()].iter().filter(|&&leg| leg != NO_LEG).sum::<i64>() as f64
        };
        let fixed_costs = problem.vehicles().iter().map(|kind| kind.fixed_cost);
        let least_fixed = fixed_costs.filter(|&cost| cost > 0).min().unwrap_or(1) as f64;
        let least_rate = FREE_DISTANCE * (least_fixed / total(distances)).min(1.0);
        let kinds = problem.vehicles().iter().enumerate().map(|(at, kind)| Kind {
            capacity: kind.capacity.unwrap_or(UNLIMITED),
            count: problem.available(at),
            fixed: kind.fixed_cost as f64,
            rate: (kind.distance_cost as f64).max(least_rate),
            ready: kind.ready,
            due: kind.due.unwrap_or(UNLIMITED),
            shift: kind.shift.unwrap_or(UNLIMITED),
        });
        let (least_routes, most_routes) = problem.route_limits();
        Self {
            problem,
            side: places.len(),
            distances,
            times,
            is_timed: problem.is_timed(),
            is_symmetric: problem.has_symmetric_distances(),
            demands: places.iter().map(|place| place.demand).collect(),
            spans: places.iter().map(Span::of).collect(),
            home: Span { duration: 0, ..Span::of(&places[DEPOT]) },
            kinds: kinds.collect(),
            least_routes,
            most_routes,
            near: vec![Vec::new()],
            speed: total(distances) / total(times),
        }
    }

    #[inline(always)]
    pub(super) fn distance(&self, from: usize, to: usize) -> i64 {
        self.distances[from * self.side + to]
    }

    #[inline(always)]
    pub(super) fn time(&self, from: usize, to: usize) -> i64 {
        self.times[from * self.side + to]
    }

    /// The route that serves one stop.
    pub(super) fn alone(&self, stop: usize) -> Span {
        let there = self.spans[DEPOT].then(self.time(DEPOT, stop), self.spans[stop]);
        there.then(self.time(stop, DEPOT), self.home)
    }

    /// Lists the neighbours that are still to list, and says whether the clock allowed all.
    pub(super) fn find_neighbours(&mut self, clock: &Clock) -> bool {
        let mut others: Vec<(i64, usize)> = Vec::new();
        for stop in self.near.len()..self.side {
            if clock.check().is_err() {
                return false;
            }
            others.clear();
            let mut farthest = i64::MAX;
            // Only those that beat the last of the nearest so far are kept, and these are few.
            for other in (stop + 1..self.side).chain(1..stop) {
                if self.distance(stop, other) < farthest {
                    others.push((self.remoteness(stop, other), other));
                    if others.len() == 2 * NEIGHBOURS {
                        farthest = others.select_nth_unstable(NEIGHBOURS).1.0;
                        others.truncate(NEIGHBOURS);
                    }
                }
            }
            others.sort_unstable();
            self.near.push(others.iter().take(NEIGHBOURS).map(|other| other.1).collect());
        }
        true
    }

    /// The distance, and more if the windows keep the two from following each other either way.
    fn remoteness(&self, stop: usize, other: usize) -> i64 {
        let distance = self.distance(stop, other);
        if !self.is_timed {
            return distance;
        }
        let travel = self.time(stop, other);
        let misfit = |first: Span, second: Span| {
            let both = first.then(travel, second);
            let wait = both.duration - first.duration - travel - second.duration;
            WAIT_WEIGHT * wait as f64 + LATE_WEIGHT * both.warp as f64
        };
        let (one, two) = (self.spans[stop], self.spans[other]);
        distance.saturating_add((self.speed * misfit(one, two).min(misfit(two, one))) as i64)
    }
}
