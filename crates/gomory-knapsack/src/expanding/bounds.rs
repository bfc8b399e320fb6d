//! What a better packing can and cannot do, in exact arithmetic.

use gomory_core::common_divisor;

use super::states::State;
use crate::cardinality::CountBound;
use crate::lot::{Greedy, Lot, Rate, wide};

/// One case of the split on the number of items.
struct Case {
    bound: CountBound,
    /// What moving items outside the core can still add to a state's Lagrangian value, scaled.
    gains: i128,
}

impl Case {
    fn gain(&self, lot: &Lot, sign: i64) -> i128 {
        (self.bound.reduced(lot) * i128::from(sign)).max(0) * i128::from(lot.copies)
    }
}

pub(super) struct Bounds {
    /// No better packing is heavier.
    pub capacity: i64,
    /// The least value that counts as better.
    pub target: i64,
    /// No better packing is worth more.
    pub upper: i64,
    /// The break item's rate.
    pub rate: Rate,
    /// The relaxation's value times the denominator of `rate`.
    scaled: i128,
    /// Empty until the cardinality bounds are asked for.
    cases: Vec<Case>,
}

impl Bounds {
    pub(super) fn new(greedy: &Greedy, capacity: i64, target: i64) -> Self {
        let (upper, scaled) = (greedy.bound(capacity) as i64, greedy.scaled_bound(capacity));
        Self { capacity, target, upper, rate: greedy.rate, scaled, cases: Vec::new() }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.target > self.upper
    }

    /// How many of `copies` of a lot a better packing can put in (`sign` 1) or take out (-1).
    ///
    /// Each one lowers a bound by its reduced value (Dembo and Hammer 1980).
    pub(super) fn movable(&self, lot: &Lot, sign: i64, copies: i64) -> i64 {
        let within = |slack: i128, reduced: i128| match -reduced * i128::from(sign) {
            loss if slack < loss.max(0) => 0,
            loss if loss <= 0 || copies == 1 => copies,
            loss => (slack / loss).min(copies.into()) as i64,
        };
        let slack = self.scaled - wide(self.target, self.rate.weight);
        let linear = within(slack, self.rate.surplus(lot.value, lot.weight));
        let bounds = self.cases.iter().map(|case| &case.bound);
        let counted = bounds.map(|bound| within(bound.slack(self.target), bound.reduced(lot)));
        counted.max().map_or(linear, |most| most.min(linear))
    }

    /// Notes that a lot is no longer outside the core.
    pub(super) fn settle(&mut self, lot: &Lot, sign: i64) {
        for case in &mut self.cases {
            case.gains -= case.gain(lot, sign);
        }
    }

    /// Whether the cardinality bounds let the state lead to a better packing.
    #[inline]
    pub(super) fn count_allows(&self, state: &State) -> bool {
        self.cases.is_empty()
            || self.cases.iter().any(|Case { bound, gains }| {
                let value = state.value - self.target + bound.charge * (bound.limit - state.count);
                bound.rate.surplus(value, state.weight - self.capacity) + gains >= 0
            })
    }

    /// `outside` gives each lot that is outside the core, with the sign of its side.
    pub(super) fn add_cardinality<'a>(
        &mut self,
        bounds: [CountBound; 2],
        outside: impl Iterator<Item = (&'a Lot, i64)> + Clone,
    ) {
        self.upper = self.upper.min(bounds[0].value().max(bounds[1].value()));
        for bound in bounds.into_iter().filter(|bound| bound.value() >= self.target) {
            let mut case = Case { bound, gains: 0 };
            case.gains = outside.clone().map(|(lot, sign)| case.gain(lot, sign)).sum();
            self.cases.push(case);
        }
    }

    /// If the weights that can still move share a divisor, part of the capacity is out of reach.
    pub(super) fn round_capacity(&mut self, lots: &[Lot], greedy: &Greedy) {
        let moves = |at: usize, lot: &Lot| {
            (at >= greedy.full && self.movable(lot, 1, 1) > 0)
                || (at <= greedy.full && self.movable(lot, -1, 1) > 0)
        };
        let movable = lots.iter().enumerate().filter(|&(at, lot)| moves(at, lot));
        let divisor = common_divisor(movable.map(|(_, lot)| lot.weight as u64)) as i64;
        let room = self.capacity - greedy.weight;
        self.capacity -= room.checked_rem(divisor).unwrap_or(room);
        self.scaled = greedy.scaled_bound(self.capacity);
        self.upper = self.upper.min(greedy.bound(self.capacity) as i64);
    }
}
