//! The problem: places, the legs between them, and vehicles.

/// The index of the depot among the places.
pub const DEPOT: usize = 0;

/// The largest demand, time, distance or cost. Sums over all places then fit with room to spare.
const LARGEST: i64 = 1 << 46;
/// The largest cost of a plan, up to which a float holds every whole number.
const LARGEST_COST: i128 = 1 << 53;
/// The most places. Their legs fill 800 MB.
const MOST_PLACES: usize = 10_001;
/// The distance and the time of a leg that may not be driven. It is above any real one.
pub(crate) const NO_LEG: i64 = 2 * LARGEST;
/// A capacity, a due time or a shift that never binds.
pub(crate) const UNLIMITED: i64 = 1 << 61;

/// Why a problem cannot be stated or solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no places, so no depot.
    #[error("there is no depot")]
    NoDepot,
    /// The table of legs would not fit in memory.
    #[error("there are {0} stops, and the most is {most}", most = MOST_PLACES - 1)]
    TooManyStops(usize),
    /// A number is negative or too large.
    #[error("{what} is {value}, and must be from 0 to {LARGEST}")]
    Range {
        /// Which number.
        what: String,
        /// Its value.
        value: i64,
    },
    /// A window ends before it starts.
    #[error("the window of {0} ends before it starts")]
    Window(String),
    /// A plan's cost might not be exact.
    #[error("the costs are too large to add up exactly; use a larger unit")]
    Overflow,
    /// A plan to start from breaks a rule.
    #[error("the plan to start from is not valid: {0}")]
    Start(#[from] crate::Fault),
    /// The solver failed.
    #[error("{0}")]
    Solver(String),
}

/// The depot or a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Place {
    /// The load that a visit takes. The depot's is not used.
    pub demand: i64,
    /// The earliest start of service. A vehicle that comes sooner waits.
    pub ready: i64,
    /// The latest start of service, if any. For the depot, the latest return.
    pub due: Option<i64>,
    /// How long service takes. For the depot, the loading with which each route starts.
    pub service: i64,
}

impl Place {
    /// A place that is always open, and takes no time.
    pub fn new(demand: i64) -> Self {
        Self { demand, ready: 0, due: None, service: 0 }
    }

    /// Service must start from `ready` to `due`, both included.
    #[must_use]
    pub fn window(self, ready: i64, due: i64) -> Self {
        Self { ready, due: Some(due), ..self }
    }

    /// Service takes this long.
    #[must_use]
    pub fn service(self, service: i64) -> Self {
        Self { service, ..self }
    }
}

/// A kind of vehicle. Each vehicle drives one route at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Vehicle {
    /// The most load on a route, if there is a limit.
    pub capacity: Option<i64>,
    /// How many there are, if there is a limit.
    pub count: Option<usize>,
    /// The cost of using one.
    pub fixed_cost: i64,
    /// The cost of each unit of distance.
    pub distance_cost: i64,
    /// The longest time from the start of loading to the return, waiting included. A route may
    /// start as late as its windows allow.
    pub shift: Option<i64>,
    /// The earliest start.
    pub ready: i64,
    /// The latest return, if any.
    pub due: Option<i64>,
}

impl Default for Vehicle {
    /// Any number of vehicles with no limits, whose cost is the distance.
    fn default() -> Self {
        let (capacity, count, shift, due) = (None, None, None, None);
        Self { capacity, count, fixed_cost: 0, distance_cost: 1, shift, ready: 0, due }
    }
}

impl Vehicle {
    /// Any number of vehicles of this capacity, whose cost is the distance.
    pub fn new(capacity: i64) -> Self {
        Self { capacity: Some(capacity), ..Self::default() }
    }

    /// There are only so many.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Using one costs this much.
    #[must_use]
    pub fn fixed_cost(self, fixed_cost: i64) -> Self {
        Self { fixed_cost, ..self }
    }

    /// Each unit of distance costs this much. Default: 1.
    #[must_use]
    pub fn distance_cost(self, distance_cost: i64) -> Self {
        Self { distance_cost, ..self }
    }

    /// A route lasts this long at most, waiting included.
    #[must_use]
    pub fn shift(self, longest: i64) -> Self {
        Self { shift: Some(longest), ..self }
    }

    /// A route starts and ends from `ready` to `due`, and within the depot's window too.
    #[must_use]
    pub fn window(self, ready: i64, due: i64) -> Self {
        Self { ready, due: Some(due), ..self }
    }
}

