//! The answer: a plan, or what rules one out.

use std::convert::Infallible;

/// The outcome of a solve. No plan is unbounded, since no cost is negative.
pub type Outcome = gomory_core::Outcome<Plan, Obstacle, Infallible>;

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Obstacle {
    /// Even a mixture of schedules does not fit.
    Hours(Shortage),
    /// A mixture fits, but an exhausted search found that no whole set-ups do.
    Setups,
}

/// The hours that the demand lacks.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortage {
    /// The first period, counted from 0, by whose end the demand cannot be met.
    pub period: usize,
    /// The fewest hours that would have to be added up to then.
    pub hours: f64,
    /// A weight from 0 to 1 for each period up to then, machine by machine. So weighed, every plan
    /// needs `hours` more than there are.
    pub prices: Vec<f64>,
}

/// A product that the linear program mixes from several schedules.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Split {
    /// The product's number.
    pub product: usize,
    /// Each schedule's weight and its quantity in each period, from the heaviest down.
    pub schedules: Vec<(f64, Vec<f64>)>,
}

/// The parts of a plan's cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct CostByKind {
    /// For the lots.
    pub setup: f64,
    /// For the units made.
    pub production: f64,
    /// For the units in stock.
    pub holding: f64,
    /// For demand that waits, and for safety stock that is missing.
    pub late: f64,
    /// For the hours beyond the regular ones.
    pub overtime: f64,
}

/// What is made in each period. Hours and prices are listed machine by machine.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) production: Vec<Vec<f64>>,
    pub(crate) splits: Vec<Split>,
    pub(crate) load: Vec<f64>,
    pub(crate) overtime: Vec<f64>,
    pub(crate) prices: Vec<f64>,
    pub(crate) cost: f64,
    pub(crate) bound: f64,
    /// For each product that has several routes, its lots route by route. It may be empty.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) by_route: Vec<Vec<f64>>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) by_kind: CostByKind,
}

impl Plan {
    /// A product's quantity in each period.
    ///
    /// # Panics
    /// If there is no such product.
    pub fn production(&self, product: usize) -> &[f64] {
        &self.production[product]
    }

    /// A product's lot on one of its routes in each period.
    ///
    /// # Panics
    /// If there is no such product or route.
    pub fn production_on(&self, product: usize, route: usize) -> &[f64] {
        let periods = self.production[product].len();
        &self.lots(product)[route * periods..][..periods]
    }

    /// For each period, the weight of the product's schedules that set up in it: 0 or 1, unless the
    /// product is split.
    ///
    /// # Panics
    /// If there is no such product.
    pub fn setups(&self, product: usize) -> Vec<f64> {
        let periods = self.production[product].len();
        let weight = |t: usize| {
            let is_set = |lots: &[f64]| lots[t..].iter().step_by(periods).any(|&lot| lot > 0.0);
            self.schedules(product).filter(|s| is_set(s.1)).fold(0.0, |sum, s| sum + s.0)
        };
        (0..periods).map(weight).collect()
    }

    /// The split products, in order: at most one for each period, and none in a whole plan.
    pub fn splits(&self) -> &[Split] {
        &self.splits
    }

    /// The hours worked in each period, overtime included.
    pub fn load(&self) -> &[f64] {
        &self.load
    }

    /// The hours beyond the regular ones in each period.
    pub fn overtime(&self) -> &[f64] {
        &self.overtime
    }

    /// What one more hour in each period is worth in the linear program. They prove its bound.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The total cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The parts of the cost.
    pub fn cost_by_kind(&self) -> CostByKind {
        self.by_kind
    }

    /// The cost below which there is no plan.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// A product's lots, route by route.
    fn lots(&self, product: usize) -> &[f64] {
        self.by_route.get(product).filter(|it| !it.is_empty()).unwrap_or(&self.production[product])
    }

    /// The schedules that a product follows, with their weights.
    pub(crate) fn schedules(&self, product: usize) -> impl Iterator<Item = (f64, &[f64])> {
        let split = self.splits.binary_search_by_key(&product, |split| split.product).ok();
        let mixed = split.into_iter().flat_map(|at| &self.splits[at].schedules);
        let own = split.is_none().then(|| (1.0, self.lots(product)));
        mixed.map(|(weight, lots)| (*weight, &lots[..])).chain(own)
    }
}

impl Split {
    pub(crate) fn new<'a>(product: usize, mixture: impl Iterator<Item = (f64, &'a [f64])>) -> Self {
        let mut schedules = Vec::from_iter(mixture.map(|(weight, lots)| (weight, lots.to_vec())));
        schedules.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self { product, schedules }
    }
}

/// A product's quantities, averaged over its weighted schedules.
pub(crate) fn average<'a>(
    mixture: impl Iterator<Item = (f64, &'a [f64])>,
    periods: usize,
) -> Vec<f64> {
    let mut sum = vec![0.0; periods];
    for (weight, lots) in mixture {
        sum.iter_mut().zip(lots).for_each(|(sum, lot)| *sum += weight * lot);
    }
    sum
}
