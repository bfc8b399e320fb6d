//! The linear program (18), by column generation with the prices kept in a box.
//!
//! The box, which is a [`Boxstep`] and no columns, lies around the best prices so far. It grows while
//! the master predicts the Lagrangian well, and shrinks when it does not. Once the prices are near
//! their optimum few products have a second schedule, and the master is small however many there
//! are. A large problem takes its first prices from a sample of its products.

use gomory_core::{Limit, Monitor, Row, Step};
use gomory_master::Boxstep;
use rayon::ThreadPool;

use crate::Split;
use crate::master::Master;
use crate::plan::average;
use crate::plant::{Plant, Setup};
use crate::pricing::{Pricer, Question};

/// The relative distance at which the bound has met the master's cost.
const MET: f64 = 1e-9;
/// The same for a sample, which holds one product in so many, and the radius that follows it.
const ROUGH: f64 = 1e-4;
const SAMPLED: usize = 5;
const AFTER_SAMPLE: f64 = 0.005;
/// Rounds after which a solve is taken to be cycling.
const MOST_ROUNDS: usize = 20_000;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Optimal,
    /// The bound has reached the cutoff, or shows that nothing fits.
    Cutoff,
    Stopped(Limit),
}

/// How far a solve is expected to move the prices.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// Half the width of the first box, relative to the typical price.
    pub(crate) radius: f64,
    /// Whether this is a whole problem, which reports its bound and may need smaller boxes.
    pub(crate) is_root: bool,
    /// The relative distance between bound and cost that is close enough.
    pub(crate) enough: f64,
}

impl Reach {
    pub(crate) const BRANCH: Self = Self { radius: 0.3, is_root: false, enough: MET };

    pub(crate) const fn root(radius: f64) -> Self {
        Self { radius, is_root: true, enough: MET }
    }
}

