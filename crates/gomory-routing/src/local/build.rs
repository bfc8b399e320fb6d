//! Tours to start from: by savings, from two parents, or from any routes.

use std::cmp::Reverse;

use fastrand::Rng;

use super::map::Map;
use super::span::Span;
use super::state::{ABSENT, State};
use super::tour::Penalties;
use crate::problem::NO_LEG;
use crate::{DEPOT, Route};

/// The neighbours of a stop whose savings are listed.
const SAVINGS: usize = 40;

/// Stops that follow each other.
#[derive(Default)]
struct Chain {
    stops: Vec<usize>,
    load: i64,
}

/// The routes of Clarke and Wright (1964) for the largest vehicle, from the fullest down. They may
/// be more than the fleet allows.
pub(super) fn savings(map: &Map<'_>) -> Vec<Route> {
    let existing = map.kinds.iter().enumerate().filter(|(_, kind)| kind.count > 0);
    let Some((index, kind)) = existing.max_by_key(|(_, kind)| kind.capacity) else {
        return Vec::new();
    };
    let mut pairs = Vec::new();
    for from in 1..map.side {
        for &to in
            map.near[from].iter().take(SAVINGS).filter(|&&to| map.distance(from, to) != NO_LEG)
        {
            let saving =
                map.distance(from, DEPOT) + map.distance(DEPOT, to) - map.distance(from, to);
            pairs.push((Reverse(saving), from, to));
        }
    }
    pairs.sort_unstable();
    let single = |stop| Chain { stops: vec![stop], load: map.demands[stop] };
    let mut chains = Vec::from_iter((0..map.side).map(single));
    // The chain of a stop is kept up only while the stop is at one of its ends.
    let (mut owner, mut spans) = (Vec::from_iter(0..map.side), map.spans.clone());
    let may_turn = map.is_symmetric && !map.is_timed;
    for (_, from, to) in pairs {
        let (a, b) = (owner[from], owner[to]);
        let is_first = |chain: usize, stop| chains[chain].stops.first() == Some(&stop);
        let is_last = |chain: usize, stop| chains[chain].stops.last() == Some(&stop);
        let (turn_a, turn_b) = (!is_last(a, from), !is_first(b, to));
        if a == b
            || (turn_a && !(may_turn && is_first(a, from)))
            || (turn_b && !(may_turn && is_last(b, to)))
            || chains[a].load + chains[b].load > kind.capacity
        {
            continue;
        }
        if map.is_timed {
            let both: Span = spans[a].then(map.time(from, to), spans[b]);
            let (first, last) = (chains[a].stops[0], chains[b].stops[chains[b].stops.len() - 1]);
            let there = map.spans[DEPOT].then(map.time(DEPOT, first), both);
            if kind.lateness(there.then(map.time(last, DEPOT), map.home)) > 0 {
                continue;
            }
            spans[a] = both;
        }
        let mut tail = std::mem::take(&mut chains[b]);
        if turn_a {
            chains[a].stops.reverse();
        }
        if turn_b {
            tail.stops.reverse();
        }
        owner[tail.stops[tail.stops.len() - 1]] = a;
        chains[a].stops.append(&mut tail.stops);
        chains[a].load += tail.load;
    }
    chains[1..].sort_by_key(|chain| Reverse((chain.load, chain.stops.len())));
    chains.into_iter().skip(1).map(|chain| Route::new(index, chain.stops)).collect()
}

/// Some of the mother's routes around a stop, then the father's: the selective route exchange of
/// Nagata and Kobayashi (2010), once repeats are dropped.
pub(super) fn cross(
    map: &Map<'_>,
    mut mother: Vec<Route>,
    father: Vec<Route>,
    random: &mut Rng,
) -> Vec<Route> {
    let centre = random.usize(1..map.side);
    mother.sort_by_cached_key(|route| {
        let sum: i64 = route.stops.iter().map(|&stop| map.distance(centre, stop)).sum();
        sum / route.stops.len() as i64
    });
    mother.truncate(random.usize(1..=mother.len().div_ceil(2)));
    mother.extend(father);
    mother
}

impl State {
    /// Starts anew from any routes. A stop stays in the first that has it, and a route that so
    /// loses half of its stops or has no vehicle is dropped. The other stops are left absent.
    pub(super) fn adopt(&mut self, map: &Map<'_>, routes: &[Route], penalties: Penalties) {
        self.clear(map);
        let mut stops = Vec::new();
        for route in routes {
            let given = Some(route.vehicle).filter(|&kind| kind < map.kinds.len());
            let mut kinds = given.into_iter().chain(0..map.kinds.len());
            let Some(kind) = kinds.find(|&kind| self.has_spare(map, kind)) else { break };
            if self.routes == map.most_routes {
                break;
            }
            stops.clear();
            for &stop in route.stops.iter().filter(|stop| (1..map.side).contains(stop)) {
                if self.seats[stop].0 == ABSENT {
                    self.seats[stop].0 = self.tours.len();
                    stops.push(stop);
                }
            }
            if 2 * stops.len() <= route.stops.len() {
                stops.iter().for_each(|&stop| self.seats[stop].0 = ABSENT);
                continue;
            }
            let index = self.open(map, kind, &stops);
            let is_fit = |state: &Self| {
                let (tour, kind) = (&state.tours[index], &map.kinds[state.tours[index].kind]);
                tour.excess(kind) + tour.lateness(kind) == 0
            };
            if !is_fit(self) {
                self.refit(map, index, penalties);
            }
            while !is_fit(self) {
                let last = self.tours[index].len();
                self.remove(map, index, last, last + 1);
            }
        }
        self.absent = (1..map.side).filter(|&stop| self.seats[stop].0 == ABSENT).collect();
        // Each route that the fleet still asks for needs a stop.
        for index in 0..self.tours.len() {
            while self.routes + self.absent.len() < map.least_routes && self.tours[index].len() > 1
            {
                self.remove(map, index, 1, 2);
            }
        }
    }
}
