//! Reasons, found without a search, why there is no plan.

use gomory_core::Clock;

use crate::problem::{NO_LEG, UNLIMITED};
use crate::{DEPOT, Problem, Route};

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Obstacle {
    /// The demand of this stop is above every capacity.
    TooHeavy(usize),
    /// No legs lead from the depot to this stop and back.
    Unreachable(usize),
    /// No vehicle that can carry this stop's demand can meet its window and be back in time, or
    /// within its shift.
    TooFar(usize),
    /// The largest vehicles that may be used together carry less than the demand.
    Capacity {
        /// The sum of the demands.
        demand: i64,
        /// The sum of their capacities.
        capacity: i64,
    },
    /// The stops and the vehicles allow fewer routes than are needed.
    Routes {
        /// The routes that the fleet asks for, or one.
        needed: usize,
        /// The most that there can be.
        possible: usize,
    },
    /// The search ruled out every plan.
    Search,
}

impl Obstacle {
    /// The stop that no vehicle can serve, if that is the reason.
    pub fn stop(&self) -> Option<usize> {
        match *self {
            Self::TooHeavy(stop) | Self::Unreachable(stop) | Self::TooFar(stop) => Some(stop),
            _ => None,
        }
    }

    /// A reason that needs no search, if there is one and the clock allows.
    pub(crate) fn find(problem: &Problem, clock: &Clock) -> Option<Self> {
        let (least, possible) = problem.route_limits();
        let needed = least.max(usize::from(problem.places().len() > 1));
        if needed > possible {
            return Some(Self::Routes { needed, possible });
        }
        let demand = problem.places().iter().map(|place| place.demand).sum();
        let capacity = largest_capacities(problem).fold(0, i64::saturating_add);
        let short = (capacity < demand).then_some(Self::Capacity { demand, capacity });
        Self::unserved(problem, clock).into_iter().next().or(short)
    }

    /// An obstacle for each stop that can be seen to be on no route. The list is empty if the
    /// clock ends the work.
    pub fn unserved(problem: &Problem, clock: &Clock) -> Vec<Self> {
        let (places, vehicles) = (problem.places(), problem.vehicles());
        let kinds = || (0..vehicles.len()).filter(|&kind| vehicles[kind].count != Some(0));
        let is_served =
            |stop| kinds().any(|kind| Route::new(kind, vec![stop]).trip(problem).is_ok());
        let doubtful: Vec<usize> = (1..places.len()).filter(|&stop| !is_served(stop)).collect();
        if doubtful.is_empty() || kinds().next().is_none() {
            return Vec::new();
        }
        // With no triangle inequality, the way by other stops may be quicker than the direct leg.
        let (Some(out), Some(back)) =
            (quickest(problem, true, clock), quickest(problem, false, clock))
        else {
            return Vec::new();
        };
        let obstacle = |stop: usize| {
            let place = &places[stop];
            let is_in_time = |kind: usize| {
                let ((ready, due), vehicle) = (problem.hours(kind), &vehicles[kind]);
                let start = place.ready.max(ready + out[stop]);
                vehicle.capacity.is_none_or(|capacity| place.demand <= capacity)
                    && place.due.is_none_or(|due| start <= due)
                    && start + back[stop] <= due
                    && vehicle.shift.is_none_or(|shift| out[stop] + back[stop] <= shift)
            };
            if place.demand > problem.largest_capacity() {
                Some(Self::TooHeavy(stop))
            } else if out[stop].max(back[stop]) == UNLIMITED {
                Some(Self::Unreachable(stop))
            } else {
                (!kinds().any(is_in_time)).then_some(Self::TooFar(stop))
            }
        };
        doubtful.into_iter().filter_map(obstacle).collect()
    }
}

/// The capacities of the most vehicles that can be used together, from the largest down.
pub(crate) fn largest_capacities(problem: &Problem) -> impl Iterator<Item = i64> {
    let kinds = problem.vehicles().iter().enumerate();
    let mut kinds: Vec<_> = kinds
        .map(|(at, kind)| (kind.capacity.unwrap_or(UNLIMITED), problem.available(at)))
        .collect();
    kinds.sort_unstable();
    let each = kinds.into_iter().rev().flat_map(|(size, count)| std::iter::repeat_n(size, count));
    each.take(problem.route_limits().1)
}

/// Dijkstra's least times from the depot, or to it, with the service at the tail of each leg.
fn quickest(problem: &Problem, outward: bool, clock: &Clock) -> Option<Vec<i64>> {
    let (places, times) = (problem.places(), problem.times());
    let (mut least, mut open) = (vec![UNLIMITED; places.len()], Vec::from_iter(1..places.len()));
    let mut here = DEPOT;
    least[DEPOT] = 0;
    while least[here] < UNLIMITED {
        clock.check().ok()?;
        for &next in &open {
            let (from, to) = if outward { (here, next) } else { (next, here) };
            let time = times[from * places.len() + to];
            if time != NO_LEG {
                least[next] = least[next].min(least[here] + places[from].service + time);
            }
        }
        let Some(nearest) = (0..open.len()).min_by_key(|&at| least[open[at]]) else { break };
        here = open.swap_remove(nearest);
    }
    Some(least)
}
