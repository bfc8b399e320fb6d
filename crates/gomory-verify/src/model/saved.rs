//! The vectors of an answer as they were saved, checked within the tolerance.
//!
//! These checks refuse a certificate that is plainly wrong and measure the error of one that is
//! not. They prove nothing unless that error is zero.

use gomory_core::{Col, Model, Row};

use super::program::{Program, Range, Vector};
use crate::Rejection;
use crate::exact::{self, Errors, Rational, TOLERANCE, abs, float, show};
use crate::verdict::ensure;

/// A sum, and the size that its error is measured by: its largest term, or 1.
pub(super) struct Sum {
    pub(super) value: Rational,
    size: Rational,
}

impl Sum {
    /// How much `amount` is of the size.
    pub(super) fn share(&self, amount: &Rational) -> f64 {
        (amount / &self.size).to_f64_fast().abs()
    }

    pub(super) fn is_negligible(&self) -> bool {
        abs(&self.value) <= TOLERANCE * &self.size
    }
}

fn sums(values: Vec<Rational>, terms: impl Iterator<Item = (usize, Rational)>) -> Vec<Sum> {
    let mut sums: Vec<_> =
        values.into_iter().map(|value| Sum { value, size: Rational::ONE }).collect();
    for (at, term) in terms {
        sums[at].size = abs(&term).max(std::mem::take(&mut sums[at].size));
    }
    sums
}

/// A model's names and integer columns, with its exact numbers.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) model: &'a Model,
    pub(crate) program: &'a Program,
    /// Whether integrality counts.
    pub(crate) is_integer: bool,
}

