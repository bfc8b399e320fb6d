//! Periods with their hours, and products with their demands.

use crate::error::{check_length, check_numbers};
use crate::{Error, Labour, single};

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

/// A product. Its demand is never met late, and a set-up lasts for one period.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Product {
    /// What traces and reports call it. It may be empty.
    pub name: String,
    /// The demand of each period.
    pub demand: Vec<f64>,
    /// The hours that a lot takes.
    pub labour: Labour,
    /// The cost of each period in which it is made.
    pub setup_cost: f64,
    /// The cost of each unit in stock at the end of a period.
    pub holding_cost: f64,
    /// The stock before the first period.
    pub opening_stock: f64,
    /// The least stock at the end of every period.
    pub safety_stock: f64,
}

impl Product {
    /// A product with no costs and no stock, as in Manne's model.
    pub fn new(demand: impl Into<Vec<f64>>, labour: Labour) -> Self {
        let (name, setup_cost, holding_cost, opening_stock, safety_stock) = Default::default();
        Self {
            name,
            demand: demand.into(),
            labour,
            setup_cost,
            holding_cost,
            opening_stock,
            safety_stock,
        }
    }

    /// Sets its name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the cost of each period in which it is made.
    #[must_use]
    pub fn setup_cost(self, setup_cost: f64) -> Self {
        Self { setup_cost, ..self }
    }

    /// Sets the cost of each unit in stock at the end of a period, safety stock included.
    #[must_use]
    pub fn holding_cost(self, holding_cost: f64) -> Self {
        Self { holding_cost, ..self }
    }

    /// Sets the stock before the first period.
    #[must_use]
    pub fn opening_stock(self, opening_stock: f64) -> Self {
        Self { opening_stock, ..self }
    }

    /// Sets the least stock at the end of every period.
    #[must_use]
    pub fn safety_stock(self, safety_stock: f64) -> Self {
        Self { safety_stock, ..self }
    }

    /// How much must have been made by the start, and by the end of each period.
    pub(crate) fn due(&self) -> Vec<f64> {
        let (mut due, mut asked) = (Vec::with_capacity(self.demand.len() + 1), self.safety_stock);
        due.push(0.0);
        for demand in &self.demand {
            asked += demand;
            // Stock that just covers decimal demands must not leave a speck to be made.
            let (lacking, speck) = (asked - self.opening_stock, 1e-13 * asked);
            let lacking = if lacking > speck { lacking } else { 0.0 };
            due.push(if self.labour.is_whole() {
                (lacking - speck).ceil().max(0.0)
            } else {
                lacking
            });
        }
        due
    }

    fn validate(&self, periods: usize) -> Result<(), Error> {
        check_length("the demand", self.demand.len(), periods)?;
        check_numbers("a demand", &self.demand)?;
        check_numbers("a cost", &[self.setup_cost, self.holding_cost])?;
        check_numbers("a stock", &[self.opening_stock, self.safety_stock])?;
        self.labour.validate()?;
        if !self.labour.is_whole() {
            return Ok(());
        }
        let due = self.due();
        let largest = self.labour.largest(due[periods]);
        single::check_size(periods, due[periods], largest)?;
        let allowed = (0..=largest as u32)
            .rev()
            .map(f64::from)
            .find(|&lot| self.labour.hours(lot).is_finite());
        if due.iter().zip(0..).any(|(&due, lots)| due > f64::from(lots) * allowed.unwrap_or(0.0)) {
            return Err(Error::Labour("the largest lot in every period would not meet the demand"));
        }
        Ok(())
    }
}

/// Products that share the hours of each period. Both are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    regular_hours: Vec<f64>,
    overtime: Vec<Overtime>,
    products: Vec<Product>,
}

impl Problem {
    /// Periods with these regular hours, and any overtime at a cost of 1 an hour.
    ///
    /// # Errors
    /// If hours are negative, or there are no periods or more than 1,000.
    pub fn new(regular_hours: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let regular_hours = regular_hours.into();
        let overtime = vec![Overtime::at(1.0); regular_hours.len()];
        let problem = Self { regular_hours, overtime, products: Vec::new() };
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
    /// If it has not one demand for each period, a number is negative, or its labour function
    /// cannot meet its demand or is too fine for it.
    pub fn add(&mut self, product: Product) -> Result<usize, Error> {
        product.validate(self.periods())?;
        self.products.push(product);
        Ok(self.products.len() - 1)
    }

    /// The number of periods.
    pub fn periods(&self) -> usize {
        self.regular_hours.len()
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
        check_numbers("the regular hours", &self.regular_hours)?;
        self.check_overtime(&self.overtime)?;
        self.products.iter().try_for_each(|product| product.validate(self.periods()))
    }

    fn check_overtime(&self, overtime: &[Overtime]) -> Result<(), Error> {
        check_length("the overtime", overtime.len(), self.periods())?;
        overtime.iter().try_for_each(|period| {
            check_numbers(
                "the cost or limit of overtime",
                &[period.cost, period.limit.unwrap_or(0.0)],
            )
        })
    }
}
