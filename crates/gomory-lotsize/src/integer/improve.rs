//! Rounding, repair and improvement, all by solving small parts of a plan exactly.
//!
//! Forbidden hours are allowed here at a high price, so that a plan which does not yet fit can be
//! improved like any other.

use fastrand::Rng;
use gomory_core::Monitor;

use super::branch::Branching;
use super::found::LEAST_GAP;
use super::{model, swap};
use crate::Error;
use crate::plant::{Plant, Setup};
use crate::relaxation::Relaxation;

/// The first price of a forbidden hour, relative to the highest price of the linear program.
const PENALTY: f64 = 20.0;
/// Schedules are swapped if there are this many products for each period, and among at most so many.
const SWAPPED: (usize, usize) = (5, 30);
/// The nodes that one part may take.
const NODES: u64 = 100;
/// The swaps of one search.
const SWAPS: usize = 3000;
/// The arithmetic steps that a pivot of branch and cut counts for.
pub(crate) const PIVOT_WORK: u64 = 20_000;

pub(super) struct Improver<'a> {
    /// The plant, with a price on forbidden hours.
    soft: Plant<'a>,
    is_limited: Vec<bool>,
    prices: Vec<f64>,
    /// The products, from the one with the least to lose by another schedule.
    flexible: Vec<usize>,
    pub(super) production: Vec<Vec<f64>>,
    load: Vec<f64>,
    /// How many set-ups a part leaves free. It follows how hard the parts turn out to be.
    size: f64,
    rng: Rng,
    /// The work that has gone into swapping schedules.
    swapped: u64,
    pub(super) work: u64,
}

impl<'a> Improver<'a> {
    pub(super) fn new(root: &Relaxation<'a>, production: Vec<Vec<f64>>) -> Self {
        let mut soft = root.plant.clone();
        let dearest = soft
            .periods
            .iter()
            .map(|period| period.cost)
            .chain(root.boxstep.centre().iter().copied());
        let penalty = PENALTY * dearest.fold(root.typical_price, f64::max);
        let is_limited = Vec::from_iter(soft.periods.iter().map(|period| period.top.is_infinite()));
        soft.periods.iter_mut().for_each(|period| period.top = period.top.min(penalty));
        let mut flexible = Vec::from_iter(0..soft.items.len());
        flexible.sort_by(|&a, &b| root.master.margin(a).total_cmp(&root.master.margin(b)));
        let (prices, rng) = (root.boxstep.centre().to_vec(), Rng::with_seed(1958));
        let load = Vec::new();
        let mut improver = Self {
            soft,
            is_limited,
            prices,
            flexible,
            production: Vec::new(),
            load,
            size: 60.0,
            rng,
            swapped: 0,
            work: 0,
        };
        improver.adopt(production);
        improver
    }

    /// Goes on from this plan.
    pub(super) fn adopt(&mut self, production: Vec<Vec<f64>>) {
        self.load = vec![0.0; self.prices.len()];
        for (item, lots) in self.soft.items.iter().zip(&production) {
            item.charge(lots, &[], &mut self.load);
        }
        self.production = production;
    }

    /// The periods in which the plan takes forbidden hours.
    fn overloaded(&self) -> Vec<usize> {
        let is_overloaded =
            |&t: &usize| self.is_limited[t] && self.soft.periods[t].overflow(self.load[t]) > 0.0;
        (0..self.load.len()).filter(is_overloaded).collect()
    }

    /// Plans the split products afresh, with some that have little to lose.
    pub(super) fn round(
        &mut self,
        split: &[usize],
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let mut items = split.to_vec();
        items.extend(
            self.flexible.iter().filter(|item| !split.contains(item)).take(split.len() / 2 + 2),
        );
        let nodes = (items.len() * self.prices.len()) as u64;
        self.solve(&items, |_, _| true, nodes, true, monitor).map(drop)
    }

    /// Tries once to make the plan cheaper, and returns whether that succeeded.
    pub(super) fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Error> {
        let before = self.work;
        if self.flexible.len() < SWAPPED.0 * self.prices.len() || 2 * self.swapped > before {
            return self.search_part(monitor);
        }
        let is_better = self.swap(monitor);
        self.swapped += self.work - before;
        is_better
    }

