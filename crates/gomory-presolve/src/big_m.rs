//! Shrinking big Ms in a model whose rows and columns must all stay.

use gomory_core::{Bounds, Col, Model, safe};

use crate::program::{Program, whole};

/// A coefficient is a big M if it is this many times what its row needs.
const BIG: f64 = 100.0;

/// The same rows, columns and integer solutions, with each big M shrunk to what its row needs.
///
/// The columns of a changed row get the [implied bounds](safe::implied_bounds) on which the change
/// rests. The relaxation may be stronger, so duals do not carry over. A model without a big M
/// comes back as it is. It must be [valid](Model::validate).
#[doc(alias = "coefficient tightening", alias = "big M")]
pub fn tighten(model: &Model) -> Model {
    let mut tight = model.clone();
    if !model.has_integers() {
        return tight;
    }
    let mut program = Program::new(model, true);
    for (state, &implied) in program.columns.iter_mut().zip(safe::implied_bounds(model).iter()) {
        state.bounds = if state.integer { whole(implied) } else { roomy(implied, state.bounds) };
        if state.bounds.lower > state.bounds.upper || !state.bounds.is_valid() {
            return tight;
        }
    }
    for row in model.rows() {
        let at = row.index();
        program.refresh(at);
        let old = program.matrix.row(at).to_vec();
        let least = old.iter().fold(f64::INFINITY, |least, entry| least.min(entry.value.abs()));
        // A row of integers keeps to integers.
        let need = program.excess(at).max(least);
        let cap = if need >= 1.0 { need.ceil() } else { need };
        program.cap_coefficients(at, cap, BIG * cap);

        let pairs = || old.iter().zip(program.matrix.row(at));
        if pairs().any(|(old, new)| old.value != new.value) {
            tight.set_row_bounds(row, program.rows[at].sides);
            for (old, new) in pairs() {
                let col = Col::new(old.index());
                tight.add_entry(row, col, -old.value);
                tight.add_entry(row, col, new.value);
                tight.set_column_bounds(col, program.columns[old.index()].bounds);
            }
        }
    }
    tight
}

/// `implied`, widened to the next integers within `own`, so that it does not nearly meet a vertex.
fn roomy(implied: Bounds, own: Bounds) -> Bounds {
    let (lower, upper) = ((implied.lower - 0.5).floor(), (implied.upper + 0.5).ceil());
    Bounds::between(lower.max(own.lower), upper.min(own.upper))
}
