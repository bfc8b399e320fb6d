//! What a search works on, and a warm solver keeps.

use gomory_core::{Col, Model, ModelError};
use gomory_pivot::Simplex;
use gomory_search::Pseudocosts;

use crate::program::Program;
use crate::relaxation::Relaxation;

#[derive(Clone)]
pub(crate) struct Workspace {
    pub(super) program: Program,
    pub(super) relaxation: Relaxation,
    pub(crate) pseudocosts: Pseudocosts<Col>,
}

impl Workspace {
    pub(crate) fn new(program: Program) -> Result<Self, ModelError> {
        let relaxation = Relaxation::new(Simplex::new(&program.to_model())?);
        Ok(Self { relaxation, pseudocosts: Pseudocosts::default(), program })
    }

    /// Takes the costs and bounds of a model with the same rows.
    pub(crate) fn read_columns(&mut self, model: &Model) -> &mut Self {
        self.program.read_columns(model);
        let simplex = &mut self.relaxation.simplex;
        for (col, &cost) in self.program.costs.enumerated() {
            if simplex.cost(col) != cost {
                simplex.set_cost(col, cost);
            }
            if simplex.column_bounds(col) != self.program.bounds[col] {
                simplex.set_column_bounds(col, self.program.bounds[col]);
            }
        }
        self
    }
}
