//! A product as the recursion sees it: every quantity is a whole number of packs.
//!
//! A pack is the batch or the unit that lots are multiples of. Lots of any size are counted in a
//! pack twelve digits below the demand, so that one recursion serves both without a tolerance.

use super::piecewise::Segment;
use crate::labour::Rates;
use crate::plant::Period;
use crate::{Error, Problem, Product};

/// The digits by which the pack of a continuous product lies below its largest lot.
const DIGITS: i32 = 12;
/// The least power of ten that a pack may be.
const FINEST: i32 = -200;
/// The most packs of one product, which leaves their sums exact.
const MOST_PACKS: f64 = 1e13;
/// The share of its terms within which a quantity counts as a whole number of packs.
const SPECK: f64 = 1e-14;

/// A lot. Its slot is its period times the number of routes, plus its route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lot {
    pub(super) slot: usize,
    pub(super) packs: f64,
    /// The packs whose batches count in full. The rest take their share of a batch.
    pub(super) begun: f64,
}

impl Lot {
    /// A lot as it is really made.
    pub(super) fn new(slot: usize, packs: f64) -> Self {
        Self { slot, packs, begun: packs }
    }
}

pub(super) struct Item<'a> {
    pub(super) product: &'a Product,
    pack: f64,
    /// Whether lots may have any size.
    pub(super) is_continuous: bool,
    /// Whether its packs are coarser than its data, so that a schedule may be one pack off.
    pub(super) is_rounded: bool,
    /// The packs of the least lot.
    pub(super) least: f64,
    /// For each period, the packs so far from which nobody waits, and from which the safety stock
    /// is there too.
    served: Vec<f64>,
    pub(super) due: Vec<f64>,
    /// The stock at the end of each period if nothing were made.
    unmade: Vec<f64>,
    /// The machines of each route, each by its first row, with its hours.
    routes: Vec<Vec<(usize, Rates)>>,
}

impl<'a> Item<'a> {
    fn new(product: &'a Product) -> Result<Self, Error> {
        let (periods, safety) = (product.demand.len(), product.safety_stock);
        let mut stock = product.opening_stock;
        let unmade = Vec::from_iter(product.demand.iter().map(|demand| {
            stock -= demand;
            stock
        }));
        let (largest, increment) = ((safety - stock).max(product.least_lot), product.increment());
        let digits = if largest > 0.0 { largest.log10().ceil() as i32 } else { 0 };
        let pack = increment.unwrap_or_else(|| 10_f64.powi((digits - DIGITS).max(FINEST)));
        if largest > MOST_PACKS * pack {
            return Err(Error::TooLarge);
        }
        let mut is_rounded = false;
        // Round-off in a sum of decimals must not call for another pack.
        let mut packs = |amount: f64, terms: f64| {
            let speck = SPECK * terms;
            let count = ((amount - speck) / pack).ceil().max(0.0);
            let nearest = (amount / pack).round();
            let count = if count > 0.0 { count.max(nearest) } else { count };
            is_rounded |= amount > speck && (count * pack - amount).abs() > speck;
            count
        };
        let mut lacking = |floor: f64| {
            let terms = |stock: f64| floor + product.opening_stock - stock;
            Vec::from_iter(unmade.iter().map(|&stock| packs(floor - stock, terms(stock))))
        };
        let (served, due) = (lacking(0.0), lacking(safety));
        let least = packs(product.least_lot, product.least_lot);
        let steps = |route| {
            let steps = product.steps(route);
            steps.map(|(machine, it)| (machine * periods, it.rates().unwrap_or_default())).collect()
        };
        Ok(Self {
            product,
            pack,
            is_continuous: increment.is_none(),
            is_rounded: is_rounded && increment.is_none(),
            least,
            served,
            due,
            unmade,
            routes: (0..product.route_count()).map(steps).collect(),
        })
    }

    pub(super) fn periods(&self) -> usize {
        self.due.len()
    }

    pub(super) fn route_count(&self) -> usize {
        self.routes.len()
    }

    pub(super) fn slots(&self) -> usize {
        self.periods() * self.route_count()
    }

    /// The period and the route of a slot.
    pub(super) fn place(&self, slot: usize) -> (usize, usize) {
        (slot / self.routes.len(), slot % self.routes.len())
    }

