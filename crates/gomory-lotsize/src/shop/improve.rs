//! Whole plans from the prices of the linear program: one product after another takes its best
//! schedule, given the hours that the others leave.
//!
//! At first an hour costs nearly its price, whether or not its period is full, so products move
//! freely among the schedules that the linear program finds equal and even out the load. The two
//! sides of each limit then draw apart, until they have their true costs.

use fastrand::Rng;
use gomory_core::Clock;

use super::item::{Item, Lot, Shop};
use super::piecewise::{self, Segment};
use super::recursion::{Recursion, Terms};

/// The periods by which a product may get ahead of its schedule, or fall behind it, in one move.
const REACH: usize = 4;
/// The factor by which the spread of prices grows from sweep to sweep.
const GROWTH: f64 = 2.0;
/// The first spread, as a share of the typical price, lies between these powers of two.
const FIRST_SPREAD: [f64; 2] = [-5.0, 0.0];
/// The spread, as a share of the typical price, from which only forbidden hours are not at cost.
const TRUE_SPREAD: f64 = 8.0;
/// The sweeps at true costs that may leave a plan with forbidden hours, and the factor by which
/// each raises their cost.
const REPAIRS: usize = 20;
const REPAIR_GROWTH: f64 = 4.0;
/// The sweeps that polish a plan which fits.
const POLISHES: usize = 3;
/// The share of its value that a move must gain.
const GAIN: f64 = 1e-11;
/// The share of a row's hours by which a lot may pass them, for round-off.
const ROOM: f64 = 1e-13;

/// The cost of a row's load: three slopes that meet at two loads.
#[derive(Clone, Copy, Default)]
struct Tariff {
    kinks: [f64; 2],
    slopes: [f64; 3],
}

impl Tariff {
    /// What `hours` cost on top of `load`.
    fn of(&self, load: f64, hours: f64) -> f64 {
        let [first, second] =
            self.kinks.map(|kink| (kink * (1.0 + 2.0 * ROOM) - load).clamp(0.0, hours));
        self.slopes[0] * first
            + self.slopes[1] * (second - first)
            + self.slopes[2] * (hours - second)
    }
}

/// One product, with the load of all the others.
struct Response<'a> {
    item: &'a Item<'a>,
    tariffs: &'a [Tariff],
    load: &'a [f64],
    lots: &'a [Lot],
    /// The packs that its schedule has made by the end of each period.
    made: Vec<f64>,
}

impl Terms for Response<'_> {
    fn offer(&self, slot: usize, pieces: &mut Vec<Segment>) -> bool {
        let Self { item, tariffs, load, .. } = *self;
        let mut ends = Vec::new();
        for (row, rates) in item.steps(slot) {
            let room = |kink: f64| kink * (1.0 + ROOM) - load[row];
            ends.extend(tariffs[row].kinks.map(|kink| item.fitting(rates, room(kink))));
        }
        // Chords pass over the steps of batches, but for those of the present lot.
        let own = self.lots.iter().find(|lot| lot.slot == slot);
        ends.extend(own.into_iter().flat_map(|lot| item.batch_ends(slot, lot.packs).flatten()));
        let value = |packs| {
            let hours = item.hours(Lot::new(slot, packs));
            item.lot_cost(slot, packs)
                + hours.map(|(row, it)| tariffs[row].of(load[row], it)).sum::<f64>()
        };
        let most = self.corridor(item.place(slot).0)[1];
        piecewise::chords([item.least.max(1.0), most], &mut ends, value, pieces);
        true
    }

    fn corridor(&self, t: usize) -> [f64; 2] {
        let (due, ahead) = (&self.item.due, (t + REACH).min(self.made.len() - 1));
        let least = t.checked_sub(REACH).map_or(0.0, |behind| self.made[behind].min(due[behind]));
        [least, self.made[ahead].max(due[ahead]) + self.item.least]
    }
}

pub(super) struct Improver<'a> {
    shop: &'a Shop<'a>,
    prices: Vec<f64>,
    typical: f64,
    pub(super) plan: Vec<Vec<Lot>>,
    load: Vec<f64>,
    tariffs: Vec<Tariff>,
    recursion: Recursion,
    rng: Rng,
}

impl<'a> Improver<'a> {
    pub(super) fn new(shop: &'a Shop<'a>, prices: &[f64], plan: Vec<Vec<Lot>>) -> Self {
        let load = shop.load(&plan);
        let hours = load.iter().sum::<f64>();
        let worth = prices.iter().zip(&load).map(|(price, load)| price * load).sum::<f64>();
        let own = shop.items.iter().zip(&plan).map(|(item, lots)| item.cost(lots)).sum::<f64>();
        let dearest = shop.rows.iter().map(|row| row.cost).fold(0.0, f64::max);
        let guesses = [worth / hours, own / hours, dearest];
        Self {
            shop,
            prices: prices.to_vec(),
            typical: guesses.into_iter().find(|it| it.is_normal()).unwrap_or(1.0),
            plan,
            load,
            tariffs: vec![Tariff::default(); shop.rows.len()],
            recursion: Recursion::default(),
            rng: Rng::with_seed(1963),
        }
    }

