//! Exact decimals, and their scaling to whole numbers.

pub use rust_decimal::Decimal;

/// Reads `-12.5` or `1.25e3` exactly. `None` if it is no number or needs more than 28 digits.
pub fn parse(text: &str) -> Option<Decimal> {
    let (digits, exponent) = match text.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, i32::from(exponent.parse::<i16>().ok()?)),
        None => (text, 0),
    };
    let unsigned = digits.strip_prefix(['-', '+']).unwrap_or(digits);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let mut units = whole.chars().chain(fraction.chars()).try_fold(0_i128, |units, digit| {
        units.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    let places = i32::try_from(fraction.len()).ok()?.checked_sub(exponent)?;
    if places < 0 {
        units = units.checked_mul(10_i128.checked_pow(places.unsigned_abs())?)?;
    }
    let signed = if digits.starts_with('-') { -units } else { units };
    Some(Decimal::try_from_i128_with_scale(signed, places.max(0) as u32).ok()?.normalize())
}

/// The nearest `f64`.
pub fn to_f64(value: Decimal) -> f64 {
    // One division of two exactly held numbers rounds correctly (Clinger 1990).
    if value.mantissa().unsigned_abs() < 1 << f64::MANTISSA_DIGITS && value.scale() <= 22 {
        return value.mantissa() as f64 / 10_i128.pow(value.scale()) as f64;
    }
    value.to_string().parse().expect("a decimal prints as a number")
}

/// Which numbers of a problem differ from what its file says, if each `f64` is taken for the
/// shortest decimal that rounds to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// None.
    #[default]
    Nothing,
    /// Costs that were worked out in floating point, as from distances.
    Costs,
    /// Any, because some number has more digits than an `f64` keeps.
    Digits,
}

impl Rounding {
    /// What reading the numbers of `text` into `f64`s does to them.
    pub fn of_text(text: &str) -> Self {
        Self::of(text_loses_digits(text), false)
    }

    pub(crate) fn of(digits: bool, costs: bool) -> Self {
        match (digits, costs) {
            (true, _) => Self::Digits,
            (_, true) => Self::Costs,
            _ => Self::Nothing,
        }
    }
}

/// Whether `value` is not the shortest decimal of its nearest `f64`.
pub(crate) fn loses_digits(value: Decimal) -> bool {
    value.mantissa().unsigned_abs() >= 10_u128.pow(f64::DIGITS)
        && parse(&format!("{:e}", to_f64(value))) != Some(value)
}

/// Whether some number between the blanks, brackets and commas of `text` [`loses_digits`].
pub(crate) fn text_loses_digits(text: &str) -> bool {
    let is_numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-' | b'+');
    let words = text.as_bytes().split(|byte| !is_numeric(byte));
    let underflows = |word: &str| {
        let is_nonzero =
            |(digits, _): (&str, &str)| digits.parse::<f64>().is_ok_and(|it| it != 0.0);
        word.split_once(['e', 'E']).is_some_and(is_nonzero)
            && word.parse::<f64>().is_ok_and(|value| !value.is_normal())
    };
    words.flat_map(str::from_utf8).any(|word| match word.len() > f64::DIGITS as usize {
        true => parse(word).is_none_or(loses_digits),
        false => underflows(word),
    })
}

/// A power of ten that makes some decimals whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale(u32);

impl Scale {
    /// The least scale that makes all of `values` whole.
    pub fn of(values: impl IntoIterator<Item = Decimal>) -> Self {
        Self(values.into_iter().map(|value| value.normalize().scale()).max().unwrap_or(0))
    }

    /// The number of decimal places: one unit is `10^-places`.
    pub fn places(self) -> u32 {
        self.0
    }

    /// `value` in units, or `None` if that is not whole or does not fit in `T`.
    pub fn units<T: TryFrom<i128>>(self, value: Decimal) -> Option<T> {
        let value = value.normalize();
        let factor = 10_i128.pow(self.0.checked_sub(value.scale())?);
        value.mantissa().checked_mul(factor)?.try_into().ok()
    }

    /// The decimal that `units` stand for, saturating beyond 28 digits.
    pub fn decimal(self, units: impl Into<i128>) -> Decimal {
        let units = units.into().clamp(Decimal::MIN.mantissa(), Decimal::MAX.mantissa());
        Decimal::from_i128_with_scale(units, self.0).normalize()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact_or_refused() {
        let read = |text| parse(text).map(|value| value.to_string());
        for (text, value) in
            [("+1.250E+02", "125"), ("-.5", "-0.5"), ("7.", "7"), ("1e-3", "0.001")]
        {
            assert_eq!(read(text).as_deref(), Some(value));
        }
        for text in ["", ".", "-", "1e", "1_0", "1.2.3", "--1", "NaN", "1e29", "1e-29", "1.-0"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn scaling_goes_there_and_back() {
        let values = ["0.1", "47.25", "3"].map(|text| parse(text).unwrap());
        let scale = Scale::of(values);
        assert_eq!(values.map(|value| scale.units::<u64>(value).unwrap()), [10, 4725, 300]);
        assert_eq!(scale.decimal(4725), values[1]);
        assert_eq!(scale.units::<u8>(values[1]), None);
        assert_eq!(scale.units::<u64>(parse("0.001").unwrap()), None);
        assert_eq!(to_f64(values[0]), 0.1);
    }
}
