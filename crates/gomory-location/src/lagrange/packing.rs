//! A plant's knapsack of whole customers: all who gain, less the cheapest cover of the excess.

use super::cover::{Cover, Item};
use crate::problem::{Instance, needed};

pub(super) struct Packing {
    cover: Cover,
    /// The customers of each plant, if it has been packed at the present prices.
    customers: Vec<Vec<usize>>,
    is_packed: Vec<bool>,
}

impl Packing {
    pub(super) fn new(plants: usize) -> Self {
        let (customers, is_packed) = (vec![Vec::new(); plants], vec![false; plants]);
        Self { cover: Cover::default(), customers, is_packed }
    }

    /// Begins with new prices.
    pub(super) fn forget(&mut self) {
        self.is_packed.fill(false);
    }

    pub(super) fn customers(&self, plant: usize) -> Option<&[usize]> {
        self.is_packed[plant].then(|| &self.customers[plant][..])
    }

    /// No less than whole customers can earn `plant`, unless it is packed already.
    pub(super) fn pack(
        &mut self,
        instance: &Instance<'_>,
        plant: usize,
        prices: &[f64],
    ) -> Option<f64> {
        if std::mem::replace(&mut self.is_packed[plant], true) {
            return None;
        }
        let (cover, customers) = (&mut self.cover, &mut self.customers[plant]);
        cover.items.clear();
        customers.clear();
        let (mut gains, mut load) = (0.0, 0.0);
        for (customer, (price, cost)) in
            prices.iter().zip(instance.problem.costs(plant)).enumerate()
        {
            if price > cost {
                let (cost, size) = (price - cost, instance.loads[customer]);
                (gains, load) = (gains + cost, load + size);
                match size > 0.0 {
                    true => cover.items.push(Item { id: customer, cost, size, rate: cost / size }),
                    false => customers.push(customer),
                }
            }
        }
        cover.items.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate));
        let excess = needed(load) - instance.capacities[plant];
        cover.relax(excess);
        let lost = cover.solve(excess, f64::INFINITY).min(gains);
        // The places of the cover ascend.
        let mut left_out = cover.best.iter().peekable();
        let kept =
            cover.items.iter().enumerate().filter(|(at, _)| left_out.next_if_eq(&at).is_none());
        customers.extend(kept.map(|(_, item)| item.id));
        Some(gains - lost + 3.0 * instance.round_off * gains)
    }
}
