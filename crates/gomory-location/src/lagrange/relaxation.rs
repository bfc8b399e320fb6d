//! The bound that one cut gives: the customers' prices, plus the best choice of whole plants at
//! their fixed costs less their earnings, with enough capacity in all.

use std::borrow::Cow;

use gomory_core::simd::dispatch;

use super::cover::{Cover, Item};
use super::packing::Packing;
use crate::knapsack::{self, Rent};
use crate::problem::Instance;

pub(super) struct Relaxation<'a> {
    instance: &'a Instance<'a>,
    /// What is decided about each plant at this node.
    pub(super) fixed: Vec<Option<bool>>,
    /// The plants that are not shut, roughly by cost per unit of capacity.
    pub(super) alive: Vec<usize>,
    /// Each plant's fixed cost less its earnings, and less the round-off of any sum that it is in.
    pub(super) costs: Vec<f64>,
    /// The rent of a plant that is not chosen may be that of earlier prices, which is still valid.
    rents: Vec<Rent>,
    is_fresh: Vec<bool>,
    pub(super) chosen: Vec<usize>,
    /// The subgradient: each customer's unserved share, and last the plants beyond the limit.
    pub(super) unserved: Vec<f64>,
    cover: Cover,
    /// The bound before the cover, and the capacity that the cover must bring.
    base: (f64, f64),
    /// The bound if plants could be open in part, and the price of capacity there.
    partial: (f64, f64),
    items: Vec<(f64, f64)>,
    /// The plants' knapsacks of whole customers, if each has one plant.
    packing: Option<Packing>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(instance: &'a Instance<'a>) -> Self {
        let plants = instance.capacities.len();
        Self {
            instance,
            fixed: Vec::new(),
            alive: Vec::new(),
            costs: vec![0.0; plants],
            rents: vec![Rent::default(); plants],
            is_fresh: vec![false; plants],
            chosen: Vec::new(),
            unserved: Vec::new(),
            cover: Cover::default(),
            base: (0.0, 0.0),
            partial: (0.0, 0.0),
            items: Vec::new(),
            packing: instance.needs_assignment().then(|| Packing::new(plants)),
        }
    }

    pub(super) fn enter(&mut self, fixed: Vec<Option<bool>>) {
        self.alive = (0..fixed.len()).filter(|&plant| fixed[plant] != Some(false)).collect();
        self.chosen.clone_from(&self.alive);
        self.fixed = fixed;
    }

    /// The bound at `prices`, whose last is that of the limit on open plants.
    pub(super) fn evaluate(&mut self, prices: &[f64]) -> f64 {
        dispatch(
            #[inline(always)]
            || self.evaluate_inline(prices),
        )
    }

    #[inline(always)]
    fn evaluate_inline(&mut self, prices: &[f64]) -> f64 {
        let (instance, (prices, toll)) =
            (self.instance, (&prices[..prices.len() - 1], prices[prices.len() - 1]));
        let most = instance.problem.most_open().unwrap_or(0) as f64;
        let limit = toll * most * (1.0 + instance.round_off.copysign(toll));
        let constant = knapsack::least_sum(instance, prices) - limit;
        self.alive.retain(|&plant| self.fixed[plant] != Some(false));
        let count = instance.problem.exactly_open();
        let open = self.alive.iter().copied().filter(|&plant| self.fixed[plant] == Some(true));
        if instance.overflows(open) || count.is_some_and(|count| count > self.alive.len()) {
            return f64::INFINITY;
        }
        self.is_fresh.fill(instance.total == 0.0);
        self.refresh(prices);
        for &plant in &self.alive {
            let earnings = knapsack::earnings(instance, plant, prices, self.rents[plant].rate);
            self.costs[plant] = net_cost(instance, plant, toll, earnings);
        }
        let mut bound = self.choose(constant);
        self.refresh(prices);
        if let Some(mut packing) = self.packing.take() {
            packing.forget();
            while self.pack(&mut packing, prices, toll) {
                bound = self.choose(constant);
                self.refresh(prices);
            }
            self.packing = Some(packing);
        }
        self.unserved.clear();
        self.unserved.resize(prices.len(), 1.0);
        for &plant in &self.chosen {
            match self.packing.as_ref().and_then(|packing| packing.customers(plant)) {
                Some(customers) => customers.iter().for_each(|&at| self.unserved[at] -= 1.0),
                None => {
                    knapsack::serve(instance, plant, prices, self.rents[plant], &mut self.unserved)
                }
            }
        }
        let beyond = instance.problem.most_open().map_or(0.0, |_| self.chosen.len() as f64 - most);
        self.unserved.push(if toll > 0.0 || count.is_some() { beyond } else { beyond.max(0.0) });
        bound
    }

    /// Lets the chosen plants that are full earn only what whole customers bring, and says whether
    /// any had yet to be packed.
    fn pack(&mut self, packing: &mut Packing, prices: &[f64], toll: f64) -> bool {
        let mut is_changed = false;
        for &plant in self.chosen.iter().filter(|&&plant| self.rents[plant].rate > 0.0) {
            if let Some(earnings) = packing.pack(self.instance, plant, prices) {
                let cost = net_cost(self.instance, plant, toll, earnings);
                (self.costs[plant], is_changed) = (cost.max(self.costs[plant]), true);
            }
        }
        is_changed
    }

    /// The chosen plants, with the dearest left out or the cheapest added if their number is given.
    pub(super) fn proposal(&self) -> Cow<'_, [usize]> {
        let count = self.instance.problem.exactly_open();
        let Some(count) = count.filter(|&count| count != self.chosen.len()) else {
            return Cow::Borrowed(&self.chosen);
        };
        let mut plants = self.alive.clone();
        plants.sort_by(|&a, &b| self.costs[a].total_cmp(&self.costs[b]));
        plants.sort_by_cached_key(|at| (self.fixed[*at] != Some(true), !self.chosen.contains(at)));
        plants.truncate(count);
        Cow::Owned(plants)
    }

    /// Finds the best rents of the chosen plants.
    fn refresh(&mut self, prices: &[f64]) {
        for &plant in &self.chosen {
            if !std::mem::replace(&mut self.is_fresh[plant], true) {
                self.rents[plant] = knapsack::rent(self.instance, plant, prices, &mut self.items);
            }
        }
    }

    /// Chooses the plants that are open or earn their cost, and the cheapest cover of the rest.
    fn choose(&mut self, constant: f64) -> f64 {
        let (sizes, mut bound, mut need) =
            (&self.instance.capacities, constant, self.instance.needed());
        self.chosen.clear();
        self.cover.items.clear();
        for &plant in &self.alive {
            let (cost, size) = (self.costs[plant], sizes[plant]);
            if cost <= 0.0 || self.fixed[plant] == Some(true) {
                self.chosen.push(plant);
                (bound, need) = (bound + cost, need - size);
            } else if size > 0.0 {
                self.cover.items.push(Item { id: plant, cost, size, rate: cost / size });
            }
        }
        self.base = (bound, need);
        if need <= 0.0 {
            self.partial = (bound, 0.0);
            return bound;
        }
        self.cover.items.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate));
        let (partial, rate) = self.cover.relax(need);
        self.partial = (bound + partial, rate);
        let least = self.cover.solve(need, f64::INFINITY);
        self.chosen.extend(self.cover.best.iter().map(|&at| self.cover.items[at].id));
        bound + least
    }

    /// Fixes the plants whose other choice would lift the last bound to `cutoff`.
    ///
    /// Returns the least of the bounds so ruled out.
    pub(super) fn fix(&mut self, cutoff: f64) -> f64 {
        let ((bound, rate), mut least) = (self.partial, f64::INFINITY);
        for &plant in &self.alive {
            let reduced = self.costs[plant] - rate * self.instance.capacities[plant];
            let other = bound + reduced.abs() - self.instance.round_off * bound.abs();
            if other >= cutoff && self.fixed[plant].is_none() {
                self.fixed[plant] = Some(reduced < 0.0);
                least = least.min(other);
            }
        }
        least
    }

    /// The last bound with the other choice for a free plant, or `cutoff` if it is no less.
    pub(super) fn penalty(&mut self, plant: usize, is_chosen: bool, cutoff: f64) -> f64 {
        let ((mut bound, mut need), cost, size) =
            (self.base, self.costs[plant], self.instance.capacities[plant]);
        if cost <= 0.0 {
            (bound, need) = (bound - cost, need + size);
        } else if !is_chosen {
            (bound, need) = (bound + cost, need - size);
        }
        if need <= 0.0 {
            return bound;
        }
        self.cover.items.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate));
        let place = self.cover.items.iter().position(|item| item.id == plant);
        let item = place.map(|place| (place, self.cover.items.remove(place)));
        self.cover.relax(need);
        let least = self.cover.solve(need, cutoff - bound);
        item.into_iter().for_each(|(place, item)| self.cover.items.insert(place, item));
        if least == cutoff - bound { cutoff } else { bound + least }
    }
}

/// A plant's fixed cost and toll, less its earnings and the round-off of any sum that it is in.
#[inline(always)]
fn net_cost(instance: &Instance<'_>, plant: usize, toll: f64, earnings: f64) -> f64 {
    let fixed_cost = instance.problem.plants()[plant].fixed_cost;
    fixed_cost + toll - earnings - instance.round_off * (fixed_cost.abs() + toll.abs())
}
