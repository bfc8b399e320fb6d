//! What a solve returns.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Problem, Stock};

/// Equal pieces cut one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Run {
    /// The position of the piece in the problem.
    pub piece: usize,
    /// How many are cut.
    pub count: u64,
    /// Where the first begins, from the untrimmed start of the roll. Each of the others begins one
    /// length and one kerf further on.
    pub start: u64,
}

/// Rolls that are all cut alike, labels included.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Layout {
    /// The position of the stock in the problem.
    pub stock: usize,
    /// The number of rolls: a whole number, except in a relaxation.
    pub count: f64,
    /// The number of its pattern, from 0. Layouts that differ only in labels share one.
    pub pattern: usize,
    /// The pieces, longest first.
    pub runs: Vec<Run>,
    /// What remains of each roll after the trims and the cut behind the last piece.
    pub leftover: u64,
    /// Whether the leftover is long enough to keep.
    pub keeps_offcut: bool,
}

/// What a plan's bound rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Proof {
    /// The [prices](Plan::prices) alone, which one knapsack for each stock can confirm.
    Prices,
    /// A search by branching and cuts, which went beyond what the prices prove.
    Search,
}

/// How to cut an order.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) layouts: Vec<Layout>,
    pub(crate) cost: f64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) change_cost: f64,
    pub(crate) bound: f64,
    pub(crate) waste: f64,
    pub(crate) prices: Vec<f64>,
    pub(crate) proof: Proof,
}

impl Plan {
    /// The layouts, material by material, the most used first.
    pub fn layouts(&self) -> &[Layout] {
        &self.layouts
    }

    /// The price of all the stock that is used, and the cost of the changes. At the default price
    /// and with no such cost, that is the number of rolls.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The part of the cost that is for setting up patterns.
    pub fn change_cost(&self) -> f64 {
        self.change_cost
    }

    /// How many of each piece of `problem` are cut.
    pub fn pieces_cut(&self, problem: &Problem) -> Vec<f64> {
        let mut cut = vec![0.0; problem.pieces.len()];
        for layout in &self.layouts {
            layout.runs.iter().for_each(|run| cut[run.piece] += layout.count * run.count as f64);
        }
        cut
    }

    /// A cost that no plan can beat.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The number of rolls, offcuts included.
    pub fn rolls(&self) -> f64 {
        self.layouts.iter().fold(0.0, |sum, layout| sum + layout.count)
    }

    /// The number of rolls of the stock at this position.
    pub fn rolls_of(&self, stock: usize) -> f64 {
        let layouts = self.layouts.iter().filter(|layout| layout.stock == stock);
        layouts.fold(0.0, |sum, layout| sum + layout.count)
    }

    /// The stock that is on hand once the plan is cut: what `problem` had, less what is used,
    /// and then the new offcuts. In a relaxation, a part of a roll uses it up and leaves no offcut.
    pub fn stock_after(&self, problem: &Problem) -> Vec<Stock> {
        let mut stocks = problem.stocks.clone();
        let mut offcuts: BTreeMap<_, u64> = BTreeMap::new();
        for layout in &self.layouts {
            let quantity = &mut stocks[layout.stock].quantity;
            *quantity =
                quantity.map(|quantity| quantity.saturating_sub(layout.count.ceil() as u64));
            if layout.keeps_offcut
                && let Some(run) = layout.runs.first()
            {
                let material = problem.pieces[run.piece].material.clone();
                *offcuts.entry((material, Reverse(layout.leftover))).or_default() +=
                    layout.count as u64;
            }
        }
        let offcut = |((material, Reverse(length)), count)| Stock {
            material,
            ..Stock::offcut(length, count)
        };
        stocks.extend(offcuts.into_iter().map(offcut));
        stocks.retain(|stock| !(stock.is_offcut && stock.quantity == Some(0)));
        stocks
    }

    /// The number of different patterns, which is how often the saw must be set.
    pub fn pattern_count(&self) -> usize {
        self.layouts.last().map_or(0, |layout| layout.pattern + 1)
    }

    /// The length of stock that ends up neither in a piece nor in a kept offcut.
    pub fn waste(&self) -> f64 {
        self.waste
    }

    /// A price for each piece of the problem, at which no pattern is worth more than its stock
    /// costs, unless that stock is limited. For a relaxation these are the duals. With a cost for
    /// changes, a roll also costs its share of one change in the pattern's longest run.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// What the bound rests on.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}

/// Why an order cannot be cut.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortage {
    /// The pieces that fit no stock of their material, however much of it there were.
    pub too_long: Vec<usize>,
    /// Pieces, each with the number of them left uncut when the stock runs out. Which pieces are
    /// left is a choice; that some must be is proven.
    pub missing: Vec<(usize, u64)>,
    /// Stocks, each with a further number of rolls that is enough for the missing pieces.
    pub extra_stock: Vec<(usize, u64)>,
    /// A price for each piece. Unless the proof is a search, or a piece is too long, the order is
    /// worth more at these prices than all the stock can hold.
    pub prices: Vec<f64>,
    /// Whether only a search by branching shows that the stock runs out.
    pub by_search: bool,
    /// Whether it is the most trim or the least run that rules out every plan, as a search shows.
    #[cfg_attr(feature = "serde", serde(default))]
    pub by_rules: bool,
    /// The pieces that lie in no pattern which keeps those rules. There may be none.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unplaced: Vec<usize>,
}
