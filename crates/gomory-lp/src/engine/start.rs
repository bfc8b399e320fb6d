//! A basis guessed from a point.

use gomory_core::tolerance::PRIMAL;
use gomory_core::{Basis, Bounds, Model, Status};

/// A basis in which whatever lies on or beyond a bound at `values` rests there.
///
/// At a vertex that is the vertex's basis, but for degenerate members. The kernel repairs the count.
pub(crate) fn basis_near(model: &Model, mut values: Vec<f64>) -> Basis {
    values.resize(model.column_count(), 0.0);
    let status = |value: f64, bounds: Bounds| {
        let slack = PRIMAL * value.abs().max(1.0);
        if value - slack <= bounds.lower {
            Status::AtLower
        } else if value + slack >= bounds.upper {
            Status::AtUpper
        } else {
            Status::Basic
        }
    };
    let columns =
        model.columns().zip(&values).map(|(col, &value)| match model.column_bounds(col) {
            bounds if bounds == Bounds::FREE && value == 0.0 => Status::Free,
            bounds => status(value, bounds),
        });
    let activities = model.activities(&values);
    let rows = activities.enumerated().map(|(row, &level)| status(level, model.row_bounds(row)));
    Basis::new(columns.collect(), rows.collect())
}
