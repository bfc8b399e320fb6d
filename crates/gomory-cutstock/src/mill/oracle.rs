//! Step A: a knapsack for each length of run (Vanderbeck 2000).
//!
//! A pattern that is to run for `n` rolls holds at most `most / n` of each item, and each roll bears
//! `1 / n` of a change. Only the `n` at which some item loses a copy need be tried, and a knapsack's
//! bound holds for all longer runs, which rules out many of them.

use std::ops::RangeInclusive;

use fastrand::Rng;
use gomory_branch_price::{NoCut, Pricing, Rows};
use gomory_core::tolerance::{NOISE, ORACLE};
use gomory_core::{Clock, Prices, Row, Search};
use gomory_knapsack::pricing::{Item, Pricer, Query, Rules};
use gomory_master::Offer;

use super::node::Node;
use super::shop::Shop;
use crate::pattern::Pattern;

/// A quick search tries runs that are each shorter than the last by about this factor.
const QUICK_STRIDE: f64 = 1.3;
/// A quick search ends after this many knapsacks that found patterns, and so does a thorough one.
const ENOUGH: [u32; 2] = [3, 12];
/// After this many knapsacks in one call, a thorough search takes runs together, ever more.
const EXACT_TABLES: u32 = 256;
const LATE_STRIDE: f64 = 0.01;
/// A quick search leaves a limit on pieces out of its table, if that many of average size fill
/// the roll this often.
const LOOSE_LIMIT: f64 = 1.3;
/// The most patterns from one knapsack, where there is one for each length of run, and otherwise.
const PATTERNS_PER_RUN: usize = 6;
const PATTERNS: usize = 100;
/// One knapsack opens about a thousand times this many branches at most.
const MOST_POLLS: u64 = 200;

pub(super) struct Oracle<'a> {
    pub(super) shop: &'a Shop,
    pub(super) node: &'a Node,
    pub(super) pricer: &'a mut Pricer,
    pub(super) rng: &'a mut Rng,
    pub(super) clock: Clock,
    /// Whether a bound is wanted. If not, only quick searches are made.
    pub(super) is_exact: bool,
}

impl Pricing<Pattern> for Oracle<'_> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<NoCut>, offer: &mut Offer<Pattern>) {
        if offer.is_thorough() && !self.is_exact {
            return;
        }
        for (bin, loads) in self.shop.loads.iter().enumerate() {
            let mut ceiling: f64 = 0.0;
            for loads in loads {
                let mut sweep = Sweep::new(self, prices, (bin, loads), offer.is_thorough());
                let is_quick = sweep.change > 0.0 && !offer.is_thorough();
                ceiling = ceiling.max(if is_quick {
                    sweep.sample(self, offer)
                } else {
                    sweep.all(self, offer)
                });
            }
            offer.searched(
                bin,
                if ceiling.is_finite() { Search::Bounded(ceiling) } else { Search::Heuristic },
            );
        }
    }
}

/// The knapsacks of one bin and one range of loads, at given prices.
struct Sweep<'a> {
    shop: &'a Shop,
    node: &'a Node,
    prices: Prices<'a>,
    bin: usize,
    capacity: u64,
    /// What a roll and a change cost at these prices.
    stock: f64,
    change: f64,
    longest: u64,
    /// The items of any worth, the most for their size first.
    by_rate: Vec<usize>,
    /// Whether items of no worth are packed too.
    takes_all: bool,
    rules: Limited<'a>,
    /// The knapsacks that were solved, and those of them that found patterns.
    tables: u32,
    hits: u32,
}

