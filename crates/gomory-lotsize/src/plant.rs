//! A problem as the solver sees it: net demands, and hours in tiers.

use crate::{Labour, Overtime, Problem, Product};

/// The share of a period's hours by which a load may pass them.
const ROUND_OFF: f64 = 1e-9;

/// What a branch has decided about a set-up. One that is on is paid for even if nothing is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setup {
    Free,
    On,
    Off,
}

#[derive(Clone, Debug)]
pub(crate) struct Item<'a> {
    pub(crate) product: &'a Product,
    /// How much must have been made by the start, and by the end of each period.
    pub(crate) due: Vec<f64>,
    pub(crate) setup_cost: f64,
    pub(crate) holding_cost: f64,
    /// The cost of the stock if nothing were made, counting a shortage as negative stock.
    pub(crate) base_cost: f64,
}

impl<'a> Item<'a> {
    fn new(product: &'a Product) -> Self {
        let (mut stock, mut held) = (product.opening_stock, 0.0);
        for demand in &product.demand {
            stock -= demand;
            held += stock;
        }
        let Product { setup_cost, holding_cost, .. } = *product;
        Self {
            product,
            due: product.due(),
            setup_cost,
            holding_cost,
            base_cost: holding_cost * held,
        }
    }

    pub(crate) fn total(&self) -> f64 {
        self.due[self.due.len() - 1]
    }

    /// The hours for a set-up and for a unit, if they are all.
    pub(crate) fn linear(&self) -> Option<(f64, f64)> {
        let Labour::Linear { setup, unit } = self.product.labour else { return None };
        Some((setup, unit))
    }

    /// The cost of holding a unit from period `t` to the end.
    #[inline]
    pub(crate) fn unit_cost(&self, t: usize) -> f64 {
        self.holding_cost * (self.due.len() - 1 - t) as f64
    }

    /// The cost of a schedule. Its hours are added to `load`. `setups` may be empty.
    pub(crate) fn charge(&self, lots: &[f64], setups: &[Setup], load: &mut [f64]) -> f64 {
        let (mut cost, linear) = (self.base_cost, self.linear());
        for (t, (&lot, load)) in lots.iter().zip(load).enumerate() {
            let is_set = f64::from(u8::from((lot > 0.0) | (setups.get(t) == Some(&Setup::On))));
            cost += is_set * self.setup_cost + lot * self.unit_cost(t);
            *load += match linear {
                Some((setup, unit)) => is_set * setup + unit * lot,
                None => self.product.labour.hours(lot),
            };
        }
        cost
    }

    /// Roughly the hours of making each period's demand in that period.
    pub(crate) fn steady_hours(&self) -> impl Iterator<Item = f64> {
        let lots = self.due.windows(2).map(|due| due[1] - due[0]);
        lots.map(|lot| self.product.labour.hours(lot))
            .map(|hours| if hours.is_finite() { hours } else { 0.0 })
    }

    /// No lot of use takes more hours.
    pub(crate) fn most_hours(&self) -> f64 {
        match &self.product.labour {
            Labour::Table(hours) => {
                hours.iter().flatten().fold(0.0, |most, &hours| hours.max(most))
            }
            labour => labour.hours(self.total()),
        }
    }
}

/// The hours of a period: `regular` for nothing, `extra` more at `cost`, and any more at `top`,
/// which is infinite if they are forbidden.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub(crate) regular: f64,
    pub(crate) extra: f64,
    pub(crate) cost: f64,
    pub(crate) top: f64,
}

impl Period {
    /// The hours of a period in which no plan needs more than `most`.
    pub(crate) fn new(regular: f64, overtime: Overtime, most: f64) -> Self {
        let cost = overtime.cost;
        match overtime.limit.filter(|&limit| limit == 0.0 || limit < most) {
            // Hours that no plan could use up have no price, and would only cost digits.
            _ if regular >= most => Self { regular: most, extra: 0.0, cost: 0.0, top: 0.0 },
            Some(extra) => Self { regular, extra, cost, top: f64::INFINITY },
            None => Self { regular, extra: 0.0, cost, top: cost },
        }
    }