    /// Chooses anew among the cheap schedules of the flexible products, then fits their quantities.
    fn swap(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Error> {
        let items =
            self.flexible[..self.flexible.len().min(SWAPPED.1 * self.prices.len())].to_vec();
        let (part, present) = self.part(&items);
        let (cost, effort) = (part.cost_of(&present), (&mut self.rng, &mut self.work));
        let found = swap::search(&part, &self.prices, SWAPS, effort, monitor.clock());
        let Some((found, _)) = found.filter(|found| found.1 < cost) else { return Ok(false) };
        self.replace(&items, found);
        if part.is_linear() {
            self.solve(&items, |_, _| false, 1, false, monitor)?;
        }
        let is_better = part.cost_of(&self.part(&items).1) < cost;
        if !is_better {
            self.replace(&items, present);
        }
        Ok(is_better)
    }

    /// Solves one part, drawn by lot.
    fn search_part(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Error> {
        let (count, periods, overloaded) =
            (self.flexible.len(), self.prices.len(), self.overloaded());
        let (rng, size) = (&mut self.rng, self.size as usize);
        // The part is a few products over many periods, or many products over a few.
        let length = if rng.bool() { periods.min(20) } else { rng.usize(2..7).min(periods) };
        let length = length.max(size / count).min(periods);
        let middle = rng.choice(&overloaded).copied().unwrap_or_else(|| rng.usize(..periods));
        let first = middle.saturating_sub(rng.usize(..length)).min(periods - length);
        let freed = (size / length).clamp(2, 200).min(count);
        // The others of the part keep their set-ups, but may move quantities between them.
        let is_linear = self.soft.is_linear();
        let members =
            if is_linear { (freed + 2 * periods).max(30).min(count) } else { freed.min(4) };
        let mut items = self.flexible[..count.min(members * rng.usize(1..5))].to_vec();
        rng.shuffle(&mut items);
        items.truncate(members);
        if rng.u8(..4) == 0 {
            let any = rng.usize(..count);
            items[0] = if items.contains(&any) { items[0] } else { any };
        }
        let is_free =
            |place: usize, t: usize| place < freed && (first..first + length).contains(&t);
        let (is_better, is_proven) = self.solve(&items, is_free, NODES, false, monitor)?;
        self.size = (self.size * if is_proven { 1.05 } else { 0.9 }).clamp(8.0, 4000.0);
        if !is_better {
            for t in overloaded {
                self.soft.periods[t].top =
                    (1.3 * self.soft.periods[t].top).min(1e6 * self.soft.typical_price());
            }
        }
        Ok(is_better)
    }

    /// Solves for `items`, whose set-ups stay unless `is_free(place, period)`. Returns whether the
    /// plan became cheaper, and whether the search was complete.
    fn solve(
        &mut self,
        items: &[usize],
        is_free: impl Fn(usize, usize) -> bool,
        nodes: u64,
        is_dive: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(bool, bool), Error> {
        let (part, present) = self.part(items);
        let (cost, mut quiet) = (part.cost_of(&present), monitor.quiet());
        let found = if part.is_linear() {
            let mut relaxation = Relaxation::new(&part, &self.prices, None);
            for (place, lots) in present.iter().enumerate() {
                let kept = |t: usize| if lots[t] > 0.0 { Setup::On } else { Setup::Off };
                let setups =
                    (0..lots.len()).map(|t| if is_free(place, t) { Setup::Free } else { kept(t) });
                relaxation.decide(place, &Vec::from_iter(setups));
            }
            let mut search = Branching::new(relaxation, 0.0, 0);
            let is_enough = |it: &Branching<'_>| it.nodes() >= nodes || is_dive && it.has_found();
            let found =
                search.run(if is_dive { f64::INFINITY } else { cost }, is_enough, &mut quiet);
            self.work += search.work();
            found
        } else {
            let found = model::search(&part, (cost, 0.0), nodes, &mut quiet)?;
            self.work += PIVOT_WORK * (quiet.stats().pivots + 100);
            found
        };
        let (found, is_proven) = (found.production, found.limit.is_none());
        *monitor.stats_mut() += quiet.stats();
        self.work += 1000 + 100 * (items.len() * self.load.len()) as u64;
        let Some(found) = found.filter(|found| part.cost_of(found) < cost - LEAST_GAP * cost)
        else {
            return Ok((false, is_proven));
        };
        self.replace(items, found);
        Ok((true, is_proven))
    }

    /// Some products in the hours that the others leave, and their present quantities.
    fn part(&self, items: &[usize]) -> (Plant<'a>, Vec<Vec<f64>>) {
        let own = self.hours(items);
        let part = self.soft.part(items, |t, regular| regular - (self.load[t] - own[t]));
        (part, items.iter().map(|&item| self.production[item].clone()).collect())
    }

    fn replace(&mut self, items: &[usize], production: Vec<Vec<f64>>) {
        let old = self.hours(items);
        items.iter().zip(production).for_each(|(&item, lots)| self.production[item] = lots);
        let new = self.hours(items);
        (0..old.len()).for_each(|t| self.load[t] += new[t] - old[t]);
    }

    fn hours(&self, items: &[usize]) -> Vec<f64> {
        let mut hours = vec![0.0; self.load.len()];
        for &item in items {
            self.soft.items[item].charge(&self.production[item], &[], &mut hours);
        }
        hours
    }
}
