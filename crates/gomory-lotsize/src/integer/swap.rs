//! Tabu search (Glover 1989) over schedules that are nearly as cheap as each product's best.
//!
//! With many products the gap is mostly hours that are left over or lacking, and many swaps cost
//! almost nothing. Branching is slow to find a set of them that fills every period, since its bound
//! hardly moves. Here a swap is judged in O(T), by supposing that a period's excess can be made a
//! period earlier at a small cost, on set-ups that are there anyway.

use fastrand::Rng;
use gomory_core::{Clock, simd};

use crate::plant::Plant;
use crate::pricing::{Pricer, Question};

const LANES: usize = 8;
/// Rounds of pricing at disturbed prices, and the other schedules kept for each period.
const ROUNDS: usize = 40;
const KEPT: usize = 30;
/// The widest disturbance, relative to the mean price.
const NOISE: f64 = 0.2;
/// The most turns for which a product stays as it was swapped.
const TENURE: usize = 6;

type Lanes = [f64; LANES];

struct Choice {
    item: usize,
    lots: Vec<f64>,
    hours: Vec<f64>,
    cost: f64,
    reduced_cost: f64,
}

/// What a period's imbalance is taken to cost.
struct Balance {
    /// The hours beyond those that the linear program would use.
    excess: f64,
    /// For each hour too many, and the share of those that moves to the period before.
    charge: f64,
    moved: f64,
    /// For each hour too few.
    credit: f64,
}

/// The best schedules found in so many swaps, with the cost expected of them.
pub(super) fn search(
    plant: &Plant<'_>,
    prices: &[f64],
    swaps: usize,
    (rng, work): (&mut Rng, &mut u64),
    clock: &Clock,
) -> Option<(Vec<Vec<f64>>, f64)> {
    let choices = choices(plant, prices, (rng, work), clock)?;
    let periods = prices.len();
    let own = Vec::from_iter(choices.chunk_by(|a, b| a.item == b.item).scan(0, |end, own| {
        *end += own.len();
        Some(*end - own.len()..*end)
    }));
    let mut current = Vec::from_iter(own.iter().map(|own| own.start));
    let (mut balances, mut cost) = balances(plant, prices);
    for choice in current.iter().map(|&at| &choices[at]) {
        cost += choice.cost;
        balances.iter_mut().zip(&choice.hours).for_each(|(balance, hours)| balance.excess += hours);
    }
    // A product with k schedules has k - 1 swaps. Each block holds their changes of hours, then of
    // cost, then the turn until which they are tabu.
    let first_swap = |item: usize| own[item].start - item;
    let target =
        |swap: usize, item: usize, now: usize| swap + item + usize::from(swap + item >= now);
    let owners = Vec::from_iter((0..own.len()).flat_map(|item| vec![item; own[item].len() - 1]));
    let mut table = vec![[0.0; LANES]; owners.len().div_ceil(LANES) * (periods + 2)];
    table
        .iter_mut()
        .skip(periods)
        .step_by(periods + 2)
        .for_each(|costs| *costs = [f64::INFINITY; LANES]);
    let write = |table: &mut [Lanes], item: usize, now: usize, until: usize| {
        for swap in first_swap(item)..first_swap(item) + own[item].len() - 1 {
            let (from, to) = (&choices[now], &choices[target(swap, item, now)]);
            let hours = to.hours.iter().zip(&from.hours).map(|(to, from)| to - from);
            let entries = hours.chain([to.cost - from.cost, until as f64]);
            let block = &mut table[swap / LANES * (periods + 2)..];
            block.iter_mut().zip(entries).for_each(|(lanes, entry)| lanes[swap % LANES] = entry);
        }
    };
    (0..own.len()).for_each(|item| write(&mut table, item, current[item], 0));

    let mut best = (current.clone(), f64::INFINITY);
    let tenure = TENURE.min(own.iter().filter(|own| own.len() > 1).count() / 4) + 1;
    for turn in 0..swaps {
        let found = simd::dispatch(
            #[inline(always)]
            || cheapest(&table, &balances, turn as f64, best.1 - cost),
        );
        let Some((swap, change)) = found.filter(|_| turn % 64 != 0 || clock.check().is_ok()) else {
            break;
        };
        let (item, expected) = (owners[swap], cost + change);
        let (old, new) = (current[item], target(swap, item, current[item]));
        cost += choices[new].cost - choices[old].cost;
        (0..periods)
            .for_each(|t| balances[t].excess += choices[new].hours[t] - choices[old].hours[t]);
        current[item] = new;
        write(&mut table, item, new, turn + 1 + rng.usize(1..=tenure));
        if expected < best.1 {
            best = (current.clone(), expected);
        }
        *work += (8 * table.len()) as u64 + 200;
    }
    Some((best.0.iter().map(|&at| choices[at].lots.clone()).collect(), best.1))
}

