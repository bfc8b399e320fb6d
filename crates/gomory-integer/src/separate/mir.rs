//! Mixed-integer rounding, with the search for a divisor of Marchand and Wolsey (2001).
//!
//! From `Σ a·t ≤ b` divided by δ, with `f₀` the fractional part of `b/δ`, an integer term gets
//! `⌊a/δ⌋ + max(0, f - f₀)/(1 - f₀)`, a continuous one `a/δ/(1 - f₀)`, and the right side `⌊b/δ⌋`.
//! On a row of the tableau with δ = 1, this is Gomory's mixed-integer cut.

use super::knapsack::{Knapsack, Term};
use super::scene::ON_BOUND;

/// A right side nearer than this to an integer gives a cut that round-off could spoil.
const LEAST_FRACTION: f64 = 0.01;
/// The same holds for a quotient larger than this.
const LARGEST_QUOTIENT: f64 = 1e8;
/// A quotient this little below an integer is taken for it.
const SNAP: f64 = 1e-12;
const MOST_DIVISORS: usize = 8;
const MOST_COMPLEMENTS: usize = 12;

/// The rounding function of one divisor and right side.
#[derive(Clone, Copy)]
struct Rounding {
    scale: f64,
    rhs: f64,
    fraction: f64,
    stretch: f64,
}

impl Rounding {
    fn new(rhs: f64, divisor: f64) -> Option<Self> {
        let (scale, quotient) = (1.0 / divisor, rhs / divisor);
        let fraction = quotient - floor(quotient);
        let safe =
            quotient.abs() < LARGEST_QUOTIENT && fraction.min(1.0 - fraction) >= LEAST_FRACTION;
        safe.then(|| Self {
            scale,
            rhs: floor(quotient),
            fraction,
            stretch: 1.0 / (1.0 - fraction),
        })
    }

    #[inline]
    fn of(self, a: f64) -> f64 {
        let (a, down) = (a * self.scale, floor(a * self.scale + SNAP));
        // Measured from above, a small negative coefficient keeps all of its digits.
        let up = down + 1.0;
        if a - down > self.fraction { up - (up - a) * self.stretch } else { down }
    }
}

/// `⌊value⌋` by a cast, which is far cheaper where the processor's baseline cannot round.
#[inline]
fn floor(value: f64) -> f64 {
    let cut = if value.abs() < 1e15 { value as i64 as f64 } else { value };
    if cut > value { cut - 1.0 } else { cut }
}

/// Replaces the knapsack by its deepest rounding, and says whether that cuts the point off.
pub(super) fn round(knapsack: &mut Knapsack, tableau: bool) -> bool {
    let Knapsack { integer, continuous, rhs } = knapsack;
    let level: f64 = continuous.iter().map(|term| term.a * term.value).sum();
    let squares: f64 = continuous.iter().map(|term| term.a * term.a).sum();
    let inside = inside_first(integer);
    let efficacy = |integer: &[Term], rhs: f64, divisor: f64| {
        let Some(rounding) = Rounding::new(rhs, divisor) else { return 0.0 };
        let factor = rounding.scale * rounding.stretch;
        let moved: f64 =
            integer[..inside].iter().map(|term| rounding.of(term.a) * term.value).sum();
        let violation = moved + factor * level - rounding.rhs;
        if violation <= ON_BOUND {
            return 0.0;
        }
        let norm: f64 = integer.iter().map(|term| rounding.of(term.a).powi(2)).sum();
        violation / (norm + factor * factor * squares).sqrt().max(1e-9)
    };
    let (mut best, mut divisor) = (0.0, 1.0);
    for trial in divisors(&integer[..inside], tableau) {
        let depth = efficacy(integer, *rhs, trial);
        if depth > best {
            (best, divisor) = (depth, trial);
        }
    }
    if best == 0.0 {
        return false;
    }
    for trial in [2.0, 4.0, 8.0].map(|part| divisor / part) {
        let depth = efficacy(integer, *rhs, trial);
        if depth > best * 1.001 {
            (best, divisor) = (depth, trial);
        }
    }
    for index in 0..inside.min(MOST_COMPLEMENTS) {
        let before = integer[index];
        if before.range.is_finite() {
            let shifted = *rhs + integer[index].complement();
            let depth = efficacy(integer, shifted, divisor);
            if depth > best * 1.001 {
                (best, *rhs) = (depth, shifted);
            } else {
                integer[index] = before;
            }
        }
    }
    let Some(rounding) = Rounding::new(*rhs, divisor) else { return false };
    integer.iter_mut().for_each(|term| term.a = rounding.of(term.a));
    continuous.iter_mut().for_each(|term| term.a *= rounding.scale * rounding.stretch);
    // A snapped coefficient counts for much if its term is measured from a distant bound.
    let distance: f64 = integer[..inside].iter().map(|term| term.value).sum();
    *rhs = rounding.rhs + SNAP * rounding.stretch * distance;
    true
}

/// Moves the terms that lie off their bounds to the front, farthest first, and counts them.
fn inside_first(terms: &mut [Term]) -> usize {
    let mut count = 0;
    for index in 0..terms.len() {
        if terms[index].value > ON_BOUND {
            terms.swap(count, index);
            count += 1;
        }
    }
    terms[..count].sort_unstable_by(|a, b| b.value.total_cmp(&a.value));
    count
}

fn divisors(inside: &[Term], tableau: bool) -> Vec<f64> {
    let mut divisors = vec![1.0];
    for size in inside.iter().map(|term| term.a.abs()) {
        let new = divisors.iter().all(|known| (known - size).abs() > 1e-6 * size);
        if new && size > 1e-4 && divisors.len() < MOST_DIVISORS {
            divisors.push(size);
        }
    }
    if !tableau {
        divisors.push(divisors.iter().fold(0.0, |most: f64, &size| most.max(size)) + 1.0);
    }
    divisors
}
