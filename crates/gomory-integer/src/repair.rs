//! Making a solution of the original model out of a point that is nearly one.

use gomory_core::safe::Sum;
use gomory_core::{Bounds, IdVec, Method, Model, Monitor, Row, Sense, check, tolerance};
use gomory_pivot::{End, Simplex};

/// Why a candidate is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// No solution has these integer values.
    Infeasible,
    /// Round-off, a limit or an oracle left it open.
    Undecided,
}

/// Rounds the integer columns and requires the original rows to hold still. If they do not, or
/// the rounding moved one, the continuous columns are solved for anew, so that no tolerance leaks
/// through a big M.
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
    let mut moved = false;
    for (col, x) in model.columns().zip(&mut values) {
        let (Bounds { lower, upper }, old) = (model.column_bounds(col), *x);
        *x = if model.is_integer(col) { x.round() + 0.0 } else { x.max(lower).min(upper) };
        let moves = |(_, a): (Row, f64)| (a * (*x - old)).abs() > tolerance::PRIMAL;
        moved |= *x != old && !unwritten_rows && model.column(col).iter().any(moves);
    }
    let is_pure = model.columns().all(|col| model.is_integer(col));
    let checked = |values: &[f64]| check::solution(model, values).ok().map(IdVec::into_vec);
    match checked(&values) {
        Some(rounded) if is_pure || !moved => Ok(rounded),
        None if is_pure => Err(Refusal::Infeasible),
        rounded => {
            complete(model, &mut values, monitor)?;
            checked(&values).or(rounded).ok_or(Refusal::Undecided)
        }
    }
}

/// Solves for the continuous columns, with the integer ones moved to the rows' sides.
fn complete(model: &Model, values: &mut [f64], monitor: &Monitor<'_>) -> Result<(), Refusal> {
    let free: Vec<_> = model.columns().filter(|&col| !model.is_integer(col)).collect();
    let mut levels = vec![Sum::default(); model.row_count()];
    for col in model.columns().filter(|&col| model.is_integer(col)) {
        if model.column_bounds(col).excess(values[col.index()]) > tolerance::INTEGER {
            return Err(Refusal::Infeasible);
        }
        for (row, a) in model.column(col) {
            levels[row.index()].add_product(-a, values[col.index()]);
        }
    }
    let mut rest = Model::new(Sense::Minimize);
    for (row, level) in model.rows().zip(levels) {
        let Bounds { lower, upper } = model.row_bounds(row);
        let [lower, upper] = [lower, upper].map(|side| {
            let mut sum = level;
            sum.add(side);
            sum.value()
        });
        rest.add_row(Bounds::between(lower, upper), []);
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