/// How many routes a plan has, over all kinds of vehicle. No route is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Fleet {
    /// As many as are best.
    #[default]
    Free,
    /// So many or fewer.
    AtMost(usize),
    /// Just so many.
    Exactly(usize),
}

/// Routes from one depot are to visit each stop once, at the least cost.
///
/// All numbers are whole: count in tenths, seconds or cents where there are decimals. Distances and
/// times need be neither symmetric nor shortest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    places: Vec<Place>,
    vehicles: Vec<Vehicle>,
    fleet: Fleet,
    /// By rows, with `NO_LEG` where there is none.
    distances: Vec<i64>,
    /// Likewise, if they are not the distances.
    times: Option<Vec<i64>>,
    symmetric: bool,
}

fn in_range(value: i64, what: impl FnOnce() -> String) -> Result<i64, Error> {
    if (0..=LARGEST).contains(&value) {
        Ok(value)
    } else {
        Err(Error::Range { what: what(), value })
    }
}

fn check_window(ready: i64, due: Option<i64>, whose: impl Fn() -> String) -> Result<(), Error> {
    in_range(ready, || format!("the ready time of {}", whose()))?;
    in_range(due.unwrap_or(0), || format!("the due time of {}", whose()))?;
    if due.is_some_and(|due| due < ready) { Err(Error::Window(whose())) } else { Ok(()) }
}

/// Compares tile by tile, as a walk down the columns of a large table misses the cache.
fn is_symmetric(table: &[i64], side: usize) -> bool {
    const TILE: usize = 32;
    (0..side).step_by(TILE).all(|top| {
        let rows = top..side.min(top + TILE);
        (0..rows.end).all(|j| rows.clone().all(|i| table[i * side + j] == table[j * side + i]))
    })
}

impl Problem {
    /// The first place is the depot. `distance(from, to)` is asked of each pair of distinct
    /// places, and is the travel time too until [`with_times`](Self::with_times).
    pub fn new(
        places: Vec<Place>,
        vehicles: Vec<Vehicle>,
        mut distance: impl FnMut(usize, usize) -> i64,
    ) -> Result<Self, Error> {
        Self::with_legs(places, vehicles, &mut |from, to| Some(distance(from, to)))
    }

    /// As [`new`](Self::new), where a leg with no distance may not be driven.
    pub fn with_legs(
        mut places: Vec<Place>,
        vehicles: Vec<Vehicle>,
        distance: &mut dyn FnMut(usize, usize) -> Option<i64>,
    ) -> Result<Self, Error> {
        let side = places.len();
        if side > MOST_PLACES {
            return Err(Error::TooManyStops(side - 1));
        }
        places.first_mut().ok_or(Error::NoDepot)?.demand = 0;
        for (index, place) in places.iter().enumerate() {
            in_range(place.demand, || format!("the demand of place {index}"))?;
            in_range(place.service, || format!("the service time of place {index}"))?;
            check_window(place.ready, place.due, || format!("place {index}"))?;
        }
        for (index, kind) in vehicles.iter().enumerate() {
            in_range(kind.capacity.unwrap_or(0), || format!("the capacity of vehicle {index}"))?;
            in_range(kind.fixed_cost, || format!("the fixed cost of vehicle {index}"))?;
            in_range(kind.distance_cost, || format!("the distance cost of vehicle {index}"))?;
            in_range(kind.shift.unwrap_or(0), || format!("the shift of vehicle {index}"))?;
            check_window(kind.ready, kind.due, || format!("vehicle {index}"))?;
        }
        let (mut distances, mut longest) = (Vec::with_capacity(side * side), 0);
        for from in 0..side {
            for to in 0..side {
                let leg = if from == to { Some(0) } else { distance(from, to) };
                let what = || format!("the distance from place {from} to place {to}");
                longest = longest.max(in_range(leg.unwrap_or(0), what)?);
                distances.push(leg.unwrap_or(NO_LEG));
            }
        }
        // No plan is dearer than a route of two longest legs for each stop.
        let dearest = |kind: &Vehicle| {
            i128::from(kind.fixed_cost) + 2 * i128::from(longest) * i128::from(kind.distance_cost)
        };
        if vehicles.iter().any(|kind| dearest(kind) * side as i128 > LARGEST_COST) {
            return Err(Error::Overflow);
        }
        let symmetric = is_symmetric(&distances, side);
        Ok(Self { places, vehicles, fleet: Fleet::Free, distances, times: None, symmetric })
    }