impl Subject<'_> {
    pub(super) fn is_integer(&self, col: usize) -> bool {
        self.is_integer && col < self.program.width() && self.model.is_integer(Col::new(col))
    }

    fn name(&self, at: usize) -> String {
        match at.checked_sub(self.program.width()) {
            Some(row) if row >= self.model.row_count() => "its row".into(),
            Some(row) => format!("row {}", self.model.row_name(Row::new(row))),
            None => format!("column {}", self.model.column_name(Col::new(at))),
        }
    }

    /// The columns and rows at `values`. An integer is exact, so its big M adds nothing to a size.
    fn levels(&self, values: &[Rational]) -> Vec<Sum> {
        let (program, counts) =
            (self.program, |col| !self.is_integer(col) && !values[col].is_zero());
        let entries = program.entries().filter(|entry| counts(entry.1));
        let in_rows = entries.map(|(row, col, a)| (program.width() + row, a * &values[col]));
        let own =
            (0..values.len()).filter(|&col| counts(col)).map(|col| (col, values[col].clone()));
        sums(program.levels(values), own.chain(in_rows))
    }

    fn prices(&self, duals: &[Rational], weight: &Rational) -> Vec<Sum> {
        let entries = self.program.entries().filter(|entry| !duals[entry.0].is_zero());
        let costs = self.program.costs.iter().map(|cost| cost * weight).enumerate();
        let terms = entries.map(|(row, col, a)| (col, a * &duals[row]));
        sums(self.program.prices(duals, weight), costs.chain(terms))
    }

    /// Requires a solution once the integers are rounded, and gives its columns and rows.
    pub(super) fn solution(&self, saved: &[f64], errors: &Errors) -> Result<Vec<Sum>, Rejection> {
        let mut values = Vec::with_capacity(saved.len());
        for (col, &value) in saved.iter().enumerate() {
            let settled = float(if self.is_integer(col) { value.round() } else { value });
            let is_near = errors.allow(abs(&(&settled - float(value))), &TOLERANCE);
            ensure!(is_near, "{} is {value}, which is not whole", self.name(col));
            values.push(settled);
        }
        // A sum of integers is one, and has no round-off to excuse it.
        let mut is_whole: Vec<_> = (0..self.program.ranges.len())
            .map(|at| at >= saved.len() || self.is_integer(at))
            .collect();
        for (row, col, a) in self.program.entries() {
            is_whole[saved.len() + row] &= self.is_integer(col) && a.is_int();
        }
        let levels = self.levels(&values);
        for (at, (range, level)) in self.program.ranges.iter().zip(&levels).enumerate() {
            self.inside(at, range, level, is_whole[at], errors).map_err(Rejection::Wrong)?;
        }
        let numbers = self.program.levels(&values);
        for (condition, (name, it)) in self.program.conditions.iter().zip(self.model.disjunctions())
        {
            for (at, range) in condition.nearest(&[&numbers]) {
                self.inside(at, &range, &levels[at], is_whole[at], errors).map_err(|reason| {
                    Rejection::Wrong(format!("{} {name} does not hold: {reason}", it.kind()))
                })?;
            }
        }
        Ok(levels)
    }

    fn inside(
        &self,
        at: usize,
        range: &Range,
        level: &Sum,
        is_whole: bool,
        errors: &Errors,
    ) -> Result<(), String> {
        for (end, side, sign) in [(&range.lower, "below", -1), (&range.upper, "above", 1)] {
            let Some(end) = end else { continue };
            // The last digits of an `f64` may be lost on the way to any bound.
            let allowed = TOLERANCE * &level.size + abs(end) * float(f64::EPSILON);
            let allowed = if is_whole && end.is_int() { Rational::ZERO } else { allowed };
            if !errors.allow((&level.value - end) * Rational::from(sign), &allowed) {
                let (name, value, end) = (self.name(at), show(&level.value), show(end));
                return Err(format!("{name} is {value}, {side} its bound of {end}"));
            }
        }
        Ok(())
    }

    /// Requires each price to press on a finite bound or to be negligible.
    fn require_signs(&self, prices: &[Sum], errors: &Errors) -> Result<(), Rejection> {
        for (at, (range, price)) in self.program.ranges.iter().zip(prices).enumerate() {
            let is_right = range.pressed(&price.value).is_some()
                || errors.allow(abs(&price.value), &(TOLERANCE * &price.size));
            ensure!(
                is_right,
                "{} has a price of the wrong sign, {}",
                self.name(at),
                show(&price.value)
            );
        }
        Ok(())
    }

    /// The model's duals as those of the program.
    pub(super) fn duals(&self, saved: &[f64]) -> Vector {
        Vector::of(saved.iter().map(|&dual| float(dual) * &self.program.sign).collect())
    }

    /// The prices that `duals` give, and the bound that they suggest: a negligible price is charged
    /// at its variable's level. Costs count `weight` times, so that small ones are not negligible.
    pub(super) fn estimate(
        &self,
        levels: &[Sum],
        duals: &Vector,
        weight: &Rational,
        errors: &Errors,
    ) -> Result<(Vec<Sum>, Rational), Rejection> {
        let prices = self.prices(&Vec::from_iter(duals.parts.iter().map(|y| y * weight)), weight);
        self.require_signs(&prices, errors)?;
        let charges =
            self.program.ranges.iter().zip(&prices).zip(levels).map(|((range, price), level)| {
                let end = range.pressed(&price.value).filter(|_| !price.is_negligible());
                &price.value * end.unwrap_or(&level.value)
            });
        let bound = exact::sum(charges) / weight + &self.program.offset;
        Ok((prices, bound))
    }

    /// Requires Farkas multipliers, and gives the prices that they put on the columns and rows.
    pub(super) fn farkas(
        &self,
        multipliers: &[Rational],
        errors: &Errors,
    ) -> Result<Vec<Sum>, Rejection> {
        let prices = self.prices(multipliers, &Rational::ZERO);
        self.require_signs(&prices, errors)?;
        let charges = self.program.ranges.iter().zip(&prices);
        let charges =
            charges.filter_map(|(range, price)| Some(range.pressed(&price.value)? * &price.value));
        ensure!(
            exact::sum(charges) > Rational::ZERO,
            "the weighted rows can be satisfied, so they prove nothing"
        );
        Ok(prices)
    }

    /// Requires a ray, and gives the rates of the columns and rows.
    pub(super) fn ray(&self, direction: &Vector, errors: &Errors) -> Result<Vec<Sum>, Rejection> {
        let rates = Self { is_integer: false, ..*self }.levels(&direction.parts);
        for (at, (range, rate)) in self.program.ranges.iter().zip(&rates).enumerate() {
            self.inside(at, &range.recession(), rate, false, errors)
                .map_err(|reason| Rejection::Wrong(format!("along the ray, {reason}")))?;
        }
        ensure!(
            self.program.slope(direction) < Rational::ZERO,
            "the ray does not improve the objective"
        );
        Ok(rates)
    }
}

/// A ray or a set of multipliers, scaled by a power of ten so that its largest number is at most 1.
pub(super) fn normalised(numbers: &[f64]) -> Vector {
    let largest = numbers.iter().fold(1e-300_f64, |largest, number| largest.max(number.abs()));
    let scale = exact::power_of_ten(-largest.log10().ceil() as isize);
    Vector::of(numbers.iter().map(|&number| float(number) * &scale).collect())
}
