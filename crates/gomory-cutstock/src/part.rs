//! Splits a problem by material, and puts each part in the solver's terms.
//!
//! A kerf lies between pieces only, so adding one to every piece and one to the stock turns the
//! fit into a plain sum. Sizes and costs are then divided by their greatest common divisors, which
//! shortens the knapsack's table and lets bounds round up further.

use gomory_core::common_divisor;
use rustc_hash::FxHashMap;

use crate::instance::{Bin, Instance};
use crate::options::StartLayout;
use crate::pattern::{Cutting, Pattern};
use crate::{Error, Piece, Problem};

/// The pieces of one material.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) instance: Instance,
    /// The pieces of the problem that make up each item.
    pub(crate) pieces: Vec<Vec<usize>>,
    /// The stock of the problem behind each bin.
    pub(crate) stocks: Vec<usize>,
    /// The price that a cost of 1 stands for.
    pub(crate) price_unit: u64,
    /// The longest stock of this material, even if none of it is left, and its capacity.
    pub(crate) longest: (usize, u64),
}

/// The pieces that are ordered and fit no stock.
pub(crate) fn too_long(problem: &Problem) -> Vec<usize> {
    let mut longest: FxHashMap<Option<&str>, u64> = FxHashMap::default();
    for stock in &problem.stocks {
        let entry = longest.entry(stock.material.as_deref()).or_default();
        *entry = problem.usable_length(stock).max(*entry);
    }
    let room = |material| longest.get(&material).copied().unwrap_or(0);
    let pieces = problem.pieces.iter().enumerate().filter(|(_, piece)| {
        piece.least() > 0 && piece.length > room(None).max(room(piece.material.as_deref()))
    });
    pieces.map(|(at, _)| at).collect()
}

/// The parts, in the order in which their materials first appear. No piece may be too long.
pub(crate) fn split(problem: &Problem, trace_unit: Option<f64>) -> Result<Vec<Part>, Error> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of: FxHashMap<Option<&str>, usize> = FxHashMap::default();
    for (at, piece) in problem.pieces.iter().enumerate().filter(|(_, piece)| piece.least() > 0) {
        let group = *group_of.entry(piece.material.as_deref()).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(at);
    }
    let is_shared = |stock: &crate::Stock| stock.material.is_none() && stock.quantity.is_some();
    match problem.stocks.iter().position(is_shared) {
        Some(stock) if groups.len() > 1 => Err(Error::SharedStock(stock)),
        _ => Ok(groups.into_iter().map(|group| Part::new(problem, group, 0, trace_unit)).collect()),
    }
}

impl Part {
    /// `change_cost` is to be a whole number of its price unit too.
    pub(crate) fn new(
        problem: &Problem,
        mut members: Vec<usize>,
        change_cost: u64,
        trace_unit: Option<f64>,
    ) -> Self {
        let length = |piece: usize| problem.pieces[piece].length;
        members.sort_by_key(|&piece| std::cmp::Reverse(length(piece)));
        let pieces: Vec<Vec<usize>> =
            members.chunk_by(|&a, &b| length(a) == length(b)).map(<[usize]>::to_vec).collect();
        let unit = common_divisor(pieces.iter().map(|same| length(same[0]) + problem.kerf));
        let sizes: Vec<u64> =
            pieces.iter().map(|same| (length(same[0]) + problem.kerf) / unit).collect();
        let quantity = |same: &Vec<usize>| same.iter().map(|&at| problem.pieces[at].least()).sum();
        let demands: Vec<u64> = pieces.iter().map(quantity).collect();
        // No plan needs more rolls than a run for each piece.
        let count = demands.iter().sum::<u64>() * problem.min_run.max(1);
        let smallest = sizes[sizes.len() - 1];

        let capacity =
            |at: usize| (problem.usable_length(&problem.stocks[at]) + problem.kerf) / unit;
        let mut stocks: Vec<usize> = (0..problem.stocks.len())
            .filter(|&at| {
                problem.stocks[at].serves(&problem.pieces[members[0]]) && capacity(at) >= smallest
            })
            .collect();
        // An offcut cannot be bought, so it is the stock to get more of only if nothing else will do.
        let rank =
            |&at: &usize| (capacity(at) >= sizes[0], !problem.stocks[at].is_offcut, capacity(at));
        let longest =
            stocks.iter().copied().max_by_key(rank).map_or((0, 0), |at| (at, capacity(at)));
        stocks.retain(|&at| problem.stocks[at].quantity != Some(0));

        let price_unit =
            common_divisor(stocks.iter().map(|&at| problem.stocks[at].price).chain([change_cost]))
                .max(1);
        let bin = |&at: &usize| {
            let stock = &problem.stocks[at];
            let supply = stock.quantity.filter(|&quantity| quantity < count);
            let supply = supply.or((stock.price == 0).then_some(count));
            Bin { capacity: capacity(at), cost: stock.price / price_unit, supply }
        };
        let bins: Vec<Bin> = stocks.iter().map(bin).collect();

        let binds = |&limit: &u64| {
            bins.iter().fold(longest.1, |c, bin| c.max(bin.capacity)) / smallest > limit
        };
        let max_pieces = problem.max_pieces.filter(binds).unwrap_or(u64::MAX);
        let names = trace_unit.map_or_else(Default::default, |unit| {
            let name = |length: u64| (length as f64 / unit).to_string();
            let items = pieces.iter().map(|same| name(length(same[0]))).collect();
            (items, stocks.iter().map(|&at| name(problem.stocks[at].length)).collect())
        });
        let instance = Instance { sizes, demands, bins, max_pieces, names };
        Self { instance, pieces, stocks, price_unit, longest }
    }

