//! A model as the pure algorithms need it: whole numbers throughout, over variables from zero up.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};
use gomory_core::{Bounds, Col, Model};

use crate::outcome::Error;

/// The most entries of a dense exact tableau.
const MOST_ENTRIES: usize = 4_000_000;

/// A constant and then one coefficient for each variable.
pub(super) type Affine = Vec<IBig>;

/// Minimise `objective(t)` over whole `t ≥ 0` with every `rows[i](t) ≥ 0`.
///
/// Column `j` of the model is `origin[j] + t[j]`, or `origin[j] - t[j]` if it is `mirrored`.
pub(super) struct Form {
    pub(super) objective: Affine,
    pub(super) rows: Vec<Affine>,
    pub(super) origin: Vec<IBig>,
    pub(super) mirrored: Vec<bool>,
    /// The objective is the model's, to be minimised and less its constant, times `10^decimals`.
    pub(super) decimals: i32,
}

impl Form {
    pub(super) fn new(model: &Model) -> Result<Self, Error> {
        let unfit = |reason| Err(Error::Unfit { reason });
        let n = model.column_count();
        if let Some(col) = model.columns().find(|&col| !model.is_integer(col)) {
            return unfit(format!("column {} is not integer", model.column_name(col)));
        }
        if 2 * (n + model.row_count()) * n > MOST_ENTRIES {
            return unfit(format!("its exact tableau would pass {MOST_ENTRIES} entries"));
        }
        let (origin, mirrored) = (Vec::new(), Vec::new());
        let mut form = Self { objective: vec![], rows: vec![], origin, mirrored, decimals: 0 };
        let sign = model.sense().sign();
        for col in model.columns() {
            // Starting at the bound that the cost favours makes the first tableau dual feasible.
            let Bounds { lower, upper } = model.column_bounds(col);
            let mirrored =
                upper.is_finite() && (sign * model.cost(col) < 0.0 || lower.is_infinite());
            let origin = if mirrored { upper.floor() } else { lower.ceil() };
            if origin.is_infinite() {
                return unfit(format!("column {} has no finite bound", model.column_name(col)));
            }
            form.origin.push(floor_scaled(origin, 0));
            form.mirrored.push(mirrored);
        }
        let costs: Vec<_> = model.columns().map(|col| (col, sign * model.cost(col))).collect();
        (form.objective, form.decimals) = form.whole(&costs);
        for col in model.columns() {
            form.require(&[(col, 1.0)], model.column_bounds(col));
        }
        for (row, entries) in model.by_rows().enumerated() {
            form.require(entries.as_slice(), model.row_bounds(row));
        }
        Ok(form)
    }

    /// A sum over the model's columns in terms of `t`, and the power of ten that made it whole.
    fn whole(&self, entries: &[(Col, f64)]) -> (Affine, i32) {
        let decimals = entries.iter().map(|&(_, a)| -decimal(a).1).fold(0, i32::max);
        let mut sum = vec![IBig::ZERO; self.origin.len() + 1];
        for &(col, a) in entries {
            let (j, a) = (col.index(), floor_scaled(a, decimals));
            sum[0] += &a * &self.origin[j];
            sum[j + 1] = if self.mirrored[j] { -a } else { a };
        }
        (sum, decimals)
    }

    /// Adds a row for each finite bound, unless `t ≥ 0` says as much.
    fn require(&mut self, entries: &[(Col, f64)], bounds: Bounds) {
        let (sum, decimals) = self.whole(entries);
        for (side, bound) in [(1, -bounds.lower), (-1, bounds.upper)] {
            if bound.is_finite() {
                let mut row: Affine = sum.iter().map(|a| a * side).collect();
                row[0] += floor_scaled(bound, decimals);
                if row.iter().any(|a| *a < IBig::ZERO) {
                    self.rows.push(row);
                }
            }
        }
    }

    /// A number above the sum of the coordinates of any vertex, by Hadamard's inequality.
    pub(super) fn beyond_every_vertex(&self) -> IBig {
        let norm = |row: &Affine| row.iter().map(|a| a.clone().abs()).sum::<IBig>() + 1;
        self.rows.iter().map(norm).product::<IBig>() * (self.origin.len() + 1)
    }

    /// The value of the model's column `j` where its `t` is as given.
    pub(super) fn value(&self, j: usize, t: &IBig) -> IBig {
        if self.mirrored[j] { &self.origin[j] - t } else { &self.origin[j] + t }
    }

    /// An affine function of `t` as one of the model's columns.
    pub(super) fn in_columns(&self, sum: &Affine) -> Affine {
        let mut result = sum.clone();
        for (j, origin) in self.origin.iter().enumerate() {
            if self.mirrored[j] {
                result[j + 1] = -&sum[j + 1];
            }
            let shift = &result[j + 1] * origin;
            result[0] -= shift;
        }
        result
    }
}

/// The shortest decimal that reads as `value`, which is how a file wrote it: digits and exponent.
fn decimal(value: f64) -> (i64, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits = mantissa.replace('.', "").parse().unwrap_or(0);
    (digits, exponent.parse().unwrap_or(0) - places)
}

/// `⌊value·10^decimals⌋`, exactly.
pub(super) fn floor_scaled(value: f64, decimals: i32) -> IBig {
    let (digits, exponent) = decimal(value);
    let power = IBig::from(10).pow((exponent + decimals).unsigned_abs() as usize);
    if exponent + decimals >= 0 { power * digits } else { IBig::from(digits).div_euclid(power) }
}
