//! Checks of answers on the original [`Model`], which must be [valid](Model::validate).
//!
//! No check grows lax as the numbers grow. A row may be off by [`CHECK`] in its own units, and by
//! the last digits of its terms; a big M adds only those digits. Bounds and proofs of
//! infeasibility are those of [`safe`].

use crate::safe::{self, Sum};
use crate::tolerance::{CHECK, INTEGER, NOISE};
use crate::{Bounds, Col, Disjunction, Farkas, IdVec, Model, Ray, Row, Solution};

/// The share of its size by which a computed value may be off: some hundreds of roundings.
const DIGITS: f64 = 1e-13;

/// The share of its terms' size by which a ray must improve the objective.
const SLOPE: f64 = 100.0 * NOISE;

/// Why an answer proves nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A vector has the wrong length, or holds NaN or an infinity.
    #[error("the answer does not give one number for each row or column")]
    Shape,
    /// A value or a row's activity lies outside its bounds, or a ray runs into them.
    #[error("{name} is out of bounds at {value}")]
    Bound {
        /// The row or column.
        name: String,
        /// Its activity or value.
        value: f64,
    },
    /// An integer column is not whole.
    #[error("column {name} is not whole at {value}")]
    Fractional {
        /// The column.
        name: String,
        /// Its value.
        value: f64,
    },
    /// A price or reduced cost presses on a bound that is infinite.
    #[error("{name} has a price of the wrong sign, {price}")]
    Sign {
        /// The row or column.
        name: String,
        /// Its price or reduced cost.
        price: f64,
    },
    /// The duals prove less than the values achieve.
    #[error("the duals leave a gap of {0}")]
    Gap(f64),
    /// A Farkas ray asks for no more than can be had, or a ray does not improve the objective.
    #[error("the ray proves nothing")]
    Idle,
    /// A [`Disjunction`] does not hold.
    #[error("{name} does not hold")]
    Disjunction {
        /// Its kind and name.
        name: String,
    },
}

fn row_name(model: &Model, row: Row) -> String {
    format!("row {}", model.row_name(row))
}

fn column_name(model: &Model, col: Col) -> String {
    format!("column {}", model.column_name(col))
}

fn shaped(vector: &[f64], length: usize) -> Result<(), Violation> {
    let fits = vector.len() == length && vector.iter().all(|value| value.is_finite());
    fits.then_some(()).ok_or(Violation::Shape)
}

/// The value in `bounds` that is nearest to `value`.
fn nearest(bounds: Bounds, value: f64) -> f64 {
    value.max(bounds.lower).min(bounds.upper)
}

/// A whole number, if it is one and can be held.
fn whole(value: f64) -> Option<i128> {
    (value.abs() < 1e30 && value == value.trunc()).then_some(value as i128)
}

/// A row's activity, with what decides how far it may be off.
#[derive(Clone, Copy)]
struct Activity {
    sum: Sum,
    /// How far the activity moves when every value is put within its bounds.
    drift: f64,
    /// The largest term whose value was computed: it is neither a whole integer nor at a bound.
    computed: f64,
    /// The least absolute coefficient of a continuous column, and the greatest of any.
    least: f64,
    greatest: f64,
    /// The exact activity, while every term is a whole number on an integer column.
    exact: Option<i128>,
}

impl Activity {
    fn of_rows(model: &Model, values: &[f64]) -> Vec<Self> {
        let (sum, least) = (Sum::default(), f64::INFINITY);
        let empty = Self { sum, drift: 0.0, computed: 0.0, least, greatest: 0.0, exact: Some(0) };
        let mut rows = vec![empty; model.row_count()];
        for (col, &x) in model.columns().zip(values) {
            let bounds = model.column_bounds(col);
            let count = if model.is_integer(col) { whole(x) } else { None };
            let is_given = count.is_some() || x == bounds.lower || x == bounds.upper;
            let (drift, computed) = (nearest(bounds, x) - x, if is_given { 0.0 } else { x });
            for (row, a) in model.column(col) {
                let row = &mut rows[row.index()];
                row.sum.add_product(a, x);
                row.drift += a * drift;
                row.computed = row.computed.max((a * computed).abs());
                row.greatest = row.greatest.max(a.abs());
                if count.is_none() {
                    row.least = row.least.min(a.abs());
                }
                row.exact = row.exact.zip(count).and_then(|(sum, count)| match count {
                    0 => Some(sum),
                    _ => sum.checked_add(whole(a)?.checked_mul(count)?),
                });
            }
        }
        rows
    }

    fn is_within(&self, bounds: Bounds) -> bool {
        if let Some(exact) = self.exact
            && (whole(bounds.lower).is_some_and(|lower| exact < lower)
                || whole(bounds.upper).is_some_and(|upper| exact > upper))
        {
            return false;
        }
        // The row's unit is 1, unless all of its coefficients lie on one side of that.
        let least = if self.least.is_finite() { self.least.min(self.sum.size()) } else { 0.0 };
        let unit = least.max(self.greatest.min(1.0));
        let allowed = CHECK * unit + DIGITS * self.computed + self.sum.error();
        let value = self.sum.value();
        value.is_finite() && bounds.excess(value).max(bounds.excess(value + self.drift)) <= allowed
    }
}

