//! Step A for all products at once.
//!
//! Up to some dozens of periods, the plain O(T²) recursion on eight products side by side beats the
//! hull, which has branches. No loop fuses a multiplication with an addition, so every processor
//! gives the same digits.

use std::array::from_fn;

use gomory_core::{Clock, Limit, safe, simd};
use rayon::ThreadPool;
use rayon::prelude::*;

use crate::plant::{Item, Plant, Setup};
use crate::single;

const LANES: usize = 8;
/// Beyond this many periods each product is priced alone, by its hull.
const SHORT_HORIZON: usize = 400;
/// Batches that one thread takes at a time.
const SHARE: usize = 32;

type Lanes = [f64; LANES];

/// The objective of a subproblem: `weight·cost + prices·hours`.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) prices: &'a [f64],
    pub(crate) weight: f64,
    /// For each product, the value below which its schedule is wanted.
    pub(crate) wanted: &'a [f64],
}

/// The sum of the products' least values, and the schedules that were wanted.
#[derive(Default)]
pub(crate) struct Offers {
    pub(crate) total: f64,
    pub(crate) schedules: Vec<(usize, Vec<f64>)>,
}

/// Products with a set-up and a rate, one in each lane.
struct Batch {
    items: Vec<usize>,
    due: Vec<Lanes>,
    setup_hours: Lanes,
    unit_hours: Lanes,
    setup_cost: Lanes,
    holding_cost: Lanes,
}

/// The costs of one batch: a lot made in period t that lasts to period e leads to the total
/// `lines[t].0 + lines[t].1·due[e]`.
#[derive(Default)]
struct Scratch {
    lines: Vec<(Lanes, Lanes)>,
    best: Vec<Lanes>,
}

pub(crate) struct Pricer<'a> {
    plant: &'a Plant<'a>,
    batches: Vec<Batch>,
    others: Vec<usize>,
    /// For each product, a decision for each period or none.
    pub(crate) setups: Vec<Vec<Setup>>,
    pool: Option<&'a ThreadPool>,
    /// The sizes of the terms in all recursions: their costs, and their hours for each unit of price.
    sizes: (f64, f64),
    /// The arithmetic steps of one round.
    pub(crate) work: u64,
}

impl<'a> Pricer<'a> {
    pub(crate) fn new(plant: &'a Plant<'a>, pool: Option<&'a ThreadPool>) -> Self {
        let (items, periods) = (&plant.items, plant.periods.len());
        let is_batched = |&item: &usize| periods <= SHORT_HORIZON && items[item].linear().is_some();
        let (batched, others): (Vec<_>, Vec<_>) = (0..items.len()).partition(is_batched);
        let batches = batched.chunks(LANES).map(|members| {
            let lanes: [&Item<'_>; LANES] = from_fn(|lane| &items[members[lane % members.len()]]);
            let hours = lanes.map(|item| item.linear().unwrap_or_default());
            Batch {
                items: members.to_vec(),
                due: (0..=periods).map(|t| lanes.map(|item| item.due[t])).collect(),
                setup_hours: hours.map(|hours| hours.0),
                unit_hours: hours.map(|hours| hours.1),
                setup_cost: lanes.map(|item| item.setup_cost),
                holding_cost: lanes.map(|item| item.holding_cost),
            }
        });
        let steps = |item: &Item<'_>| match &item.product.labour {
            labour if labour.is_whole() => (item.total() * labour.largest(item.total())) as usize,
            _ => periods / 2 + 8,
        };
        let held = |item: &Item<'_>| item.base_cost.abs() + item.unit_cost(0) * item.total();
        let work = (periods * items.iter().map(steps).sum::<usize>()) as u64;
        Self {
            plant,
            batches: batches.collect(),
            others,
            setups: vec![Vec::new(); items.len()],
            pool,
            sizes: (items.iter().map(held).sum(), items.iter().map(Item::most_hours).sum()),
            work,
        }
    }

    /// The Lagrangian bound that the offers at these prices prove, less its round-off.
    ///
    /// Each period of a recursion rounds a few terms, none larger than the value so far plus the
    /// cost of making the whole demand in that period.
    pub(crate) fn bound(&self, prices: &[f64], offers: &Offers) -> f64 {
        debug_assert!(
            prices.iter().zip(&self.plant.periods).all(|(&p, at)| 0.0 <= p && p <= at.top)
        );
        let (held, hours) = self.sizes;
        let dearest = prices.iter().copied().fold(0.0, f64::max);
        let (worth, total) = (self.plant.worth(prices), offers.total);
        let size = total.abs().min(f64::MAX) + worth.abs() + held + dearest * hours;
        let roundings = 4 * prices.len() + self.plant.items.len();
        total - worth - safe::round_off(roundings) * size
    }