/// The best swap, with its change of cost plus the cost of the imbalance that it leaves. One that
/// is tabu counts only if that is below `record`.
#[inline(always)]
fn cheapest(table: &[Lanes], balances: &[Balance], turn: f64, record: f64) -> Option<(usize, f64)> {
    let (periods, mut best) = (balances.len(), (0, f64::INFINITY));
    for number in 0..table.len() / (periods + 2) {
        let block = &table[number * (periods + 2)..][..periods + 2];
        let (mut total, mut carried) = (block[periods], [0.0; LANES]);
        for t in (0..periods).rev() {
            let Balance { excess, charge, moved, credit } = balances[t];
            for l in 0..LANES {
                let hours = excess + block[t][l] + carried[l];
                let over = if hours > 0.0 { hours } else { 0.0 };
                total[l] += (charge - credit) * over + credit * hours;
                carried[l] = moved * over;
            }
        }
        for l in 0..LANES {
            if total[l] < best.1
                && (block[periods + 1][l] <= turn || total[l] < record - 1e-9 * record.abs())
            {
                best = (number * LANES + l, total[l]);
            }
        }
    }
    best.1.is_finite().then_some(best)
}

/// The periods with no load, and the cost of the limited overtime that they count on.
fn balances(plant: &Plant<'_>, prices: &[f64]) -> (Vec<Balance>, f64) {
    let rates = plant.items.iter().filter_map(|item| Some(item.holding_cost / item.linear()?.1));
    let mut rates = Vec::from_iter(rates.filter(|rate| rate.is_finite()));
    rates.sort_by(f64::total_cmp);
    let shift = rates
        .get(rates.len() / 10)
        .filter(|_| plant.is_linear())
        .map_or(f64::INFINITY, |&rate| rate);
    let mut cost = 0.0;
    let balances = plant.periods.iter().zip(prices).enumerate().map(|(t, (period, &price))| {
        let is_spent = period.extra > 0.0 && price >= period.cost;
        let (extra, credit) = if is_spent { (period.extra, period.cost) } else { (0.0, 0.0) };
        let next = if period.extra > extra { period.cost } else { period.top };
        let moves = t > 0 && prices[t - 1] + shift < next * (1.0 - 1e-9);
        cost += extra * credit;
        let (charge, moved) = if moves { (shift, 1.0) } else { (next, 0.0) };
        Balance { excess: -period.regular - extra, charge, moved, credit }
    });
    (balances.collect(), cost)
}

/// Each product's best schedule at these prices, followed by some that are best at prices nearby.
fn choices(
    plant: &Plant<'_>,
    prices: &[f64],
    (rng, work): (&mut Rng, &mut u64),
    clock: &Clock,
) -> Option<Vec<Choice>> {
    let (pricer, wanted) = (Pricer::new(plant, None), &vec![f64::INFINITY; plant.items.len()]);
    let mut found: Vec<Vec<Choice>> = plant.items.iter().map(|_| Vec::new()).collect();
    let mean = prices.iter().sum::<f64>() / prices.len() as f64;
    for round in 0..ROUNDS {
        let noise = NOISE * mean * (round as f64 / ROUNDS as f64).powi(2);
        let disturbed =
            Vec::from_iter(prices.iter().map(|price| (price + noise * (rng.f64() - 0.5)).max(0.0)));
        let offers =
            pricer.price(Question { prices: &disturbed, weight: 1.0, wanted }, clock).ok()?;
        for (item, lots) in offers.schedules {
            if found[item].iter().all(|known| known.lots != lots) {
                let mut hours = vec![0.0; prices.len()];
                let cost = plant.items[item].charge(&lots, &[], &mut hours);
                let reduced_cost =
                    cost + hours.iter().zip(prices).map(|(h, price)| h * price).sum::<f64>();
                found[item].push(Choice { item, lots, hours, cost, reduced_cost });
            }
        }
        *work += 4 * pricer.work;
    }
    let (mut kept, mut others) = (Vec::new(), Vec::new());
    for mut own in found {
        let least = own.first()?.reduced_cost;
        others.extend(
            own.drain(1..)
                .map(|other| Choice { reduced_cost: other.reduced_cost - least, ..other }),
        );
        kept.append(&mut own);
    }
    others.sort_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
    kept.extend(others.into_iter().take(KEPT * prices.len()));
    kept.sort_by_key(|choice| choice.item);
    Some(kept)
}
