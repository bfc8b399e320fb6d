//! Putting stops back, each where it costs least.

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;

use super::map::Map;
use super::span::positive;
use super::state::{ABSENT, State};
use super::tour::Penalties;
use crate::DEPOT;

/// One position in so many is passed over, so that the same ruin has several outcomes.
const BLINK: u8 = 64;
/// How often the first stop starts a new tour, whatever that costs.
const OPEN_RATE: f64 = 0.02;
/// The neighbours of a stop whose tours are tried.
const NEAR: usize = 16;
/// All other tours are tried too, in so many of as many insertions as there are stops.
const FAR_LOOKS: usize = 20;
/// A tour of up to so many stops is tried whole. In a longer one, only beside the neighbour.
const SCANNED_STOPS: usize = 40;
/// The work of looking at a tour, at a position, and at the times of a position.
const TOUR_WORK: u64 = 8;
const POSITION_WORK: u64 = 3;
const TIMING_WORK: u64 = 10;

/// The best position for a stop so far.
struct Choice {
    stop: usize,
    rise: f64,
    /// `ABSENT` for a new tour.
    tour: usize,
    at: usize,
    /// `ABSENT` until a position is found.
    kind: usize,
}

impl State {
    /// Inserts the absent stops, and says whether it did: it gives up once the cost with penalties
    /// has risen by more than `allowed`.
    pub(super) fn recreate(
        &mut self,
        map: &Map<'_>,
        penalties: Penalties,
        allowed: f64,
        random: &mut Rng,
    ) -> bool {
        let mut absent = std::mem::take(&mut self.absent);
        sort(&mut absent, map, random);
        let mut must_open = allowed.is_finite() && random.f64() < OPEN_RATE;
        let (mut rise, mut is_done) = (self.rise(map, penalties), true);
        for &stop in &absent {
            must_open |= self.routes < map.least_routes;
            // An insertion seldom lowers the cost, but a change of vehicle at the end may.
            let is_monotone = map.kinds.len() == 1 && self.totals.is_connected() && rise < allowed;
            let budget = if is_monotone { allowed - rise } else { f64::INFINITY };
            let mut best = Choice { stop, rise: budget, tour: ABSENT, at: 0, kind: ABSENT };
            self.choose(map, std::mem::take(&mut must_open), penalties, &mut best, random);
            match (best.kind, best.tour) {
                (ABSENT, _) => {
                    is_done = false;
                    break;
                }
                (kind, ABSENT) => _ = self.open(map, kind, &[stop]),
                (kind, tour) => {
                    self.set_kind(map, tour, kind);
                    self.insert(map, tour, best.at, stop);
                }
            }
            rise += best.rise;
        }
        absent.clear();
        self.absent = absent;
        if map.kinds.len() > 1 {
            (0..self.touched.len()).for_each(|at| self.refit(map, self.touched[at], penalties));
        }
        is_done
    }

    /// Looks for a position that beats `best`.
    fn choose(
        &mut self,
        map: &Map<'_>,
        must_open: bool,
        penalties: Penalties,
        best: &mut Choice,
        random: &mut Rng,
    ) {
        if self.routes < map.most_routes {
            self.try_alone(map, penalties, best);
            if must_open {
                return;
            }
        }
        let tried = self.try_near(map, penalties, best, random);
        let is_stuck = best.rise == f64::INFINITY;
        // Where the fleet is used up and the tours are no plan, room may be far away.
        let lacks_room = self.routes == map.most_routes && !self.totals.is_feasible();
        if is_stuck || (lacks_room && random.u8(..4) == 0) || random.usize(..map.side) < FAR_LOOKS {
            for index in (0..self.tours.len()).filter(|index| !tried.contains(index)) {
                self.try_tour(
                    map,
                    index,
                    1..self.tours[index].nodes.len(),
                    penalties,
                    best,
                    random,
                );
            }
        }
    }

    fn try_alone(&self, map: &Map<'_>, penalties: Penalties, best: &mut Choice) {
        let stop = best.stop;
        let distance = (map.distance(DEPOT, stop) + map.distance(stop, DEPOT)) as f64;
        let span = map.is_timed.then(|| map.alone(stop));
        for (index, kind) in map.kinds.iter().enumerate().filter(|it| self.has_spare(map, it.0)) {
            let rise = kind.fixed
                + kind.rate * distance
                + penalties.load * positive(map.demands[stop] - kind.capacity) as f64
                + penalties.time * span.map_or(0, |span| kind.lateness(span)) as f64;
            if rise < best.rise {
                (best.rise, best.kind) = (rise, index);
            }
        }
    }

