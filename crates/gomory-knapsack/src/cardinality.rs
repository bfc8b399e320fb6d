//! Bounds from the number of items packed (Martello and Toth 1997).
//!
//! The relaxation packs `k` items and a fraction of another, but a packing holds at most `k` or at
//! least `k + 1`. Each case gets a Lagrangian multiplier `μ`: charge every item `μ`, and refund
//! `μ` times the limit. Where value is nearly weight plus a constant, this closes a gap that no
//! enumeration can.

use crate::lot::{Greedy, LARGEST, Lot, Rate, wide};

/// A bound that holds for the packings on one side of a limit on their number of items.
#[derive(Clone, Debug)]
pub(crate) struct CountBound {
    /// The multiplier `μ`: not negative for "at most", not positive for "at least".
    pub charge: i64,
    pub limit: i64,
    /// The price of capacity once items are charged.
    pub rate: Rate,
    /// The bound times the denominator of `rate`.
    pub scaled: i128,
}

impl CountBound {
    /// The bounds for both cases. Every packing obeys at least one of them.
    ///
    /// The search for a multiplier ends once it shows that a case cannot reach `target`.
    pub(crate) fn both(lots: &[Lot], capacity: i64, greedy: &Greedy, target: i64) -> [Self; 2] {
        let lightest = lots.iter().map(|lot| lot.weight).min().unwrap_or(1);
        let farthest = LARGEST / 4 / (capacity / lightest + 1);
        let mut search = Search { lots, capacity, target, charged: Vec::with_capacity(lots.len()) };
        [(greedy.count, farthest), (greedy.count + 1, -farthest)]
            .map(|(limit, far)| search.minimise(Tangent::new(greedy, capacity, 0, limit), far))
    }

    pub(crate) fn value(&self) -> i64 {
        self.rate.floor(self.scaled) as i64
    }

    /// By how much the bound exceeds `target`, scaled.
    pub(crate) fn slack(&self, target: i64) -> i128 {
        self.scaled - wide(target, self.rate.weight)
    }

    /// The reduced value of one copy, scaled.
    pub(crate) fn reduced(&self, lot: &Lot) -> i128 {
        self.rate.surplus(lot.value - self.charge, lot.weight)
    }
}

/// The bound at one multiplier, with the line that touches the convex function of `μ` there.
struct Tangent {
    bound: CountBound,
    intercept: f64,
    slope: f64,
}

impl Tangent {
    fn new(greedy: &Greedy, capacity: i64, charge: i64, limit: i64) -> Self {
        let rate = greedy.rate;
        let room = if rate == Rate::ZERO { 0 } else { capacity - greedy.weight };
        let fraction = room as f64 / rate.weight as f64;
        let scaled = greedy.scaled_bound(capacity) + wide(charge * limit, rate.weight);
        let value = (greedy.value + wide(charge, greedy.count)) as f64;
        Self {
            bound: CountBound { charge, limit, rate, scaled },
            intercept: value + fraction * (rate.value + charge) as f64,
            slope: (limit - greedy.count) as f64 - fraction,
        }
    }
}

struct Search<'a> {
    lots: &'a [Lot],
    capacity: i64,
    target: i64,
    charged: Vec<Lot>,
}

impl Search<'_> {
    const MOST_STEPS: usize = 24;

    /// Kelley's method in one variable: try where the tangents from the two sides meet.
    ///
    /// Floating point only steers. Any multiplier gives a valid bound, which is computed exactly.
    fn minimise(&mut self, mut near: Tangent, farthest: i64) -> CountBound {
        let limit = near.bound.limit;
        let mut far = self.tangent(farthest, limit);
        for _ in 0..Self::MOST_STEPS {
            let least = near.bound.value().min(far.bound.value());
            let (a, b) = (near.bound.charge, far.bound.charge);
            if least < self.target || near.slope * far.slope > 0.0 || a.abs_diff(b) < 2 {
                break;
            }
            let meeting = (far.intercept - near.intercept) / (near.slope - far.slope);
            if !meeting.is_finite() || near.intercept + near.slope * meeting >= least as f64 {
                break;
            }
            let charge = (meeting.round() as i64).clamp(a.min(b) + 1, a.max(b) - 1);
            let next = self.tangent(charge, limit);
            if next.slope * near.slope > 0.0 {
                near = next;
            } else {
                far = next;
            }
        }
        if near.bound.value() <= far.bound.value() { near.bound } else { far.bound }
    }

    fn tangent(&mut self, charge: i64, limit: i64) -> Tangent {
        let worthwhile = self.lots.iter().filter(|lot| lot.value > charge);
        self.charged.clear();
        self.charged.extend(worthwhile.map(|lot| Lot { value: lot.value - charge, ..*lot }));
        Tangent::new(&Greedy::new(&mut self.charged, self.capacity), self.capacity, charge, limit)
    }
}
