//! Plants, customers and the costs between them.

use gomory_core::{Clock, Limit, safe};

/// The routes that are sorted between two looks at the clock.
const POLL: usize = 1 << 20;
/// The largest size of a cost or a demand.
const LARGEST: f64 = 1e18;
/// The share of a demand by which capacity may fall short, as round-off in their sums.
const SHORT: f64 = 1e-12;

/// The capacity that a demand needs, less what round-off could hide.
pub(crate) fn needed(demand: f64) -> f64 {
    demand * (1.0 - SHORT)
}

/// Why a problem was not solved. Too little capacity is an [outcome](crate::Outcome), not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is not a number, is too large, or is negative where it may not be.
    #[error("{what} cannot be {value}")]
    Number {
        /// Which number, with plants and customers counted from 1.
        what: String,
        /// Its value.
        value: f64,
    },
    /// A plant or customer of this number, counted from 0, does not exist.
    #[error("there is no plant or customer {0}")]
    Unknown(usize),
    /// The transportation problem was refused.
    #[error(transparent)]
    Flow(#[from] gomory_flow::Error),
    /// The master was refused.
    #[error(transparent)]
    Benders(#[from] gomory_benders::Error),
}

/// A place where a plant can be opened.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// The cost of opening it.
    pub fixed_cost: f64,
    /// The most demand that it serves, which may be infinite.
    pub capacity: f64,
    /// `Some(true)` if it must be open, `Some(false)` if it must be shut.
    pub forced: Option<bool>,
}

impl Plant {
    /// A plant with no limit on its capacity.
    pub fn new(fixed_cost: f64) -> Self {
        Self { fixed_cost, capacity: f64::INFINITY, forced: None }
    }

    /// Limits the demand that it serves.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Forces it open, or shut.
    #[must_use]
    pub fn forced(self, open: bool) -> Self {
        Self { forced: Some(open), ..self }
    }
}

/// Open plants so that every customer is served at the least total of fixed and serving costs.
///
/// Plants and customers are numbered from 0. A customer with no demand must be served too.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    plants: Vec<Plant>,
    demands: Vec<f64>,
    /// Plant by plant.
    costs: Vec<f64>,
    most_open: Option<usize>,
}

impl Problem {
    /// `cost(plant, customer)` is that of serving all of the customer's demand from the plant. A
    /// share costs that share of it. Infinity forbids the route.
    pub fn new(
        plants: Vec<Plant>,
        demands: Vec<f64>,
        mut cost: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        let require = |holds: bool, value: f64, what: &dyn Fn() -> String| {
            if holds { Ok(()) } else { Err(Error::Number { what: what(), value }) }
        };
        for (number, &demand) in (1..).zip(&demands) {
            let what = || format!("the demand of customer {number}");
            require((0.0..=LARGEST).contains(&demand), demand, &what)?;
        }
        let mut costs = Vec::new();
        for (at, &Plant { fixed_cost, capacity, .. }) in plants.iter().enumerate() {
            let what = || format!("the fixed cost of plant {}", at + 1);
            require(fixed_cost.abs() <= LARGEST, fixed_cost, &what)?;
            require(capacity >= 0.0, capacity, &|| format!("the capacity of plant {}", at + 1))?;
            for customer in 0..demands.len() {
                let cost = cost(at, customer);
                let what =
                    || format!("the cost from plant {} to customer {}", at + 1, customer + 1);
                require(cost.abs() <= LARGEST || cost == f64::INFINITY, cost, &what)?;
                costs.push(cost);
            }
        }
        Ok(Self { plants, demands, costs, most_open: None })
    }

    /// Forbids a plant to serve a customer.
    pub fn forbid(&mut self, plant: usize, customer: usize) -> Result<(), Error> {
        self.plants.get(plant).ok_or(Error::Unknown(plant))?;
        self.demands.get(customer).ok_or(Error::Unknown(customer))?;
        self.costs[plant * self.demands.len() + customer] = f64::INFINITY;
        Ok(())
    }

    /// Forces a plant open, or shut.
    pub fn force(&mut self, plant: usize, open: bool) -> Result<(), Error> {
        self.plants.get_mut(plant).ok_or(Error::Unknown(plant))?.forced = Some(open);
        Ok(())
    }

    /// Allows at most this many open plants.
    pub fn limit_open(&mut self, most: usize) {
        self.most_open = Some(most);
    }

    /// The plants.
    pub fn plants(&self) -> &[Plant] {
        &self.plants
    }

    /// Each customer's demand.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// The cost of serving each customer wholly from `plant`: infinite if that is forbidden.
    pub fn costs(&self, plant: usize) -> &[f64] {
        &self.costs[plant * self.demands.len()..][..self.demands.len()]
    }

    /// The most plants that may be open, if there is a limit.
    pub fn most_open(&self) -> Option<usize> {
        self.most_open
    }
}

/// A problem with what the methods need to know of its capacities.
pub(crate) struct Instance<'a> {
    pub(crate) problem: &'a Problem,
    /// The demand that counts against capacity: none at all, if no capacity can bind.
    pub(crate) loads: Vec<f64>,
    pub(crate) total: f64,
    /// No more than the total.
    pub(crate) capacities: Vec<f64>,
    /// Each customer's allowed plants, cheapest first.
    pub(crate) nearest: Vec<Vec<u32>>,
    /// The most that a sum over all customers and plants is off by, as a share of its terms.
    pub(crate) round_off: f64,
}

impl<'a> Instance<'a> {
    pub(crate) fn new(problem: &'a Problem, clock: &Clock) -> Result<Self, Limit> {
        let usable =
            || (0..problem.plants.len()).filter(|&i| problem.plants[i].forced != Some(false));
        let demand: f64 = problem.demands.iter().sum();
        let binds = usable().any(|plant| problem.plants[plant].capacity < demand);
        let loads = if binds { problem.demands.clone() } else { vec![0.0; problem.demands.len()] };
        let total = if binds { demand } else { 0.0 };
        let capacities = problem.plants.iter().map(|plant| plant.capacity.min(total)).collect();
        let every = 1 + POLL / problem.plants.len().max(1);
        let nearest = |customer: usize| {
            if (customer + 1).is_multiple_of(every) {
                clock.check()?;
            }
            let routes = usable().map(|plant| (problem.costs(plant)[customer], plant as u32));
            let mut routes: Vec<_> = routes.filter(|route| route.0.is_finite()).collect();
            routes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            Ok(routes.iter().map(|route| route.1).collect())
        };
        let nearest = (0..problem.demands.len()).map(nearest).collect::<Result<_, Limit>>()?;
        let round_off = safe::round_off(problem.demands.len() + problem.plants.len() + 8);
        Ok(Self { problem, loads, total, capacities, nearest, round_off })
    }

    /// A customer's allowed plants with their costs, cheapest first.
    pub(crate) fn routes(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let route =
            move |&plant: &u32| (plant as usize, self.problem.costs(plant as usize)[customer]);
        self.nearest[customer].iter().map(route)
    }

    /// The capacity that must be open.
    pub(crate) fn needed(&self) -> f64 {
        needed(self.total)
    }
}
