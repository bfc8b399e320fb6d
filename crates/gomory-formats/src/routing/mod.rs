//! Vehicle routing: tables of stops, vehicles and legs, or Solomon's and CVRPLIB's files.

mod draft;
#[rustfmt::skip]
mod fields;
mod fleet;
mod legs;
mod solomon;
mod table;
mod time;
mod tsplib;

use gomory_routing::{Fleet, Problem, Route};
use rustc_hash::FxHashMap;

use crate::decimal::Scale;
use crate::json::Node;
use crate::{Decimal, Input, ReadError};

/// What is said of a problem beside its files, and comes before what they say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rules {
    /// Keeps the depot and so many stops, in the file's order.
    pub first: Option<usize>,
    /// The number of routes.
    pub fleet: Option<Fleet>,
    /// The name of the depot in a table of stops.
    pub depot: Option<String>,
    /// The capacity of every vehicle, in the unit of the demands.
    pub capacity: Option<Decimal>,
    /// The distance driven in an hour.
    pub speed: Option<Decimal>,
    /// The longest route, as a table would give it: `8:00`, `7.5 h`, or a number.
    pub shift: Option<String>,
}

/// What the whole numbers of one kind stand for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Quantum {
    /// Their decimal places.
    pub scale: Scale,
    /// The symbol of their unit. It may be empty.
    pub unit: String,
}

impl Quantum {
    /// The number that `units` stand for.
    pub fn of(&self, units: i64) -> Decimal {
        self.scale.decimal(units)
    }
}

/// A problem with the names, places and units of its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deliveries {
    /// The problem.
    pub problem: Problem,
    /// The name of the depot, then those of the stops.
    pub names: Vec<String>,
    /// Columns for the driver, such as addresses: a heading, and a text for each place.
    pub details: Vec<(String, Vec<String>)>,
    /// The names of the kinds of vehicle. There are none if the file has no table of them.
    pub vehicles: Vec<String>,
    /// Where to draw each place, eastward and northward. It may be empty.
    pub places: Vec<(f64, f64)>,
    /// The length of one unit of `places`, with the symbol of its unit, if the file tells.
    pub place_unit: Option<(f64, &'static str)>,
    /// Demands and capacities.
    pub load: Quantum,
    /// Distances.
    pub distance: Quantum,
    /// Times. Their unit is `s` if they are times of day and durations, and otherwise empty.
    pub time: Quantum,
    /// Costs.
    pub cost: Quantum,
    /// Whether vehicles have costs. Otherwise the cost is the distance.
    pub is_priced: bool,
    /// Whether the file says how long things take.
    pub has_times: bool,
    /// The numbers that are not exactly the file's, such as "distances to 3 decimals".
    pub rounded: Vec<String>,
}

/// Reads a problem.
pub fn read(inputs: &[Input], rules: &Rules) -> Result<Deliveries, ReadError> {
    match inputs {
        [input] if tsplib::fits(input) => tsplib::read(input)?.without_tables(input, rules),
        [input] if solomon::fits(input) => solomon::read(input)?.without_tables(input, rules),
        _ => table::read(inputs, rules),
    }
}

impl Deliveries {
    /// Finds a place by the name or number that a saved answer gives.
    pub fn finder(&self) -> impl Fn(Node<'_>) -> Result<usize, ReadError> {
        let places: FxHashMap<&str, usize> =
            self.names.iter().map(String::as_str).zip(0..).collect();
        move |node| {
            let place = places.get(node.name()?.as_str()).copied();
            place.ok_or_else(|| node.error("the input has no such stop"))
        }
    }

    /// The routes of a saved solution, in its order. Nothing is checked but their names.
    pub fn routes(&self, solution: Node<'_>) -> Result<Vec<Route>, ReadError> {
        let find = self.finder();
        let route = |route: Node<'_>| {
            let vehicle = match route.find("vehicle") {
                None if self.vehicles.len() < 2 => 0,
                _ => {
                    let (node, kinds) = (route.get("vehicle")?, &self.vehicles);
                    let name = node.name()?;
                    let kind = kinds.iter().position(|known| *known == name);
                    kind.ok_or_else(|| node.error("the input has no such vehicle"))?
                }
            };
            Ok(Route::new(
                vehicle,
                route.get("stops")?.items()?.map(&find).collect::<Result<_, _>>()?,
            ))
        };
        solution.get("routes")?.items()?.map(route).collect()
    }

    /// A time or a duration as people read it: `08:30` to the minute below, or a plain number.
    pub fn clock(&self, units: i64) -> String {
        if self.time.unit.is_empty() {
            return self.time.of(units).to_string();
        }
        let minutes = units / 10_i64.pow(self.time.scale.places()) / 60;
        format!("{:02}:{:02}", minutes / 60, minutes % 60)
    }
}
