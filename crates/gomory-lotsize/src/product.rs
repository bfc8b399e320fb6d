//! A product: its demand, its costs, the lots that it allows and the machines that make it.

use crate::error::{check_length, check_numbers};
use crate::{Error, Labour, single};

/// The largest multiple of a batch that is tried in search of a whole number of units.
const MOST_BATCHES_TO_A_UNIT: u32 = 10_000;
/// The relative error within which a product of decimals is a whole number.
const WHOLE: f64 = 1e-14;

/// What a product costs in one period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Costs {
    /// For each lot.
    pub setup: f64,
    /// For each unit made.
    pub unit: f64,
    /// For each unit in stock at the period's end.
    pub holding: f64,
}

impl Costs {
    /// The costs for a lot, for a unit made and for a unit held.
    pub fn new(setup: f64, unit: f64, holding: f64) -> Self {
        Self { setup, unit, holding }
    }
}

/// One way to make a lot: the machines that it passes within its period.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[doc(alias = "routing", alias = "work centre")]
pub struct Route {
    /// Each machine's number, with the hours that the lot takes on it.
    pub steps: Vec<(usize, Labour)>,
    /// The cost of a lot, on top of the product's.
    pub setup_cost: f64,
    /// The cost of a unit, on top of the product's.
    pub unit_cost: f64,
}

impl Route {
    /// A route on one machine.
    pub fn on(machine: usize, labour: Labour) -> Self {
        Self { steps: vec![(machine, labour)], setup_cost: 0.0, unit_cost: 0.0 }
    }

    /// Adds a machine that the lot needs as well.
    #[must_use]
    pub fn then(mut self, machine: usize, labour: Labour) -> Self {
        self.steps.push((machine, labour));
        self
    }

    /// Sets the costs for a lot and for a unit, on top of the product's.
    #[must_use]
    pub fn costing(self, setup_cost: f64, unit_cost: f64) -> Self {
        Self { setup_cost, unit_cost, ..self }
    }
}

