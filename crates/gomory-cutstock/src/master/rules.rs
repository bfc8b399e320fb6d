//! What branching and cuts add to the knapsack: conflicts, charges, and pieces within joined items.

use gomory_branch_price::Rows;
use gomory_core::Clock;
use gomory_knapsack::pricing::Rules;

use super::{Residual, SubsetRow};

pub(super) struct SideRules<'a> {
    residual: &'a Residual,
    clock: &'a Clock,
    /// For each item, the cuts with a price that hold it. Empty if there are none at all.
    cuts_of: Vec<Vec<usize>>,
    tolls: Vec<Toll>,
    /// For each item, how many of its rivals are in the pattern. Empty if there are no conflicts.
    rivals_held: Vec<u32>,
    /// The pieces that still fit, if the pricer's own count would miss some.
    pieces_left: Option<u64>,
    /// How often the search may still ask whether to stop.
    pub(super) polls_left: u64,
}

/// A cut charges its price each time that the copies held pass a multiple of its divisor.
struct Toll {
    price: f64,
    divisor: u64,
    held: u64,
}

impl<'a> SideRules<'a> {
    pub(super) fn new(
        residual: &'a Residual,
        rows: &Rows<SubsetRow>,
        prices: &[f64],
        max_pieces: Option<u64>,
        clock: &'a Clock,
    ) -> Self {
        let items = residual.sizes.len();
        let (mut cuts_of, mut tolls) = (Vec::new(), Vec::new());
        for (cut, row) in rows.cuts().filter(|(_, row)| prices[row.index()] < 0.0) {
            cuts_of.resize(items, Vec::new());
            cut.items().iter().for_each(|&item| cuts_of[item].push(tolls.len()));
            tolls.push(Toll { price: -prices[row.index()], divisor: cut.divisor, held: 0 });
        }
        let rivals_held = vec![0; if residual.has_conflicts() { items } else { 0 }];
        let pieces_left = max_pieces.filter(|_| !residual.joins.is_empty());
        Self { residual, clock, cuts_of, tolls, rivals_held, pieces_left, polls_left: u64::MAX }
    }

    fn hold(&mut self, item: usize, count: i64) {
        for &cut in self.cuts_of.get(item).into_iter().flatten() {
            self.tolls[cut].held = self.tolls[cut].held.wrapping_add_signed(count);
        }
        if !self.rivals_held.is_empty() {
            for rival in self.residual.rivals(item) {
                self.rivals_held[rival] =
                    self.rivals_held[rival].wrapping_add_signed(count.signum() as i32);
            }
        }
        if let Some(left) = &mut self.pieces_left {
            *left = left.wrapping_add_signed(-count * self.residual.pieces[item] as i64);
        }
    }
}

impl Rules for SideRules<'_> {
    fn is_empty(&self) -> bool {
        self.tolls.is_empty() && self.rivals_held.is_empty() && self.pieces_left.is_none()
    }

    #[inline]
    fn charge(&self, item: usize, count: u64) -> Option<f64> {
        if self.rivals_held.get(item).is_some_and(|&held| held > 0)
            || self.pieces_left.is_some_and(|left| count * self.residual.pieces[item] > left)
        {
            return None;
        }
        let tolls = self.cuts_of.get(item).into_iter().flatten().map(|&cut| &self.tolls[cut]);
        let passed = |toll: &Toll| match toll.divisor {
            2 => (toll.held % 2 + count) / 2,
            divisor => (toll.held % divisor + count) / divisor,
        };
        Some(tolls.fold(0.0, |sum, toll| sum + toll.price * passed(toll) as f64))
    }

    fn push(&mut self, item: usize, count: u64) {
        self.hold(item, count as i64);
    }

    fn pop(&mut self, item: usize, count: u64) {
        self.hold(item, -(count as i64));
    }

    fn interrupted(&mut self) -> bool {
        self.polls_left = self.polls_left.saturating_sub(1);
        self.polls_left == 0 || self.clock.check().is_err()
    }
}
