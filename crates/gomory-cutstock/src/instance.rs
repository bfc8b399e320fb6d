//! The problem as the solver sees it: one material, with kerf and trim folded into the sizes.

use crate::pattern::{Cutting, Pattern};

/// A kind of stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bin {
    pub(crate) capacity: u64,
    pub(crate) cost: u64,
    /// Always set for a bin that costs nothing.
    pub(crate) supply: Option<u64>,
}

/// Every item fits some bin, and every bin some item.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// Strictly falling.
    pub(crate) sizes: Vec<u64>,
    /// All positive, except under the rules of a mill.
    pub(crate) demands: Vec<u64>,
    pub(crate) bins: Vec<Bin>,
    /// `u64::MAX` if no limit can bind.
    pub(crate) max_pieces: u64,
    /// What a trace calls each item and each bin. Empty if nothing is traced.
    pub(crate) names: (Vec<String>, Vec<String>),
}

impl Instance {
    pub(crate) fn total_size(&self) -> u128 {
        total_size(&self.sizes, &self.demands)
    }

    pub(crate) fn capacity(&self) -> u64 {
        self.bins.iter().map(|bin| bin.capacity).max().unwrap_or(0)
    }

    /// The cost that the linear program calls 1.
    pub(crate) fn cost_unit(&self) -> f64 {
        self.bins.iter().map(|bin| bin.cost).max().unwrap_or(1).max(1) as f64
    }

    pub(crate) fn cost(&self, cutting: &[(Pattern, u64)]) -> u64 {
        cutting.iter().map(|(pattern, rolls)| self.bins[pattern.bin].cost * rolls).sum()
    }

    /// How many rolls of each bin `cutting` leaves.
    pub(crate) fn supply_after(&self, cutting: &[(Pattern, u64)]) -> Vec<u64> {
        let mut supply: Vec<u64> =
            self.bins.iter().map(|bin| bin.supply.unwrap_or(u64::MAX)).collect();
        for (pattern, rolls) in cutting {
            supply[pattern.bin] = supply[pattern.bin].saturating_sub(*rolls);
        }
        supply
    }

    /// The paper's first patterns: for each item, a roll of the longest bin with nothing else on it.
    pub(crate) fn diagonal(&self) -> impl Iterator<Item = Pattern> {
        let bin = (0..self.bins.len()).max_by_key(|&bin| self.bins[bin].capacity).unwrap_or(0);
        let copies = |size: &u64| (self.capacity() / size).min(self.max_pieces);
        self.sizes.iter().map(copies).enumerate().map(move |run| Pattern::new(bin, [run]))
    }

    pub(crate) fn item_name(&self, item: usize) -> &str {
        self.names.0.get(item).map_or("a joined pair", String::as_str)
    }

    /// The cost of the cheapest capacity that adds up to the total size, and the cost of its last
    /// unit. Pricing each item at that rate proves the bound. `None` if there is too little.
    pub(crate) fn size_bound(&self) -> Option<(f64, u64, f64)> {
        let mut bins = self.bins.clone();
        let cross = |a: &Bin, b: &Bin| u128::from(a.cost) * u128::from(b.capacity);
        bins.sort_by(|a, b| cross(a, b).cmp(&cross(b, a)));
        let (mut left, mut spent) = (self.total_size(), 0);
        for bin in bins {
            let (capacity, cost) = (u128::from(bin.capacity), u128::from(bin.cost));
            match bin.supply.map(u128::from).filter(|supply| supply * capacity < left) {
                Some(supply) => (left, spent) = (left - supply * capacity, spent + supply * cost),
                None => {
                    let rate = bin.cost as f64 / bin.capacity as f64;
                    let whole = spent + (left * cost).div_ceil(capacity);
                    return Some((spent as f64 + rate * left as f64, whole as u64, rate));
                }
            }
        }
        None
    }

    /// Takes off `cutting` what goes beyond the demands or the supplies, from the last patterns.
    /// Returns the demands that it then leaves unmet.
    pub(crate) fn trim(&self, cutting: &mut Cutting) -> Vec<u64> {
        let mut left = self.demands.clone();
        let mut supply = self.supply_after(&[]);
        for (pattern, mut rolls) in std::mem::take(cutting) {
            rolls = rolls.min(supply[pattern.bin]);
            while rolls > 0 {
                let clipped = pattern.clipped(|item| left.get(item).copied().unwrap_or(0));
                if clipped.is_empty() {
                    break;
                }
                let repeats = clipped.repeats_within(&left).min(rolls);
                clipped.iter().for_each(|(item, count)| left[item] -= count * repeats);
                supply[pattern.bin] -= repeats;
                rolls -= repeats;
                cutting.push((clipped, repeats));
            }
        }
        left
    }

    /// A pattern in words, such as `2 x 45 + 1 x 10 from 100`.
    pub(crate) fn describe(&self, pattern: &Pattern) -> Option<String> {
        let from = self.names.1.get(pattern.bin)?;
        let runs: Vec<_> = pattern
            .iter()
            .map(|(item, count)| format!("{count} x {}", self.item_name(item)))
            .collect();
        Some(format!("pattern [{}] from {from}", runs.join(" + ")))
    }
}

pub(crate) fn total_size(sizes: &[u64], demands: &[u64]) -> u128 {
    sizes.iter().zip(demands).map(|(&size, &demand)| u128::from(size) * u128::from(demand)).sum()
}