    /// Sets travel times apart from the distances. `time(from, to)` is asked of each leg.
    pub fn with_times(mut self, mut time: impl FnMut(usize, usize) -> i64) -> Result<Self, Error> {
        let (side, mut times) = (self.places.len(), self.distances.clone());
        for (from, row) in times.chunks_mut(side).enumerate() {
            for (to, entry) in row.iter_mut().enumerate() {
                if from != to && *entry != NO_LEG {
                    let what = || format!("the time from place {from} to place {to}");
                    *entry = in_range(time(from, to), what)?;
                }
            }
        }
        self.times = Some(times);
        Ok(self)
    }

    /// Limits the number of routes. The count of each kind of vehicle holds as well.
    #[must_use]
    pub fn with_fleet(self, fleet: Fleet) -> Self {
        Self { fleet, ..self }
    }

    /// The depot, then the stops.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The kinds of vehicle.
    pub fn vehicles(&self) -> &[Vehicle] {
        &self.vehicles
    }

    /// The limit on the number of routes.
    pub fn fleet(&self) -> Fleet {
        self.fleet
    }

    /// The length of a leg, if there is one.
    pub fn distance(&self, from: usize, to: usize) -> Option<i64> {
        self.entry(&self.distances, from, to)
    }

    /// The travel time of a leg, without service, if there is one.
    pub fn time(&self, from: usize, to: usize) -> Option<i64> {
        self.entry(self.times(), from, to)
    }

    fn entry(&self, table: &[i64], from: usize, to: usize) -> Option<i64> {
        let side = self.places.len();
        (from < side && to < side).then(|| table[from * side + to]).filter(|&leg| leg != NO_LEG)
    }

    /// All distances by rows, with `NO_LEG` where there is none.
    pub(crate) fn distances(&self) -> &[i64] {
        &self.distances
    }

    /// All travel times by rows, with `NO_LEG` where there is no leg.
    pub(crate) fn times(&self) -> &[i64] {
        self.times.as_deref().unwrap_or(&self.distances)
    }

    /// Whether each leg is as long as its reverse. Times may still differ.
    pub(crate) fn has_symmetric_distances(&self) -> bool {
        self.symmetric
    }

    /// Whether a due time or a shift can rule out a route.
    pub fn is_timed(&self) -> bool {
        self.places.iter().any(|place| place.due.is_some())
            || self.vehicles.iter().any(|kind| kind.due.or(kind.shift).is_some())
    }

    /// The earliest start and the latest return of a kind of vehicle, which may be `UNLIMITED`.
    pub(crate) fn hours(&self, vehicle: usize) -> (i64, i64) {
        let (depot, kind) = (&self.places[DEPOT], &self.vehicles[vehicle]);
        let due = depot.due.unwrap_or(UNLIMITED).min(kind.due.unwrap_or(UNLIMITED));
        (depot.ready.max(kind.ready), due)
    }

    /// The most routes that a kind of vehicle can drive.
    pub(crate) fn available(&self, vehicle: usize) -> usize {
        let most = match self.fleet {
            Fleet::Free => usize::MAX,
            Fleet::AtMost(routes) | Fleet::Exactly(routes) => routes,
        };
        self.vehicles[vehicle].count.unwrap_or(most).min(most).min(self.places.len() - 1)
    }

    /// The fewest and the most routes that the fleet, the counts and the number of stops allow.
    pub(crate) fn route_limits(&self) -> (usize, usize) {
        let all: usize = (0..self.vehicles.len()).map(|vehicle| self.available(vehicle)).sum();
        let most = all.min(self.places.len() - 1);
        match self.fleet {
            Fleet::Free => (0, most),
            Fleet::AtMost(routes) => (0, most.min(routes)),
            Fleet::Exactly(routes) => (routes, most.min(routes)),
        }
    }

    /// The largest capacity among the vehicles that exist, which may be `UNLIMITED`.
    pub(crate) fn largest_capacity(&self) -> i64 {
        let existing = self.vehicles.iter().filter(|kind| kind.count != Some(0));
        existing.map(|kind| kind.capacity.unwrap_or(UNLIMITED)).max().unwrap_or(0)
    }
}