    /// For each item, the sum of `amount` over its pieces.
    pub(crate) fn totals(&self, problem: &Problem, amount: fn(&Piece) -> u64) -> Vec<u64> {
        let add = |sum: u64, &piece: &usize| sum.saturating_add(amount(&problem.pieces[piece]));
        self.pieces.iter().map(|same| same.iter().fold(0, add)).collect()
    }

    /// The same order with all the stock free, and more of the longest at a cost of 1 as a last bin.
    /// The stock is enough exactly if the least cost is zero.
    pub(crate) fn with_extra_stock(&self) -> Instance {
        let mut instance = self.instance.clone();
        let count = instance.demands.iter().sum();
        for bin in &mut instance.bins {
            (bin.cost, bin.supply) = (0, bin.supply.or(Some(count)));
        }
        instance.bins.push(Bin { capacity: self.longest.1, cost: 1, supply: None });
        if !instance.names.0.is_empty() {
            instance.names.1.push("extra stock".to_owned());
        }
        instance
    }

    /// `cutting` in the problem's terms, for another part to adopt.
    pub(crate) fn layouts(&self, cutting: &Cutting) -> Vec<StartLayout> {
        let layout = |(pattern, rolls): &(Pattern, u64)| {
            let runs = pattern.iter().map(|(item, count)| (self.pieces[item][0], count));
            (self.stocks[pattern.bin], *rolls, runs.collect())
        };
        cutting.iter().map(layout).collect()
    }

    /// The layouts of a starting plan that belong to this part and fit, with at most `most` copies
    /// of each item on a roll.
    pub(crate) fn adopt(&self, start: &[StartLayout], most: &[u64]) -> Cutting {
        if start.is_empty() {
            return Vec::new();
        }
        let members = self.pieces.iter().enumerate();
        let item_of: FxHashMap<usize, usize> =
            members.flat_map(|(item, same)| same.iter().map(move |&piece| (piece, item))).collect();
        let Instance { sizes, bins, max_pieces, .. } = &self.instance;
        let adopt = |(stock, rolls, runs): &StartLayout| {
            let bin = self.stocks.iter().position(|other| other == stock)?;
            let items =
                runs.iter().filter_map(|(piece, count)| Some((*item_of.get(piece)?, *count)));
            let pattern =
                Pattern::new(bin, items.map(|(item, count)| (item, count.min(most[item]))));
            let load: u128 =
                pattern.iter().map(|(item, n)| u128::from(sizes[item]) * u128::from(n)).sum();
            let fits = load <= u128::from(bins[bin].capacity) && pattern.pieces() <= *max_pieces;
            (fits && !pattern.is_empty()).then_some((pattern, *rolls))
        };
        start.iter().filter_map(adopt).collect()
    }
}
