//! Machines with their hours in each period, and the products that share them.

use crate::error::{check_length, check_numbers};
use crate::{Error, Product};

const MOST_PERIODS: usize = 1000;

/// What hours beyond the regular ones cost in a period, and how many there may be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Overtime {
    /// The cost of an hour.
    pub cost: f64,
    /// The most hours, if there is a most.
    pub limit: Option<f64>,
}

impl Overtime {
    /// No overtime at all.
    pub const FORBIDDEN: Self = Self { cost: 0.0, limit: Some(0.0) };

    /// Any number of hours at this cost.
    pub fn at(cost: f64) -> Self {
        Self { cost, limit: None }
    }

    /// Allows at most this many hours.
    #[must_use]
    pub fn limit(self, hours: f64) -> Self {
        Self { limit: (hours != f64::INFINITY).then_some(hours), ..self }
    }
}

/// Products that share the hours of each period. Both are numbered from 0, as are machines.
///
/// A list by period, such as the hours, has the first machine's periods, then the second's, and so on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    regular_hours: Vec<f64>,
    overtime: Vec<Overtime>,
    products: Vec<Product>,
    #[cfg_attr(feature = "serde", serde(default))]
    machines: Vec<String>,
}

impl Problem {
    /// Periods with these regular hours, and any overtime at a cost of 1 an hour.
    ///
    /// # Errors
    /// If hours are negative, or there are no periods or more than 1,000.
    pub fn new(regular_hours: impl Into<Vec<f64>>) -> Result<Self, Error> {
        Self::with_hours(regular_hours.into(), Vec::new())
    }

    /// Named machines, each with its regular hours in every period, and any overtime at a cost of 1.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the machines differ in their number of periods.
    pub fn on_machines(
        machines: impl IntoIterator<Item = (impl Into<String>, Vec<f64>)>,
    ) -> Result<Self, Error> {
        let (names, hours): (Vec<String>, Vec<_>) =
            machines.into_iter().map(|(name, hours)| (name.into(), hours)).unzip();
        for own in &hours {
            check_length("a machine's hours", own.len(), hours[0].len())?;
        }
        Self::with_hours(hours.concat(), names)
    }

    pub(crate) fn with_hours(
        regular_hours: Vec<f64>,
        machines: Vec<String>,
    ) -> Result<Self, Error> {
        let overtime = vec![Overtime::at(1.0); regular_hours.len()];
        let problem = Self { regular_hours, overtime, products: Vec::new(), machines };
        problem.validate().map(|()| problem)
    }

    /// Sets the overtime of each period.
    ///
    /// # Errors
    /// If the length is wrong, or a number is negative.
    pub fn set_overtime(&mut self, overtime: impl Into<Vec<Overtime>>) -> Result<(), Error> {
        let overtime = overtime.into();
        self.check_overtime(&overtime).map(|()| self.overtime = overtime)
    }

    /// Adds a product and returns its number.
    ///
    /// # Errors
    /// If it has not one demand for each period, a number is negative, a machine is unknown, or its
    /// table of hours cannot meet its demand or is too fine for it.
    pub fn add(&mut self, product: Product) -> Result<usize, Error> {
        product.validate(self.periods(), self.machine_count())?;
        self.products.push(product);
        Ok(self.products.len() - 1)
    }

    /// The number of periods.
    pub fn periods(&self) -> usize {
        self.regular_hours.len() / self.machine_count()
    }

    /// The names of the machines. There are none if the problem has just one, without a name.
    pub fn machines(&self) -> &[String] {
        &self.machines
    }

    /// The number of machines, which is at least 1.
    pub fn machine_count(&self) -> usize {
        self.machines.len().max(1)
    }

    /// The first of its terms that Manne's model lacks, such as "late delivery". With one there is
    /// no [relaxed](crate::Options::relax) plan, and no [choice](crate::Options::simplex) of method.
    pub fn extension(&self) -> Option<&'static str> {
        let machines = (self.machine_count() > 1).then_some("several machines");
        machines.or_else(|| self.products.iter().find_map(Product::extension))
    }

    /// The regular hours of each period.
    pub fn regular_hours(&self) -> &[f64] {
        &self.regular_hours
    }

    /// The overtime of each period.
    pub fn overtime(&self) -> &[Overtime] {
        &self.overtime
    }

    /// The products.
    pub fn products(&self) -> &[Product] {
        &self.products
    }

    /// Checks it all, since a stored problem did not pass through the setters.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(1..=MOST_PERIODS).contains(&self.periods()) {
            return Err(Error::Periods(self.periods()));
        }
        let rows = self.periods() * self.machine_count();
        check_length("the regular hours", self.regular_hours.len(), rows)?;
        check_numbers("the regular hours", &self.regular_hours)?;
        self.check_overtime(&self.overtime)?;
        self.products.iter().try_for_each(|it| it.validate(self.periods(), self.machine_count()))
    }

    fn check_overtime(&self, overtime: &[Overtime]) -> Result<(), Error> {
        check_length("the overtime", overtime.len(), self.regular_hours.len())?;
        overtime.iter().try_for_each(|period| {
            check_numbers(
                "the cost or limit of overtime",
                &[period.cost, period.limit.unwrap_or(0.0)],
            )
        })
    }
}
