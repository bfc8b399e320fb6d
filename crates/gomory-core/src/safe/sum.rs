//! Sums in twice the working precision.

/// A sum that keeps its small terms beside its huge ones.
///
/// The round-off of each addition and product is kept in a second number (Ogita, Rump and Oishi,
/// 2005), so `1e19 + 389.43 - 1e19` is 389.43.
#[doc(alias = "compensated", alias = "Kahan", alias = "double-double")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sum {
    high: f64,
    low: f64,
    size: f64,
}

impl Sum {
    /// The sum of one term.
    #[inline]
    pub fn of(term: f64) -> Self {
        Self { high: term, low: 0.0, size: term.abs() }
    }

    /// Adds a term.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let high = self.high + term;
        let taken = high - self.high;
        self.low += (self.high - (high - taken)) + (term - taken);
        self.high = high;
        self.size += term.abs();
    }

    /// Adds `a·b`. Zero times anything, even an infinity, is zero.
    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        if a != 0.0 && b != 0.0 {
            let product = a * b;
            self.add(product);
            self.low += a.mul_add(b, -product);
        }
    }

    /// Adds `factor` times another sum, with all of its digits.
    #[inline]
    pub fn add_multiple(&mut self, factor: f64, other: Self) {
        if factor == 0.0 {
            return;
        }
        if !(factor.is_finite() && other.high.is_finite()) {
            return self.add_product(factor, other.value());
        }
        let size = self.size + factor.abs() * other.size;
        self.add_product(factor, other.high);
        self.add_product(factor, other.low);
        self.size = size;
    }

    /// The nearest number to the sum.
    #[inline]
    pub fn value(self) -> f64 {
        if self.high.is_finite() { self.high + self.low } else { self.high }
    }

    /// The sum of the terms' absolute values.
    #[inline]
    pub fn size(self) -> f64 {
        self.size
    }

    /// How far the sum may move if each factor of each term was rounded once, as a decimal is
    /// when it is read. It covers the round-off of [`value`](Self::value) too.
    #[inline]
    pub fn error(self) -> f64 {
        2.0 * f64::EPSILON * self.size
    }

    /// Whether the terms cancel to within [`NOISE`](crate::tolerance::NOISE) of their size.
    #[inline]
    pub fn is_noise(self) -> bool {
        self.size.is_finite() && self.value().abs() <= crate::tolerance::NOISE * self.size
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<T: IntoIterator<Item = f64>>(terms: T) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}

/// The sum of each pair's product.
impl FromIterator<(f64, f64)> for Sum {
    fn from_iter<T: IntoIterator<Item = (f64, f64)>>(pairs: T) -> Self {
        let mut sum = Self::default();
        pairs.into_iter().for_each(|(a, b)| sum.add_product(a, b));
        sum
    }
}
