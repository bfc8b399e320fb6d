//! The guess at a basis from saved values and prices.
//!
//! A variable between its bounds must be basic, and one with a price must not. Any basis that keeps
//! to both has the answer's values and duals, so degeneracy does no harm.

use crate::exact::{Rational, abs};
use crate::model::program::{Program, Range};
use crate::model::saved::Sum;

/// The share of its size by which a variable must be off its bound to be surely basic.
const CLEAR: f64 = 1e-9;

/// The share of a row's largest term that may be round-off.
const NOISE: f64 = 1e-13;

/// Prices rank by the first of these that they are below, as a share of their terms.
const PRICES: [f64; 5] = [1e-15, 1e-13, 1e-11, 1e-9, 1e-7];

pub(in crate::model) struct Start {
    /// The variables, by how likely they are to be basic.
    pub(super) tiers: Vec<Vec<usize>>,
    pub(super) values: Vec<Rational>,
    pub(super) is_priced: bool,
}

impl Start {
    fn new(values: Vec<Rational>, is_priced: bool) -> Self {
        Self { tiers: vec![Vec::new(); PRICES.len() + 4], values, is_priced }
    }

    /// The basis of the rows alone, with each column as near to zero as it may be.
    pub(in crate::model) fn cold(program: &Program) -> Self {
        let (rows, zeros) =
            (program.width()..program.ranges.len(), vec![Rational::ZERO; program.ranges.len()]);
        Self { tiers: vec![rows.collect()], values: zeros, is_priced: false }
    }

    pub(in crate::model) fn near(
        program: &Program,
        ranges: &[Range],
        levels: &[Sum],
        prices: Option<&[Sum]>,
    ) -> Self {
        let mut start = Self::new(Vec::new(), prices.is_some());
        for (at, (range, level)) in ranges.iter().zip(levels).enumerate() {
            let is_inside =
                !range.is_point() && range.broken(&level.value, &Rational::ONE).is_none();
            let ends = range.lower.iter().chain(&range.upper);
            let end = ends.min_by_key(|end| abs(&(*end - &level.value)));
            let room = match end {
                Some(end) if is_inside => level.share(&(end - &level.value)),
                Some(_) => 0.0,
                None => f64::INFINITY,
            };
            let price = prices.map(|prices| prices[at].share(&prices[at].value));
            let noise = if at < program.width() { 0.0 } else { NOISE };
            let rank = match price {
                _ if room > CLEAR => Some(0),
                _ if room > noise && price.is_none_or(|price| price < CLEAR) => Some(1),
                _ => price.and_then(price_rank),
            };
            start.enlist(program, at, range, rank);
            start.values.push(end.filter(|_| room <= CLEAR).unwrap_or(&level.value).clone());
        }
        start
    }

    /// From the prices that Farkas multipliers give. Each variable rests where its price presses it.
    pub(in crate::model) fn pressed(program: &Program, prices: &[Sum]) -> Self {
        let mut start = Self::new(Vec::new(), false);
        for (at, (range, price)) in program.ranges.iter().zip(prices).enumerate() {
            let end = range.pressed(&price.value);
            let rank = price_rank(price.share(&price.value));
            let must_vanish = end.is_none() && !price.value.is_zero();
            start.enlist(program, at, range, if must_vanish { Some(0) } else { rank });
            start
                .values
                .push(end.or(range.end(false)).or(range.end(true)).cloned().unwrap_or_default());
        }
        start
    }

    /// Rows without a rank come last, to complete the basis.
    fn enlist(&mut self, program: &Program, at: usize, range: &Range, rank: Option<usize>) {
        let last = self.tiers.len() - 2 + usize::from(range.is_point());
        if let Some(rank) = rank.or((at >= program.width()).then_some(last)) {
            self.tiers[rank].push(at);
        }
    }
}

fn price_rank(share: f64) -> Option<usize> {
    PRICES.iter().position(|&limit| share < limit).map(|rank| rank + 2)
}
