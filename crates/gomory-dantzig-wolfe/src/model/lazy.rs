//! Huge bounds as lazy rows: left out of the blocks until the answer needs them.
//!
//! A block that keeps a bound of 1e9 proposes vertices of that size, whose weights of 1e-9 are lost
//! in the master's tolerances. Without the bound it proposes a ray. That solves a relaxation, whose
//! bounds and proofs hold for the model, and whose solutions are checked on it.

use std::borrow::Cow;

use gomory_core::tolerance::HUGE;
use gomory_core::{Bounds, Model};

use super::structure::Structure;

/// The sizes from which on bounds are left out, in one attempt after another.
const REACHES: [f64; 3] = [HUGE, 1e4 * HUGE, f64::INFINITY];

/// Ever tighter relaxations of `model`, with its rows and columns. The last is the model itself.
pub(super) fn relaxations<'a>(
    model: &'a Model,
    structure: &'a Structure,
) -> impl Iterator<Item = Cow<'a, Model>> {
    let mut last = None;
    REACHES.into_iter().filter_map(move |reach| {
        let (relaxed, changes) = within(model, structure, reach);
        (last.replace(changes) != Some(changes)).then_some(relaxed)
    })
}

/// The model without its blocks' bounds of `reach` and more, and the number of ends left out.
fn within<'a>(model: &'a Model, structure: &Structure, reach: f64) -> (Cow<'a, Model>, usize) {
    let (mut relaxed, mut changes) = (Cow::Borrowed(model), 0);
    let mut open = |old: Bounds, reach: f64| {
        let lower = if old.lower <= -reach { f64::NEG_INFINITY } else { old.lower };
        let upper = if old.upper >= reach { f64::INFINITY } else { old.upper };
        changes += usize::from(lower != old.lower) + usize::from(upper != old.upper);
        Some(Bounds::between(lower, upper)).filter(|new| *new != old)
    };
    let is_far = |bounds: Bounds| {
        let is_far = |end: f64| end.is_finite() && end >= reach;
        bounds.lower < bounds.upper && (is_far(-bounds.lower) || is_far(bounds.upper))
    };
    for col in model.columns().filter(|&col| is_far(model.column_bounds(col))) {
        if model.column(col).iter().any(|(row, _)| structure.block_of(row).is_some())
            && let Some(bounds) = open(model.column_bounds(col), reach)
        {
            relaxed.to_mut().set_column_bounds(col, bounds);
        }
    }
    let is_lazy = |row: &_| structure.block_of(*row).is_some() && is_far(model.row_bounds(*row));
    if model.rows().any(|row| is_lazy(&row)) {
        // A row's bound is huge only beside its coefficients, which a big M's is not.
        let mut units = vec![1.0_f64; model.row_count()];
        model
            .entries()
            .for_each(|(row, _, a)| units[row.index()] = units[row.index()].max(a.abs()));
        for row in model.rows().filter(is_lazy) {
            if let Some(bounds) = open(model.row_bounds(row), reach * units[row.index()]) {
                relaxed.to_mut().set_row_bounds(row, bounds);
            }
        }
    }
    (relaxed, changes)
}
