//! The linear program (18) on the shared master: a row for each machine and period, a row for each
//! product, and a column for each schedule.

use std::sync::Arc;

use gomory_branch_price::{Master, NoCut, Pricing, Problem, Relaxed, Rows};
use gomory_core::{
    Bounds, Clock, Column, Method, Model, Monitor, Prices, Row, Search, Sense, safe,
};
use gomory_master::{ColumnGeneration, Ending, Group, Offer};
use gomory_search::Path;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::item::{Item, Lot, Shop};
use super::piecewise::{self, Segment};
use super::recursion::{Recursion, Terms, TooLarge};
use crate::Error;

/// The products that one thread prices at a time.
const SHARE: usize = 16;
/// The roundings of a value in each slot of a recursion.
const ROUNDINGS: usize = 8;
/// The arithmetic steps that a pivot counts for: in all, and for each row.
const PIVOT_WORK: [u64; 2] = [5000, 100];

/// A column: the lots of one product.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub(super) item: usize,
    pub(super) lots: Arc<[Lot]>,
}

/// What a branch allows in one slot of a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub(super) may_idle: bool,
    /// The least and the most packs of a lot.
    pub(super) packs: [f64; 2],
}

/// A product and one of its slots.
pub(super) type Cell = (usize, usize);
pub(super) type Decisions = Path<(Cell, Window)>;

/// Step A under the decisions of one node.
struct Pricer<'a> {
    shop: &'a Shop<'a>,
    pool: Option<&'a ThreadPool>,
    clock: Clock,
    /// For each product, its decisions.
    windows: Vec<Vec<(usize, Window)>>,
    /// Whether the batches of a slot's least lot count in full. The bound that `verify` derives
    /// from the prices counts all batches in proportion.
    counts_batches: bool,
    work: u64,
}

/// One product at given prices.
struct Priced<'a> {
    pricer: &'a Pricer<'a>,
    number: usize,
    prices: Prices<'a>,
    most: f64,
}

impl Terms for Priced<'_> {
    fn offer(&self, slot: usize, pieces: &mut Vec<Segment>) -> bool {
        let item = &self.pricer.shop.items[self.number];
        let Window { may_idle, packs: [least, most] } = self.pricer.window((self.number, slot));
        let begun = self.pricer.begun(least);
        let value = |packs| {
            let hours = item.hours(Lot { slot, packs, begun });
            let worth = hours.map(|(row, hours)| hours * self.prices.as_slice()[row]).sum::<f64>();
            self.weight() * item.lot_cost(slot, packs) - worth
        };
        let mut ends = Vec::from_iter(item.batch_ends(slot, begun).map(|ends| ends[1]));
        piecewise::chords([least, most.min(self.most)], &mut ends, value, pieces);
        may_idle
    }

    fn corridor(&self, _: usize) -> [f64; 2] {
        [0.0, self.most]
    }

    fn weight(&self) -> f64 {
        self.prices.cost_weight()
    }
}

impl Pricer<'_> {
    fn window(&self, (number, slot): Cell) -> Window {
        let item = &self.shop.items[number];
        let least = item.least.max(f64::from(!item.is_continuous));
        let open = Window { may_idle: true, packs: [least, f64::INFINITY] };
        let own = self.windows[number].iter().filter(|it| it.0 == slot);
        own.fold(open, |all, (_, it)| Window {
            may_idle: all.may_idle && it.may_idle,
            packs: [all.packs[0].max(it.packs[0]), all.packs[1].min(it.packs[1])],
        })
    }

    fn begun(&self, least: f64) -> f64 {
        if self.counts_batches { least } else { 0.0 }
    }

    fn cheapest(
        &self,
        number: usize,
        prices: Prices<'_>,
        recursion: &mut Recursion,
    ) -> Result<Option<Vec<Lot>>, TooLarge> {
        let item = &self.shop.items[number];
        let least = |slot| self.window((number, slot)).packs[0];
        let forced = self.windows[number].iter().filter(|it| !it.1.may_idle).map(|it| least(it.0));
        let most = item.most() + forced.sum::<f64>();
        let mut lots = recursion.cheapest(item, &Priced { pricer: self, number, prices, most })?;
        lots.iter_mut().flatten().for_each(|lot| lot.begun = self.begun(least(lot.slot)));
        Ok(lots)
    }
}