    /// Tries the tours of the stop's neighbours, and returns them.
    fn try_near(
        &mut self,
        map: &Map<'_>,
        penalties: Penalties,
        best: &mut Choice,
        random: &mut Rng,
    ) -> [usize; NEAR] {
        let (mut tried, mut count) = ([ABSENT; NEAR], 0);
        let mut left = NEAR;
        for &other in &map.near[best.stop] {
            let (index, at) = self.seats[other];
            self.work += POSITION_WORK;
            if left == 0 {
                break;
            } else if index == ABSENT {
                continue;
            }
            left -= 1;
            let (end, is_new) = (self.tours[index].nodes.len(), !tried[..count].contains(&index));
            if is_new {
                (tried[count], count) = (index, count + 1);
            }
            if end > SCANNED_STOPS {
                self.try_tour(map, index, at..at + 2, penalties, best, random);
                if is_new {
                    self.try_tour(map, index, 1..2, penalties, best, random);
                    self.try_tour(map, index, end - 1..end, penalties, best, random);
                }
            } else if is_new {
                self.try_tour(map, index, 1..end, penalties, best, random);
            }
        }
        tried
    }

    /// Tries the stop before each of some nodes, with a larger vehicle if it needs one.
    #[inline]
    fn try_tour(
        &mut self,
        map: &Map<'_>,
        index: usize,
        nodes: Range<usize>,
        penalties: Penalties,
        best: &mut Choice,
        random: &mut Rng,
    ) {
        let (tour, stop) = (&self.tours[index], best.stop);
        if tour.is_empty() {
            return;
        }
        self.work += TOUR_WORK;
        let (own, load) = (&map.kinds[tour.kind], tour.load + map.demands[stop]);
        let mut base = penalties.load * (positive(load - own.capacity) - tour.excess(own)) as f64;
        let mut choice = tour.kind;
        if load > own.capacity && map.kinds.len() > 1 {
            let now = tour.price(own, penalties);
            for (at, kind) in map.kinds.iter().enumerate().filter(|it| self.has_spare(map, it.0)) {
                let excess = positive(load - kind.capacity) - tour.excess(kind);
                let rise = tour.price(kind, penalties) + penalties.load * excess as f64 - now;
                if rise < base {
                    (base, choice) = (rise, at);
                }
            }
            self.work += TOUR_WORK * map.kinds.len() as u64;
        }
        if base >= best.rise && tour.gaps == 0 {
            return;
        }
        let kind = &map.kinds[choice];
        let (lateness, from_stop) =
            (tour.lateness(kind), &map.distances[stop * map.side..][..map.side]);
        // A detour of this length or more cannot win.
        let reach = |best: &Choice| ((best.rise - base) / kind.rate + 1.0) as i64;
        let nodes = if map.is_timed {
            let warp = ((best.rise - base) / penalties.time) as i64;
            tour.in_time(nodes, map.spans[stop], warp.saturating_add(lateness + 1))
        } else {
            nodes
        };
        let (mut limit, mut previous) = (reach(best), tour.nodes[nodes.start - 1].place);
        self.work += POSITION_WORK * nodes.len() as u64;
        for at in nodes {
            let node = tour.nodes[at];
            let to_stop =
                if map.is_symmetric { from_stop[previous] } else { map.distance(previous, stop) };
            let detour = to_stop + from_stop[node.place] - node.distance;
            if detour < limit {
                let mut rise = base + kind.rate * detour as f64;
                if map.is_timed {
                    let there = tour.before[at - 1].then(map.time(previous, stop), map.spans[stop]);
                    let whole = there.then(map.time(stop, node.place), tour.after[at]);
                    rise += penalties.time * (kind.lateness(whole) - lateness) as f64;
                    self.work += TIMING_WORK;
                }
                if rise < best.rise && (best.rise == f64::INFINITY || random.u8(..BLINK) > 0) {
                    *best = Choice { stop, rise, tour: index, at, kind: choice };
                    limit = reach(best);
                }
            }
            previous = node.place;
        }
    }

    /// Gives a tour the cheapest of its own vehicle and the spare ones.
    pub(super) fn refit(&mut self, map: &Map<'_>, index: usize, penalties: Penalties) {
        let tour = &self.tours[index];
        let price = |kind: usize| tour.price(&map.kinds[kind], penalties);
        let spare = (0..map.kinds.len()).filter(|&kind| self.has_spare(map, kind));
        let best =
            spare.fold(tour.kind, |best, kind| if price(kind) < price(best) { kind } else { best });
        self.work += TOUR_WORK * map.kinds.len() as u64;
        self.set_kind(map, index, best);
    }
}

/// Orders the stops at random, by demand, by distance from the depot, or by their windows.
fn sort(stops: &mut [usize], map: &Map<'_>, random: &mut Rng) {
    random.shuffle(stops);
    let key: fn(&Map<'_>, usize) -> i64 = match random.u8(..if map.is_timed { 15 } else { 11 }) {
        0..4 => return,
        4..8 => |map, stop| map.demands[stop],
        8..10 => |map, stop| map.distance(DEPOT, stop),
        10 => |map, stop| -map.distance(DEPOT, stop),
        11..13 => |map, stop| map.spans[stop].earliest - map.spans[stop].latest,
        13 => |map, stop| -map.spans[stop].earliest,
        _ => |map, stop| map.spans[stop].latest,
    };
    stops.sort_by_key(|&stop| Reverse(key(map, stop)));
}
