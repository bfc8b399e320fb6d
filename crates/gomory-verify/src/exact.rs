//! Rational numbers, and comparisons within the stated tolerance.

use dashu_int::{IBig, UBig};
pub(crate) use dashu_ratio::RBig as Rational;
use gomory_formats::json::Node;
use gomory_formats::{Decimal, ReadError};

/// The relative error that a check accepts: [`gomory_core::tolerance::CHECK`] as a fraction.
pub(crate) const TOLERANCE: Rational =
    Rational::from_parts_const(dashu_int::Sign::Positive, 1, 1_000_000);

/// The shortest decimal that rounds to `value`, so that an input's `0.1` is one tenth again.
///
/// # Panics
/// If `value` is not finite. See [`finite`].
pub(crate) fn float(value: f64) -> Rational {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return Rational::from(value as i64);
    }
    spelled(&format!("{value:e}"))
}

/// The same as [`float`], or `None` for an infinite bound.
pub(crate) fn finite(value: f64) -> Option<Rational> {
    value.is_finite().then(|| float(value))
}

pub(crate) fn decimal(value: Decimal) -> Rational {
    Rational::from_parts(value.mantissa().into(), UBig::from(10_u8).pow(value.scale() as usize))
}

/// A number of a saved answer.
pub(crate) fn number(node: Node<'_>) -> Result<Rational, ReadError> {
    Ok(spelled(&node.digits()?))
}

/// An array of numbers of a saved answer, which must have `length` of them.
pub(crate) fn numbers(node: Node<'_>, length: usize) -> Result<Vec<Rational>, ReadError> {
    let items = node.items()?;
    if items.len() != length {
        return Err(node.error(format!("expected {length} numbers, found {}", items.len())));
    }
    items.map(number).collect()
}

/// The value of the digits that Rust prints for a finite number.
fn spelled(text: &str) -> Rational {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
    let units: IBig = format!("{whole}{places}").parse().expect("the number is finite");
    let exponent =
        exponent.parse::<isize>().expect("the exponent is whole") - places.len() as isize;
    let power = UBig::from(10_u8).pow(exponent.unsigned_abs());
    if exponent < 0 { Rational::from_parts(units, power) } else { Rational::from(units * power) }
}

pub(crate) fn abs(value: &Rational) -> Rational {
    if *value < Rational::ZERO { -value } else { value.clone() }
}

pub(crate) fn sum(terms: impl IntoIterator<Item = Rational>) -> Rational {
    terms.into_iter().fold(Rational::ZERO, |sum, term| sum + term)
}

/// The error accepted in a quantity of this size: [`TOLERANCE`] times the size, or times 1.
pub(crate) fn slack(size: &Rational) -> Rational {
    abs(size).max(Rational::ONE) * TOLERANCE
}

/// Whether `value ≤ limit`, within the [`slack`] of the limit.
pub(crate) fn at_most(value: &Rational, limit: &Rational) -> bool {
    value <= limit || value - limit <= slack(limit)
}

/// Whether `value ≥ limit`, within the [`slack`] of the limit.
pub(crate) fn at_least(value: &Rational, limit: &Rational) -> bool {
    value >= limit || limit - value <= slack(limit)
}

/// Whether `value = target`, within the [`slack`] of the target.
pub(crate) fn close(value: &Rational, target: &Rational) -> bool {
    at_most(value, target) && at_least(value, target)
}

/// A number for a message: in full if it is whole, else to twelve digits.
pub(crate) fn show(value: &Rational) -> String {
    if value.is_int() {
        return value.numerator().to_string();
    }
    let nearest = value.to_f64().value();
    let rounded: f64 = format!("{nearest:.11e}").parse().unwrap_or(nearest);
    if rounded.abs() < 1e-6 { format!("{rounded:e}") } else { rounded.to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_become_the_decimals_that_they_print_as() {
        assert_eq!(float(0.1) + float(0.2), float(0.3));
        assert_eq!(float(-1.25e-7) * float(8e20), Rational::from(-100_000_000_000_000_i64));
        assert_eq!(spelled("1.5e+30"), float(1.5e30));
        assert_eq!(TOLERANCE, float(gomory_core::tolerance::CHECK));
        assert_eq!(finite(f64::INFINITY), None);
    }

    #[test]
    fn the_tolerance_is_relative_above_one() {
        assert!(
            close(&float(1000.001), &float(1000.0)) && !close(&float(1000.0011), &float(1000.0))
        );
        assert!(at_least(&float(-1e-6), &float(0.0)) && !at_least(&float(-2e-6), &float(0.0)));
    }
}
