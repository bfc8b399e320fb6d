//! Very wide or very tall programs, solved the paper's way.
//!
//! The kernel holds a few of the columns, and step A selects from those left outside; or it holds
//! a few of the rows, and step B does. The matrix is written down, so the oracle is a plain scan.
//! For columns this is known as sifting (Bixby and others 1992).

use gomory_core::tolerance::{DUAL, PRIMAL};
use gomory_core::{
    Basis, Bounds, Col, Farkas, IdVec, Method, Model, ModelError, Monitor, Ray, Row, Solution,
    Status,
};
use gomory_pivot::{End, Simplex};

use super::{Found, submodel};
use crate::Options;

/// Columns for each row from which sifting pays.
const WIDE: usize = 15;

/// Rows for each column from which selecting rows pays.
const TALL: usize = 10;

/// With fewer columns or rows than this, the whole program is solved as fast.
const MANY: usize = 2000;

/// How many of its cheapest columns each row brings to the first program.
const FIRST_COLUMNS: usize = 3;

/// The fewest columns or rows that are let in at once, if so many want to.
const LEAST_BATCH: usize = 50;

/// An unchecked answer, if the options and the shape of `model` call for sifting.
pub(super) fn solve(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Option<Found>, ModelError> {
    let (height, width) = (model.row_count(), model.column_count());
    // The dual method's long steps deal with boxed columns faster than selecting does.
    let is_open = |col| model.column_bounds(col) == Bounds::NON_NEGATIVE;
    let outside = || model.columns().filter(|&col| is_open(col)).count();
    let is_wide = || width >= MANY.max(WIDE * height) && outside() >= width / 2;
    let pays = || is_wide() || height >= MANY.max(TALL * width);
    if !options.sifting.unwrap_or_else(|| options.simplex == Method::Auto && pays()) {
        return Ok(None);
    }
    let select = if width >= height { select_columns } else { select_rows };
    select(model, options.simplex, monitor).map(Some)
}

/// The status of a column that can be left out, which is one with a bound at zero.
fn resting(model: &Model, col: Col) -> Option<Status> {
    match model.column_bounds(col) {
        Bounds { lower: 0.0, upper } if upper >= 0.0 => Some(Status::AtLower),
        Bounds { lower, upper: 0.0 } if lower <= 0.0 => Some(Status::AtUpper),
        _ => None,
    }
}

/// The columns that cannot be left out, and for each row those of least cost for each entry.
fn first_columns(model: &Model) -> Vec<Col> {
    let mut cheapest = vec![[(f64::INFINITY, None); FIRST_COLUMNS]; model.row_count()];
    let mut chosen = Vec::new();
    for col in model.columns() {
        if resting(model, col).is_none() {
            chosen.push(col);
            continue;
        }
        let price = model.sense().sign() * model.cost(col) / model.column(col).len() as f64;
        for (row, _) in model.column(col) {
            let best = &mut cheapest[row.index()];
            if price < best[FIRST_COLUMNS - 1].0 {
                best[FIRST_COLUMNS - 1] = (price, Some(col));
                best.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
        }
    }
    chosen.extend(cheapest.into_iter().flatten().filter_map(|pair| pair.1));
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}

/// The `count` candidates with the greatest scores, in order of index.
fn best<T: Copy + Ord>(mut candidates: Vec<(f64, T)>, count: usize) -> Vec<T> {
    if candidates.len() > count {
        candidates.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        candidates.truncate(count);
    }
    let mut chosen: Vec<_> = candidates.into_iter().map(|pair| pair.1).collect();
    chosen.sort_unstable();
    chosen
}

/// A vector over the `inside` positions, spread over those of `all`.
fn spread<T: Copy>(mut all: Vec<T>, inside: impl Iterator<Item = usize>, items: &[T]) -> Vec<T> {
    inside.zip(items).for_each(|(at, &item)| all[at] = item);
    all
}

fn select_columns(
    model: &Model,
    method: Method,
    monitor: &mut Monitor,
) -> Result<Found, ModelError> {
    let (sign, width) = (model.sense().sign(), model.column_count());
    let mut inside = first_columns(model);
    let mut simplex = Simplex::new(&submodel(model, &model.rows().collect::<Vec<_>>(), &inside))?;
    let mut outside: Vec<_> = model.columns().map(|col| resting(model, col)).collect();
    inside.iter().for_each(|col| outside[col.index()] = None);
    let end = loop {
        let end = simplex.solve(method, monitor);
        // While the columns inside cannot satisfy the rows, the prices are those of the proof.
        let (prices, weight, scale) = match (&end, simplex.farkas()) {
            (End::Optimal, _) => (simplex.duals().clone(), sign, sign),
            (End::Infeasible, Some(proof)) => (proof.multipliers().clone(), 0.0, 1.0),
            _ => break end,
        };
        monitor.stats_mut().linear_calls += 1;
        let gains = model.columns().zip(&outside).filter_map(|(col, &status)| {
            let way = if status? == Status::AtLower { 1.0 } else { -1.0 };
            let gain = way * (scale * model.column(col).dot(&prices) - weight * model.cost(col));
            let length = (1 + model.column(col).len()) as f64;
            (gain > DUAL).then(|| (gain / length.sqrt(), col))
        });
        let entering = best(gains.collect(), model.row_count().max(LEAST_BATCH));
        if entering.is_empty() {
            break end;
        }
        let objective = matches!(end, End::Optimal).then(|| simplex.objective());
        _ = monitor.report("selecting columns", objective, None);
        for col in entering {
            simplex.add_column(model.cost(col), model.column_bounds(col), model.column(col));
            outside[col.index()] = None;
            inside.push(col);
        }
    };

    let places = || inside.iter().map(|col| col.index());
    let all = |part: &[f64]| IdVec::from(spread(vec![0.0; width], places(), part));
    let statuses = outside.iter().map(|status| status.unwrap_or(Status::Basic)).collect();
    let basis = simplex.basis();
    let basis =
        Basis::new(spread(statuses, places(), basis.columns()).into(), basis.rows().clone());
    let solution = Solution::new(model, all(simplex.values()), simplex.duals().clone());
    let ray = simplex.ray().map(|ray| Ray::new(all(ray.direction())));
    Ok(Found::at(model, end, solution, basis, simplex.farkas(), ray))
}

fn select_rows(model: &Model, method: Method, monitor: &mut Monitor) -> Result<Found, ModelError> {
    let (rows, height) = (model.by_rows(), model.row_count());
    let is_equation = |row: Row| model.row_bounds(row).lower >= model.row_bounds(row).upper;
    let (mut inside, mut outside): (Vec<_>, Vec<_>) =
        model.rows().partition(|&row| is_equation(row));
    let mut simplex =
        Simplex::new(&submodel(model, &inside, &model.columns().collect::<Vec<_>>()))?;
    let norm = |row: Row| rows[row].iter().map(|(_, value)| value * value).sum::<f64>().sqrt();
    let norms: IdVec<Row, f64> = model.rows().map(norm).collect();
    let end = loop {
        let end = simplex.solve(method, monitor);
        let violated = |point: &[f64], is_ray: bool| -> Vec<_> {
            let depths = outside.iter().filter_map(|&row| {
                let bounds = model.row_bounds(row);
                let bounds = if is_ray { bounds.recession() } else { bounds };
                let excess = bounds.excess(rows[row].dot(point));
                (excess > PRIMAL * norms[row].min(1.0)).then(|| (excess / norms[row], row))
            });
            depths.collect()
        };
        // While the rows inside leave the objective unbounded, rows that stop the ray come first.
        let mut candidates = match (&end, simplex.ray()) {
            (End::Optimal, _) => Vec::new(),
            (End::Unbounded, Some(ray)) => violated(ray.direction(), true),
            _ => break end,
        };
        if candidates.is_empty() {
            candidates = violated(simplex.values(), false);
        }
        monitor.stats_mut().linear_calls += 1;
        let entering = best(candidates, model.column_count().max(LEAST_BATCH));
        if entering.is_empty() {
            break end;
        }
        let bound = matches!(end, End::Optimal).then(|| simplex.objective());
        _ = monitor.report("selecting rows", None, bound);
        outside.retain(|row| entering.binary_search(row).is_err());
        for row in entering {
            simplex.add_row(model.row_bounds(row), &rows[row]);
            inside.push(row);
        }
    };

    let places = || inside.iter().map(|row| row.index());
    let all = |part: &[f64]| IdVec::from(spread(vec![0.0; height], places(), part));
    let basis = simplex.basis();
    let statuses = spread(vec![Status::Basic; height], places(), basis.rows());
    let basis = Basis::new(basis.columns().clone(), statuses.into());
    let solution = Solution::new(model, simplex.values().clone(), all(simplex.duals()));
    let proof = simplex.farkas().map(|proof| Farkas::new(all(proof.multipliers())));
    Ok(Found::at(model, end, solution, basis, proof, simplex.ray()))
}
