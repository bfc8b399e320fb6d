//! Plant location: tables of plants, customers and costs, or OR-Library's `cap` files.

mod doubt;
#[rustfmt::skip]
mod fields;
mod orlib;
mod routes;
mod rules;
mod table;

use gomory_location::Problem;
use rustc_hash::FxHashMap;

pub use self::rules::Rules;
use crate::decimal::Rounding;
use crate::json::Node;
use crate::{Input, ReadError};

/// A problem with the names and places of its plants and customers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The problem.
    pub problem: Problem,
    /// The plants' names.
    pub plants: Vec<String>,
    /// The customers' names.
    pub customers: Vec<String>,
    /// Customers of the file who need nothing and are no part of the problem, each after its
    /// position among all of the file's.
    pub idle: Vec<(usize, String)>,
    /// Whether the names are just numbers from 1, as in OR-Library's files.
    pub is_numbered: bool,
    /// Where to draw each plant and then each customer, eastward and northward. It may be empty.
    pub places: Vec<(f64, f64)>,
    /// The length of one unit of `places`, with the symbol of its unit, if the file tells.
    pub place_unit: Option<(f64, &'static str)>,
    /// The symbol of the unit of the problem's distances, if the file tells.
    pub distance_unit: Option<&'static str>,
    /// Which numbers of the problem are not exactly the file's.
    pub rounding: Rounding,
}

/// Reads a problem. A `capacity` replaces that of every plant, and may be infinite.
pub fn read(inputs: &[Input], capacity: Option<f64>) -> Result<Location, ReadError> {
    read_with(inputs, &Rules::default().capacity(capacity))
}

/// Reads a problem under `rules`, which take the place of the file's own.
pub fn read_with(inputs: &[Input], rules: &Rules) -> Result<Location, ReadError> {
    match inputs {
        [input] if orlib::fits(input) => orlib::read(input, rules),
        _ => table::read(inputs, rules),
    }
}

impl Location {
    /// Finds a plant by the name or number that a saved answer gives.
    pub fn plant_finder(&self) -> impl Fn(Node<'_>) -> Result<usize, ReadError> {
        finder(&self.plants, "plant")
    }

    /// Finds a customer by the name or number that a saved answer gives.
    pub fn customer_finder(&self) -> impl Fn(Node<'_>) -> Result<usize, ReadError> {
        finder(&self.customers, "customer")
    }
}

fn finder(names: &[String], kind: &str) -> impl Fn(Node<'_>) -> Result<usize, ReadError> {
    let numbers: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    move |node| {
        let number = numbers.get(node.name()?.as_str()).copied();
        number.ok_or_else(|| node.error(format!("the input has no such {kind}")))
    }
}
