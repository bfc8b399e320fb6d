//! What the loop asks of an oracle that searches its columns group by group.

use gomory_core::{Column, ColumnOracle, Prices, Row, Search};

/// Columns that are searched together, with the fact about them that yields a bound.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Group {
    /// Each column has an entry of 1 in this row, whose bounds count the copies of the block, or
    /// none if it is a ray. No other group uses the row. Gives the Lagrangean bound.
    Convex(Row),
    /// The columns' values add up to at most this. Gives the Lagrangean bound.
    AtMost(f64),
    /// When minimising, each column costs at least this positive amount, and no column of any group
    /// costs less than zero. Gives Farley's bound.
    Costing(f64),
    /// Nothing is known. There is a bound only at prices where no column gains.
    Plain,
}

/// What one call of [`Pricing::price`] found.
#[derive(Clone, Debug)]
pub struct Offer<T> {
    pub(super) columns: Vec<(usize, Column<T>)>,
    pub(super) searches: Vec<Search>,
    pub(super) unknown_group: Option<usize>,
    thorough: bool,
}

impl<T> Offer<T> {
    pub(super) fn new() -> Self {
        Self { columns: Vec::new(), searches: Vec::new(), unknown_group: None, thorough: false }
    }

    pub(super) fn reset(&mut self, groups: usize, thorough: bool) {
        self.columns.clear();
        self.searches.clear();
        self.searches.resize(groups, Search::Heuristic);
        self.unknown_group = None;
        self.thorough = thorough;
    }

    /// Whether every group should be searched exactly, because a cheaper search found nothing.
    pub fn is_thorough(&self) -> bool {
        self.thorough
    }

    /// Offers a column. Offer a convex group's best even if it does not gain: the bound is better.
    pub fn push(&mut self, group: usize, column: Column<T>) {
        if group < self.searches.len() {
            self.columns.push((group, column));
        } else {
            self.unknown_group = Some(group);
        }
    }

    /// The columns offered so far, for a wrapper that completes their entries.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut Column<T>> {
        self.columns.iter_mut().map(|(_, column)| column)
    }

    /// Says how well a group was searched. One that is not mentioned counts as heuristic.
    pub fn searched(&mut self, group: usize, search: Search) {
        match self.searches.get_mut(group) {
            Some(slot) => *slot = search,
            None => self.unknown_group = Some(group),
        }
    }
}

/// Step A for [`ColumnGeneration`](crate::ColumnGeneration), group by group.
pub trait Pricing<T> {
    /// Offers columns of positive [gain](Prices::gain), and says how well each group was searched.
    fn price(&mut self, prices: Prices<'_>, offer: &mut Offer<T>);

    /// Whether a column from the pool may be used now, under the present branching or dive.
    fn admits(&self, _payload: &T) -> bool {
        true
    }

    /// Told that a dive has fixed `copies` more of a column, or released them if that is negative.
    fn fix(&mut self, _payload: &T, _copies: f64) {}
}

/// A plain oracle, all of whose columns form group 0.
pub(super) struct OneGroup<'a, O, T> {
    pub(super) oracle: &'a mut O,
    pub(super) found: Vec<Column<T>>,
}

impl<T, O: ColumnOracle<T>> Pricing<T> for OneGroup<'_, O, T> {
    fn price(&mut self, prices: Prices<'_>, offer: &mut Offer<T>) {
        offer.searched(0, self.oracle.price(prices, &mut self.found));
        self.found.drain(..).for_each(|column| offer.push(0, column));
    }
}

/// All groups as one exact oracle, for the kernel's dual method.
pub(super) struct AllGroups<'a, T> {
    pub(super) pricing: &'a mut dyn Pricing<T>,
    pub(super) offer: &'a mut Offer<T>,
    pub(super) groups: usize,
}

impl<T> ColumnOracle<T> for AllGroups<'_, T> {
    fn price(&mut self, prices: Prices<'_>, found: &mut Vec<Column<T>>) -> Search {
        self.offer.reset(self.groups, true);
        self.pricing.price(prices, self.offer);
        found.extend(self.offer.columns.drain(..).map(|(_, column)| column));
        let ceilings = self.offer.searches.iter().map(|search| search.ceiling(f64::NEG_INFINITY));
        match ceilings.fold(f64::NEG_INFINITY, f64::max) {
            f64::NEG_INFINITY => Search::Exact,
            f64::INFINITY => Search::Heuristic,
            ceiling => Search::Bounded(ceiling),
        }
    }
}