/// Requires `values` to satisfy every row and bound. Integrality is left to [`integral`].
///
/// The rows must also hold with every value put within its bounds. A row of whole numbers on
/// integer columns with whole values must hold exactly.
pub fn feasible(model: &Model, values: &[f64]) -> Result<(), Violation> {
    shaped(values, model.column_count())?;
    for (col, &value) in model.columns().zip(values) {
        if model.column_bounds(col).excess(value) > CHECK + DIGITS * value.abs() {
            return Err(Violation::Bound { name: column_name(model, col), value });
        }
    }
    for (row, activity) in model.rows().zip(Activity::of_rows(model, values)) {
        if !activity.is_within(model.row_bounds(row)) {
            let value = activity.sum.value() + activity.drift;
            return Err(Violation::Bound { name: row_name(model, row), value });
        }
    }
    Ok(())
}

/// Requires every integer column to be whole.
pub fn integral(model: &Model, values: &[f64]) -> Result<(), Violation> {
    shaped(values, model.column_count())?;
    for (col, &value) in model.columns().zip(values) {
        if model.is_integer(col) && (value - value.round()).abs() > INTEGER {
            return Err(Violation::Fractional { name: model.column_name(col).into(), value });
        }
    }
    Ok(())
}

/// Requires a solution of the integer program, and returns the values that were checked.
///
/// The integer columns are rounded, and the others put within their bounds, before any row is
/// looked at: a big M times a value that is nearly zero opens nothing. What a [`Disjunction`] needs
/// to be zero is made exactly so.
pub fn solution(model: &Model, values: &[f64]) -> Result<IdVec<Col, f64>, Violation> {
    integral(model, values)?;
    let settle = |(col, &value): (Col, &f64)| {
        let bounds = model.column_bounds(col);
        if model.is_integer(col) {
            value.round() + 0.0
        } else if bounds.excess(value) <= CHECK + DIGITS * value.abs() {
            nearest(bounds, value)
        } else {
            value
        }
    };
    let mut settled: IdVec<Col, f64> = model.columns().zip(values).map(settle).collect();
    for (_, disjunction) in model.disjunctions() {
        if !holds(model, disjunction, &settled) {
            snap(disjunction, &mut settled);
        }
    }
    feasible(model, &settled)?;
    match model.disjunctions().find(|(_, disjunction)| !holds(model, disjunction, &settled)) {
        Some((name, broken)) => {
            Err(Violation::Disjunction { name: format!("{} {name}", broken.kind()) })
        }
        None => Ok(settled),
    }
}

/// Moves values that are within [`CHECK`] of what a disjunction asks onto it.
fn snap(disjunction: &Disjunction, values: &mut IdVec<Col, f64>) {
    match disjunction {
        Disjunction::Sos1(columns) | Disjunction::Sos2(columns) => {
            for &col in columns {
                if values[col].abs() <= CHECK {
                    values[col] = 0.0;
                }
            }
        }
        &Disjunction::SemiContinuous { column, bounds } => {
            let value = values[column];
            if value.abs() <= CHECK.min(bounds.excess(value)) {
                values[column] = 0.0;
            } else if bounds.excess(value) <= CHECK + DIGITS * value.abs() {
                values[column] = nearest(bounds, value);
            }
        }
        Disjunction::Indicator { .. } => {}
    }
}

/// Zeros must be exact. An indicator's row is held to the rule of any other row.
fn holds(model: &Model, disjunction: &Disjunction, values: &IdVec<Col, f64>) -> bool {
    let span = |columns: &[Col]| {
        let is_used = |&col: &Col| values[col] != 0.0;
        let ends = columns.iter().position(is_used).zip(columns.iter().rposition(is_used));
        ends.map_or(0, |(first, last)| last - first + 1)
    };
    match disjunction {
        Disjunction::Sos1(columns) => span(columns) <= 1,
        Disjunction::Sos2(columns) => span(columns) <= 2,
        Disjunction::SemiContinuous { column, bounds } => {
            values[*column] == 0.0 || bounds.excess(values[*column]) <= 0.0
        }
        Disjunction::Indicator { column, value, .. } if (values[*column] > 0.5) != *value => true,
        Disjunction::Indicator { bounds, entries, .. } => {
            let mut alone = Model::default();
            let row = alone.add_row(*bounds, []);
            for (col, a) in entries {
                let copy = alone.add_column(0.0, model.column_bounds(col), [(row, a)]);
                alone.set_integer(copy, model.is_integer(col));
            }
            let values: Vec<f64> = entries.iter().map(|(col, _)| values[col]).collect();
            feasible(&alone, &values).is_ok()
        }
    }
}

