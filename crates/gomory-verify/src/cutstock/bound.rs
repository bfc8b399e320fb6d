//! The bound that prices prove.
//!
//! Let no pattern of stock `s` be worth more than `v(s)`. For any `t ≥ 0`, a plan costs at least
//! `t` times the worth of the order, less `t·v(s) - price(s)` for each roll on which that is
//! positive. Unlimited stock must have no such roll. The best `t` is one that makes some stock just
//! pay its price. Any prices will do, so rounding them to whole numbers risks nothing.

use std::collections::BTreeMap;

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use gomory_cutstock::{Problem, Stock};

use super::knapsack::{self, Item};
use crate::exact::{self, Rational};

pub(super) struct Bound {
    /// In the problem's unit of money. `None` if there is no plan at all.
    pub(super) cost: Option<Rational>,
    /// Whether no knapsack was given up.
    pub(super) is_complete: bool,
}

/// Knapsacks are solved exactly only if their linear relaxations fall short of `wanted`.
pub(super) fn prove(
    problem: &Problem,
    prices: &[f64],
    relaxed: bool,
    wanted: Option<&Rational>,
) -> Bound {
    let mut materials: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (at, piece) in problem.pieces.iter().enumerate().filter(|(_, piece)| piece.least() > 0) {
        materials.entry(&piece.material).or_default().push(at);
    }
    let mut is_complete = true;
    let mut total = |exactly: bool| {
        let parts = materials.values().map(|members| {
            let part = Part::new(problem, members, relaxed);
            let dearest = members.iter().map(|&at| prices[at]).fold(f64::MIN_POSITIVE, f64::max);
            let saved = part.bound(
                |at| (prices[at] / dearest * 2_f64.powi(60)) as u64,
                exactly,
                &mut is_complete,
            )?;
            let by_size = part.bound(
                |at| problem.pieces[at].length.saturating_add(problem.kerf),
                false,
                &mut is_complete,
            )?;
            Some(saved.max(by_size))
        });
        parts.collect::<Option<Vec<_>>>().map(exact::sum)
    };
    let is_enough = |cost: &Rational| {
        wanted.is_some_and(|wanted| {
            cost >= wanted || (relaxed && exact::Errors::default().at_least(cost, wanted))
        })
    };
    let cost =
        total(false).and_then(|cost| if is_enough(&cost) { Some(cost) } else { total(true) });
    Bound { cost, is_complete }
}

/// The pieces of one material, and the stock that can hold any of them.
struct Part<'a> {
    problem: &'a Problem,
    members: &'a [usize],
    stocks: Vec<&'a Stock>,
    relaxed: bool,
}

impl<'a> Part<'a> {
    fn new(problem: &'a Problem, members: &'a [usize], relaxed: bool) -> Self {
        let shortest = members.iter().map(|&at| problem.pieces[at].length).min().unwrap_or(0);
        let is_usable = |stock: &&Stock| {
            stock.serves(&problem.pieces[members[0]])
                && problem.usable_length(stock) >= shortest
                && stock.quantity != Some(0)
        };
        Self {
            problem,
            members,
            stocks: problem.stocks.iter().filter(is_usable).collect(),
            relaxed,
        }
    }

    /// The least cost at these prices, or `None` if the stock cannot hold the order's worth.
    fn bound(
        &self,
        price: impl Fn(usize) -> u64,
        exactly: bool,
        is_complete: &mut bool,
    ) -> Option<Rational> {
        let problem = self.problem;
        let kerf = u128::from(problem.kerf);
        let item = |&at: &usize| {
            let piece = &problem.pieces[at];
            let copies = if self.relaxed { u64::MAX } else { piece.least() };
            Item {
                size: u128::from(piece.length) + kerf,
                value: price(at).into(),
                copies: copies.into(),
            }
        };
        let items: Vec<Item> = self.members.iter().map(item).collect();
        let unit = gcd(items.iter().map(|item| item.size));
        let rooms: Vec<u128> = self
            .stocks
            .iter()
            .map(|stock| (u128::from(problem.usable_length(stock)) + kerf) / unit * unit)
            .collect();
        let solved = exactly.then(|| knapsack::best(&items, &rooms, problem.max_pieces));
        *is_complete &= !matches!(solved, Some(None));
        let values: Vec<Rational> = match solved.flatten() {
            Some(values) => values.into_iter().map(Rational::from).collect(),
            None => rooms.iter().map(|&room| knapsack::relaxed(&items, room)).collect(),
        };
        let worth = exact::sum(
            self.members
                .iter()
                .map(|&at| Rational::from(price(at)) * Rational::from(problem.pieces[at].least())),
        );
        let mut stocks: Vec<_> =
            self.stocks.iter().zip(values).filter(|(_, value)| !value.is_zero()).collect();
        stocks.sort_by_cached_key(|(stock, value)| Rational::from(stock.price) / value);
        // Buying the order's worth where it is cheapest arrives at the best `t`.
        let (mut left, mut cost) = (worth, Rational::ZERO);
        for (stock, value) in stocks {
            let needed = &left / &value;
            let rolls =
                stock.quantity.map_or(needed.clone(), |quantity| needed.min(quantity.into()));
            left -= &rolls * value;
            cost += rolls * Rational::from(stock.price);
        }
        let step = Rational::from(gcd(self.stocks.iter().map(|stock| stock.price.into())));
        left.is_zero()
            .then(|| if self.relaxed { cost } else { Rational::from((cost / &step).ceil()) * step })
    }
}

/// The greatest common divisor, or 1 if all are zero.
pub(super) fn gcd(numbers: impl Iterator<Item = u128>) -> u128 {
    let divisor = numbers.filter(|&number| number > 0).map(UBig::from).reduce(|a, b| a.gcd(b));
    divisor.and_then(|divisor| divisor.try_into().ok()).unwrap_or(1)
}
