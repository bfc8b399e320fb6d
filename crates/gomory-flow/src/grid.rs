//! Capacities as whole multiples of one power of two.
//!
//! In floating point a full arc can keep a residue of 1e-17, which gives the right flow and the
//! wrong cut. Every `f64` is a whole multiple of a power of two, so the engines work on those
//! multiples instead, in 64 bits when all sums fit and in 128 otherwise.

use crate::amount::{Amount, Units};

/// Sums of capacities get this many bits, which leaves room for a sign and an arc's reverse.
const NARROW_BITS: i32 = 61;
const WIDE_BITS: i32 = 125;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    /// A unit is two to this power.
    pub(crate) exponent: i32,
    /// Whether `i64` holds every sum.
    pub(crate) narrow: bool,
    /// Whether no capacity loses a bit. Otherwise each is rounded down by less than a unit.
    pub(crate) exact: bool,
    /// Stands for an unlimited capacity: more than all the others together.
    unlimited: i128,
}

impl Grid {
    pub(crate) fn fit<C: Amount>(capacities: impl Iterator<Item = C>) -> Self {
        let (mut low, mut high) = (i32::MAX, i32::MIN);
        let (mut limited, mut unlimited) = (0u64, 0u64);
        for capacity in capacities {
            if capacity == C::UNLIMITED {
                unlimited += 1;
            } else if capacity > C::ZERO {
                let (mantissa, exponent) = capacity.binary();
                low = low.min(exponent);
                high = high.max(exponent + bits(mantissa));
                limited += 1;
            }
        }
        if limited == 0 {
            (low, high) = (0, 0);
        }
        let limited_sum = high + bits(limited);
        let any_sum = limited_sum + bits(unlimited);
        let exponent = low.max(any_sum - WIDE_BITS);
        Self {
            exponent,
            narrow: any_sum - exponent <= NARROW_BITS,
            exact: exponent == low,
            unlimited: 1 << (limited_sum - exponent),
        }
    }

    pub(crate) fn units<C: Amount, W: Units>(&self, capacity: C) -> W {
        W::narrow(if capacity == C::UNLIMITED {
            self.unlimited
        } else if C::WHOLE {
            capacity.binary().0.into()
        } else {
            let (mantissa, exponent) = capacity.binary();
            shift(mantissa.into(), exponent - self.exponent)
        })
    }

    pub(crate) fn amount<C: Amount, W: Units>(&self, units: W) -> Option<C> {
        C::from_units(units.into(), self.exponent)
    }

    /// The capacity of a cut, which may hold unlimited arcs.
    pub(crate) fn total<C: Amount, W: Units>(&self, units: W) -> Option<C> {
        if units.into() < self.unlimited { self.amount(units) } else { Some(C::UNLIMITED) }
    }
}

fn bits(number: u64) -> i32 {
    (u64::BITS - number.leading_zeros()) as i32
}

/// `units · 2^by` for `units ≥ 0`, rounded down, and `i128::MAX` beyond that.
pub(crate) fn shift(units: i128, by: i32) -> i128 {
    if by <= 0 || units == 0 {
        units >> by.unsigned_abs().min(127)
    } else if (by as u32) < units.leading_zeros() {
        units << by
    } else {
        i128::MAX
    }
}