    /// The arithmetic steps so far.
    pub(super) fn work(&self) -> u64 {
        self.recursion.work
    }

    /// Takes the plan from prices to true costs. `offer` sees it after each sweep, and may end this.
    pub(super) fn cycle(&mut self, clock: &Clock, offer: &mut dyn FnMut(&[Vec<Lot>]) -> bool) {
        let [least, most] = FIRST_SPREAD;
        let is_first = self.work() == 0;
        let mut spread =
            (least + (most - least) * if is_first { 0.0 } else { self.rng.f64() }).exp2();
        // Other prices lead to another plan.
        let noise = if is_first { 0.0 } else { 2.0 * spread * self.typical };
        let prices =
            self.prices.iter().map(|price| (price + noise * (self.rng.f64() - 0.5)).max(0.0));
        let prices = Vec::from_iter(prices);
        while spread < TRUE_SPREAD {
            let width = spread * self.typical;
            for ((tariff, row), price) in self.tariffs.iter_mut().zip(&self.shop.rows).zip(&prices)
            {
                let slopes =
                    [0.0, row.cost, row.top].map(|it| it.clamp(price - width, price + width));
                *tariff = Tariff { kinks: [row.regular, row.regular + row.extra], slopes };
            }
            self.sweep(false, clock);
            if !offer(&self.plan) {
                return;
            }
            spread *= GROWTH;
        }
        self.settle(clock, offer);
    }

    /// Gets rid of forbidden hours if it can, and makes the moves that pay at true costs.
    pub(super) fn settle(&mut self, clock: &Clock, offer: &mut dyn FnMut(&[Vec<Lot>]) -> bool) {
        for ((tariff, row), price) in self.tariffs.iter_mut().zip(&self.shop.rows).zip(&self.prices)
        {
            let beyond = row.top.min(row.cost + price + TRUE_SPREAD * self.typical);
            let kinks = [row.regular, row.regular + row.extra];
            *tariff = Tariff { kinks, slopes: [0.0, row.cost, beyond] };
        }
        self.load = self.shop.load(&self.plan);
        let (mut repairs, mut polishes) = (0, 0);
        while repairs < REPAIRS && polishes < POLISHES {
            let overloaded =
                Vec::from_iter((0..self.load.len()).filter(|&row| self.is_overloaded(row)));
            overloaded.iter().for_each(|&row| self.tariffs[row].slopes[2] *= REPAIR_GROWTH);
            let is_repair = !overloaded.is_empty();
            *(if is_repair { &mut repairs } else { &mut polishes }) += 1;
            let has_moved = self.sweep(is_repair, clock);
            if !offer(&self.plan) || !(has_moved || is_repair) {
                return;
            }
        }
    }

    fn is_overloaded(&self, row: usize) -> bool {
        self.shop.rows[row].cost_of(self.load[row]).is_infinite()
    }

    /// Lets each product respond, or only those in rows that are overloaded. Says whether any moved.
    fn sweep(&mut self, is_repair: bool, clock: &Clock) -> bool {
        let (mut order, mut has_moved) = (Vec::from_iter(0..self.plan.len()), false);
        self.load = self.shop.load(&self.plan);
        self.rng.shuffle(&mut order);
        for number in order.into_iter().take_while(|_| clock.check().is_ok()) {
            let item = &self.shop.items[number];
            let is_to_blame = |lot: &Lot| item.steps(lot.slot).any(|it| self.is_overloaded(it.0));
            if !is_repair || self.plan[number].iter().any(is_to_blame) {
                has_moved |= self.respond(number);
            }
        }
        has_moved
    }

    fn respond(&mut self, number: usize) -> bool {
        let (item, old) = (&self.shop.items[number], std::mem::take(&mut self.plan[number]));
        self.shift(item, &old, -1.0);
        let mut made = vec![0.0; item.periods()];
        old.iter().for_each(|lot| made[item.place(lot.slot).0] += lot.packs);
        (1..made.len()).for_each(|t| made[t] += made[t - 1]);
        let response =
            Response { item, tariffs: &self.tariffs, load: &self.load, lots: &old, made };
        let new = self.recursion.cheapest(item, &response).ok().flatten().filter(|new| *new != old);
        let new = new.filter(|new| self.value(item, new) < (1.0 - GAIN) * self.value(item, &old));
        let has_moved = new.is_some();
        let lots = new.unwrap_or(old);
        self.shift(item, &lots, 1.0);
        self.plan[number] = lots;
        has_moved
    }

    fn shift(&mut self, item: &Item<'_>, lots: &[Lot], sign: f64) {
        let hours = lots.iter().flat_map(|&lot| item.hours(lot));
        hours.for_each(|(row, hours)| self.load[row] += sign * hours);
    }

    /// What a schedule costs on top of the others. Two of its lots may share a row.
    fn value(&mut self, item: &Item<'_>, lots: &[Lot]) -> f64 {
        let mut value = item.cost(lots);
        for (row, hours) in lots.iter().flat_map(|&lot| item.hours(lot)) {
            value += self.tariffs[row].of(self.load[row], hours);
            self.load[row] += hours;
        }
        self.shift(item, lots, -1.0);
        value
    }
}
