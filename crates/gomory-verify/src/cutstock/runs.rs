//! The bound that prices prove when each pattern costs a change.
//!
//! A pattern that runs for `n` rolls holds at most `most / n` of each length, and each of its rolls
//! costs the stock's price and `1 / n` of a change. So no plan buys the order's worth more cheaply
//! than at the best ratio of such a cost to a knapsack. Limits on the stock are left out.

use std::collections::{BTreeMap, BTreeSet};

use gomory_cutstock::{Piece, Problem};

use super::knapsack::{self, Item};
use crate::exact::{self, Rational};

/// The most knapsacks that are solved for one material.
const MOST_RUNS: usize = 500;

/// A length with its kerf: the price of one, and the fewest and the most that may be cut.
struct Length {
    size: u128,
    price: u128,
    least: u128,
    most: u128,
}

/// The least cost of the changes alone, and the least cost of a whole plan.
pub(super) fn prove(problem: &Problem, prices: &[f64]) -> (Rational, Rational) {
    let dearest = prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let mut materials: BTreeMap<_, BTreeMap<u64, Length>> = BTreeMap::new();
    for (piece, price) in problem.pieces.iter().zip(prices).filter(|it| it.0.most() > 0) {
        let size = u128::from(piece.length) + u128::from(problem.kerf);
        let length = materials.entry(&piece.material).or_default().entry(piece.length);
        let length = length.or_insert(Length { size, price: 0, least: 0, most: 0 });
        length.price = length.price.max((price / dearest * 2_f64.powi(60)) as u128);
        length.least += u128::from(piece.least());
        length.most += u128::from(piece.most());
    }
    let (mut changes, mut cost) = (Rational::ZERO, Rational::ZERO);
    for (material, lengths) in materials {
        let mut sample = Piece::new(1, 1);
        sample.material.clone_from(material);
        let stocks =
            problem.stocks.iter().filter(|it| it.serves(&sample) && it.quantity != Some(0));
        let room = |stock| u128::from(problem.usable_length(stock)) + u128::from(problem.kerf);
        let (rooms, costs): (Vec<u128>, Vec<u64>) = stocks.map(|it| (room(it), it.price)).unzip();
        let lengths = Vec::from_iter(lengths.into_values());
        let needed = lengths.iter().filter(|it| it.least > 0);
        let by_size = needed.clone().map(|it| it.size).sum::<u128>();
        let by_size = by_size.div_ceil(rooms.iter().copied().fold(1, u128::max));
        let by_count =
            (needed.count() as u64).div_ceil(problem.max_pieces.unwrap_or(u64::MAX).max(1));
        changes +=
            Rational::from(by_size.max(by_count.into())) * Rational::from(problem.change_cost);
        cost += by_ratio(problem, &lengths, (&rooms, &costs)).unwrap_or_default();
    }
    (changes, cost)
}

fn by_ratio(
    problem: &Problem,
    lengths: &[Length],
    (rooms, costs): (&[u128], &[u64]),
) -> Option<Rational> {
    let (room, shortest) = (rooms.iter().copied().max()?, u128::from(problem.min_run.max(1)));
    // A run beyond every quantity could lose a roll.
    let longest = lengths.iter().map(|it| it.least).fold(shortest, u128::max);
    let mut runs = BTreeSet::from([longest]);
    for length in lengths.iter().filter(|it| it.price > 0) {
        let copies = 1..=(room / length.size).min(MOST_RUNS as u128);
        runs.extend(
            copies.map(|it| length.most / it).filter(|it| (shortest..longest).contains(it)),
        );
    }
    let stride = runs.len().div_ceil(MOST_RUNS);
    let (mut first, mut ratios) = (shortest, Vec::new());
    // Each knapsack answers for the runs from `first` to `last`.
    for last in Vec::from_iter(runs.into_iter().rev().step_by(stride)).into_iter().rev() {
        let item = |it: &Length| Item { size: it.size, value: it.price, copies: it.most / first };
        let values =
            knapsack::best(&Vec::from_iter(lengths.iter().map(item)), rooms, problem.max_pieces)?;
        let share = Rational::from(problem.change_cost) / Rational::from(last);
        let stocks = costs.iter().zip(values).filter(|it| it.1 > 0);
        ratios.extend(
            stocks.map(|(&cost, value)| (Rational::from(cost) + &share) / Rational::from(value)),
        );
        first = last + 1;
    }
    let worth =
        exact::sum(lengths.iter().map(|it| Rational::from(it.price) * Rational::from(it.least)));
    Some(worth * ratios.into_iter().min()?)
}