impl Pricing<Schedule> for Pricer<'_> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<NoCut>, offer: &mut Offer<Schedule>) {
        let count = self.shop.items.len();
        let share = |first: usize| {
            let (mut recursion, mut found) = (Recursion::default(), Vec::new());
            for number in
                (first..count.min(first + SHARE)).take_while(|_| self.clock.check().is_ok())
            {
                found.extend(
                    self.cheapest(number, prices, &mut recursion).ok().map(|it| (number, it)),
                );
            }
            (found, recursion.work)
        };
        let shares: Vec<_> = match self.pool {
            Some(pool) => {
                pool.install(|| (0..count).into_par_iter().step_by(SHARE).map(share).collect())
            }
            None => (0..count).step_by(SHARE).map(share).collect(),
        };
        for (found, work) in shares {
            self.work += work;
            for (number, lots) in found {
                offer.searched(number, Search::Exact);
                lots.into_iter()
                    .for_each(|lots| offer.push(number, column(self.shop, number, lots)));
            }
        }
    }

    fn admits(&self, Schedule { item: number, lots }: &Schedule) -> bool {
        let (item, decided) = (&self.shop.items[*number], &self.windows[*number]);
        if decided.is_empty() && !item.has_batches() {
            return true;
        }
        let fits = |&lot: &Lot| {
            let [least, most] = self.window((*number, lot.slot)).packs;
            let counted = item.hours(Lot { begun: self.begun(least), ..lot });
            (least..=most).contains(&lot.packs)
                && item.hours(lot).zip(counted).all(|(a, b)| a.1 >= b.1)
        };
        let is_set = |slot| lots.iter().any(|lot| lot.slot == slot);
        lots.iter().all(fits) && decided.iter().all(|(slot, it)| it.may_idle || is_set(*slot))
    }
}

fn column(shop: &Shop<'_>, number: usize, lots: Vec<Lot>) -> Column<Schedule> {
    let item = &shop.items[number];
    let (cost, lots) = (item.cost(&lots), Arc::<[Lot]>::from(lots));
    let hours =
        lots.iter().flat_map(|&lot| item.hours(lot)).chain([(shop.rows.len() + number, 1.0)]);
    let entries = hours.map(|(row, entry)| (Row::new(row), entry));
    Column::new(cost, entries, Schedule { item: number, lots: lots.clone() })
}

/// The relaxation of any node, and the best whole plan that a node has given.
pub(super) struct Program<'a> {
    pub(super) shop: &'a Shop<'a>,
    pricer: Pricer<'a>,
    generation: ColumnGeneration<Schedule>,
    /// By how much the last bound gave way to round-off.
    round_off: f64,
    pivots: u64,
    pub(super) found: Option<(f64, Vec<Vec<Lot>>)>,
}

impl<'a> Program<'a> {
    /// The program with its first master, in which each product has its cheapest schedule.
    pub(super) fn new(
        shop: &'a Shop<'a>,
        pool: Option<&'a ThreadPool>,
        clock: &Clock,
    ) -> Result<(Self, Master<Schedule>), Error> {
        let mut model = Model::new(Sense::Minimize);
        for (hours, &most) in shop.rows.iter().zip(&shop.most) {
            let row = model.add_row(Bounds::at_most(hours.regular), []);
            let extra = if hours.top.is_finite() { most } else { hours.extra };
            model.add_column(hours.cost, Bounds::between(0.0, extra), [(row, -1.0)]);
        }
        let groups =
            shop.items.iter().map(|_| Group::Convex(model.add_row(Bounds::exactly(1.0), [])));
        let generation = ColumnGeneration::new(groups, Default::default());
        let mut master = Master::new(&model)?;
        master.set_centre(vec![0.0; model.row_count()]);
        let (windows, clock) = (vec![Vec::new(); shop.items.len()], clock.clone());
        let pricer = Pricer { shop, pool, clock, windows, counts_batches: false, work: 0 };
        Ok((Self { shop, pricer, generation, round_off: 0.0, pivots: 0, found: None }, master))
    }