    /// The hours beyond `regular` and `extra`, unless they are round-off.
    pub(crate) fn overflow(&self, load: f64) -> f64 {
        let excess = load - self.regular - self.extra;
        if excess > ROUND_OFF * load.max(1.0) { excess } else { 0.0 }
    }

    pub(crate) fn cost_of(&self, load: f64) -> f64 {
        let overflow = self.overflow(load);
        let beyond = if overflow > 0.0 { overflow * self.top } else { 0.0 };
        (load - self.regular).clamp(0.0, self.extra) * self.cost + beyond
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plant<'a> {
    pub(crate) items: Vec<Item<'a>>,
    pub(crate) periods: Vec<Period>,
}

impl<'a> Plant<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let items: Vec<_> = problem.products().iter().map(Item::new).collect();
        let most: f64 = items.iter().map(Item::most_hours).sum();
        let hours = problem.regular_hours().iter().zip(problem.overtime());
        let periods = hours.map(|(&regular, &overtime)| Period::new(regular, overtime, most));
        Self { periods: periods.collect(), items }
    }

    /// Some of the products, with `regular(t, hours)` in place of each period's regular hours.
    pub(crate) fn part(&self, items: &[usize], regular: impl Fn(usize, f64) -> f64) -> Self {
        let periods = self.periods.iter().enumerate();
        Self {
            items: items.iter().map(|&item| self.items[item].clone()).collect(),
            periods: periods
                .map(|(t, at)| Period { regular: regular(t, at.regular), ..*at })
                .collect(),
        }
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.items.iter().all(|item| item.linear().is_some())
    }

    /// The cost of a whole plan, which is infinite if it does not fit.
    pub(crate) fn cost_of(&self, production: &[Vec<f64>]) -> f64 {
        let mut load = vec![0.0; self.periods.len()];
        let items = self.items.iter().zip(production);
        items.map(|(item, lots)| item.charge(lots, &[], &mut load)).sum::<f64>()
            + self.overtime_cost(&load)
    }

    pub(crate) fn overtime_cost(&self, load: &[f64]) -> f64 {
        self.periods.iter().zip(load).map(|(period, &load)| period.cost_of(load)).sum()
    }

    /// What the hours on offer are worth at these prices, less what they cost.
    pub(crate) fn worth(&self, prices: &[f64]) -> f64 {
        let periods = self.periods.iter().zip(prices);
        periods.map(|(at, &price)| at.regular * price + at.extra * (price - at.cost).max(0.0)).sum()
    }

    /// More than any plan that fits can cost, so a bound above it proves that there is none.
    pub(crate) fn ceiling(&self) -> f64 {
        let periods = self.periods.len() as f64;
        let items = self.items.iter().map(|item| {
            let stock =
                item.total() + item.product.labour.largest(0.0) + item.product.opening_stock;
            periods * (item.setup_cost + item.holding_cost * stock)
        });
        let most: f64 = self.items.iter().map(Item::most_hours).sum();
        let finite = |top: f64| if top.is_finite() { top } else { 0.0 };
        let hours = self
            .periods
            .iter()
            .map(|at| at.extra * at.cost + (most - at.regular).max(0.0) * finite(at.top));
        2.0 * (items.sum::<f64>() + hours.sum::<f64>()) + 1.0
    }

    /// The size that the price of an hour is likely to have.
    pub(crate) fn typical_price(&self) -> f64 {
        let (mut cost, mut hours) = (0.0, 0.0);
        for item in self.items.iter().step_by(1 + self.items.len() / 200) {
            cost += item.setup_cost * self.periods.len() as f64 + item.holding_cost * item.total();
            hours += item.steady_hours().sum::<f64>();
        }
        // A prohibitive rate in one period says nothing about the others.
        let rates = self.periods.iter().map(|period| period.cost).filter(|&rate| rate > 0.0);
        let cheapest = rates.fold(f64::INFINITY, f64::min);
        [cost / hours, cheapest].into_iter().find(|price| price.is_normal()).unwrap_or(1.0)
    }
}
