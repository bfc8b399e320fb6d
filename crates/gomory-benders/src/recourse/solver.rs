//! A simplex solver that follows a block from one scenario and point to the next.

use gomory_core::{Basis, Bounds, Method, Monitor};
use gomory_pivot::{End, Form, Simplex};

use super::Block;
use crate::wire::View;

/// With more rows than this, a copy keeps sparse factors, whose size follows the block's.
const DENSE_ROWS: usize = 150;

#[derive(Clone)]
pub(super) struct Solver {
    pub(super) simplex: Simplex,
    /// The rows' bounds as it has them, and as it should.
    bounds: (Vec<Bounds>, Vec<Bounds>),
    /// Whether its costs or columns' bounds may differ from the block's.
    is_altered: bool,
}

impl Solver {
    /// About the bytes that one takes for this block, with factors and room to work in.
    pub(super) fn bytes(block: &Block) -> usize {
        let (model, rows) = (&block.model, block.model.row_count());
        let dense = if rows <= DENSE_ROWS { 24 * rows * rows } else { 0 };
        4000 + 700 * rows + 200 * model.column_count() + 80 * model.entry_count() + dense
    }

    /// A copy for one scenario to keep.
    pub(super) fn lasting(&self) -> Self {
        let mut copy = self.clone();
        if copy.simplex.row_count() > DENSE_ROWS {
            copy.simplex.set_form(Form::Sparse);
        }
        copy
    }

    /// For the block's matrix as it now is.
    pub(super) fn new(block: &Block, start: Option<&Basis>) -> Option<Self> {
        let mut simplex = Simplex::new(&block.model).ok()?;
        start.iter().for_each(|basis| simplex.set_basis(basis));
        Some(Self { simplex, bounds: Default::default(), is_altered: false })
    }

    /// Solves the block, from `start` if there is one. `alters` says whether the block's costs or
    /// columns' bounds are now other than it usually has.
    pub(super) fn solve(
        &mut self,
        (block, alters): (&Block, bool),
        view: View<'_>,
        start: Option<&Basis>,
        monitor: &mut Monitor<'_>,
    ) -> End {
        let (simplex, model) = (&mut self.simplex, &block.model);
        let alters = alters || view.point.is_direction();
        if std::mem::replace(&mut self.is_altered, alters) || alters {
            for col in model.columns() {
                simplex.set_cost(col, model.cost(col));
                simplex.set_column_bounds(col, view.of(model.column_bounds(col)));
            }
        }
        let (held, wanted) = &mut self.bounds;
        block.row_bounds(view, wanted);
        for (row, bounds) in model.rows().zip(wanted.iter()) {
            if held.get(row.index()) != Some(bounds) {
                simplex.set_row_bounds(row, *bounds);
            }
        }
        std::mem::swap(held, wanted);
        start.iter().for_each(|basis| simplex.set_basis(basis));
        simplex.set_refinement(view.is_careful);
        simplex.solve(Method::Auto, monitor)
    }
}
