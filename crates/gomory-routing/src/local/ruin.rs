//! Taking stops out: the adjacent strings of Christiaens and Vanden Berghe (2020), after a change
//! that insertions alone would seldom make.

use fastrand::Rng;

use super::map::Map;
use super::state::{ABSENT, State};

/// The stops removed on average, and the most in one string.
const MEAN_REMOVED: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;
/// How often a string leaves some stops in its middle.
const SPLIT_RATE: f64 = 0.5;
/// How often a ruin starts by joining two near stops, by emptying a tour, or by changing a vehicle.
const JOIN_RATE: f64 = 0.1;
const EMPTY_RATE: f64 = 0.02;
const VEHICLE_RATE: f64 = 0.1;
/// The nearest stops to which a stop may be joined.
const JOINED: usize = 10;
/// The most stops of a tour that is emptied.
const LONGEST_EMPTIED: usize = 30;
/// How often a ruin starts in a tour that breaks a limit, if one does.
const REPAIR_RATE: f64 = 0.3;

impl State {
    pub(super) fn ruin(&mut self, map: &Map<'_>, random: &mut Rng) {
        let centre = self.centre(map, random);
        if random.f64() < JOIN_RATE && !map.near[centre].is_empty() {
            let other = map.near[centre][random.usize(..map.near[centre].len().min(JOINED))];
            self.join(map, centre, other, random.bool());
        }
        let index = self.seats[centre].0;
        if map.kinds.len() > 1 && random.f64() < VEHICLE_RATE {
            self.change_vehicle(map, index, random);
        }
        let stops = self.tours[index].len();
        if stops <= LONGEST_EMPTIED && random.f64() < EMPTY_RATE {
            self.remove(map, index, 1, stops + 1);
        }
        let longest = LONGEST_STRING.min((map.side - 1) as f64 / self.routes.max(1) as f64);
        let strings = 1 + (random.f64() * (4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0)) as usize;
        let mut ruined = Vec::with_capacity(strings);
        for &stop in [centre].iter().chain(&map.near[centre]) {
            let (index, at) = self.seats[stop];
            if index != ABSENT && !ruined.contains(&index) {
                self.remove_string(map, index, at, longest as usize, random);
                ruined.push(index);
                if ruined.len() == strings {
                    break;
                }
            }
        }
    }

    fn centre(&mut self, map: &Map<'_>, random: &mut Rng) -> usize {
        if !self.totals.is_feasible() && random.f64() < REPAIR_RATE {
            let (front, back) = self.tours.split_at(random.usize(..self.tours.len()));
            for tour in back.iter().chain(front).filter(|tour| !tour.is_empty()) {
                let kind = &map.kinds[tour.kind];
                self.work += 4;
                if tour.gaps > 0 || tour.excess(kind) > 0 || tour.lateness(kind) > 0 {
                    return tour.nodes[random.usize(1..=tour.len())].place;
                }
            }
        }
        random.usize(1..map.side)
    }

    /// Removes a string that holds the node `at`, or surrounds it.
    fn remove_string(
        &mut self,
        map: &Map<'_>,
        index: usize,
        at: usize,
        longest: usize,
        random: &mut Rng,
    ) {
        let stops = self.tours[index].len();
        let removed = random.usize(1..=longest.clamp(1, stops));
        let is_split = removed > 1 && removed < stops && random.f64() < SPLIT_RATE;
        let kept = if is_split { random.usize(1..=stops - removed) } else { 0 };
        let length = removed + kept;
        let from =
            random.usize((at + 1).saturating_sub(length).max(1)..=at.min(stops + 1 - length));
        let head = if is_split { random.usize(1..removed) } else { removed };
        if is_split {
            self.remove(map, index, from + head + kept, from + length);
        }
        self.remove(map, index, from, from + head);
    }

    /// Makes two stops adjacent: by 2-opt within a tour, or by 2-opt* between two.
    fn join(&mut self, map: &Map<'_>, one: usize, other: usize, may_turn: bool) {
        let ((first, i), (second, j)) = (self.seats[one], self.seats[other]);
        let mut a = Vec::from_iter(self.tours[first].stops());
        if first == second {
            let shift = usize::from(may_turn);
            a[i.min(j) - shift..i.max(j) - shift].reverse();
            return self.replace(map, first, &a);
        }
        let (mut b, mut j) = (Vec::from_iter(self.tours[second].stops()), j - 1);
        if may_turn && !map.is_timed {
            b.reverse();
            j = b.len() - 1 - j;
        }
        let tail = a.split_off(i);
        a.extend(b.drain(j..));
        b.extend(tail);
        if !b.is_empty() || self.routes > map.least_routes {
            self.replace(map, first, &a);
            self.replace(map, second, &b);
        }
    }

    /// Gives a tour a vehicle of any kind, in exchange with another tour if none is spare.
    fn change_vehicle(&mut self, map: &Map<'_>, index: usize, random: &mut Rng) {
        let (own, kind) = (self.tours[index].kind, random.usize(..map.kinds.len()));
        if !self.has_spare(map, kind) {
            let (count, start) = (self.tours.len(), random.usize(..self.tours.len()));
            let has_it = |&at: &usize| self.tours[at].kind == kind && !self.tours[at].is_empty();
            let Some(other) = (start..count).chain(0..start).find(has_it) else { return };
            self.set_kind(map, other, own);
        }
        self.set_kind(map, index, kind);
    }
}
