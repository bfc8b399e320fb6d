//! The two kinds of number that callers use, and the kinds that the engines use.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

/// A capacity, flow or cost: `i64` for whole numbers, `f64` for real ones.
pub trait Amount: Word + Number {
    /// The capacity of an arc that has no limit: `i64::MAX` or `f64::INFINITY`.
    const UNLIMITED: Self;
}

impl Amount for i64 {
    const UNLIMITED: Self = i64::MAX;
}

impl Amount for f64 {
    const UNLIMITED: Self = f64::INFINITY;
}

/// The arithmetic of an engine's inner loop.
pub trait Word:
    Copy
    + Debug
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + 'static
{
    /// Nothing.
    const ZERO: Self;

    /// The smaller of two.
    #[inline]
    fn least(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The larger of two.
    #[inline]
    fn most(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl Word for i32 {
    const ZERO: Self = 0;
}

impl Word for i64 {
    const ZERO: Self = 0;
}

impl Word for i128 {
    const ZERO: Self = 0;
}

impl Word for f64 {
    const ZERO: Self = 0.0;
}

/// A whole number of grid units.
pub(crate) trait Units: Word + Ord + Into<i128> {
    /// The caller has made sure that `units` fits.
    fn narrow(units: i128) -> Self;
}

impl Units for i32 {
    #[inline]
    fn narrow(units: i128) -> Self {
        units as i32
    }
}

impl Units for i64 {
    #[inline]
    fn narrow(units: i128) -> Self {
        units as i64
    }
}

impl Units for i128 {
    #[inline]
    fn narrow(units: i128) -> Self {
        units
    }
}

/// Conversions that callers do not see. The trait cannot be named outside, which seals `Amount`.
pub trait Number: Sized + Copy {
    /// Whether arithmetic is exact.
    const WHOLE: bool;
    /// Holds long sums.
    type Total: Word + From<Self>;
    /// The nearest real number.
    fn real(self) -> f64;
    /// A number near `real`.
    fn near(real: f64) -> Self;
    /// `(m, e)` such that this finite, non-negative number is `m · 2^e`.
    fn binary(self) -> (u64, i32);
    /// `units · 2^exponent`, if that is within range.
    fn from_units(units: i128, exponent: i32) -> Option<Self>;
    /// The sum of the products, if that is within range.
    fn dot(pairs: impl Iterator<Item = (Self, Self)>) -> Option<Self>;
}

impl Number for i64 {
    const WHOLE: bool = true;
    type Total = i128;

    #[inline]
    fn real(self) -> f64 {
        self as f64
    }

    fn near(real: f64) -> Self {
        real as i64
    }

    #[inline]
    fn binary(self) -> (u64, i32) {
        (self as u64, 0)
    }

    #[inline]
    fn from_units(units: i128, exponent: i32) -> Option<Self> {
        debug_assert_eq!(exponent, 0, "whole numbers are their own units");
        units.try_into().ok()
    }

    fn dot(mut pairs: impl Iterator<Item = (Self, Self)>) -> Option<Self> {
        let sum = pairs.try_fold(0i128, |sum, (a, b)| sum.checked_add(a as i128 * b as i128));
        sum?.try_into().ok()
    }
}

impl Number for f64 {
    const WHOLE: bool = false;
    type Total = f64;

    #[inline]
    fn real(self) -> f64 {
        self
    }

    fn near(real: f64) -> Self {
        real
    }

    #[inline]
    fn binary(self) -> (u64, i32) {
        let bits = self.to_bits();
        let (fraction, biased) = (bits & ((1 << 52) - 1), (bits >> 52 & 0x7ff) as i32);
        let mantissa = if biased == 0 { fraction } else { fraction | 1 << 52 };
        let zeros = mantissa.trailing_zeros().min(52);
        (mantissa >> zeros, biased.max(1) - 1075 + zeros as i32)
    }

    #[inline]
    fn from_units(units: i128, exponent: i32) -> Option<Self> {
        // Two factors, since 2^exponent alone may be subnormal.
        let power = |e: i32| f64::from_bits(((e + 1023) as u64) << 52);
        let units = i64::try_from(units).map_or_else(|_| units as f64, |small| small as f64);
        let value = units * power(exponent / 2) * power(exponent - exponent / 2);
        value.is_finite().then_some(value)
    }

    fn dot(pairs: impl Iterator<Item = (Self, Self)>) -> Option<Self> {
        let sum = pairs.fold(0.0, |sum, (a, b)| sum + a * b);
        sum.is_finite().then_some(sum)
    }
}