/// A product. A set-up lasts for one period.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Product {
    /// What traces and reports call it. It may be empty.
    pub name: String,
    /// The demand of each period.
    pub demand: Vec<f64>,
    /// The hours that a lot takes on the first machine, if there are no `routes`.
    pub labour: Labour,
    /// The cost of each period in which it is made.
    pub setup_cost: f64,
    /// The cost of each unit in stock at the end of a period.
    pub holding_cost: f64,
    /// The stock before the first period.
    pub opening_stock: f64,
    /// The least stock at the end of every period.
    pub safety_stock: f64,
    /// The cost of each unit made.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit_cost: f64,
    /// The costs of each period, in place of the three constant ones. It may be empty.
    #[cfg_attr(feature = "serde", serde(default))]
    pub costs_by_period: Vec<Costs>,
    /// The cost of each unit that is late, or missing from the safety stock, at the end of a period.
    /// With none, neither is allowed.
    #[cfg_attr(feature = "serde", serde(default))]
    pub late_cost: Option<f64>,
    /// Whether lots are whole numbers, whatever the labour.
    #[cfg_attr(feature = "serde", serde(default))]
    pub whole_units: bool,
    /// The least lot, if any is made.
    #[cfg_attr(feature = "serde", serde(default))]
    pub least_lot: f64,
    /// What every lot is a multiple of.
    #[cfg_attr(feature = "serde", serde(default))]
    pub multiple: Option<f64>,
    /// The ways to make it, in place of `labour`. Each may make a lot in every period.
    #[cfg_attr(feature = "serde", serde(default))]
    pub routes: Vec<Route>,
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
            unit_cost: 0.0,
            costs_by_period: Vec::new(),
            late_cost: None,
            whole_units: false,
            least_lot: 0.0,
            multiple: None,
            routes: Vec::new(),
        }
    }

    /// A product that any of these routes can make, with no costs and no stock.
    pub fn routed(demand: impl Into<Vec<f64>>, routes: impl Into<Vec<Route>>) -> Self {
        let idle = Labour::Linear { setup: 0.0, unit: 0.0 };
        Self { routes: routes.into(), ..Self::new(demand, idle) }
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

    /// Sets the cost of each unit made.
    #[must_use]
    pub fn unit_cost(self, unit_cost: f64) -> Self {
        Self { unit_cost, ..self }
    }

    /// Gives each period its own set-up, unit and holding cost.
    #[must_use]
    pub fn costs_by_period(self, costs: impl Into<Vec<Costs>>) -> Self {
        Self { costs_by_period: costs.into(), ..self }
    }

    /// Lets demand wait, at this cost for each unit and period. The safety stock is used first, at
    /// the same cost. What still waits after the last period costs no more.
    #[must_use]
    #[doc(alias = "backlog", alias = "backorder")]
    pub fn late_cost(self, cost: f64) -> Self {
        Self { late_cost: Some(cost), ..self }
    }

    /// Sets whether lots are whole numbers.
    #[must_use]
    pub fn whole_units(self, whole_units: bool) -> Self {
        Self { whole_units, ..self }
    }

    /// Sets the least lot, if any is made.
    #[must_use]
    #[doc(alias = "MOQ", alias = "minimum lot")]
    pub fn least_lot(self, least_lot: f64) -> Self {
        Self { least_lot, ..self }
    }

    /// Makes every lot a multiple of this batch.
    #[must_use]
    pub fn multiple(self, batch: f64) -> Self {
        Self { multiple: Some(batch), ..self }
    }

    /// Its costs in period `t`.
    pub fn costs_in(&self, t: usize) -> Costs {
        let constant = Costs::new(self.setup_cost, self.unit_cost, self.holding_cost);
        self.costs_by_period.get(t).copied().unwrap_or(constant)
    }

    /// The number of its routes. With none listed, its `labour` is the one.
    pub fn route_count(&self) -> usize {
        self.routes.len().max(1)
    }

    /// The machines of a route, each with the hours that a lot takes on it.
    pub fn steps(&self, route: usize) -> impl Iterator<Item = (usize, &Labour)> + Clone {
        let listed = self.routes.get(route).into_iter().flat_map(|it| &it.steps);
        let own = self.routes.is_empty().then_some((0, &self.labour));
        listed.map(|(machine, labour)| (*machine, labour)).chain(own)
    }

    /// Whether lots are whole numbers, as asked for or by the kind of labour.
    pub fn is_whole(&self) -> bool {
        self.whole_units || self.labours().any(Labour::is_whole)
    }

    /// What every lot is a multiple of, if anything: the batch, the unit, or both at once.
    pub fn increment(&self) -> Option<f64> {
        let Some(batch) = self.multiple else { return self.is_whole().then_some(1.0) };
        if !self.is_whole() {
            return Some(batch);
        }
        let mut sizes = (1..=MOST_BATCHES_TO_A_UNIT).map(|count| f64::from(count) * batch);
        sizes.find(|size| (size - size.round()).abs() <= WHOLE * size).map(f64::round)
    }

    /// The stock at the end of each period, with this production. Below 0 it is demand that waits.
    pub fn stock(&self, production: &[f64]) -> Vec<f64> {
        let (mut stock, mut asked) = (self.opening_stock, 0.0);
        let after = |(lot, demand): (&f64, &f64)| {
            (stock, asked) = (stock + lot - demand, asked + demand);
            if stock.abs() <= Self::SPECK * asked { 0.0 } else { stock }
        };
        production.iter().zip(&self.demand).map(after).collect()
    }

    /// The share of the demand so far within which a stock is round-off.
    const SPECK: f64 = 1e-11;

    /// The costs of a lot and of a unit on a route in period `t`.
    pub(crate) fn lot_costs(&self, route: usize, t: usize) -> (f64, f64) {
        let (costs, own) = (self.costs_in(t), self.routes.get(route));
        let (setup, unit) = own.map_or((0.0, 0.0), |it| (it.setup_cost, it.unit_cost));
        (costs.setup + setup, costs.unit + unit)
    }

    pub(crate) fn labours(&self) -> impl Iterator<Item = &Labour> {
        (0..self.route_count()).flat_map(|route| self.steps(route)).map(|step| step.1)
    }

    /// The first of its terms that Manne's model lacks.
    pub(crate) fn extension(&self) -> Option<&'static str> {
        let terms = [
            (!self.routes.is_empty(), "several machines"),
            (self.late_cost.is_some(), "late delivery"),
            (self.least_lot > 0.0, "a least lot"),
            (self.multiple.is_some(), "multiples of a batch"),
            (self.whole_units && !self.labour.is_whole(), "whole units"),
            (!self.costs_by_period.is_empty(), "costs that differ by period"),
            (self.unit_cost > 0.0, "a production cost"),
        ];
        let listed = terms.into_iter().find(|term| term.0).map(|term| term.1);
        let is_large = |total| single::check_size(self.demand.len(), total, total).is_err();
        listed.or(self
            .units_in_batches()
            .filter(|&it| is_large(it))
            .map(|_| "batches at this volume"))
    }

    /// The units to be made, if its labour is by the batch.
    pub(crate) fn units_in_batches(&self) -> Option<f64> {
        matches!(self.labour, Labour::Batches { .. }).then(|| self.due()[self.demand.len()])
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

    pub(crate) fn validate(&self, periods: usize, machines: usize) -> Result<(), Error> {
        check_length("the demand", self.demand.len(), periods)?;
        check_numbers("a demand", &self.demand)?;
        check_numbers("a cost", &[self.setup_cost, self.holding_cost])?;
        check_numbers("a stock", &[self.opening_stock, self.safety_stock])?;
        self.labour.validate()?;
        self.validate_terms(periods, machines)?;
        if !matches!(self.labour, Labour::Table(_)) {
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

    fn validate_terms(&self, periods: usize, machines: usize) -> Result<(), Error> {
        check_numbers("a cost", &[self.unit_cost, self.late_cost.unwrap_or(0.0)])?;
        check_numbers("a lot", &[self.least_lot, self.multiple.unwrap_or(0.0)])?;
        if self.multiple.is_some_and(|batch| !batch.is_normal()) {
            return Err(Error::Labour("lots cannot be multiples of 0"));
        }
        if self.multiple.is_some() && self.increment().is_none() {
            return Err(Error::Labour("no multiple of the batch is a whole number of units"));
        }
        if !self.costs_by_period.is_empty() {
            check_length("the costs", self.costs_by_period.len(), periods)?;
        }
        for costs in &self.costs_by_period {
            check_numbers("a cost", &[costs.setup, costs.unit, costs.holding])?;
        }
        for route in &self.routes {
            check_numbers("a cost", &[route.setup_cost, route.unit_cost])?;
            for (machine, labour) in &route.steps {
                labour.validate()?;
                if *machine >= machines {
                    return Err(Error::UnknownMachine(*machine));
                }
            }
        }
        Ok(())
    }
}
