//! The tours under search, with changes that can be taken back.

use super::map::Map;
use super::tour::{Penalties, Tour};
use crate::Route;

/// The tour of a stop that is in none.
pub(super) const ABSENT: usize = usize::MAX;

/// The work of copying or indexing a node, and of timing one.
const NODE_WORK: u64 = 1;
const TIMING_WORK: u64 = 5;
/// The work of any change to a tour.
const CHANGE_WORK: u64 = 40;

/// Sums over the tours.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub(super) cost: i128,
    /// The tours that carry too much, that are late, and that use a leg which does not exist.
    pub(super) overloaded: isize,
    pub(super) late: isize,
    broken: isize,
}

impl Totals {
    fn add(&mut self, map: &Map<'_>, tour: &Tour, sign: isize) {
        if tour.is_empty() {
            return;
        }
        let (kind, vehicle) = (&map.kinds[tour.kind], &map.problem.vehicles()[tour.kind]);
        let driving = i128::from(vehicle.distance_cost) * i128::from(tour.distance);
        self.cost += sign as i128 * (i128::from(vehicle.fixed_cost) + driving);
        self.overloaded += sign * isize::from(tour.excess(kind) > 0);
        self.late += sign * isize::from(tour.lateness(kind) > 0);
        self.broken += sign * isize::from(tour.gaps > 0);
    }

    pub(super) fn is_connected(&self) -> bool {
        self.broken == 0
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.overloaded + self.late + self.broken == 0
    }
}

/// Routes in one list, which is quick to copy.
#[derive(Clone, Debug, Default)]
pub(super) struct Snapshot {
    pub(super) cost: i128,
    stops: Vec<usize>,
    /// The kind of each route, and where its stops end.
    ends: Vec<(usize, usize)>,
}

impl Snapshot {
    pub(super) fn routes(&self) -> Vec<Route> {
        let mut start = 0;
        let route = |&(kind, end): &(usize, usize)| {
            Route::new(kind, self.stops[std::mem::replace(&mut start, end)..end].to_vec())
        };
        self.ends.iter().map(route).collect()
    }
}

#[derive(Default)]
pub(super) struct State {
    /// Some may be empty.
    pub(super) tours: Vec<Tour>,
    /// The tour and the node of each stop.
    pub(super) seats: Vec<(usize, usize)>,
    /// The stops that are in no tour.
    pub(super) absent: Vec<usize>,
    /// The tours that are not empty, of each kind and in all.
    used: Vec<usize>,
    pub(super) routes: usize,
    /// As of the last commit.
    pub(super) totals: Totals,
    /// The tours that changed since then, and what they were.
    pub(super) touched: Vec<usize>,
    saved: Vec<Tour>,
    is_touched: Vec<bool>,
    pub(super) work: u64,
}

impl State {
    /// Takes every stop out.
    pub(super) fn clear(&mut self, map: &Map<'_>) {
        let (seats, used) = (vec![(ABSENT, 0); map.side], vec![0; map.kinds.len()]);
        *self = Self { seats, used, work: self.work, ..Self::default() };
    }

    /// Whether a vehicle of this kind is unused.
    pub(super) fn has_spare(&self, map: &Map<'_>, kind: usize) -> bool {
        self.used[kind] < map.kinds[kind].count
    }

    /// Changes a tour, whose nodes before `first` stay.
    #[inline]
    fn change(
        &mut self,
        map: &Map<'_>,
        index: usize,
        first: usize,
        edit: impl FnOnce(&mut Tour, &mut Vec<usize>),
    ) {
        if !std::mem::replace(&mut self.is_touched[index], true) {
            if self.saved.len() == self.touched.len() {
                self.saved.push(Tour::default());
            }
            self.saved[self.touched.len()].copy_from(&self.tours[index]);
            self.touched.push(index);
        }
        self.dismiss(index);
        edit(&mut self.tours[index], &mut self.absent);
        self.enlist(index, first);
        let each = NODE_WORK + if map.is_timed { TIMING_WORK } else { 0 };
        self.work += CHANGE_WORK + each * self.tours[index].nodes.len() as u64;
    }

