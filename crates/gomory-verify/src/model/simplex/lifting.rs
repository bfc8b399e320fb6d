//! Dixon's (1982) solution of an integer system by p-adic lifting.
//!
//! One factorisation modulo `p` gives the solution digit by digit in base `p`. Once there are twice
//! as many digits as its fractions have, Euclid's algorithm recovers them. The cost thus follows the
//! size of the solution, not that of the intermediate numbers of an elimination.

use dashu_int::ops::{BitTest, DivRem, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Work;
use super::modular::{Factors, PRIME, residue};

/// The bits by which a fraction must be shorter than its digits allow, so that few come by chance.
const MARGIN: usize = 24;

/// The most digits that are held at once.
const MOST_DIGITS: usize = 1 << 26;

/// Integers over one positive denominator.
pub(super) struct Fractions {
    pub(super) numerators: Vec<IBig>,
    pub(super) denominator: IBig,
}

/// A square matrix, or its transpose, with its factors.
pub(super) struct System<'a> {
    pub(super) columns: Vec<&'a [(usize, IBig)]>,
    pub(super) factors: &'a Factors,
    pub(super) is_transposed: bool,
}

impl System<'_> {
    pub(super) fn solve(&self, sides: Vec<IBig>, work: &mut Work) -> Option<Fractions> {
        let entries: usize = self.columns.iter().map(|column| column.len()).sum();
        let step = 4 * self.factors.size() + 30 * entries + 100 * sides.len();
        let (mut residual, mut digits, mut probe) = (sides.clone(), Vec::new(), Vec::new());
        loop {
            for _ in 0..2 + digits.len() / 4 {
                work.spend(step).filter(|()| digits.len() * sides.len() < MOST_DIGITS)?;
                let digit = self.lift(&mut residual);
                // A mixture of all the unknowns has nearly their common denominator.
                let weighed = digit.iter().zip(0..).map(|(&x, at)| x as u128 * (1 + at % 1021));
                probe.push(weighed.sum::<u128>());
                digits.push(digit);
            }
            let radix = Radix::new(digits.len());
            work.spend(200 * digits.len() * (10 + digits.len()))?;
            let Some(denominator) = radix.denominator(radix.number(probe.iter().copied())) else {
                continue;
            };
            let unknowns = (0..sides.len()).filter(|&at| digits.iter().any(|it| it[at] != 0));
            work.spend(unknowns.count() * digits.len() * (100 + digits.len().min(1000)))?;
            let found = radix.fractions(&digits, denominator);
            if let Some(found) = found.filter(|found| self.holds(&sides, found)) {
                return Some(found);
            }
        }
    }

    /// The next digit of each unknown.
    fn lift(&self, residual: &mut [IBig]) -> Vec<u64> {
        let sides = residual.iter().map(residue).collect();
        let digit = match self.is_transposed {
            true => self.factors.solve_transposed(sides),
            false => self.factors.solve(sides),
        };
        self.subtract(residual, &Vec::from_iter(digit.iter().map(|&x| IBig::from(x))));
        residual.iter_mut().for_each(|left| *left /= PRIME);
        digit
    }

    /// Subtracts the matrix times `vector` from `sides`.
    fn subtract(&self, sides: &mut [IBig], vector: &[IBig]) {
        for (col, column) in self.columns.iter().enumerate() {
            for (row, entry) in *column {
                let (side, unknown) = if self.is_transposed { (col, *row) } else { (*row, col) };
                if !vector[unknown].is_zero() {
                    sides[side] -= entry * &vector[unknown];
                }
            }
        }
    }

    fn holds(&self, sides: &[IBig], found: &Fractions) -> bool {
        let mut left: Vec<_> = sides.iter().map(|side| side * &found.denominator).collect();
        self.subtract(&mut left, &found.numerators);
        left.iter().all(IBig::is_zero)
    }
}

/// Numbers of a given count of digits in base `p`.
struct Radix {
    /// `p`, `p²`, `p⁴` and so on.
    squares: Vec<UBig>,
    modulus: IBig,
}

impl Radix {
    fn new(digits: usize) -> Self {
        let squares = (0..=digits.ilog2()).map(|level| UBig::from(PRIME).pow(1 << level));
        Self { squares: squares.collect(), modulus: IBig::from(PRIME).pow(digits) }
    }

    /// Joins digits, the lowest first, in pairs and then pairs of pairs.
    fn number(&self, digits: impl Iterator<Item = u128>) -> IBig {
        let mut parts: Vec<UBig> = digits.map(UBig::from).collect();
        for square in &self.squares {
            let join = |pair: &[UBig]| match pair {
                [low, high] => low + high * square,
                _ => pair[0].clone(),
            };
            parts = parts.chunks(2).map(join).collect();
        }
        parts.pop().unwrap_or_default().into()
    }

    /// The denominator of a short fraction that is congruent to `number` (Wang 1981).
    fn denominator(&self, number: IBig) -> Option<IBig> {
        let bits = (self.modulus.bit_len() - MARGIN) / 2;
        let (mut larger, mut smaller) =
            (self.modulus.clone().unsigned_abs(), number.rem_euclid(&self.modulus));
        let (mut before, mut cofactor) = (UBig::ZERO, UBig::ONE);
        while smaller.bit_len() > bits {
            let (quotient, remainder) = larger.div_rem(&smaller);
            (larger, smaller) = (smaller, remainder);
            before += quotient * &cofactor;
            std::mem::swap(&mut before, &mut cofactor);
        }
        (cofactor.bit_len() <= bits).then(|| cofactor.into())
    }

    /// The congruent number that is nearest to zero.
    fn centred(&self, number: IBig) -> IBig {
        let above = IBig::from(number.rem_euclid(&self.modulus));
        if &above * 2 > self.modulus { above - &self.modulus } else { above }
    }

    /// The unknowns, over `denominator` times whatever factors it lacks.
    fn fractions(&self, digits: &[Vec<u64>], mut denominator: IBig) -> Option<Fractions> {
        let mut numerators: Vec<IBig> = Vec::with_capacity(digits[0].len());
        for at in 0..digits[0].len() {
            if digits.iter().all(|digit| digit[at] == 0) {
                numerators.push(IBig::ZERO);
                continue;
            }
            let number = self.number(digits.iter().map(|digit| digit[at].into()));
            let mut numerator = self.centred(number * &denominator);
            if numerator.bit_len() + 2 * MARGIN > self.modulus.bit_len() {
                let lacking = self.denominator(numerator.clone())?;
                numerators.iter_mut().for_each(|earlier| *earlier *= &lacking);
                numerator = self.centred(numerator * &lacking);
                denominator *= lacking;
            }
            numerators.push(numerator);
        }
        Some(Fractions { numerators, denominator })
    }
}
