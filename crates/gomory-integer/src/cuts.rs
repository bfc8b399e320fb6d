//! Gomory's three cuts, each from one row over variables that are at least zero.

/// The cut (13) of the paper: from `Σ aⱼxⱼ ≤ b` over whole `xⱼ ≥ 0`, `Σ ⌊aⱼ/λ⌋xⱼ ≤ ⌊b/λ⌋`.
///
/// `lambda` is a numerator and a denominator. Returns the cut's coefficients and right-hand side,
/// or `None` unless both parts of `lambda` are positive.
///
/// ```
/// // 5x + 3y ≤ 7, with λ = 5/2, gives 2x + y ≤ 2.
/// assert_eq!(gomory_integer::cuts::rounding(&[5, 3], 7, (5, 2)), Some((vec![2, 1], 2)));
/// ```
pub fn rounding(row: &[i64], rhs: i64, lambda: (i64, i64)) -> Option<(Vec<i128>, i128)> {
    let (numerator, denominator) = (i128::from(lambda.0), i128::from(lambda.1));
    let floor = |value: i64| (i128::from(value) * denominator).div_euclid(numerator);
    (numerator > 0 && denominator > 0)
        .then(|| (row.iter().map(|&a| floor(a)).collect(), floor(rhs)))
}

/// The fractional cut (Gomory 1958) from the tableau row `x + Σ (aⱼ/d)tⱼ = b/d`, where `x` and all
/// `tⱼ ≥ 0` are whole: `Σ (aⱼ mod d)tⱼ ≥ b mod d`.
///
/// Returns the cut's coefficients and right-hand side, or `None` if `b/d` is whole or the
/// denominator `d` is not positive.
pub fn fractional(row: &[i64], rhs: i64, denominator: i64) -> Option<(Vec<i64>, i64)> {
    let part = |value: i64| value.rem_euclid(denominator);
    (denominator > 0 && part(rhs) > 0).then(|| (row.iter().map(|&a| part(a)).collect(), part(rhs)))
}

/// The mixed-integer cut (Gomory 1960) from the tableau row `x + Σ aⱼtⱼ + Σ cₖsₖ = b`, where `x`
/// and all `tⱼ ≥ 0` are whole and the `sₖ ≥ 0` need not be.
///
/// Returns the `g` and `h` of `Σ gⱼtⱼ + Σ hₖsₖ ≥ 1`, or `None` if `b` is within 1e-6 of a whole
/// number or some number is not finite.
pub fn mixed_integer(whole: &[f64], continuous: &[f64], rhs: f64) -> Option<(Vec<f64>, Vec<f64>)> {
    let finite = whole.iter().chain(continuous).all(|a| a.is_finite());
    let below = rhs - rhs.floor();
    let usable = finite && below.min(1.0 - below) > gomory_core::tolerance::INTEGER;
    usable.then(|| {
        let nearer = |a: &f64| ((a - a.floor()) / below).min((a.ceil() - a) / (1.0 - below));
        let slope = |c: &f64| (c / below).max(-c / (1.0 - below));
        (whole.iter().map(nearer).collect(), continuous.iter().map(slope).collect())
    })
}