pub(crate) struct Relaxation<'a> {
    pub(crate) plant: &'a Plant<'a>,
    pub(crate) master: Master,
    pricer: Pricer<'a>,
    /// The best Lagrangian bound of the last solve, and the box around its prices.
    pub(crate) bound: f64,
    pub(crate) boxstep: Boxstep,
    pub(crate) typical_price: f64,
    ceiling: f64,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(plant: &'a Plant<'a>, prices: &[f64], pool: Option<&'a ThreadPool>) -> Self {
        let centre =
            Vec::from_iter(prices.iter().zip(&plant.periods).map(|(p, at)| p.clamp(0.0, at.top)));
        let typical_price = plant.typical_price();
        Self {
            plant,
            master: Master::new(plant, &centre, typical_price),
            pricer: Pricer::new(plant, pool),
            bound: f64::NEG_INFINITY,
            boxstep: Boxstep::new(centre, 0.0),
            typical_price,
            ceiling: plant.ceiling(),
        }
    }

    /// Solves a whole problem from no knowledge of its prices, to within `enough`.
    pub(crate) fn solved(
        plant: &'a Plant<'a>,
        enough: f64,
        pool: Option<&'a ThreadPool>,
        monitor: &mut Monitor<'_>,
    ) -> (Self, End) {
        let sampled = sample(plant).and_then(|sample| {
            let mut quiet = monitor.quiet();
            let (rough, end) = Relaxation::solved(&sample, ROUGH, pool, &mut quiet);
            *monitor.stats_mut() += quiet.stats();
            (end == End::Optimal).then(|| (rough.boxstep.centre().to_vec(), AFTER_SAMPLE))
        });
        let (prices, radius) = sampled.unwrap_or_else(|| guess(plant));
        let mut relaxation = Self::new(plant, &prices, pool);
        let end = relaxation.solve(
            Reach { enough: enough.max(MET), ..Reach::root(radius) },
            f64::INFINITY,
            monitor,
        );
        (relaxation, end)
    }

    /// The decisions on a product's set-ups: one for each period, or none.
    pub(crate) fn setups(&self, item: usize) -> &[Setup] {
        &self.pricer.setups[item]
    }

    pub(crate) fn decide(&mut self, item: usize, setups: &[Setup]) {
        if self.setups(item) != setups {
            setups.clone_into(&mut self.pricer.setups[item]);
            self.master.refit(item, &self.plant.items[item], setups);
        }
    }

    /// Solves from the master's prices, unless the bound reaches `cutoff`.
    pub(crate) fn solve(&mut self, reach: Reach, cutoff: f64, monitor: &mut Monitor<'_>) -> End {
        self.bound = f64::NEG_INFINITY;
        self.generate(reach, cutoff.min(self.ceiling), monitor).unwrap_or_else(End::Stopped)
    }

    fn generate(
        &mut self,
        reach: Reach,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<End, Limit> {
        let plant = self.plant;
        let name = |item: usize| match &plant.items[item].product.name[..] {
            "" => format!("product {}", item + 1),
            name => name.to_owned(),
        };
        self.boxstep =
            Boxstep::new(self.master.prices().to_vec(), reach.radius * self.typical_price);
        self.bound = self.price(monitor)?.0;
        let mut pivots = usize::MAX;
        for _ in 0..MOST_ROUNDS {
            if self.bound >= cutoff {
                return Ok(End::Cutoff);
            }
            self.master.confine(|t| {
                let prices = self.boxstep.interval(Row::new(t));
                (prices.lower.max(0.0), prices.upper.min(plant.periods[t].top))
            });
            self.master.solve(pivots, &name, monitor)?;
            let (predicted, is_confined) =
                (self.master.objective(), self.master.is_confined(plant));
            if self.master.is_solved()
                && !is_confined
                && predicted - self.bound <= reach.enough * predicted.abs()
            {
                return Ok(End::Optimal);
            }
            if reach.is_root {
                monitor.report("pricing schedules", None, Some(self.bound.max(0.0)))?;
            }
            let (value, added) = self.price(monitor)?;
            // While most of the master is still to come, its optimum is not worth the pivots.
            let periods = plant.periods.len();
            pivots = if reach.is_root && added > periods { periods + 1 } else { usize::MAX };
            let (gained, promised) = (value - self.bound, predicted - self.bound);
            if gained > 0.0 || added == 0 {
                self.bound = value;
                self.boxstep.recentre(self.master.prices());
                self.master.prune(if reach.is_root { 3 } else { 20 });
            }
            if added == 0 && !is_confined && self.master.is_solved() {
                return Ok(if self.bound >= cutoff { End::Cutoff } else { End::Optimal });
            } else if is_confined && added == 0 {
                self.boxstep.widen();
            } else if is_confined && gained > if reach.is_root { promised / 2.0 } else { 0.0 } {
                self.boxstep.grow();
            } else if reach.is_root && gained < 0.0 && added > plant.periods.len() {
                self.boxstep.shrink();
            }
        }
        Err(Limit::Numerical)
    }

    /// Adds each product's best schedule at the master's prices, if it is better than the key.
    /// Returns the Lagrangian bound, and how many were added.
    fn price(&mut self, monitor: &mut Monitor<'_>) -> Result<(f64, usize), Limit> {
        let (prices, wanted) = (self.master.prices(), self.master.wanted());
        let offers = self
            .pricer
            .price(Question { prices, weight: 1.0, wanted: &wanted }, monitor.clock())?;
        let bound = self.pricer.bound(prices, &offers);
        let added = self.add(offers.schedules);
        self.master.work += self.pricer.work;
        monitor.stats_mut().linear_calls += 1;
        monitor.trace(Step::Column, || {
            format!("{added} products have a cheaper schedule; the bound is {bound:.4}")
        });
        Ok((bound, added))
    }

    /// Returns how many of the schedules are new.
    pub(crate) fn add(&mut self, schedules: Vec<(usize, Vec<f64>)>) -> usize {
        let (items, setups) = (&self.plant.items, &self.pricer.setups);
        let new = schedules
            .into_iter()
            .map(|(item, lots)| self.master.add(item, &items[item], lots, &setups[item]));
        new.filter(|&is_new| is_new).count()
    }

    /// Each product's quantities, averaged over its schedules.
    pub(crate) fn production(&self) -> Vec<Vec<f64>> {
        let average = |item| average(self.master.mixture(item), self.plant.periods.len());
        (0..self.plant.items.len()).map(average).collect()
    }

    pub(crate) fn splits(&self) -> Vec<Split> {
        let split = |product| Split::new(product, self.master.mixture(product));
        self.master.split().into_iter().map(split).collect()
    }
}

/// First prices, and a radius, from no knowledge.
fn guess(plant: &Plant<'_>) -> (Vec<f64>, f64) {
    let periods = plant.periods.len();
    if plant.items.iter().any(|item| item.setup_cost + item.holding_cost > 0.0) {
        return (vec![0.0; periods], 0.1);
    }
    // With no other cost, equal prices make schedules tie. Early hours serve more demand.
    let (first, step) = (plant.typical_price(), 1.0 / periods as f64);
    ((0..periods).map(|t| first * (1.0 - 0.7 * step * t as f64)).collect(), 0.3 * step)
}

/// Every few products, with their share of each period's hours, if there are many.
fn sample<'a>(plant: &Plant<'a>) -> Option<Plant<'a>> {
    let (items, periods, every) = (plant.items.len(), plant.periods.len(), SAMPLED);
    if items < every * (2 * periods).max(50) {
        return None;
    }
    let (mut all, mut own) = (vec![0.0; periods], vec![0.0; periods]);
    for (number, item) in plant.items.iter().enumerate() {
        for (t, hours) in item.steady_hours().enumerate() {
            all[t] += hours;
            own[t] += if number % every == 0 { hours } else { 0.0 };
        }
    }
    // The sample's own ups and downs are given to it in full, so that they do not move its prices.
    let share = own.iter().sum::<f64>() / all.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let chosen = Vec::from_iter((0..items).step_by(every));
    let scale = |t: usize| if all[t] > 0.0 { own[t] / all[t] } else { share };
    let mut sample = plant.part(&chosen, |t, regular| regular * scale(t));
    sample.periods.iter_mut().for_each(|period| period.extra *= share);
    Some(sample)
}
