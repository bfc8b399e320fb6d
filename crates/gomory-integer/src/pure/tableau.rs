//! The exact tableau, which is transformed by columns as in the paper.
//!
//! Every tracked quantity is `(a₀ + Σ aⱼtⱼ) / d` in the nonbasic variables `tⱼ ≥ 0`: first the
//! objective, then the variables, then the slacks. While every column is lexicographically
//! positive, `t = 0` is the least point in that order, and each dual pivot raises it. That is what
//! makes both algorithms end. An `IBig` holds 128 bits in place and moves to the heap beyond them.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use super::form::Affine;

pub(super) struct Tableau {
    /// The constants, and then the column of each nonbasic variable.
    columns: Vec<Vec<IBig>>,
    /// The determinant of the basis, which all entries share as their denominator.
    denominator: IBig,
    /// Each nonbasic variable in terms of the first ones, if cuts are to be shown.
    meanings: Option<Vec<Affine>>,
}

impl Tableau {
    pub(super) fn new(objective: &Affine, rows: &[Affine], with_meanings: bool) -> Self {
        let n = objective.len() - 1;
        let unit = |j: usize, from: usize| (from..=n).map(move |i| IBig::from(u8::from(i == j)));
        let column = |j: usize| {
            let slacks = rows.iter().map(|row| row[j].clone());
            [objective[j].clone()].into_iter().chain(unit(j, 1)).chain(slacks).collect()
        };
        Self {
            columns: (0..=n).map(column).collect(),
            denominator: IBig::ONE,
            meanings: with_meanings.then(|| (0..=n).map(|j| unit(j, 0).collect()).collect()),
        }
    }

    /// The numerators of one quantity.
    pub(super) fn row(&self, index: usize) -> Affine {
        self.columns.iter().map(|column| column[index].clone()).collect()
    }

    /// The value of one quantity, rounded up.
    pub(super) fn ceiling(&self, index: usize) -> IBig {
        ceiling(&self.columns[0][index], &self.denominator)
    }

    /// The first variable or slack that is below zero.
    pub(super) fn first_negative(&self) -> Option<usize> {
        (1..self.columns[0].len()).find(|&index| self.columns[0][index] < IBig::ZERO)
    }

    /// The first quantity that is not whole.
    pub(super) fn first_fractional(&self) -> Option<usize> {
        self.columns[0].iter().position(|value| value % &self.denominator != IBig::ZERO)
    }

    /// The lexicographically least column, if that is negative.
    pub(super) fn most_negative_column(&self) -> Option<usize> {
        let least = (1..self.columns.len()).min_by_key(|&j| &self.columns[j])?;
        (self.columns[least][0] < IBig::ZERO).then_some(least)
    }

    /// The dual ratio test: among the columns that raise `row`, the least per unit of rise.
    pub(super) fn least_ratio(&self, row: &Affine) -> Option<usize> {
        rising(row).min_by(|&j, &k| {
            let pairs = self.columns[j].iter().zip(&self.columns[k]);
            let mut orders = pairs.map(|(a, b)| (a * &row[k]).cmp(&(b * &row[j])));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    /// The fractional cut `Σ frac(aⱼ)tⱼ - frac(-a₀) ≥ 0`, which lifts `row` to its ceiling or above.
    pub(super) fn fractional_cut(&self, row: &Affine) -> Affine {
        let part = |a: &IBig| IBig::from(a.rem_euclid(&self.denominator));
        let mut cut: Affine = row.iter().map(part).collect();
        cut[0] = -part(&-&row[0]);
        cut
    }

    /// The cut (13) from a negative `row`, with its pivot column and its λ as a fraction.
    ///
    /// The pivot column `k` is the least of those that raise the row. If it can be taken `μⱼ` times
    /// from column `j` before that turns negative, then `λ = max aⱼ/μⱼ` is the least λ, and so the
    /// longest step, for which the pivot is 1 and all columns stay positive.
    pub(super) fn all_integer_cut(&self, row: &Affine) -> Option<(Affine, usize, [IBig; 2])> {
        let k = rising(row).min_by_key(|&j| &self.columns[j])?;
        let least = &self.columns[k];
        let lead = least.iter().position(|a| *a != IBig::ZERO)?;
        let mut lambda = [row[k].clone(), IBig::ONE];
        for j in rising(row).filter(|&j| j != k) {
            let column = &self.columns[j];
            if column[..lead].iter().all(|a| *a == IBig::ZERO) {
                let mut times = &column[lead] / &least[lead];
                if column.iter().cloned().lt(least.iter().map(|a| a * &times)) {
                    times -= 1;
                }
                if &row[j] * &lambda[1] > &lambda[0] * &times {
                    lambda = [row[j].clone(), times];
                }
            }
        }
        let mut cut: Affine = row.iter().map(|a| ceiling(&(a * &lambda[1]), &lambda[0])).collect();
        cut[0] = (&row[0] * &lambda[1]).div_euclid(&lambda[0]);
        Some((cut, k, lambda))
    }

    /// A row in terms of the first variables, if meanings are kept.
    pub(super) fn meaning(&self, row: &Affine) -> Option<Affine> {
        let meanings = self.meanings.as_ref()?;
        let entry = |i: usize| row.iter().zip(meanings).map(|(a, t)| a * &t[i]).sum::<IBig>();
        Some((0..row.len()).map(|i| entry(i) / &self.denominator).collect())
    }

    /// Makes the quantity `row` the nonbasic variable of column `k`. A cut is not kept otherwise,
    /// so it is dropped as soon as it turns slack.
    ///
    /// Every numerator is a minor of a whole matrix, so the divisions are exact (Edmonds 1967).
    pub(super) fn pivot(&mut self, row: &Affine, k: usize) {
        if let (Some(meaning), Some(meanings)) = (self.meaning(row), &mut self.meanings) {
            meanings[k] = meaning;
        }
        let mut source = std::mem::take(&mut self.columns[k]);
        let size = if row[k] < IBig::ZERO {
            source.iter_mut().for_each(|a| *a = -&*a);
            -&row[k]
        } else {
            row[k].clone()
        };
        let stays_whole = size == IBig::ONE && self.denominator == IBig::ONE;
        for (column, factor) in self.columns.iter_mut().zip(row) {
            let entries = column.iter_mut().zip(&source);
            if !stays_whole {
                entries.for_each(|(a, b)| *a = (&*a * &size - factor * b) / &self.denominator);
            } else if *factor != IBig::ZERO {
                entries.filter(|(_, b)| **b != IBig::ZERO).for_each(|(a, b)| *a -= factor * b);
            }
        }
        self.columns[k] = source;
        self.denominator = size;
    }
}

/// The columns in which `row` is positive.
fn rising(row: &Affine) -> impl Iterator<Item = usize> {
    (1..row.len()).filter(|&j| row[j] > IBig::ZERO)
}

fn ceiling(numerator: &IBig, denominator: &IBig) -> IBig {
    -(-numerator).div_euclid(denominator)
}