    fn dismiss(&mut self, index: usize) {
        if !self.tours[index].is_empty() {
            self.used[self.tours[index].kind] -= 1;
            self.routes -= 1;
        }
    }

    fn enlist(&mut self, index: usize, first: usize) {
        let tour = &self.tours[index];
        if !tour.is_empty() {
            self.used[tour.kind] += 1;
            self.routes += 1;
            for at in first..tour.nodes.len() - 1 {
                self.seats[tour.nodes[at].place] = (index, at);
            }
        }
    }

    /// Starts a tour.
    pub(super) fn open(&mut self, map: &Map<'_>, kind: usize, stops: &[usize]) -> usize {
        let index = self.tours.iter().position(Tour::is_empty).unwrap_or(self.tours.len());
        if index == self.tours.len() {
            self.tours.push(Tour::default());
            self.is_touched.push(false);
        }
        self.work += index as u64;
        self.replace(map, index, stops);
        self.set_kind(map, index, kind);
        index
    }

    pub(super) fn replace(&mut self, map: &Map<'_>, index: usize, stops: &[usize]) {
        self.change(map, index, 1, |tour, _| tour.set(map, stops));
    }

    pub(super) fn set_kind(&mut self, map: &Map<'_>, index: usize, kind: usize) {
        if self.tours[index].kind != kind {
            self.change(map, index, usize::MAX, |tour, _| tour.kind = kind);
        }
    }

    pub(super) fn insert(&mut self, map: &Map<'_>, index: usize, at: usize, stop: usize) {
        self.change(map, index, at, |tour, _| tour.insert(map, at, stop));
    }

    /// Makes the stops of the nodes `from..to` absent.
    pub(super) fn remove(&mut self, map: &Map<'_>, index: usize, from: usize, to: usize) {
        for node in &self.tours[index].nodes[from..to] {
            self.seats[node.place].0 = ABSENT;
        }
        self.change(map, index, from, |tour, absent| tour.remove(map, from, to, absent));
    }

    /// What the changes since the last commit add to the cost with penalties.
    pub(super) fn rise(&self, map: &Map<'_>, penalties: Penalties) -> f64 {
        let price = |tour: &Tour| tour.price(&map.kinds[tour.kind], penalties);
        let pairs = self.touched.iter().zip(&self.saved);
        pairs.map(|(&index, old)| price(&self.tours[index]) - price(old)).sum()
    }

    /// The totals with the changes since the last commit.
    pub(super) fn new_totals(&self, map: &Map<'_>) -> Totals {
        let mut totals = self.totals;
        for (&index, old) in self.touched.iter().zip(&self.saved) {
            totals.add(map, old, -1);
            totals.add(map, &self.tours[index], 1);
        }
        totals
    }

    pub(super) fn commit(&mut self, totals: Totals) {
        self.totals = totals;
        self.touched.drain(..).for_each(|index| self.is_touched[index] = false);
    }

    pub(super) fn undo(&mut self) {
        while let Some(index) = self.touched.pop() {
            self.dismiss(index);
            std::mem::swap(&mut self.tours[index], &mut self.saved[self.touched.len()]);
            self.enlist(index, 1);
            self.is_touched[index] = false;
        }
        self.absent.clear();
    }

    /// Copies the tours, which cost `cost`.
    pub(super) fn record(&mut self, cost: i128, into: &mut Snapshot) {
        into.cost = cost;
        into.stops.clear();
        into.ends.clear();
        for tour in self.tours.iter().filter(|tour| !tour.is_empty()) {
            into.stops.extend(tour.nodes[1..=tour.len()].iter().map(|node| node.place));
            into.ends.push((tour.kind, into.stops.len()));
        }
        self.work += NODE_WORK * into.stops.len() as u64;
    }
}
