//! Checks of answers on the original [`Model`], by plain arithmetic that no solver shares.
//!
//! Each sum may be off by [`CHECK`] times its largest term, or times 1 if that is more. The model
//! must be [valid](Model::validate).

use crate::tolerance::{CHECK, INTEGER};
use crate::{Bounds, Col, Farkas, Model, Ray, Row, Solution};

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
}

/// A row or a column, as far as a check cares.
#[derive(Clone, Copy)]
enum Place {
    Row(Row),
    Col(Col),
}

impl Place {
    fn bounds(self, model: &Model) -> Bounds {
        match self {
            Self::Row(row) => model.row_bounds(row),
            Self::Col(col) => model.column_bounds(col),
        }
    }

    fn name(self, model: &Model) -> String {
        match self {
            Self::Row(row) => format!("row {}", model.row_name(row)),
            Self::Col(col) => format!("column {}", model.column_name(col)),
        }
    }
}

/// A sum, with the size against which its error is measured.
#[derive(Clone, Copy)]
struct Sum {
    value: f64,
    scale: f64,
}

impl Sum {
    fn of(term: f64) -> Self {
        Self { value: term, scale: term.abs().max(1.0) }
    }

    fn plus(self, term: f64) -> Self {
        Self { value: self.value + term, scale: self.scale.max(term.abs()) }
    }
}

fn shaped(vector: &[f64], length: usize) -> Result<(), Violation> {
    let fits = vector.len() == length && vector.iter().all(|value| value.is_finite());
    fits.then_some(()).ok_or(Violation::Shape)
}

/// The value of every column and then the activity of every row.
fn levels(model: &Model, values: &[f64]) -> impl Iterator<Item = (Place, Sum)> {
    let mut sums = vec![Sum::of(0.0); model.row_count()];
    for (col, &x) in model.columns().zip(values).filter(|pair| *pair.1 != 0.0) {
        for (row, a) in model.column(col) {
            sums[row.index()] = sums[row.index()].plus(a * x);
        }
    }
    let columns = model.columns().zip(values).map(|(col, &x)| (Place::Col(col), Sum::of(x)));
    columns.chain(model.rows().map(Place::Row).zip(sums))
}

/// `weight·c - Aᵀy` for every column and then `y` for every row, where `y = sign·duals`.
fn prices(
    model: &Model,
    duals: &[f64],
    sign: f64,
    weight: f64,
) -> impl Iterator<Item = (Place, Sum)> {
    let columns = model.columns().map(move |col| {
        let terms = model.column(col).iter().map(|(row, a)| -sign * a * duals[row.index()]);
        (Place::Col(col), terms.fold(Sum::of(weight * model.cost(col)), Sum::plus))
    });
    let rows = model.rows().zip(duals);
    columns.chain(rows.map(move |(row, y)| (Place::Row(row), Sum { value: sign * y, scale: 1.0 })))
}

/// The bound that a price presses on when minimising, unless that bound is infinite.
fn pressed(model: &Model, place: Place, price: f64) -> Result<f64, Violation> {
    let bounds = place.bounds(model);
    let bound = if price > 0.0 { bounds.lower } else { bounds.upper };
    let wrong = || Violation::Sign { name: place.name(model), price };
    bound.is_finite().then_some(bound).ok_or_else(wrong)
}

/// Requires `values` to satisfy every row and bound. Integrality is left to [`integral`].
pub fn feasible(model: &Model, values: &[f64]) -> Result<(), Violation> {
    shaped(values, model.column_count())?;
    for (place, Sum { value, scale }) in levels(model, values) {
        if !value.is_finite() || place.bounds(model).excess(value) > CHECK * scale {
            return Err(Violation::Bound { name: place.name(model), value });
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

/// Requires a feasible solution whose duals prove that the linear program has none better.
pub fn optimal(model: &Model, solution: &Solution) -> Result<(), Violation> {
    feasible(model, solution.values())?;
    shaped(solution.duals(), model.row_count())?;
    // The gap is the sum of each price times the distance from the bound that it presses on.
    // A price within round-off of zero is left out, lest it be multiplied by a huge bound.
    let sign = model.sense().sign();
    let mut gap = 0.0;
    let prices = prices(model, solution.duals(), sign, sign);
    for ((place, price), (_, level)) in prices.zip(levels(model, solution.values())) {
        if price.value.abs() > CHECK * price.scale {
            gap += price.value * (level.value - pressed(model, place, price.value)?);
        }
    }
    let objective = model.objective(solution.values());
    let size = objective.abs().min((objective - model.offset()).abs()).max(1.0);
    (gap.abs() <= CHECK * size).then_some(()).ok_or(Violation::Gap(gap))
}

/// Requires a proof that no values satisfy the rows and bounds.
pub fn infeasible(model: &Model, proof: &Farkas) -> Result<(), Violation> {
    let places = model.rows().map(Place::Row).chain(model.columns().map(Place::Col));
    if places.map(|place| place.bounds(model)).any(|bounds| bounds.lower > bounds.upper) {
        return Ok(());
    }
    shaped(proof.multipliers(), model.row_count())?;
    let (mut excess, mut size) = (0.0, 0.0_f64);
    for (place, price) in prices(model, proof.multipliers(), 1.0, 0.0) {
        match pressed(model, place, price.value) {
            Ok(bound) => {
                excess += price.value * bound;
                size = size.max((price.value * bound).abs());
            }
            Err(_) if price.value.abs() <= CHECK * price.scale => {}
            Err(violation) => return Err(violation),
        }
    }
    (excess > ROUND_OFF * size).then_some(()).ok_or(Violation::Idle)
}

/// Requires a direction that improves the objective and meets no bound.
///
/// Together with any [`feasible`] point it proves the program unbounded.
pub fn unbounded(model: &Model, ray: &Ray) -> Result<(), Violation> {
    let direction = ray.direction();
    shaped(direction, model.column_count())?;
    for (place, Sum { value, .. }) in levels(model, direction) {
        if !value.is_finite() || place.bounds(model).recession().excess(value) > CHECK {
            return Err(Violation::Bound { name: place.name(model), value });
        }
    }
    let terms = || model.columns().map(|col| model.cost(col) * direction[col]);
    let size = terms().fold(0.0, |size: f64, term| size.max(term.abs()));
    let slope = model.sense().sign() * terms().sum::<f64>();
    (slope < -ROUND_OFF * size).then_some(()).ok_or(Violation::Idle)
}

/// The share of its largest term by which a sum must differ from zero for its sign to count.
const ROUND_OFF: f64 = 1e-13;
