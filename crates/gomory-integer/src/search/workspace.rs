//! What a search works on, and a warm solver keeps.

use gomory_core::{Basis, Col, Model, ModelError};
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

    /// Takes the basis and the pseudocosts of a program whose first rows and columns were alike.
    pub(crate) fn go_on_from(&mut self, earlier: Self) {
        let (old, new) = (earlier.relaxation.simplex.basis(), self.relaxation.simplex.basis());
        let (mut columns, mut rows) = (new.columns().clone(), new.rows().clone());
        columns.iter_mut().zip(old.columns().iter()).for_each(|(new, old)| *new = *old);
        let written = old.rows().iter().take(earlier.program.rows.len());
        rows.iter_mut().zip(written).for_each(|(new, old)| *new = *old);
        self.relaxation.simplex.set_basis(&Basis::new(columns, rows));
        self.pseudocosts = earlier.pseudocosts;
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