impl<'a> Sweep<'a> {
    fn new<'o: 'a>(
        oracle: &mut Oracle<'o>,
        prices: Prices<'a>,
        (bin, loads): (usize, &RangeInclusive<u64>),
        is_thorough: bool,
    ) -> Self {
        let (shop, node, instance) = (oracle.shop, oracle.node, oracle.shop.instance());
        let (weight, capacity) = (prices.cost_weight() / shop.cost_unit(), *loads.end());
        let change = weight * shop.change_cost as f64;
        let stock = weight * instance.bins[bin].cost as f64 - prices[node.bin_row(bin)];
        let (longest, price) = (node.longest.min(node.rolls[bin].1), |item| prices[Row::new(item)]);
        let mut by_rate: Vec<usize> =
            (0..node.most.len()).filter(|&item| price(item) > 0.0).collect();
        let rate = |&item: &usize| price(item) / instance.sizes[item] as f64;
        by_rate.sort_by(|a, b| rate(b).total_cmp(&rate(a)));

        let mut rules = Limited::new(node, bin, oracle.clock.clone());
        // An item of no worth can make a new pattern of one that is limited.
        let worth =
            |it: &Pattern| it.iter().map(|(item, count)| count as f64 * price(item)).sum::<f64>();
        let least_due = stock + change / longest.max(1) as f64;
        let takes_all = *loads.start() > 1 || rules.patterns.iter().any(|it| worth(it) > least_due);
        let mut max_pieces = Some(instance.max_pieces).filter(|&it| it != u64::MAX);
        let average =
            instance.sizes.iter().map(|&it| it as f64).sum::<f64>() / instance.sizes.len() as f64;
        let is_loose = instance.max_pieces as f64 * average > LOOSE_LIMIT * capacity as f64;
        rules.max_pieces = max_pieces.take_if(|_| is_loose && !is_thorough);
        oracle.pricer.set_max_waste(takes_all.then(|| capacity - loads.start()));
        oracle.pricer.set_max_pieces(max_pieces);
        oracle.pricer.set_clock(oracle.clock.clone());
        let (tables, hits) = (0, 0);
        Self {
            shop,
            node,
            prices,
            bin,
            capacity,
            stock,
            change,
            longest,
            by_rate,
            takes_all,
            rules,
            tables,
            hits,
        }
    }

    /// What a pattern must be worth to gain in a run of this length.
    fn due(&self, run: u64) -> f64 {
        self.stock + self.change / run as f64
    }

    fn copies(&self, item: usize, run: u64) -> u64 {
        (self.node.most[item] / run).min(self.capacity / self.shop.instance().sizes[item])
    }

    /// The longest run that allows the same patterns as this one.
    fn last_alike(&self, run: u64) -> u64 {
        let most = self.node.most.iter().enumerate();
        most.filter_map(|(item, most)| most.checked_div(self.copies(item, run)))
            .fold(self.longest, u64::min)
    }

    /// What a roll is worth in such a run if pieces may be split.
    fn fractional_worth(&self, run: u64) -> f64 {
        let (mut room, mut worth) = (self.capacity as f64, 0.0);
        for &item in &self.by_rate {
            let size = self.shop.instance().sizes[item] as f64;
            let copies = (self.copies(item, run) as f64).min(room / size);
            (room, worth) =
                ((room - copies * size).max(0.0), worth + copies * self.prices[Row::new(item)]);
        }
        worth * (1.0 + NOISE)
    }

    /// Offers patterns that can run for `run` rolls and would gain in a run of `last`. Returns a
    /// worth that none exceeds.
    fn solve(
        &mut self,
        (run, last): (u64, u64),
        pricer: &mut Pricer,
        offer: &mut Offer<Pattern>,
    ) -> f64 {
        let (sizes, most) = (&self.shop.instance().sizes, self.fractional_worth(run));
        if most <= self.due(last) {
            return most;
        }
        let item = |at: usize| {
            Item::new(sizes[at], self.prices[Row::new(at)]).copies(self.copies(at, run))
        };
        pricer.load((0..sizes.len()).map(item), self.capacity);
        let patterns = if self.change > 0.0 { PATTERNS_PER_RUN } else { PATTERNS };
        let query =
            Query::new(self.capacity, self.due(last) + 1.01 * ORACLE).max_patterns(patterns);
        self.rules.polls_left = MOST_POLLS;
        let best = pricer.search(&query, &mut self.rules);
        (self.tables, self.hits) =
            (self.tables + 1, self.hits + u32::from(pricer.patterns().len() > 0));
        for found in pricer.patterns() {
            let pattern = Pattern { bin: self.bin, counts: found.counts().into() };
            offer.push(self.bin, self.node.column(self.shop, pattern));
        }
        if self.takes_all { best } else { best.max(0.0) }
    }