/// The first price or reduced cost that presses on an infinite bound by more than [`CHECK`] of its
/// terms or of 1, when `weight·c` is minimised with the multipliers `sign·duals`.
fn wrong_sign(model: &Model, duals: &[f64], sign: f64, weight: f64) -> Result<(), Violation> {
    let prices: Vec<f64> = duals.iter().map(|y| sign * y).collect();
    let is_wrong = |bounds: Bounds, price: f64, size: f64| {
        price.abs() > CHECK * size.max(1.0) && bounds.pressed(price).is_infinite()
    };
    for col in model.columns() {
        let reduced = safe::reduced_cost(model, col, weight, &prices);
        if is_wrong(model.column_bounds(col), reduced.value(), reduced.size()) {
            return Err(Violation::Sign { name: column_name(model, col), price: reduced.value() });
        }
    }
    match model.rows().zip(prices).find(|&(row, y)| is_wrong(model.row_bounds(row), y, 1.0)) {
        Some((row, price)) => Err(Violation::Sign { name: row_name(model, row), price }),
        None => Ok(()),
    }
}

/// Requires a feasible solution whose duals prove that the linear program has none better.
///
/// Their [safe bound](safe::bound) must lie within [`CHECK`] of the objective, relative to it or
/// to 1.
pub fn optimal(model: &Model, solution: &Solution) -> Result<(), Violation> {
    feasible(model, solution.values())?;
    shaped(solution.duals(), model.row_count())?;
    let (sign, objective) = (model.sense().sign(), model.objective(solution.values()));
    let size = objective.abs().min((objective - model.offset()).abs()).max(1.0);
    // If every cost is huge, so is the least step that the objective can take.
    let costs = model.columns().map(|col| model.cost(col).abs()).filter(|&cost| cost > 0.0);
    let grain = NOISE * costs.reduce(f64::min).unwrap_or(0.0) + f64::EPSILON * objective.abs();
    let mut gap = f64::INFINITY;
    for sum in safe::lagrangians(model, (solution.values(), solution.duals()), (sign, sign), CHECK)
    {
        gap = gap.min(sign * objective - sum.value());
        if gap.abs() <= CHECK * size + grain {
            return Ok(());
        }
    }
    wrong_sign(model, solution.duals(), sign, sign).and(Err(Violation::Gap(gap)))
}

/// Requires a proof that no values satisfy the rows and bounds.
pub fn infeasible(model: &Model, proof: &Farkas) -> Result<(), Violation> {
    let rows = model.rows().map(|row| model.row_bounds(row));
    let mut all = rows.chain(model.columns().map(|col| model.column_bounds(col)));
    if all.any(|bounds| bounds.lower > bounds.upper) {
        return Ok(());
    }
    shaped(proof.multipliers(), model.row_count())?;
    if safe::refutes(model, proof.multipliers()) {
        return Ok(());
    }
    wrong_sign(model, proof.multipliers(), 1.0, 0.0).and(Err(Violation::Idle))
}

/// Requires a direction that improves the objective and meets no bound.
///
/// Together with any [`feasible`] point it proves the program unbounded. A row may run towards a
/// bound only by the [noise](Sum::is_noise) of its own terms, since a ray goes on for ever.
pub fn unbounded(model: &Model, ray: &Ray) -> Result<(), Violation> {
    shaped(ray.direction(), model.column_count())?;
    let mut direction = ray.direction().to_vec();
    for (col, value) in model.columns().zip(&mut direction) {
        let cone = model.column_bounds(col).recession();
        if cone.excess(*value) > CHECK {
            return Err(Violation::Bound { name: column_name(model, col), value: *value });
        }
        *value = nearest(cone, *value);
    }
    let improves = |direction: Vec<f64>| {
        recedes(model, &direction)?;
        let slope: Sum = model.columns().map(|col| model.cost(col)).zip(direction).collect();
        let improves = model.sense().sign() * slope.value() < -SLOPE * slope.size();
        improves.then_some(()).ok_or(Violation::Idle)
    };
    let mut verdicts = safe::cleanings(&direction).map(improves);
    let first = verdicts.next().unwrap_or(Err(Violation::Idle));
    first.or_else(|violation| verdicts.find(Result::is_ok).unwrap_or(Err(violation)))
}

/// Requires a direction that meets no bound, whatever it does to the objective.
///
/// Unlike [`unbounded`] it takes every entry as given, so the parts of a model can be checked apart.
pub fn recedes(model: &Model, direction: &[f64]) -> Result<(), Violation> {
    shaped(direction, model.column_count())?;
    for (col, &value) in model.columns().zip(direction) {
        if model.column_bounds(col).recession().excess(value) > 0.0 {
            return Err(Violation::Bound { name: column_name(model, col), value });
        }
    }
    for (row, Activity { sum, .. }) in model.rows().zip(Activity::of_rows(model, direction)) {
        let value = sum.value();
        let is_allowed = model.row_bounds(row).recession().excess(value) <= 0.0 || sum.is_noise();
        if !(value.is_finite() && is_allowed) {
            return Err(Violation::Bound { name: row_name(model, row), value });
        }
    }
    Ok(())
}
