//! The best solution so far, and the test that a candidate must pass to become it.

use gomory_core::{Bounds, Method, Model, Monitor, Sense, check};
use gomory_pivot::{End, Simplex};

/// Why a candidate is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// No solution has these whole values.
    Infeasible,
    /// Round-off, a limit or an oracle left it open.
    Undecided,
}

pub(crate) struct Incumbent {
    pub(crate) values: Option<Vec<f64>>,
    /// The objective, as one to minimise, that a solution must beat.
    pub(crate) ceiling: f64,
}

/// Rounds the integer columns and requires the original rows to hold still. If they do not, the
/// continuous columns are solved for anew, so that no tolerance leaks through a big M.
///
/// With `unwritten_rows` such a repair is the last resort, since it cannot heed them.
pub(crate) fn repair(
    model: &Model,
    mut values: Vec<f64>,
    unwritten_rows: bool,
    monitor: &Monitor<'_>,
) -> Result<Vec<f64>, Refusal> {
    if values.len() != model.column_count() || values.iter().any(|x| !x.is_finite()) {
        return Err(Refusal::Undecided);
    }
    for (col, x) in model.columns().zip(&mut values) {
        let Bounds { lower, upper } = model.column_bounds(col);
        *x = if model.is_integer(col) { x.round() + 0.0 } else { x.max(lower).min(upper) };
    }
    let close = unwritten_rows || holds_closely(model, &values);
    if !close || check::feasible(model, &values).is_err() {
        complete(model, &mut values, monitor)?;
        check::feasible(model, &values).map_err(|_| Refusal::Undecided)?;
    }
    Ok(values)
}

/// Whether each row holds to 1e-6 and round-off. The shared check allows 1e-6 of the largest term,
/// which in a row with a big M is enough to change the optimum.
fn holds_closely(model: &Model, values: &[f64]) -> bool {
    let mut sums = vec![(0.0, 0.0); model.row_count()];
    for (col, &x) in model.columns().zip(values).filter(|pair| *pair.1 != 0.0) {
        for (row, a) in model.column(col) {
            let (level, size) = &mut sums[row.index()];
            *level += a * x;
            *size += (a * x).abs();
        }
    }
    model
        .rows()
        .zip(sums)
        .all(|(row, (level, size))| model.row_bounds(row).excess(level) <= 1e-6 + 1e-12 * size)
}

/// Solves for the continuous columns, with the integer ones moved to the rows' sides.
fn complete(model: &Model, values: &mut [f64], monitor: &Monitor<'_>) -> Result<(), Refusal> {
    let free: Vec<_> = model.columns().filter(|&col| !model.is_integer(col)).collect();
    let outside =
        |col: gomory_core::Col| model.column_bounds(col).excess(values[col.index()]) > 1e-6;
    if free.is_empty() || model.columns().any(outside) {
        return Err(Refusal::Infeasible);
    }
    free.iter().for_each(|col| values[col.index()] = 0.0);
    let mut rest = Model::new(Sense::Minimize);
    for (row, level) in model.activities(values).enumerated() {
        let Bounds { lower, upper } = model.row_bounds(row);
        rest.add_row(Bounds::between(lower - level, upper - level), []);
    }
    for &col in &free {
        rest.add_column(
            model.sense().sign() * model.cost(col),
            model.column_bounds(col),
            model.column(col),
        );
    }
    let mut simplex = Simplex::new(&rest).map_err(|_| Refusal::Undecided)?;
    match simplex.solve(Method::Auto, &mut monitor.quiet()) {
        End::Optimal | End::Unbounded => {
            free.iter().zip(simplex.values().iter()).for_each(|(col, &x)| values[col.index()] = x);
            Ok(())
        }
        End::Infeasible => Err(Refusal::Infeasible),
        _ => Err(Refusal::Undecided),
    }
}
