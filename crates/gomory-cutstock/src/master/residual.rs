//! What is left of an instance after a dive has fixed rolls, or branching has tied items.
//!
//! Ryan and Foster's (1981) rule, in da Silva and Schouery's (2025) form for any demands: either
//! some roll holds two given items, and one copy of each is joined into a new item, or no roll does,
//! and they conflict.

use crate::instance::{Bin, Instance, total_size};
use crate::pattern::{Cutting, Pattern};

/// One copy each of two items, which are now one copy of a third.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    pub(crate) parts: [usize; 2],
    pub(crate) whole: usize,
}

impl Join {
    /// `pattern` with the joined item in place of its parts, if it holds them.
    pub(super) fn apply(&self, pattern: &Pattern) -> Option<Pattern> {
        let [a, b] = self.parts;
        (pattern.count(a) > u64::from(a == b) && pattern.count(b) > 0)
            .then(|| pattern.exchanging(&self.parts, &[self.whole]))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Residual {
    /// The instance's items, then those made by joining.
    pub(crate) sizes: Vec<u64>,
    /// How many of the instance's pieces each item holds.
    pub(crate) pieces: Vec<u64>,
    pub(crate) demands: Vec<u64>,
    /// Ordered pairs, sorted, with both orders present. An item may conflict with itself.
    conflicts: Vec<(u32, u32)>,
    /// The least and the most further rolls of each bin; `u64::MAX` is no limit.
    pub(crate) rolls: Vec<(u64, u64)>,
    pub(crate) joins: Vec<Join>,
    pub(crate) fixed: Cutting,
    /// The cost of the fixed rolls.
    pub(crate) spent: u64,
    /// No pattern that wastes more is of any use.
    pub(crate) max_waste: Option<u64>,
}

impl Residual {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self {
            sizes: instance.sizes.clone(),
            pieces: vec![1; instance.sizes.len()],
            demands: instance.demands.clone(),
            conflicts: Vec::new(),
            rolls: instance.bins.iter().map(|bin| (0, bin.supply.unwrap_or(u64::MAX))).collect(),
            joins: Vec::new(),
            fixed: Vec::new(),
            spent: 0,
            max_waste: None,
        }
    }

    pub(crate) fn open_items(&self) -> impl Iterator<Item = usize> {
        (0..self.demands.len()).filter(|&item| self.demands[item] > 0)
    }

    /// The most that all further rolls together can waste, if the plan is to cost at most `target`.
    pub(crate) fn waste_budget(&self, instance: &Instance, target: u64) -> Option<u64> {
        let money = u128::from(target.saturating_sub(self.spent));
        let buys = |bin: &Bin| (money * u128::from(bin.capacity)).checked_div(bin.cost.into());
        let most = instance.bins.iter().try_fold(0, |most, bin| Some(buys(bin)?.max(most)))?;
        let budget = most.saturating_sub(total_size(&self.sizes, &self.demands));
        u64::try_from(budget).ok().filter(|&budget| budget < instance.capacity())
    }

    pub(crate) fn has_conflicts(&self) -> bool {
        !self.conflicts.is_empty()
    }

    pub(crate) fn rivals(&self, item: usize) -> impl Iterator<Item = usize> {
        let first = self.conflicts.partition_point(|pair| (pair.0 as usize) < item);
        let pairs = self.conflicts[first..].iter().take_while(move |pair| pair.0 as usize == item);
        pairs.map(|pair| pair.1 as usize)
    }

    /// The most copies of `item` in one pattern.
    pub(crate) fn most_copies(&self, item: usize) -> u64 {
        let demand = self.demands[item];
        if demand > 1 && self.rivals(item).any(|rival| rival == item) { 1 } else { demand }
    }

    /// Whether `pattern` keeps to the demands, the conflicts and the limit on waste.
    ///
    /// An item alone may waste anything: such patterns keep the program feasible.
    pub(crate) fn allows(&self, instance: &Instance, pattern: &Pattern) -> bool {
        let is_tight = |most: u64| {
            instance.bins[pattern.bin].capacity - pattern.load(&self.sizes) <= most
                || pattern.pieces() <= 1
        };
        self.max_waste.is_none_or(is_tight)
            && pattern.iter().all(|(item, count)| {
                count <= self.demands[item]
                    && self
                        .rivals(item)
                        .all(|rival| pattern.count(rival) <= u64::from(rival == item))
            })
    }

    /// Fixes up to `rolls` rolls of `pattern`, less what is no longer needed. Says whether any was.
    pub(crate) fn fix(&mut self, instance: &Instance, pattern: &Pattern, rolls: u64) -> bool {
        let pattern = pattern.clipped(|item| self.demands[item]);
        let (least, most) = &mut self.rolls[pattern.bin];
        let rolls = rolls.min(pattern.repeats_within(&self.demands)).min(*most);
        if rolls == 0 || pattern.is_empty() {
            return false;
        }
        *least = least.saturating_sub(rolls);
        if *most != u64::MAX {
            *most -= rolls;
        }
        pattern.iter().for_each(|(item, count)| self.demands[item] -= count * rolls);
        self.spent += instance.bins[pattern.bin].cost * rolls;
        self.fixed.push((pattern, rolls));
        true
    }

    /// No roll holds both `a` and `b`.
    pub(crate) fn separate(&mut self, a: usize, b: usize) {
        for pair in [(a as u32, b as u32), (b as u32, a as u32)] {
            if let Err(at) = self.conflicts.binary_search(&pair) {
                self.conflicts.insert(at, pair);
            }
        }
    }

    /// Some roll holds both `a` and `b`.
    pub(crate) fn join(&mut self, a: usize, b: usize, counts_pieces: bool) {
        let (size, pieces) = (self.sizes[a] + self.sizes[b], self.pieces[a] + self.pieces[b]);
        self.demands[a] -= 1;
        self.demands[b] -= 1;
        let rivals: Vec<usize> = self.rivals(a).chain(self.rivals(b)).collect();
        let is_free = |item: usize| self.rivals(item).all(|rival| self.demands[rival] == 0);
        // An item that nothing tells apart from the new one stands for it, which avoids symmetry.
        let twin = self.open_items().find(|&item| {
            self.sizes[item] == size
                && (!counts_pieces || self.pieces[item] == pieces)
                && is_free(item)
        });
        let whole = twin.filter(|_| is_free(a) && is_free(b)).unwrap_or(self.sizes.len());
        if whole == self.sizes.len() {
            self.sizes.push(size);
            self.pieces.push(pieces);
            self.demands.push(0);
            rivals.into_iter().for_each(|rival| self.separate(whole, rival));
        }
        self.demands[whole] += 1;
        self.joins.push(Join { parts: [a, b], whole });
    }

    /// The fixed rolls and `more`, with joined items taken apart again. Surplus copies of a joined
    /// item remain, for [`Instance::trim`] to drop.
    pub(crate) fn unjoin(&self, more: impl IntoIterator<Item = (Pattern, u64)>) -> Cutting {
        let mut cutting = self.fixed.clone();
        cutting.extend(more);
        for join in self.joins.iter().rev() {
            let holder = cutting
                .iter()
                .position(|(pattern, rolls)| *rolls > 0 && pattern.count(join.whole) > 0);
            if let Some(at) = holder {
                cutting[at].1 -= 1;
                cutting.push((cutting[at].0.exchanging(&[join.whole], &join.parts), 1));
            }
        }
        cutting
    }

    pub(crate) fn bytes(&self) -> usize {
        24 * (self.sizes.len() + self.joins.len())
            + 8 * self.conflicts.len()
            + 16 * self.rolls.len()
    }
}