    /// Tries some runs, the longest first, as their knapsacks are the smallest. It proves nothing.
    fn sample(&mut self, oracle: &mut Oracle<'_>, offer: &mut Offer<Pattern>) -> f64 {
        let mut above = self.longest + 1;
        while above > self.shop.min_run && self.hits < ENOUGH[0] && oracle.clock.check().is_ok() {
            let lowest = ((above as f64 / QUICK_STRIDE) as u64).clamp(self.shop.min_run, above - 1);
            let run = oracle.rng.u64(lowest..above);
            self.solve((run, self.last_alike(run)), oracle.pricer, offer);
            // The runs down to the next change of copies allow no other patterns.
            let next = self.node.most.iter().enumerate().filter_map(|(item, most)| {
                let copies = self.copies(item, run);
                (copies < self.capacity / self.shop.instance().sizes[item])
                    .then(|| most / (copies + 1))
            });
            above = lowest.min(next.max().unwrap_or(0) + 1);
        }
        f64::INFINITY
    }

    /// Tries every run, and returns a gain that no pattern exceeds.
    fn all(&mut self, oracle: &mut Oracle<'_>, offer: &mut Offer<Pattern>) -> f64 {
        let (mut run, mut best, mut ceiling) =
            (self.shop.min_run, f64::INFINITY, f64::NEG_INFINITY);
        while run <= self.longest && best > self.due(self.longest) {
            if self.hits >= ENOUGH[1] || oracle.clock.check().is_err() {
                return ceiling.max(best - self.due(self.longest));
            }
            let stride = LATE_STRIDE * f64::from(self.tables / EXACT_TABLES) * run as f64;
            let last = self.last_alike(run).max(run + stride as u64).min(self.longest);
            let last = if self.change > 0.0 { last } else { self.longest };
            if best > self.due(last) {
                best = self.solve((run, last), oracle.pricer, offer);
                ceiling = ceiling.max(best - self.due(last));
            }
            run = last + 1;
        }
        ceiling
    }
}

/// Keeps the knapsack from the patterns whose rolls are limited, which the master holds itself.
struct Limited<'a> {
    patterns: Vec<&'a Pattern>,
    /// The copies of each item in the pattern in hand, and their sum.
    held: Vec<u64>,
    pieces: u64,
    /// The limit on pieces, if the table does not keep it.
    max_pieces: Option<u64>,
    clock: Clock,
    polls_left: u64,
}

impl<'a> Limited<'a> {
    fn new(node: &'a Node, bin: usize, clock: Clock) -> Self {
        let limited = node.decided.iter().filter(|it| it.more != u64::MAX && it.pattern.bin == bin);
        let patterns = limited.map(|it| &it.pattern).collect();
        Self {
            patterns,
            held: vec![0; node.most.len()],
            pieces: 0,
            max_pieces: None,
            clock,
            polls_left: 0,
        }
    }
}

impl Rules for Limited<'_> {
    fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.max_pieces.is_none()
    }

    fn charge(&self, _: usize, count: u64) -> Option<f64> {
        self.max_pieces.is_none_or(|most| self.pieces + count <= most).then_some(0.0)
    }

    fn push(&mut self, item: usize, count: u64) {
        (self.held[item], self.pieces) = (self.held[item] + count, self.pieces + count);
    }

    fn pop(&mut self, item: usize, count: u64) {
        (self.held[item], self.pieces) = (self.held[item] - count, self.pieces - count);
    }

    fn admits(&self) -> bool {
        !self.patterns.iter().any(|pattern| {
            pattern.iter().all(|(item, count)| self.held[item] == count)
                && pattern.pieces() == self.pieces
        })
    }

    fn interrupted(&mut self) -> bool {
        self.polls_left = self.polls_left.saturating_sub(1);
        self.polls_left == 0 || self.clock.check().is_err()
    }
}