    /// The packs beyond which a schedule could drop or trim its last lot.
    pub(super) fn most(&self) -> f64 {
        self.due[self.periods() - 1] + self.least
    }

    /// The rows of hours that a slot draws on, each with its rates.
    pub(super) fn steps(&self, slot: usize) -> impl Iterator<Item = (usize, &Rates)> + Clone {
        let (t, route) = self.place(slot);
        self.routes[route].iter().map(move |(first, rates)| (first + t, rates))
    }

    /// The hours that a lot takes in each of its rows.
    pub(super) fn hours(&self, lot: Lot) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (units, begun) = (lot.packs * self.pack, lot.begun * self.pack);
        self.steps(lot.slot).map(move |(row, rates)| (row, rates.hours(units, begun)))
    }

    /// The most packs that take no more than `room` hours at these rates. It may be negative.
    pub(super) fn fitting(&self, rates: &Rates, room: f64) -> f64 {
        let mut left = room - rates.setup;
        let mut units = 0.0;
        let mut most = f64::INFINITY;
        if let Some((size, hours)) = rates.batch {
            let full = (left / (rates.unit * size + hours)).floor().max(0.0);
            left -= full * (rates.unit * size + hours) + hours;
            (units, most) = (full * size, size);
        }
        if left >= 0.0 {
            units += if rates.unit > 0.0 { most.min(left / rates.unit) } else { most };
        }
        (units / self.pack).floor()
    }

    /// For each step of a slot that works in batches, the most packs that begin no further batch.
    pub(super) fn batch_ends(&self, slot: usize, packs: f64) -> impl Iterator<Item = [f64; 2]> {
        let sizes = self.steps(slot).filter_map(|(_, rates)| Some(rates.batch?.0));
        sizes.map(move |size| {
            let begun = (packs * self.pack / size).ceil();
            [begun - 1.0, begun].map(|batches| (batches * size / self.pack).floor())
        })
    }

    pub(super) fn has_batches(&self) -> bool {
        self.routes.iter().flatten().any(|step| step.1.batch.is_some())
    }

    /// The cost of setting up for a lot and of making it.
    pub(super) fn lot_cost(&self, slot: usize, packs: f64) -> f64 {
        let (t, route) = self.place(slot);
        let (setup, unit) = self.product.lot_costs(route, t);
        setup + unit * self.pack * packs
    }

    /// The cost of the stock at the end of period `t`, by the packs made so far. Segments that are
    /// not allowed are empty.
    pub(super) fn stock_cost(&self, t: usize) -> [Segment; 3] {
        let (product, stock) = (self.product, self.unmade[t]);
        let (holding, late) = (product.costs_in(t).holding, product.late_cost.unwrap_or(0.0));
        let (served, due) = (self.served[t], self.due[t]);
        let first = if product.late_cost.is_some() { 0.0 } else { due };
        let segment = |from: f64, to: f64, holding: f64, late: f64| Segment {
            from: from.max(first),
            to,
            base: holding * stock + late * (product.safety_stock - stock),
            slope: (holding - late) * self.pack,
        };
        [
            segment(0.0, served - 1.0, 0.0, late),
            segment(served, due - 1.0, holding, late),
            segment(due, f64::INFINITY, holding, 0.0),
        ]
    }

    /// The cost of a schedule whose lots are in order. It is infinite if a demand may not wait.
    pub(super) fn cost(&self, lots: &[Lot]) -> f64 {
        let (mut made, mut cost, mut lots) = (0.0, 0.0, lots.iter().peekable());
        for t in 0..self.periods() {
            while let Some(lot) = lots.next_if(|lot| self.place(lot.slot).0 == t) {
                (made, cost) = (made + lot.packs, cost + self.lot_cost(lot.slot, lot.packs));
            }
            let segment = self.stock_cost(t).into_iter().find(|it| it.holds(made));
            cost += segment.map_or(f64::INFINITY, |it| it.at(made).max(0.0));
        }
        cost
    }

    /// The size of the terms in a recursion at these prices, and what one pack can add to it.
    pub(super) fn sizes(&self, prices: &[f64]) -> (f64, f64) {
        let value = |lot: Lot| {
            let hours =
                self.hours(lot).map(|(row, it)| prices.get(row).map_or(0.0, |p| it * p.abs()));
            self.lot_cost(lot.slot, lot.packs) + hours.sum::<f64>()
        };
        let most = self.most().max(1.0);
        let lots = (0..self.slots()).map(|slot| value(Lot::new(slot, most)));
        let late = self.product.late_cost.unwrap_or(0.0);
        let rates = (0..self.periods()).map(|t| self.product.costs_in(t).holding + late);
        let (dearest, rate) = (lots.fold(0.0, f64::max), rates.sum::<f64>());
        let varying = dearest + rate * self.pack * most;
        (varying + rate * (self.product.opening_stock + self.product.safety_stock), varying / most)
    }

    /// Whole packs for sizes that are whole, or meet the demand, but for round-off.
    pub(super) fn rounded(&self, sizes: impl Iterator<Item = (usize, f64)>) -> Vec<Lot> {
        let sizes = sizes.filter(|it| it.1 >= 0.5);
        let mut lots =
            Vec::from_iter(sizes.map(|(slot, it)| Lot::new(slot, it.round().max(self.least))));
        let mut made = 0.0;
        for at in (0..lots.len()).filter(|_| self.product.late_cost.is_none()) {
            let next = lots.get(at + 1).map_or(self.periods(), |lot| self.place(lot.slot).0);
            let due = next.checked_sub(1).filter(|&t| t >= self.place(lots[at].slot).0);
            let packs = lots[at].packs.max(due.map_or(0.0, |t| self.due[t]) - made);
            (lots[at], made) = (Lot::new(lots[at].slot, packs), made + packs);
        }
        lots
    }

    /// The schedule with these quantities, which are listed route by route in units of `unit`.
    pub(super) fn schedule(&self, quantities: &[f64], unit: f64) -> Vec<Lot> {
        self.rounded((0..self.slots()).map(|slot| {
            let (t, route) = self.place(slot);
            (slot, quantities[route * self.periods() + t] * unit / self.pack)
        }))
    }

    /// The quantities of a schedule, route by route.
    pub(super) fn quantities(&self, lots: &[Lot]) -> Vec<f64> {
        let mut quantities = vec![0.0; self.slots()];
        for lot in lots {
            let ((t, route), units) = (self.place(lot.slot), lot.packs * self.pack);
            // Three packs of 0.1 are 0.3.
            let is_exact = self.pack.fract() == 0.0;
            let decimal =
                if is_exact { units } else { format!("{units:.14e}").parse().unwrap_or(units) };
            quantities[route * self.periods() + t] = decimal;
        }
        quantities
    }
}

