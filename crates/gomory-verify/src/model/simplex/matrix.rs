//! A program's rows as equations in integers, and the solves with a basis of them.

use dashu_int::{IBig, UBig};

use super::Work;
use super::lifting::{Fractions, System};
use super::modular::{self, Factors, residue};
use crate::exact::{Rational, common_denominator};
use crate::model::program::{Program, Vector};

/// `S·[A, -I]`, where the diagonal `S` clears the denominators of each row.
pub(in crate::model) struct Matrix {
    columns: Vec<Vec<(usize, IBig)>>,
    residues: Vec<modular::Column>,
    scales: Vec<UBig>,
}

impl Matrix {
    pub(in crate::model) fn new(program: &Program) -> Self {
        let mut rows = vec![Vec::new(); program.height()];
        program.entries().for_each(|(row, _, a)| rows[row].push(a));
        let scales: Vec<UBig> = rows.into_iter().map(common_denominator).collect();
        let scaled = |(row, a): &(usize, Rational)| (*row, (a * &scales[*row]).floor());
        let structural = program.columns.iter().map(|column| column.iter().map(scaled).collect());
        let logical = scales.iter().zip(0..).map(|(scale, row)| vec![(row, -scale.clone())]);
        let columns: Vec<Vec<_>> = structural.chain(logical).collect();
        let reduce = |column: &Vec<(usize, IBig)>| {
            column.iter().map(|(row, a)| (*row, residue(a))).filter(|it| it.1 != 0).collect()
        };
        Self { residues: columns.iter().map(reduce).collect(), columns, scales }
    }

    /// A basis with as many variables of the first tier as it can hold, then of the second, and so on.
    pub(super) fn choose(&self, tiers: &[Vec<usize>], work: &mut Work) -> Option<Basis<'_>> {
        let mut factors = Factors::new(self.scales.len());
        for tier in tiers {
            if !factors.is_complete() && !tier.is_empty() {
                work.spend(500 * (tier.len() + self.scales.len()))?;
                factors.extend(tier.iter().map(|&at| (at, &self.residues[at])), work)?;
            }
        }
        factors.is_complete().then(|| Basis { matrix: self, variables: factors.basis(), factors })
    }
}

pub(super) struct Basis<'a> {
    matrix: &'a Matrix,
    pub(super) variables: Vec<usize>,
    factors: Factors,
}

impl Basis<'_> {
    fn solve(
        &self,
        sides: Vec<Rational>,
        is_transposed: bool,
        work: &mut Work,
    ) -> Option<Fractions> {
        let columns = self.variables.iter().map(|&at| &self.matrix.columns[at][..]).collect();
        let unit = common_denominator(&sides);
        let sides = sides.into_iter().map(|side| (side * &unit).floor()).collect();
        let mut found =
            System { columns, factors: &self.factors, is_transposed }.solve(sides, work)?;
        found.denominator *= unit;
        let entries: usize = self.matrix.columns.iter().map(Vec::len).sum();
        // What the caller then does with the vector.
        work.spend(entries * (150 + 20 * found.denominator.as_sign_words().1.len()))?;
        Some(found)
    }

    /// Every variable, if the nonbasic ones have `values`. Those of the basic ones must be zero.
    pub(super) fn complete(&self, values: &[Rational], work: &mut Work) -> Option<Vector> {
        let mut sides = vec![Rational::ZERO; self.variables.len()];
        for (column, value) in self.matrix.columns.iter().zip(values).filter(|it| !it.1.is_zero()) {
            column.iter().for_each(|(row, a)| sides[*row] -= value * a);
        }
        let Fractions { numerators, denominator } = self.solve(sides, false, work)?;
        let mut parts: Vec<_> = values.iter().map(|value| value * &denominator).collect();
        self.variables.iter().zip(numerators).for_each(|(&at, part)| parts[at] = part.into());
        Some(Vector { parts, unit: denominator.into() })
    }

    /// The duals of the program's rows at which each basic variable is worth its `cost`.
    pub(super) fn duals(
        &self,
        cost: impl Fn(usize) -> Rational,
        work: &mut Work,
    ) -> Option<Vector> {
        let found = self.solve(self.variables.iter().map(|&at| cost(at)).collect(), true, work)?;
        let parts =
            found.numerators.into_iter().zip(&self.matrix.scales).map(|(y, s)| (y * s).into());
        Some(Vector { parts: parts.collect(), unit: found.denominator.into() })
    }
}
