//! One material under the rules of a mill, in the solver's terms.

use std::ops::RangeInclusive;

use crate::instance::{Bin, Instance};
use crate::part::Part;
use crate::pattern::{Pattern, left_after};
use crate::problem::MAX_PIECES;
use crate::{Piece, Problem};

pub(super) struct Shop {
    /// Its demands are the least quantities, which are zero for pieces that only fill a roll.
    pub(super) part: Part,
    pub(super) most: Vec<u64>,
    /// The loads that a roll of each bin may carry. None is zero.
    pub(super) loads: Vec<Vec<RangeInclusive<u64>>>,
    pub(super) change_cost: u64,
    /// At least 1.
    pub(super) min_run: u64,
    /// What an observer is told for a cost of 1.
    pub(super) shown_unit: f64,
}

impl Shop {
    /// For the material of `plain`, with each piece of it that may be cut.
    pub(super) fn new(
        problem: &Problem,
        plain: &Part,
        trace_unit: Option<f64>,
        money_unit: f64,
    ) -> Self {
        let material = &problem.pieces[plain.pieces[0][0]].material;
        let is_member =
            |&at: &usize| problem.pieces[at].material == *material && problem.pieces[at].most() > 0;
        let members = (0..problem.pieces.len()).filter(is_member).collect();
        let mut part = Part::new(problem, members, problem.change_cost, trace_unit);
        // A limit that no best plan reaches can still bind a plan with runs to spare.
        let enough = part.instance.demands.iter().sum::<u64>() * problem.min_run.max(1);
        for (bin, &stock) in part.instance.bins.iter_mut().zip(&part.stocks) {
            bin.supply = bin.supply.or(problem.stocks[stock].quantity.map(|_| enough));
        }
        let unit =
            (problem.pieces[part.pieces[0][0]].length + problem.kerf) / part.instance.sizes[0];
        let loads = |(&stock, bin): (&usize, &Bin)| {
            let (length, full) = (problem.stocks[stock].length, bin.capacity);
            let tight =
                problem.max_trim.map_or(0, |most| (length + problem.kerf).saturating_sub(most));
            let tight = tight.div_ceil(unit).max(1);
            let inner = length.saturating_sub(problem.trim.0 + problem.trim.1);
            let kept =
                problem.min_offcut.map_or(0, |least| inner.saturating_sub(least.max(1)) / unit);
            let ranges = if kept + 1 >= tight {
                vec![1..=full]
            } else {
                vec![tight..=full, 1..=kept.min(full)]
            };
            ranges.into_iter().filter(|range| !range.is_empty()).collect()
        };
        Self {
            most: part.totals(problem, Piece::most).iter().map(|&it| it.min(MAX_PIECES)).collect(),
            loads: part.stocks.iter().zip(&part.instance.bins).map(loads).collect(),
            change_cost: problem.change_cost / part.price_unit,
            min_run: problem.min_run.max(1),
            shown_unit: part.price_unit as f64 / money_unit,
            part,
        }
    }

    pub(super) fn instance(&self) -> &Instance {
        &self.part.instance
    }

    /// The cost that the linear program calls 1.
    pub(super) fn cost_unit(&self) -> f64 {
        self.instance().cost_unit().max(self.change_cost as f64)
    }

    /// Whether it matters in which runs the rolls are cut.
    pub(super) fn counts_runs(&self) -> bool {
        self.change_cost > 0 || self.min_run > 1
    }

    /// Whether a roll of this bin must carry some least load.
    pub(super) fn is_tight(&self, bin: usize) -> bool {
        self.loads[bin].iter().all(|loads| *loads.start() > 1)
    }

    /// Whether one roll may be cut so.
    pub(super) fn fits(&self, pattern: &Pattern) -> bool {
        let load = pattern.load(&self.instance().sizes);
        self.loads[pattern.bin].iter().any(|range| range.contains(&load))
            && pattern.pieces() <= self.instance().max_pieces
    }

    pub(super) fn allows(&self, pattern: &Pattern, rolls: u64) -> bool {
        rolls >= self.min_run && self.fits(pattern)
    }

    /// The cost of `cutting`, whose patterns must differ, if it is a plan.
    pub(super) fn cost(&self, cutting: &[(Pattern, u64)]) -> Option<u64> {
        let (instance, mut most) = (self.instance(), self.most.clone());
        let (mut supply, mut cost) = (instance.supply_after(&[]), 0_u64);
        for (pattern, rolls) in cutting {
            for (item, count) in pattern.iter() {
                most[item] = most[item].checked_sub(count.checked_mul(*rolls)?)?;
            }
            supply[pattern.bin] = supply[pattern.bin].checked_sub(*rolls)?;
            let stock = instance.bins[pattern.bin].cost.checked_mul(*rolls)?;
            cost = cost.checked_add(stock)?.checked_add(self.change_cost)?;
        }
        let is_met = left_after(instance.demands.clone(), cutting).iter().all(|&left| left == 0);
        (is_met && cutting.iter().all(|(pattern, rolls)| self.allows(pattern, *rolls)))
            .then_some(cost)
    }

    /// The patterns that it takes to hold one of each item that is needed.
    pub(super) fn fewest_patterns(&self) -> u64 {
        let Instance { sizes, demands, max_pieces, .. } = self.instance();
        let needed = sizes.iter().zip(demands).filter(|pair| *pair.1 > 0);
        let size: u128 = needed.clone().map(|pair| u128::from(*pair.0)).sum();
        let by_size = size.div_ceil(self.instance().capacity().max(1).into()) as u64;
        by_size.max((needed.count() as u64).div_ceil(*max_pieces))
    }
}
