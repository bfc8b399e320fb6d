//! The rules that hold for a whole problem, from its settings or from outside its files.

use gomory_location::Problem;

use super::fields::{EXACTLY_OPEN, MAX_DISTANCE, MIN_THROUGHPUT, MOST_OPEN, SINGLE_SOURCE};
use crate::ReadError;
use crate::table::{Book, Cell, counted};
use crate::units::{Converter, Kind, Quantity, show};

pub(super) const REACH: Quantity = Quantity(&MAX_DISTANCE, Kind::Length, &[]);
pub(super) const THROUGHPUT: Quantity = Quantity(&MIN_THROUGHPUT, Kind::Goods, &[]);

/// What the user says about a problem outside its files. Chain setters on `Rules::default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rules {
    pub(super) capacity: Option<f64>,
    pub(super) min_throughput: Option<f64>,
    pub(super) max_distance: Option<f64>,
    max_open: Option<usize>,
    exactly_open: Option<usize>,
    single_source: bool,
}

impl Rules {
    /// Replaces the capacity of every plant. It may be infinite.
    #[must_use]
    pub fn capacity(self, capacity: Option<f64>) -> Self {
        Self { capacity, ..self }
    }

    /// Replaces the least throughput of every plant.
    #[must_use]
    pub fn min_throughput(self, min_throughput: Option<f64>) -> Self {
        Self { min_throughput, ..self }
    }

    /// Limits the length of every route. The limits of single plants and customers hold too.
    #[must_use]
    pub fn max_distance(self, max_distance: Option<f64>) -> Self {
        Self { max_distance, ..self }
    }

    /// Allows at most this many open plants.
    #[must_use]
    pub fn max_open(self, max_open: Option<usize>) -> Self {
        Self { max_open, ..self }
    }

    /// Opens exactly this many plants.
    #[must_use]
    pub fn exactly_open(self, exactly_open: Option<usize>) -> Self {
        Self { exactly_open, ..self }
    }

    /// Serves each customer from one plant, whatever the file says.
    #[must_use]
    pub fn single_source(self, single_source: bool) -> Self {
        Self { single_source, ..self }
    }

    /// The same, with the settings of `book` where it says nothing. Throughputs are left out.
    pub(super) fn or_settings<'a>(
        self,
        book: &'a Book<'_>,
        units: &mut Converter<'a>,
    ) -> Result<Self, ReadError> {
        let count =
            |field| book.setting(field)?.map(|it| it.whole().map(|it| it as usize)).transpose();
        let reach = book.setting(&MAX_DISTANCE)?.map(|it| units.amount(it, REACH)).transpose()?;
        let is_single = book.setting(&SINGLE_SOURCE)?.map(Cell::flag).transpose()?;
        Ok(Self {
            max_distance: self.max_distance.or(reach),
            max_open: self.max_open.or(count(&MOST_OPEN)?),
            exactly_open: self.exactly_open.or(count(&EXACTLY_OPEN)?),
            single_source: self.single_source || is_single == Some(true),
            ..self
        })
    }

    /// Sets the number of plants and the sourcing. Returns the phrases of "Read as" for these and
    /// for the plants' own rules, or else why the rules conflict.
    pub(super) fn apply(&self, problem: &mut Problem) -> Result<Vec<String>, String> {
        let mut said = Vec::new();
        match (self.exactly_open, self.max_open) {
            (Some(count), Some(most)) if count > most => {
                return Err(format!(
                    "exactly {count} plants cannot be open, as `max open` is {most}"
                ));
            }
            (Some(count), _) => {
                problem.open_exactly(count);
                said.push(format!("exactly {} open", counted(count, "plant")));
            }
            (None, most) => most.into_iter().for_each(|most| problem.limit_open(most)),
        }
        problem.set_single_source(self.single_source);
        said.extend(self.single_source.then(|| "each customer from one plant".to_owned()));
        let minima = problem.plants().iter().map(|it| it.min_throughput).filter(|&it| it > 0.0);
        if let Some(most) = minima.clone().reduce(f64::max) {
            let up_to = if minima.clone().all(|it| it == most) { "" } else { "up to " };
            let plants = counted(minima.count(), "plant");
            said.push(format!("a least throughput of {up_to}{} at {plants}", show(most)));
        }
        Ok(said)
    }
}