/// The products, and the hours of each machine and period.
pub(super) struct Shop<'a> {
    pub(super) problem: &'a Problem,
    pub(super) items: Vec<Item<'a>>,
    pub(super) rows: Vec<Period>,
    /// The hours that some best plan does not pass in each row.
    pub(super) most: Vec<f64>,
}

impl<'a> Shop<'a> {
    pub(super) fn new(problem: &'a Problem) -> Result<Self, Error> {
        let items = problem.products().iter().map(Item::new).collect::<Result<Vec<_>, _>>()?;
        let mut most = vec![0.0; problem.regular_hours().len()];
        for item in &items {
            let largest =
                (0..item.slots()).flat_map(|slot| item.hours(Lot::new(slot, item.most())));
            // Twice as many, so that round-off does not bring a plan near them.
            largest.for_each(|(row, hours)| most[row] += 2.0 * hours);
        }
        let hours = problem.regular_hours().iter().zip(problem.overtime()).zip(&most);
        let rows = hours.map(|((&regular, &overtime), &most)| Period::new(regular, overtime, most));
        Ok(Self { problem, rows: rows.collect(), items, most })
    }

    /// The hours that a schedule for each product takes in each row.
    pub(super) fn load(&self, plan: &[Vec<Lot>]) -> Vec<f64> {
        let mut load = vec![0.0; self.rows.len()];
        for (item, lots) in self.items.iter().zip(plan) {
            lots.iter()
                .flat_map(|&lot| item.hours(lot))
                .for_each(|(row, hours)| load[row] += hours);
        }
        load
    }

    /// The cost of a whole plan, which is infinite if it does not fit.
    pub(super) fn cost(&self, plan: &[Vec<Lot>]) -> f64 {
        let own = self.items.iter().zip(plan).map(|(item, lots)| item.cost(lots));
        let hours = self.rows.iter().zip(self.load(plan)).map(|(row, load)| row.cost_of(load));
        own.chain(hours).sum()
    }
}
