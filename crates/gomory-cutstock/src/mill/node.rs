//! What is left of an order once runs are fixed or limited, and its master.

use gomory_branch_price::NoCut;
use gomory_core::{Bounds, Col, Column, Model, Row, Sense};
use gomory_master::diving::is_fractional;

use super::shop::Shop;
use crate::Error;
use crate::pattern::{Cutting, Mix, Pattern, add_up_runs};
use crate::problem::MAX_PIECES;

/// Fewer rolls than this are round-off.
const NOISE: f64 = 1e-9;

pub(super) type Master = gomory_branch_price::Master<Pattern, NoCut>;

/// A pattern that something is decided about. It is a written column of the master.
#[derive(Clone, Debug)]
pub(super) struct Decided {
    pub(super) pattern: Pattern,
    /// Its fixed rolls. If there are any, its change is paid and its least run is met.
    pub(super) rolls: u64,
    /// The most further rolls; `u64::MAX` is no limit.
    pub(super) more: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The fewest and the most further pieces of each item.
    pub(super) least: Vec<u64>,
    pub(super) most: Vec<u64>,
    /// The fewest and the most further rolls of each bin; `u64::MAX` is no limit.
    pub(super) rolls: Vec<(u64, u64)>,
    pub(super) decided: Vec<Decided>,
    /// The cost of the fixed rolls and their changes.
    pub(super) spent: u64,
    /// No run needs to be longer: the least run, or the greatest quantity that is left.
    pub(super) longest: u64,
}

impl Node {
    pub(super) fn new(shop: &Shop) -> Self {
        let instance = shop.instance();
        Self {
            least: instance.demands.clone(),
            most: shop.most.clone(),
            rolls: instance.bins.iter().map(|bin| (0, bin.supply.unwrap_or(u64::MAX))).collect(),
            decided: Vec::new(),
            spent: 0,
            longest: instance.demands.iter().copied().fold(shop.min_run, u64::max),
        }
    }

    fn find(&self, pattern: &Pattern) -> Option<&Decided> {
        self.decided.iter().find(|it| it.pattern == *pattern)
    }

    fn entry(&mut self, pattern: &Pattern) -> &mut Decided {
        let at = self.decided.iter().position(|it| it.pattern == *pattern).unwrap_or_else(|| {
            self.decided.push(Decided { pattern: pattern.clone(), rolls: 0, more: u64::MAX });
            self.decided.len() - 1
        });
        &mut self.decided[at]
    }

    pub(super) fn is_set_up(&self, pattern: &Pattern) -> bool {
        self.find(pattern).is_some_and(|it| it.rolls > 0)
    }

    /// The most rolls of a pattern that the quantities and the stock allow.
    fn room_for(&self, pattern: &Pattern) -> u64 {
        pattern.repeats_within(&self.most).min(self.rolls[pattern.bin].1).min(self.longest)
    }

    /// The fewest and the most further rolls of `pattern`, if any are cut.
    pub(super) fn run(&self, shop: &Shop, pattern: &Pattern) -> Option<(u64, u64)> {
        let (rolls, more) = self.find(pattern).map_or((0, u64::MAX), |it| (it.rolls, it.more));
        let (fewest, most) =
            (if rolls > 0 { 1 } else { shop.min_run }, self.room_for(pattern).min(more));
        (fewest <= most).then_some((fewest, most))
    }

    /// Cuts `rolls` more of `pattern`, which the quantities and the stock must allow.
    pub(super) fn fix(&mut self, shop: &Shop, pattern: &Pattern, rolls: u64) {
        let less = |limit: u64| if limit == u64::MAX { limit } else { limit - rolls };
        let entry = self.entry(pattern);
        let change = if entry.rolls == 0 { shop.change_cost } else { 0 };
        (entry.rolls, entry.more) = (entry.rolls + rolls, less(entry.more));
        for (item, count) in pattern.iter() {
            self.least[item] = self.least[item].saturating_sub(count * rolls);
            self.most[item] -= count * rolls;
        }
        let (fewest, most) = self.rolls[pattern.bin];
        self.rolls[pattern.bin] = (fewest.saturating_sub(rolls), less(most));
        let stock = shop.instance().bins[pattern.bin].cost.saturating_mul(rolls);
        self.spent = self.spent.saturating_add(stock).saturating_add(change);
        self.longest = self.least.iter().copied().fold(shop.min_run, u64::max);
    }

    /// Cuts at most `rolls` more of `pattern`.
    pub(super) fn limit(&mut self, pattern: &Pattern, rolls: u64) {
        self.entry(pattern).more = rolls;
    }

    pub(super) fn fixed(&self) -> Cutting {
        self.decided.iter().map(|it| (it.pattern.clone(), it.rolls)).collect()
    }

    pub(super) fn bin_row(&self, bin: usize) -> Row {
        Row::new(self.least.len() + bin)
    }

