//! Answers to a written model: values with duals, a Farkas ray, or an unbounded ray.
//!
//! Each sum may be off by the tolerance times its largest term, or times 1 if that is more.

use gomory_core::{Bounds, Model};
use gomory_formats::answer::Saved;
use gomory_formats::model::{saved_columns, saved_rows};

use crate::exact::{self, Rational, abs, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

const SEARCH: &str = "the solver's cuts and search tree";

/// Checks an answer of `gomory solve` against its model.
pub fn check(model: &Model, saved: &Saved) -> Result<Verdict, Rejection> {
    let is_integer = model.has_integers() && !saved.flag("relax")?;
    let mut verdict = Verdict::default();
    let (mut objective, mut bound) = (None, None);
    match saved.status() {
        "infeasible" => {
            match saved.certificate()?.get("farkas") {
                Err(_) if is_integer => {
                    verdict.leave_open(format!("that there is no solution: this rests on {SEARCH}"))
                }
                weights => {
                    check_farkas(model, &saved_rows(model, weights?)?)?;
                    verdict.prove("no values satisfy the rows and bounds");
                }
            }
            return Ok(verdict);
        }
        "unbounded" => {
            check_ray(model, &saved_columns(model, saved.certificate()?.get("ray")?)?)?;
            verdict.prove("the ray improves the objective and meets no bound");
            if let Some(point) = saved.certificate()?.find("point") {
                check_values(model, &saved_columns(model, point)?, is_integer)?;
                verdict.prove("it starts from a solution, so the objective is unbounded");
            } else {
                verdict.leave_open("that there is a solution for the ray to start from");
            }
            return Ok(verdict);
        }
        "limit" => {}
        _ => {
            let values = saved_columns(model, saved.solution()?.get("values")?)?;
            objective = Some(check_values(model, &values, is_integer)?);
            verdict.prove(format!(
                "the values satisfy all {} rows and every bound, within 1e-6",
                model.row_count()
            ));
            if let Some(duals) = saved.solution()?.find("duals") {
                let proven = dual_bound(model, &values, &saved_rows(model, duals)?);
                bound = if saved.status() == "optimal" { Some(proven?) } else { proven.ok() };
            }
        }
    }
    let beyond = if is_integer {
        Some(SEARCH)
    } else {
        (saved.status() != "optimal").then_some("prices that were not saved")
    };
    verdict.conclude(Claims {
        saved,
        sense: model.sense(),
        precision: Precision::Tolerant,
        objective,
        bound,
        beyond,
    })
}

/// A sum, with its largest term.
#[derive(Clone)]
struct Sum {
    value: Rational,
    size: Rational,
}

impl Sum {
    fn of(term: Rational) -> Self {
        Self { size: abs(&term), value: term }
    }

    fn add(&mut self, term: Rational) {
        self.size = abs(&term).max(std::mem::take(&mut self.size));
        self.value += term;
    }

    fn is_negligible(&self) -> bool {
        abs(&self.value) <= exact::slack(&self.size)
    }
}

/// The name and bounds of every column and then of every row.
fn places(model: &Model) -> impl Iterator<Item = (String, Bounds)> {
    let columns = model
        .columns()
        .map(|col| (format!("column {}", model.column_name(col)), model.column_bounds(col)));
    columns.chain(
        model.rows().map(|row| (format!("row {}", model.row_name(row)), model.row_bounds(row))),
    )
}

/// The value of every column and then the activity of every row.
fn levels(model: &Model, values: &[f64]) -> Vec<Sum> {
    let mut sums: Vec<Sum> = values.iter().map(|&value| Sum::of(float(value))).collect();
    sums.resize(values.len() + model.row_count(), Sum::of(Rational::ZERO));
    for (row, col, entry) in model.entries().filter(|entry| values[entry.1.index()] != 0.0) {
        let term = float(entry) * &sums[col.index()].value;
        sums[values.len() + row.index()].add(term);
    }
    sums
}

/// `weight·c - Aᵀy` for every column and then `y` for every row, where `y = sign·duals`.
fn prices(model: &Model, duals: &[f64], sign: f64, weight: f64) -> Vec<Sum> {
    let duals: Vec<_> = duals.iter().map(|&dual| float(sign * dual)).collect();
    let mut sums: Vec<Sum> =
        model.columns().map(|col| Sum::of(float(weight * model.cost(col)))).collect();
    for (row, col, entry) in model.entries().filter(|entry| !duals[entry.0.index()].is_zero()) {
        sums[col.index()].add(float(-entry) * &duals[row.index()]);
    }
    sums.extend(duals.into_iter().map(|value| Sum { value, size: Rational::ONE }));
    sums
}

fn check_inside(name: &str, bounds: Bounds, level: &Sum) -> Result<(), Rejection> {
    let (slack, value) = (exact::slack(&level.size), &level.value);
    if let Some(lower) = exact::finite(bounds.lower) {
        ensure!(
            &lower - value <= slack,
            "{name} is {}, below its bound of {}",
            show(value),
            show(&lower)
        );
    }
    if let Some(upper) = exact::finite(bounds.upper) {
        ensure!(
            value - &upper <= slack,
            "{name} is {}, above its bound of {}",
            show(value),
            show(&upper)
        );
    }
    Ok(())
}

/// The bound that a price presses on when minimising, or none if the price is negligible there.
fn pressed(name: &str, bounds: Bounds, price: &Sum) -> Result<Option<Rational>, Rejection> {
    let end = exact::finite(if price.value > Rational::ZERO { bounds.lower } else { bounds.upper });
    ensure!(
        end.is_some() || price.is_negligible(),
        "{name} has a price of the wrong sign, {}",
        show(&price.value)
    );
    Ok(end)
}

fn objective(model: &Model, values: &[f64]) -> Rational {
    exact::sum(
        model.columns().zip(values).map(|(col, &value)| float(model.cost(col)) * float(value)),
    )
}

/// Requires a solution, and returns its objective.
pub(crate) fn check_values(
    model: &Model,
    values: &[f64],
    is_integer: bool,
) -> Result<Rational, Rejection> {
    for ((name, bounds), level) in places(model).zip(levels(model, values)) {
        check_inside(&name, bounds, &level)?;
    }
    for (col, &value) in
        model.columns().zip(values).filter(|pair| is_integer && model.is_integer(pair.0))
    {
        let is_whole = abs(&(float(value) - float(value.round()))) <= exact::TOLERANCE;
        ensure!(is_whole, "column {} is {value}, which is not whole", model.column_name(col));
    }
    Ok(objective(model, values) + float(model.offset()))
}

/// The bound that `duals` prove. A negligible price is charged at the value, not at a far bound.
pub(crate) fn dual_bound(
    model: &Model,
    values: &[f64],
    duals: &[f64],
) -> Result<Rational, Rejection> {
    let (sign, mut total) = (model.sense().sign(), Rational::ZERO);
    for (((name, bounds), price), level) in
        places(model).zip(prices(model, duals, sign, sign)).zip(levels(model, values))
    {
        let end = pressed(&name, bounds, &price)?.filter(|_| !price.is_negligible());
        total += price.value * end.unwrap_or(level.value);
    }
    Ok(total * float(sign) + float(model.offset()))
}

fn normalised(numbers: &[f64]) -> Vec<f64> {
    let largest =
        numbers.iter().fold(f64::MIN_POSITIVE, |largest, number| largest.max(number.abs()));
    numbers.iter().map(|number| number / largest).collect()
}

pub(crate) fn check_farkas(model: &Model, weights: &[f64]) -> Result<(), Rejection> {
    if places(model).any(|(_, bounds)| bounds.lower > bounds.upper) {
        return Ok(());
    }
    let mut excess = Rational::ZERO;
    for ((name, bounds), price) in places(model).zip(prices(model, &normalised(weights), 1.0, 0.0))
    {
        excess += pressed(&name, bounds, &price)?.unwrap_or_default() * price.value;
    }
    ensure!(excess > Rational::ZERO, "the weighted rows can be satisfied, so they prove nothing");
    Ok(())
}

pub(crate) fn check_ray(model: &Model, direction: &[f64]) -> Result<(), Rejection> {
    let direction = normalised(direction);
    for ((name, bounds), level) in places(model).zip(levels(model, &direction)) {
        check_inside(
            &format!("along the ray, {name}"),
            bounds.recession(),
            &Sum { size: Rational::ONE, ..level },
        )?;
    }
    let slope = objective(model, &direction) * float(model.sense().sign());
    ensure!(slope < Rational::ZERO, "the ray does not improve the objective");
    Ok(())
}
