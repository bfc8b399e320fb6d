//! Knapsacks with real-valued profits, solved again and again as column generation asks.
//!
//! A [`Pricer`] keeps its memory between calls. [`Pricer::load`] tabulates the paper's `v_i(y)`,
//! the most that the `i` lightest items are worth in room `y`. Any number of questions are then
//! answered from that one table, at any capacity up to the loaded one: a bound, the best pattern,
//! or many good patterns that share few items.
//!
//! ```
//! use gomory_knapsack::pricing::{Item, Pricer};
//!
//! let mut pricer = Pricer::new();
//! pricer.load([Item::new(45, 0.5), Item::new(31, 0.375).copies(1), Item::new(14, 0.125)], 100);
//! let best = pricer.best(100).expect("the empty pattern always fits");
//! assert_eq!(best.value(), 1.0);
//! assert_eq!(pricer.bound(44), 0.375);
//! ```
//!
//! The table is an array over the capacity where that is cheapest, and otherwise a list of
//! undominated loads. A list that outgrows a fixed budget is thinned into an upper bound, which
//! the search then closes, so memory never follows the capacity and answers stay exact.
//!
//! Profits are rounded up to a binary grid, at most 2⁻⁵¹ of the greatest possible value apart,
//! on which every sum is exact. A bound is therefore a true bound, with no tolerance.

mod dense;
mod frontier;
mod item;
mod search;
mod table;
#[cfg(test)]
mod tests;

pub use item::Item;
pub use search::{NoRules, Query, Rules};

use search::Search;
use table::Table;

/// One way to fill the knapsack, borrowed from the [`Pricer`] that found it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern<'a> {
    value: f64,
    counts: &'a [(usize, u64)],
}

impl<'a> Pattern<'a> {
    /// The profit of the items, less what the [`Rules`] charged.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The position of each packed item in the loaded list, ascending, with its copies.
    pub fn counts(&self) -> &'a [(usize, u64)] {
        self.counts
    }
}

/// A reusable workspace for pricing. See the [module](self) for the method.
#[derive(Clone, Debug, Default)]
pub struct Pricer {
    table: Table,
    search: Search,
    max_pieces: Option<u64>,
    max_waste: Option<u64>,
}

impl Pricer {
    /// An empty workspace.
    pub fn new() -> Self {
        Self::default()
    }

    /// From the next [`load`](Self::load) on, a pattern holds at most this many copies in all.
    pub fn set_max_pieces(&mut self, limit: Option<u64>) {
        self.max_pieces = limit;
    }

    /// From the next [`load`](Self::load) on, a pattern leaves at most this much room unused.
    ///
    /// The table guides the search by this limit only while items times capacity stays within a
    /// few million. Beyond that it is still obeyed, but slowly.
    pub fn set_max_waste(&mut self, limit: Option<u64>) {
        self.max_waste = limit;
    }

    /// Cuts a long [`load`](Self::load) short once `clock` says so. Bounds then still hold, but are
    /// loose, and a search is slow unless its rules interrupt it. Default: no limit.
    pub fn set_clock(&mut self, clock: gomory_core::Clock) {
        self.table.clock = clock;
    }

    /// Tabulates `items` for every capacity up to `capacity`.
    pub fn load(&mut self, items: impl IntoIterator<Item = Item>, capacity: u64) {
        self.table.load(items, capacity, self.max_pieces, self.max_waste);
    }

    /// Like [`load`](Self::load), but tabulates as if copies and pieces were unlimited, which is
    /// much cheaper. Bounds still hold and patterns still keep to the limits on both, but a
    /// [`search`](Self::search) without rules may miss patterns. Waste is not limited.
    pub fn load_loosely(&mut self, items: impl IntoIterator<Item = Item>, capacity: u64) {
        self.table.load_loosely(items, capacity, self.max_pieces);
    }

    /// A value that no pattern within `capacity` exceeds, read from the table without a search.
    ///
    /// It is attained unless the table was thinned or pieces or waste are limited. Here and below,
    /// a capacity above the loaded one counts as the loaded one.
    pub fn bound(&self, capacity: u64) -> f64 {
        self.table.bound(capacity)
    }

    /// The most valuable pattern within `capacity`; `None` only if none meets the limit on waste.
    pub fn best(&mut self, capacity: u64) -> Option<Pattern<'_>> {
        self.search.best(&mut self.table, capacity);
        self.patterns().next()
    }

    /// Looks for patterns worth more than the query's threshold, and returns a value that no
    /// pattern exceeds. Read them with [`patterns`](Self::patterns).
    ///
    /// If there is such a pattern, at least one is found, unless the rules interrupt the search.
    /// If there is none, the returned bound is at most the threshold.
    pub fn search(&mut self, query: &Query, rules: &mut impl Rules) -> f64 {
        self.search.run(&mut self.table, query, rules)
    }

    /// What the last search found, without repeats.
    pub fn patterns(&self) -> impl ExactSizeIterator<Item = Pattern<'_>> {
        self.search.found().map(|(value, counts)| Pattern { value, counts })
    }

    /// The table cells and search steps spent so far: a clock that is the same on every machine.
    pub fn work(&self) -> u64 {
        self.table.work() + self.search.work()
    }
}