    /// The column of one roll of a pattern that is yet to be set up. It bears its share of one
    /// change in the longest run.
    pub(super) fn column(&self, shop: &Shop, pattern: Pattern) -> Column<Pattern> {
        let share = shop.change_cost as f64 / self.room_for(&pattern).max(1) as f64;
        let cost = (shop.instance().bins[pattern.bin].cost as f64 + share) / shop.cost_unit();
        let name = shop.instance().describe(&pattern);
        let mut column = Column::new(cost, self.entries(&pattern), pattern);
        column.name = name;
        column
    }

    fn entries(&self, pattern: &Pattern) -> Vec<(Row, f64)> {
        let items = pattern.iter().map(|(item, count)| (Row::new(item), count as f64));
        items.chain([(self.bin_row(pattern.bin), 1.0)]).collect()
    }

    /// Its master, with those of the `known` patterns that it allows.
    ///
    /// Each fixed run changes the costs of other patterns, so a master is built and not edited.
    pub(super) fn master(
        &self,
        shop: &Shop,
        known: impl Iterator<Item = Pattern>,
    ) -> Result<Master, Error> {
        let (instance, mut model) = (shop.instance(), Model::new(Sense::Minimize));
        let items = self.least.iter().copied().zip(self.most.iter().copied());
        for (least, most) in items.chain(self.rolls.iter().copied()) {
            let lower = if least == 0 { f64::NEG_INFINITY } else { least as f64 };
            let is_endless =
                most == u64::MAX || (most > MAX_PIECES / 2 && model.row_count() < self.least.len());
            model.add_row(
                Bounds::between(lower, if is_endless { f64::INFINITY } else { most as f64 }),
                [],
            );
        }
        for Decided { pattern, rolls, .. } in &self.decided {
            let most = self.run(shop, pattern).map_or(0, |run| run.1);
            let change =
                if *rolls == 0 { shop.change_cost as f64 / most.max(1) as f64 } else { 0.0 };
            let cost = (instance.bins[pattern.bin].cost as f64 + change) / shop.cost_unit();
            model.add_column(cost, Bounds::between(0.0, most as f64), self.entries(pattern));
        }
        // Branching can demand more rolls than are needed. Where any trim will do, those stay uncut.
        let spared =
            self.rolls.iter().enumerate().filter(|&(bin, it)| it.0 > 0 && !shop.is_tight(bin));
        for (bin, &(fewest, _)) in spared {
            let cost = instance.bins[bin].cost as f64 / shop.cost_unit();
            model.add_column(cost, Bounds::between(0.0, fewest as f64), [(self.bin_row(bin), 1.0)]);
        }
        let mut master = Master::new(&model)?;
        for pattern in known {
            let pattern = pattern.clipped(|item| self.most[item] / shop.min_run);
            let is_useful = pattern.iter().any(|(item, _)| self.least[item] > 0);
            if is_useful
                && shop.allows(&pattern, self.room_for(&pattern))
                && self.find(&pattern).is_none()
            {
                master.add_column(self.column(shop, pattern))?;
            }
        }
        Ok(master)
    }

    /// The further rolls of each pattern in the solution of its master.
    pub(super) fn mix(&self, master: &Master) -> Mix {
        let written = self
            .decided
            .iter()
            .map(|it| &it.pattern)
            .zip(master.simplex().values().iter().copied());
        let used = written.chain(master.program().used()).filter(|pair| pair.1 > NOISE);
        let mut mix: Mix = used.map(|(pattern, rolls)| (pattern.clone(), rolls)).collect();
        mix.sort_by(|a, b| a.0.cmp(&b.0));
        add_up_runs(&mut mix);
        mix
    }

    /// The bins with a price of which `mix` cuts a fractional number of rolls, with that number.
    pub(super) fn fractional_bins(&self, shop: &Shop, mix: &Mix) -> Vec<(usize, f64)> {
        let mut rolls: Vec<(usize, f64)> = (0..self.rolls.len()).map(|bin| (bin, 0.0)).collect();
        mix.iter().for_each(|(pattern, count)| rolls[pattern.bin].1 += count);
        rolls.retain(|&(bin, rolls)| {
            let (fewest, most) = self.rolls[bin];
            shop.instance().bins[bin].cost > 0
                && is_fractional(rolls)
                && (fewest as f64..most as f64).contains(&rolls)
        });
        rolls
    }

    pub(super) fn bytes(&self) -> usize {
        16 * (self.least.len() + self.rolls.len()) + size_of::<Decided>() * self.decided.len()
    }
}

/// The patterns that a master has found.
pub(super) fn patterns(master: &Master) -> impl Iterator<Item = Pattern> {
    let columns = (0..master.simplex().column_count()).map(Col::new);
    columns.filter_map(|col| master.program().payload(col).cloned())
}
