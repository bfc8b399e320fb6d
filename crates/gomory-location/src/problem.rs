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
    /// A route has a limit on its distance, and no distance. Both ends are counted from 0.
    #[error("the distance from plant {} to customer {} is limited, but not known", .0 + 1, .1 + 1)]
    NoDistance(usize, usize),
    /// The method that the options ask for cannot keep a rule of the problem.
    #[error("{rule} cannot be combined with {method}")]
    Unsupported {
        /// The rule.
        rule: &'static str,
        /// The method.
        method: &'static str,
    },
    /// The assignment of customers to open plants was refused.
    #[error(transparent)]
    Assignment(#[from] gomory_integer::Error),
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
    /// The cost of each unit of demand that it serves.
    pub handling_cost: f64,
    /// The least demand that it serves if it is open.
    pub min_throughput: f64,
}

impl Plant {
    /// A plant with no limit on its capacity.
    pub fn new(fixed_cost: f64) -> Self {
        Self {
            fixed_cost,
            capacity: f64::INFINITY,
            forced: None,
            handling_cost: 0.0,
            min_throughput: 0.0,
        }
    }

    /// Limits the demand that it serves.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Charges this for each unit of demand that it serves.
    #[must_use]
    pub fn handling_cost(self, handling_cost: f64) -> Self {
        Self { handling_cost, ..self }
    }

    /// Lets it be open only if it serves at least this much demand.
    #[must_use]
    pub fn min_throughput(self, min_throughput: f64) -> Self {
        Self { min_throughput, ..self }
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
    /// Like the costs, and infinite where unknown. Empty if none is known.
    pub(crate) distances: Vec<f64>,
    most_open: Option<usize>,
    /// Whether no fewer than the most may be open.
    is_count_exact: bool,
    is_single_source: bool,
}

impl Problem {
    /// `cost(plant, customer)` is that of serving all of the customer's demand from the plant. A
    /// share costs that share of it. Infinity forbids the route. The plant's handling cost is added.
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
        for (at, &Plant { fixed_cost, capacity, handling_cost, min_throughput, .. }) in
            plants.iter().enumerate()
        {
            let what = || format!("the fixed cost of plant {}", at + 1);
            require(fixed_cost.abs() <= LARGEST, fixed_cost, &what)?;
            require(capacity >= 0.0, capacity, &|| format!("the capacity of plant {}", at + 1))?;
            let what = || format!("the handling cost of plant {}", at + 1);
            require(handling_cost.abs() <= LARGEST, handling_cost, &what)?;
            let what = || format!("the least throughput of plant {}", at + 1);
            require((0.0..=LARGEST).contains(&min_throughput), min_throughput, &what)?;
            for (customer, demand) in demands.iter().enumerate() {
                let cost = cost(at, customer) + handling_cost * demand;
                let what =
                    || format!("the cost from plant {} to customer {}", at + 1, customer + 1);
                require(cost.abs() <= LARGEST || cost == f64::INFINITY, cost, &what)?;
                costs.push(cost);
            }
        }
        let (distances, most_open, is_count_exact, is_single_source) = Default::default();
        Ok(Self { plants, demands, costs, distances, most_open, is_count_exact, is_single_source })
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

    /// Allows at most this many open plants, in place of any earlier rule on their number.
    pub fn limit_open(&mut self, most: usize) {
        (self.most_open, self.is_count_exact) = (Some(most), false);
    }

    /// Opens exactly this many plants, in place of any earlier rule on their number.
    #[doc(alias = "p-median")]
    pub fn open_exactly(&mut self, count: usize) {
        (self.most_open, self.is_count_exact) = (Some(count), true);
    }

    /// Whether each customer is served from one plant alone. Default: demand may be split.
    pub fn set_single_source(&mut self, is_single_source: bool) {
        self.is_single_source = is_single_source;
    }

    /// Whether each customer is served from one plant alone.
    pub fn is_single_source(&self) -> bool {
        self.is_single_source
    }

    /// The number of plants that must be open, if it is given.
    pub fn exactly_open(&self) -> Option<usize> {
        self.most_open.filter(|_| self.is_count_exact)
    }

    /// Whether some plant that may be open has a least throughput.
    pub fn has_min_throughput(&self) -> bool {
        self.plants.iter().any(|plant| plant.min_throughput > 0.0 && plant.forced != Some(false))
    }

    /// The plants.
    pub fn plants(&self) -> &[Plant] {
        &self.plants
    }

    /// Each customer's demand.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// The cost of serving each customer wholly from `plant`, with its handling: infinite if that
    /// is forbidden.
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
    /// The least load of each open plant. No more than its capacity.
    pub(crate) minima: Vec<f64>,
    pub(crate) has_minima: bool,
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
        let has_minima = problem.has_min_throughput();
        let binds = has_minima || usable().any(|plant| problem.plants[plant].capacity < demand);
        let loads = if binds { problem.demands.clone() } else { vec![0.0; problem.demands.len()] };
        let total = if binds { demand } else { 0.0 };
        let capacities = problem.plants.iter().map(|plant| plant.capacity.min(total)).collect();
        let least = |plant: &Plant| plant.min_throughput.min(plant.capacity).min(total);
        let minima = problem.plants.iter().map(least).collect();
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
        Ok(Self { problem, loads, total, capacities, minima, has_minima, nearest, round_off })
    }

    /// A customer's allowed plants with their costs, cheapest first.
    pub(crate) fn routes(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let route =
            move |&plant: &u32| (plant as usize, self.problem.costs(plant as usize)[customer]);
        self.nearest[customer].iter().map(route)
    }

    /// Whether it takes more than the cheapest routes to serve each customer from one plant.
    pub(crate) fn needs_assignment(&self) -> bool {
        self.problem.is_single_source && self.total > 0.0
    }

    /// Whether these plants must together send more than all customers need.
    pub(crate) fn overflows(&self, open: impl Iterator<Item = usize>) -> bool {
        self.has_minima && needed(open.map(|plant| self.minima[plant]).sum()) > self.total
    }

    /// The capacity that must be open.
    pub(crate) fn needed(&self) -> f64 {
        needed(self.total)
    }
}
