//! The bound that multipliers prove, added up row by row and column by column.

use super::Sum;
use crate::Bounds;
use crate::tolerance::HUGE;

/// A lower bound on a minimum, from any multipliers `y` on the rows.
///
/// Every solution has `cᵀx = yᵀ(Ax) + (c - Aᵀy)ᵀx`, and each term on the right is least at one of
/// its bounds. Give every [`row`](Self::row) first, since it may change its multiplier, and then
/// every [`column`](Self::column). With no costs, the same sum is a Farkas proof if it
/// [`refutes`](Self::refutes).
#[doc(alias = "safe bound", alias = "dual bound", alias = "Neumaier")]
#[derive(Clone, Copy, Debug, Default)]
pub struct Lagrangian {
    total: Sum,
    /// The absolute reduced costs that were taken for zero, added up.
    noise: f64,
}

impl Lagrangian {
    /// A bound that starts at the objective's constant.
    pub fn new(constant: f64) -> Self {
        Self { total: Sum::of(constant), noise: 0.0 }
    }

    /// Adds a row, and returns the multiplier that the reduced costs must use: `price`, or zero
    /// if that presses on an infinite bound.
    #[inline]
    #[must_use]
    pub fn row(&mut self, price: f64, bounds: Bounds) -> f64 {
        let end = bounds.pressed(price);
        if !(end.is_finite() && price.is_finite()) {
            return 0.0;
        }
        self.total.add_product(price, end);
        price
    }

    /// Adds a column, given the terms of its reduced cost `c - Aᵀy`.
    ///
    /// However small, the reduced cost is charged to the bound that it presses on. The exception
    /// is one that [is noise](Sum::is_noise) and presses on a huge or infinite bound: no
    /// floating-point multipliers can make it exactly zero.
    #[inline]
    pub fn column(&mut self, reduced: Sum, bounds: Bounds) {
        let end = bounds.pressed(reduced.value());
        if end.abs() >= HUGE && reduced.is_noise() {
            self.noise += reduced.value().abs();
        } else {
            self.total.add_multiple(end, reduced);
        }
    }

    /// Adds a column whose reduced cost is `cost` plus the product of each pair in `terms`.
    ///
    /// It is the same as [`column`](Self::column), and faster where most columns add nothing: a
    /// plain sum shows that they press on a bound of zero.
    #[inline(always)]
    pub fn priced_column(
        &mut self,
        mut cost: Sum,
        terms: impl Iterator<Item = (f64, f64)> + Clone,
        bounds: Bounds,
    ) {
        let (mut plain, mut size, mut count) = (cost.value(), cost.size(), 2);
        for (a, b) in terms.clone() {
            (plain, size, count) = (plain + a * b, size + (a * b).abs(), count + 1);
        }
        let error = super::round_off(count) * size;
        if size == 0.0 || (plain.abs() > error && bounds.pressed(plain) == 0.0) {
            return;
        }
        terms.for_each(|(a, b)| cost.add_product(a, b));
        self.column(cost, bounds);
    }

    /// Adds `copies` times a true lower bound on a part of the sum, such as a block's priced cost.
    #[inline]
    pub fn add(&mut self, copies: f64, least: f64) {
        self.total.add_product(copies, least);
    }

    /// The bound; minus infinity if the multipliers prove none.
    pub fn value(&self) -> f64 {
        let value = self.total.value();
        if value.is_nan() { f64::NEG_INFINITY } else { value }
    }

    /// How far the bound may move with the rounding of the data. See [`Sum::error`].
    pub fn error(&self) -> f64 {
        self.total.error()
    }

    /// Whether the sum is positive by more than the rounding of the data can explain. With no
    /// costs in it, that proves that there is no solution.
    pub fn refutes(&self) -> bool {
        self.value() > self.total.error() + self.noise * HUGE
    }
}
