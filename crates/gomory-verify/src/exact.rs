//! Rational numbers, and comparisons within the stated tolerance.

use std::cell::RefCell;

use dashu_int::ops::Gcd;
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
    parse(text).expect("the number is finite")
}

/// The value of digits such as `-1.5D3`, unless there are thousands or the exponent is as large.
pub(crate) fn parse(text: &str) -> Option<Rational> {
    const LONGEST: usize = 2000;
    let (digits, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent =
        exponent.parse::<isize>().ok().filter(|it| it.unsigned_abs().max(text.len()) <= LONGEST)?;
    let units: IBig = format!("{whole}{places}").parse().ok()?;
    Some(power_of_ten(exponent - places.len() as isize) * units)
}

pub(crate) fn power_of_ten(exponent: isize) -> Rational {
    let power = UBig::from(10_u8).pow(exponent.unsigned_abs());
    if exponent < 0 { Rational::from_parts(IBig::ONE, power) } else { power.into() }
}

/// The least number that makes all of `numbers` integers.
pub(crate) fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> UBig {
    let denominators = numbers.into_iter().map(Rational::denominator).filter(|it| !it.is_one());
    denominators.fold(UBig::ONE, |common, next| next / (&common).gcd(next) * common)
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

/// Comparisons that allow an error, and remember the largest that they let pass.
#[derive(Default)]
pub(crate) struct Errors(RefCell<Rational>);

impl Errors {
    pub(crate) fn largest(&self) -> Rational {
        self.0.borrow().clone()
    }

    /// Whether `error ≤ allowed`. A negative error is none.
    pub(crate) fn allow(&self, error: Rational, allowed: &Rational) -> bool {
        let passes = error <= *allowed;
        if passes && error > *self.0.borrow() {
            self.0.replace(error);
        }
        passes
    }

    /// Whether `value ≤ limit`, within the [`slack`] of the limit.
    pub(crate) fn at_most(&self, value: &Rational, limit: &Rational) -> bool {
        value <= limit || self.allow(value - limit, &slack(limit))
    }

    /// Whether `value ≥ limit`, within the [`slack`] of the limit.
    pub(crate) fn at_least(&self, value: &Rational, limit: &Rational) -> bool {
        value >= limit || self.allow(limit - value, &slack(limit))
    }

    /// Whether `value = target`, within the [`slack`] of the target.
    pub(crate) fn close(&self, value: &Rational, target: &Rational) -> bool {
        self.allow(abs(&(value - target)), &slack(target))
    }
}

/// The most digits that a number is given with, unless all are asked for.
const DIGITS: usize = 12;

/// A number in full: as a decimal if it is one, else as a fraction.
pub(crate) fn spell(value: &Rational) -> String {
    let denominator = value.denominator();
    let mut rest = denominator >> denominator.trailing_zeros().unwrap_or(0);
    let fives = rest.remove(&UBig::from(5_u8)).unwrap_or(0);
    let places = fives.max(denominator.trailing_zeros().unwrap_or(0));
    if !rest.is_one() || places == 0 {
        return value.to_string();
    }
    let digits = (abs(value) * power_of_ten(places as isize)).floor().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{fraction}", if *value < Rational::ZERO { "-" } else { "" })
}

/// A number for a statement that must be true: exactly, or with the word "about".
pub(crate) fn describe(value: &Rational) -> String {
    let text = show(value);
    if parse(&text).as_ref() == Some(value) { text } else { format!("about {text}") }
}

/// A bound for a statement that must be true: rounded down, or else up.
pub(crate) fn show_bound(value: &Rational, is_lower: bool) -> String {
    let size = value.to_f64().value().abs();
    if value.is_int() || !size.is_normal() {
        return spell(value);
    }
    let unit = power_of_ten(size.log10().floor() as isize + 1 - DIGITS as isize);
    let units = value / &unit;
    spell(&(unit * if is_lower { units.floor() } else { units.ceil() }))
}

/// An error, rounded up to two digits.
pub(crate) fn show_error(error: &Rational) -> String {
    let size = error.to_f64().value();
    if !size.is_normal() {
        return if error.is_zero() { "0".into() } else { format!("{:.1e}", size.max(1e-300)) };
    }
    let unit = power_of_ten(size.log10().floor() as isize - 1);
    format!("{:e}", ((error / &unit).ceil() * unit).to_f64().value())
}

/// A number for a message: in full if it is whole, else to twelve digits.
pub(crate) fn show(value: &Rational) -> String {
    if value.is_int() {
        return value.numerator().to_string();
    }
    let nearest = value.to_f64().value();
    let rounded: f64 = format!("{nearest:.*e}", DIGITS - 1).parse().unwrap_or(nearest);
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
        let errors = Errors::default();
        assert!(errors.close(&float(1000.001), &float(1000.0)));
        assert!(!errors.close(&float(1000.0011), &float(1000.0)));
        assert!(errors.at_least(&float(-1e-6), &float(0.0)));
        assert!(!errors.at_least(&float(-2e-6), &float(0.0)));
        assert_eq!(errors.largest(), float(0.001));
    }

    #[test]
    fn what_is_printed_is_true() {
        let third = Rational::from(-2) / Rational::from(3);
        assert_eq!(
            [spell(&third), spell(&float(-0.025)), spell(&float(30.0))],
            ["-2/3", "-0.025", "30"]
        );
        assert_eq!([describe(&third), describe(&float(0.5))], ["about -0.666666666667", "0.5"]);
        assert_eq!(
            [true, false].map(|it| show_bound(&third, it)),
            ["-0.666666666667", "-0.666666666666"]
        );
        assert_eq!(show_error(&float(1.201e-9)), "1.3e-9");
        assert_eq!(
            [parse("+.5D1"), parse("-5."), parse("1e-99999")],
            [Some(5.into()), Some((-5).into()), None]
        );
    }
}