    pub(crate) fn price(&self, question: Question<'_>, clock: &Clock) -> Result<Offers, Limit> {
        let share = |batches: &[Batch]| {
            let (mut offers, mut scratch) = (Offers::default(), Scratch::default());
            simd::dispatch(
                #[inline(always)]
                || {
                    for batch in batches {
                        self.price_batch(batch, question, &mut scratch, &mut offers);
                    }
                },
            );
            offers
        };
        let alone = |&item: &usize| self.price_alone(item, question, clock);
        let (shares, others): (Vec<_>, Result<Vec<_>, _>) = match self.pool {
            Some(pool) if self.batches.len() > SHARE || self.others.len() > 1 => {
                pool.install(|| {
                    (
                        self.batches.par_chunks(SHARE).map(share).collect(),
                        self.others.par_iter().map(alone).collect(),
                    )
                })
            }
            _ => (
                self.batches.chunks(SHARE).map(share).collect(),
                self.others.iter().map(alone).collect(),
            ),
        };
        let all = shares.into_iter().chain(others?).reduce(|mut all, more| {
            all.total += more.total;
            all.schedules.extend(more.schedules);
            all
        });
        Ok(all.unwrap_or_default())
    }

    #[inline(always)]
    fn price_batch(
        &self,
        batch: &Batch,
        question: Question<'_>,
        scratch: &mut Scratch,
        offers: &mut Offers,
    ) {
        let (Question { prices, weight, wanted }, Scratch { lines, best }) = (question, scratch);
        lines.resize(prices.len(), Default::default());
        for t in 0..prices.len() {
            let (price, held, (setup, unit)) =
                (prices[t], weight * (prices.len() - t) as f64, &mut lines[t]);
            for l in 0..LANES {
                setup[l] = weight * batch.setup_cost[l] + price * batch.setup_hours[l];
                unit[l] = held * batch.holding_cost[l] + price * batch.unit_hours[l];
            }
        }
        let mut paid = [0.0; LANES];
        for (lane, &item) in batch.items.iter().enumerate() {
            paid[lane] = weight * self.plant.items[item].base_cost;
            for (line, &setup) in lines.iter_mut().zip(&self.setups[item]) {
                line.0[lane] = decide(line.0[lane], setup, &mut paid[lane]);
            }
        }
        best.resize(prices.len() + 1, [0.0; LANES]);
        for t in 0..prices.len() {
            let (before, (setup, unit), from, to) =
                (best[t], lines[t], batch.due[t], batch.due[t + 1]);
            for l in 0..LANES {
                lines[t].0[l] = before[l] + setup[l] - unit[l] * from[l];
            }
            // Two running minima, so that one need not wait for the other.
            let (mut even, mut odd) = ([f64::INFINITY; LANES], [f64::INFINITY; LANES]);
            for pair in lines[..=t].as_chunks::<2>().0 {
                lower(&mut even, &pair[0], &to);
                lower(&mut odd, &pair[1], &to);
            }
            lower(&mut even, &lines[t], &to);
            for l in 0..LANES {
                let least = if even[l] < odd[l] { even[l] } else { odd[l] };
                best[t + 1][l] = if to[l] > from[l] { least } else { before[l] };
            }
        }
        for (l, &item) in batch.items.iter().enumerate() {
            let (value, mut end) = (paid[l] + best[prices.len()][l], prices.len());
            offers.total += value;
            if value >= wanted[item] {
                continue;
            }
            let (mut lots, due) = (vec![0.0; end], &self.plant.items[item].due);
            for t in (0..end).rev() {
                if t + 1 == end && due[t] == due[end] {
                    end = t;
                } else if lines[t].0[l] + lines[t].1[l] * due[end] == best[end][l] {
                    (lots[t], end) = (due[end] - due[t], t);
                }
            }
            offers.schedules.push((item, lots));
        }
    }

    fn price_alone(
        &self,
        number: usize,
        Question { prices, weight, wanted }: Question<'_>,
        clock: &Clock,
    ) -> Result<Offers, Limit> {
        clock.check()?;
        let item = &self.plant.items[number];
        let (labour, mut paid) = (&item.product.labour, weight * item.base_cost);
        let cost = |t: usize, lot: f64| match labour.hours(lot) {
            f64::INFINITY => f64::INFINITY,
            hours => weight * (item.setup_cost + lot * item.unit_cost(t)) + prices[t] * hours,
        };
        let schedule = if let Some((setup, unit)) = item.linear() {
            let mut setups: Vec<f64> =
                prices.iter().map(|p| weight * item.setup_cost + p * setup).collect();
            for (cost, &setup) in setups.iter_mut().zip(&self.setups[number]) {
                *cost = decide(*cost, setup, &mut paid);
            }
            single::by_hull(&item.due, |t| {
                (setups[t], weight * item.unit_cost(t) + prices[t] * unit)
            })
        } else if labour.is_whole() {
            let largest = labour.largest(item.total()) as usize;
            single::by_units(&item.due, largest, |t, lot| cost(t, lot as f64), || clock.check())?
        } else {
            single::by_runs(&item.due, cost)
        };
        let total = paid + schedule.cost;
        let schedules = Vec::from_iter((total < wanted[number]).then_some((number, schedule.lots)));
        Ok(Offers { total, schedules })
    }
}

/// What a lot still pays for a set-up of this cost. One that is on is `paid` in any case.
#[inline(always)]
fn decide(cost: f64, setup: Setup, paid: &mut f64) -> f64 {
    *paid += if setup == Setup::On { cost } else { 0.0 };
    [cost, 0.0, f64::INFINITY][setup as usize]
}

#[inline(always)]
fn lower(least: &mut Lanes, (start, unit): &(Lanes, Lanes), due: &Lanes) {
    for l in 0..LANES {
        let total = start[l] + unit[l] * due[l];
        least[l] = if least[l] < total { least[l] } else { total };
    }
}
