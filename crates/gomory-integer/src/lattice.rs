//! Recognising numbers as whole multiples of one step.

/// The largest common denominator that is tried.
const MOST_DENOMINATOR: f64 = 10_000.0;
/// How far a scaled number may lie from a whole one.
const NOISE: f64 = 1e-10;
/// The size beyond which a scaled number has too few fractional digits to judge.
const MOST_SIZE: f64 = 1e12;

/// The greatest number of which all `values` are whole multiples, if they are simple fractions.
pub fn common_step(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mut scale = 1.0;
    for value in values.clone() {
        scale *= denominator(value.abs() * scale, MOST_DENOMINATOR / scale)?;
    }
    let mut divisor = 0;
    for value in values {
        let scaled = value.abs() * scale;
        let mut whole = (scaled + 0.5) as u64;
        if whole == 0 || scaled > MOST_SIZE || (scaled - whole as f64).abs() > NOISE {
            return None;
        }
        while divisor != 1 && whole != 0 {
            (divisor, whole) = (whole, divisor % whole);
        }
    }
    (divisor > 0).then(|| divisor as f64 / scale)
}

/// The least `q ≤ most` that makes `q·value` whole, from the convergents of its continued fraction.
fn denominator(value: f64, most: f64) -> Option<f64> {
    let (mut previous, mut current, mut rest) = (0.0, 1.0, value);
    while current <= most {
        if fractionality(current * value) <= NOISE {
            return Some(current);
        }
        rest = 1.0 / (rest - rest.floor());
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}

/// How far `value` lies from the nearest whole number.
#[inline]
pub(crate) fn fractionality(value: f64) -> f64 {
    // A cast is far cheaper than `round` where the processor's baseline has no instruction for it.
    let part = if value.abs() < 1e15 { (value - value as i64 as f64).abs() } else { 0.0 };
    part.min(1.0 - part)
}

#[cfg(test)]
mod tests {
    use super::common_step;

    #[test]
    fn steps_of_simple_fractions_are_found_and_no_others() {
        let step = |values: &[f64]| common_step(values.iter().copied());
        assert_eq!(step(&[6.0, -15.0, 21.0]), Some(3.0));
        assert_eq!(step(&[0.25, 1.5, -0.1]), Some(0.05));
        assert_eq!(step(&[1.0, 1.0 / 3.0]), Some(1.0 / 3.0));
        assert_eq!(step(&[1.0, std::f64::consts::PI]), None);
        assert_eq!(step(&[1.0, 1e-12]), None);
        assert_eq!(step(&[]), None);
    }
}
