//! A solved state to come back to, with its factors.

use super::Simplex;
use crate::factor::Factor;
use crate::tableau::{State, Tableau};

/// Bounds, basis, values and factors, for trying changes of bounds and taking them back.
///
/// Saving into the same snapshot again allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    state: State,
    factor: Factor,
    /// The rows, entries and scaling of the program that it belongs to.
    shape: (usize, usize, usize),
}

impl Simplex {
    /// Copies the present state into `snapshot`.
    pub fn save(&mut self, snapshot: &mut Snapshot) {
        self.tableau.rescale_if_grown();
        self.tableau.make_current();
        snapshot.state.copy_from(&self.tableau.state);
        snapshot.factor.copy_from(&self.tableau.factor);
        snapshot.shape = shape(&self.tableau);
    }

    /// Returns to a saved state, bounds included. Only bounds and the basis may have changed since.
    ///
    /// # Panics
    /// If the snapshot is of a program of another size.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let fits = snapshot.shape == shape(&self.tableau)
            && snapshot.state.directions.len() == self.tableau.program.var_count();
        assert!(fits, "the snapshot is of another program");
        self.tableau.state.copy_from(&snapshot.state);
        self.tableau.factor.copy_from(&snapshot.factor);
        self.tableau.drift.clear();
        self.tableau.has_stale_edges = true;
        self.answer.publish(&self.tableau);
    }
}

fn shape(Tableau { program, .. }: &Tableau) -> (usize, usize, usize) {
    (program.row_count(), program.entry_count, program.scaled_entries)
}
