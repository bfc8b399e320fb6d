//! Bounds that need no linear program, and hold for any stages.

use gomory_core::safe::round_off;
use gomory_knapsack::pricing::{Item, Pricer};

use crate::instance::{Instance, Size, X, Y};

/// The bound of an order that cannot be cut.
pub(crate) const IMPOSSIBLE: u64 = u64::MAX;
/// About the most products of two measures that are added up, and the most thresholds for an axis.
const MOST_PRODUCTS: usize = 2_000_000;
const MOST_THRESHOLDS: usize = 24;
/// With more priced bins than this, a bound is rounded only to their common step.
const MOST_KNAPSACK_BINS: usize = 24;
/// With no more ways than this to buy sheets, and more steps of cost, each way is tried.
const MOST_PURCHASES: u128 = 4096;

/// A dual feasible function: pieces that fit side by side in a length measure no more than it does.
#[derive(Clone, Copy)]
enum Measure {
    Length,
    /// Pieces below the threshold count for nothing, and those that leave no room for another count
    /// for the whole side (Fekete and Schepers 2001).
    Extremes(u64),
    /// Counts in multiples of the threshold (Carlier, Clautiaux and Moukrim 2007).
    Multiples(u64),
}

impl Measure {
    /// A threshold must be at most half of `side`.
    fn of(self, length: u64, side: u64) -> f64 {
        (match self {
            Self::Extremes(least) if length < least => 0,
            Self::Extremes(least) if length > side - least => side,
            Self::Multiples(unit) if 2 * length > side => {
                2 * (side / unit - (side - length) / unit)
            }
            Self::Multiples(unit) if 2 * length == side => side / unit,
            Self::Multiples(unit) => 2 * (length / unit),
            _ => length,
        }) as f64
    }

    fn all(instance: &Instance, axis: usize, side: u64) -> Vec<Self> {
        let lengths = instance.shapes().map(|(_, shape)| shape[axis]);
        let thresholds = lengths.map(|it| if 2 * it > side { side - it + 1 } else { it });
        let mut thresholds: Vec<u64> = thresholds.filter(|&it| 2 * it <= side).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        let most =
            (MOST_PRODUCTS / (instance.items.len() + instance.bins.len()).max(1)).isqrt() / 2;
        let stride = thresholds.len().div_ceil(most.clamp(1, MOST_THRESHOLDS)).max(1);
        let chosen = thresholds.into_iter().rev().step_by(stride);
        chosen
            .flat_map(|it| [Self::Extremes(it), Self::Multiples(it)])
            .chain([Self::Length])
            .collect()
    }
}

/// The best bound from the area of the pieces, with their sides measured in many ways.
pub(crate) fn by_area(instance: &Instance) -> u64 {
    // Offcuts may have much area, and yet do nothing for the pieces that fit none of them.
    let (free, priced): (Vec<_>, _) = instance.bins.iter().cloned().partition(|bin| bin.cost == 0);
    let mut bound = measured(instance);
    if !free.is_empty() && !priced.is_empty() {
        let mut large = Instance { bins: priced, ..instance.clone() };
        large.items.retain(|item| !free.iter().any(|bin| item.fits(bin.size)));
        bound = bound.max(measured(&large));
    }
    round_up(instance, bound)
}

fn measured(instance: &Instance) -> f64 {
    let envelope = instance.envelope();
    let measures = [X, Y].map(|axis| Measure::all(instance, axis, envelope[axis]));
    let shrink = 1.0 - round_off(instance.items.len() + instance.bins.len() + 8);
    let mut best = 0.0_f64;
    for along in &measures[X] {
        for across in &measures[Y] {
            let area =
                |size: Size| along.of(size[X], envelope[X]) * across.of(size[Y], envelope[Y]);
            let least =
                |shapes: &[Size]| shapes.iter().map(|&it| area(it)).fold(f64::MAX, f64::min);
            let items = instance.items.iter();
            let needed: f64 = items.map(|item| least(&item.shapes) * item.demand as f64).sum();
            best = best.max(cover(instance, needed * shrink, area) * shrink);
        }
    }
    best
}

/// The least cost of sheets, in fractions, that have the area that is needed.
fn cover(instance: &Instance, mut needed: f64, area: impl Fn(Size) -> f64) -> f64 {
    let bins = instance.bins.iter().map(|bin| (bin.cost as f64, area(bin.size), bin.supply as f64));
    let mut bins: Vec<_> = bins.filter(|&(_, area, _)| area > 0.0).collect();
    bins.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let mut total = 0.0;
    for (cost, area, supply) in bins {
        total += cost * supply.min(needed.max(0.0) / area);
        needed -= area * supply;
    }
    if needed > 0.0 { f64::INFINITY } else { total }
}

/// The least cost from `bound` up that whole sheets can have.
pub(crate) fn round_up(instance: &Instance, bound: f64) -> u64 {
    if bound == f64::INFINITY {
        return IMPOSSIBLE;
    }
    let step = instance.cost_step();
    let steps = (bound.max(0.0).ceil() as u64).div_ceil(step);
    let priced = instance.bins.iter().filter(|bin| bin.cost > 0).map(|bin| {
        let cost = bin.cost / step;
        (cost, bin.supply.min(steps.div_ceil(cost)))
    });
    let priced: Vec<_> = priced.collect();
    let all: u128 = priced.iter().map(|&(cost, count)| u128::from(cost) * u128::from(count)).sum();
    let Some(spare) = all.checked_sub(steps.into()) else { return IMPOSSIBLE };
    let ways = priced.iter().fold(1_u128, |ways, it| ways.saturating_mul(u128::from(it.1) + 1));
    if priced.len() <= MOST_KNAPSACK_BINS && ways <= MOST_PURCHASES && spare > MOST_PURCHASES {
        return least_sum(&priced, steps).unwrap_or(steps).saturating_mul(step);
    }
    if priced.len() > MOST_KNAPSACK_BINS || all > u128::from(u32::MAX) {
        return steps.saturating_mul(step);
    }
    // The sheets that are not bought fill a knapsack.
    let mut pricer = Pricer::new();
    let items = priced.iter().map(|&(cost, count)| Item::new(cost, cost as f64).copies(count));
    pricer.load(items, spare as u64);
    (all as u64).saturating_sub(pricer.bound(spare as u64) as u64).max(steps).saturating_mul(step)
}

/// The least sum from `need` up of costs, each taken at most as often as its count.
fn least_sum(priced: &[(u64, u64)], need: u64) -> Option<u64> {
    let Some((&(cost, count), rest)) = priced.split_first() else {
        return (need == 0).then_some(0);
    };
    let sum = |paid: u64| Some(least_sum(rest, need.saturating_sub(paid))?.saturating_add(paid));
    (0..=count).filter_map(|taken| sum(cost.saturating_mul(taken))).min()
}