    /// From now on, the batches of each slot's least lot count in full.
    pub(super) fn count_batches(&mut self) {
        self.pricer.counts_batches = true;
    }

    /// Gives the master a column for each schedule of a plan.
    pub(super) fn seed(
        &self,
        master: &mut Master<Schedule>,
        plan: &[Vec<Lot>],
    ) -> Result<(), Error> {
        for (number, lots) in plan.iter().enumerate() {
            let lots = lots.iter().map(|&lot| Lot { begun: self.pricer.begun(lot.begun), ..lot });
            master.add_column(column(self.shop, number, lots.collect()))?;
        }
        Ok(())
    }

    /// What the last node allows in a slot.
    pub(super) fn window(&self, cell: Cell) -> Window {
        self.pricer.window(cell)
    }

    /// The arithmetic steps so far.
    pub(super) fn work(&self) -> u64 {
        let rows = (self.shop.rows.len() + self.shop.items.len()) as u64;
        self.pricer.work + self.pivots * (PIVOT_WORK[0] + PIVOT_WORK[1] * rows)
    }

    /// The price of an hour in each row, at which the master has its bound.
    pub(super) fn prices(&self, master: &Master<Schedule>) -> Vec<f64> {
        let price = |row: usize| master.centre().get(row).map_or(0.0, |price| 0.0 - price);
        let rows = self.shop.rows.iter().enumerate();
        rows.map(|(row, hours)| price(row).clamp(0.0, hours.top)).collect()
    }

    pub(super) fn enter(&mut self, node: &Decisions) {
        self.pricer.windows.iter_mut().for_each(Vec::clear);
        for &((item, slot), window) in node.iter() {
            self.pricer.windows[item].push((slot, window));
        }
    }

    /// Generates columns at the present node, and returns how that ended with a true bound.
    pub(super) fn generate(
        &mut self,
        master: &mut Master<Schedule>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Ending, f64), Error> {
        let before = monitor.stats().pivots;
        self.generation.set_cutoff(Some(cutoff + 2.0 * self.round_off).filter(|it| it.is_finite()));
        let ending =
            master.generate(&mut self.generation, &mut self.pricer, Method::Auto, monitor)?;
        self.pivots += 1 + monitor.stats().pivots - before;
        let error = |item: &Item<'_>| {
            let (size, pack) = item.sizes(master.centre());
            let packs = if item.is_rounded { item.periods() as f64 } else { 0.0 };
            safe::round_off(ROUNDINGS * item.slots()) * size + packs * pack
        };
        self.round_off = self.shop.items.iter().map(error).sum();
        Ok((ending, self.generation.bound() - self.round_off))
    }
}

/// The schedules that a solved master uses with their weights, product by product.
pub(super) fn mixture(master: &Master<Schedule>) -> Vec<(Schedule, f64)> {
    let mut used = Vec::from_iter(master.program().used().map(|(it, weight)| (it.clone(), weight)));
    used.sort_by_key(|it| it.0.item);
    used
}

impl Problem for Program<'_> {
    type Column = Schedule;
    type Cut = NoCut;
    type Node = Decisions;
    type Point = Vec<(Schedule, f64)>;
    type Error = Error;

    fn restrict(
        &mut self,
        node: &mut Decisions,
        master: &mut Master<Schedule>,
        _: f64,
    ) -> Result<(), Error> {
        self.enter(node);
        master.retain_columns(|_, schedule| self.pricer.admits(schedule));
        Ok(())
    }

    fn relax(
        &mut self,
        node: &Decisions,
        master: &mut Master<Schedule>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Self::Point>, Error> {
        self.enter(node);
        let (ending, bound) = self.generate(master, cutoff, monitor)?;
        let (relaxed, simplex) = (Relaxed::new(ending, bound), master.simplex());
        let has_solution = simplex.is_feasible() && monitor.check().is_ok();
        Ok(if has_solution {
            relaxed.solution(simplex.objective(), mixture(master))
        } else {
            relaxed
        })
    }
}
