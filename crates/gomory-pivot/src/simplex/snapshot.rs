//! A solved state to come back to, with its factors.

use super::{Simplex, State};
use crate::factor::Factor;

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
        self.rescale_if_grown();
        self.make_current();
        snapshot.state.copy_from(&self.state);
        snapshot.factor.copy_from(&self.factor);
        snapshot.shape = self.shape();
    }

    /// Returns to a saved state, bounds included. Only bounds and the basis may have changed since.
    ///
    /// # Panics
    /// If the snapshot is of a program of another size.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let fits = snapshot.shape == self.shape() && snapshot.state.ways.len() == self.var_count();
        assert!(fits, "the snapshot is of another program");
        self.state.copy_from(&snapshot.state);
        self.factor.copy_from(&snapshot.factor);
        self.drift.clear();
        self.edges.forget();
        self.publish();
    }

    fn shape(&self) -> (usize, usize, usize) {
        (self.row_count(), self.entry_count, self.scaled_entries)
    }
}

impl State {
    fn copy_from(&mut self, other: &Self) {
        self.bounds.clone_from(&other.bounds);
        self.limits.clone_from(&other.limits);
        self.charges.clone_from(&other.charges);
        self.values.clone_from(&other.values);
        self.reduced.clone_from(&other.reduced);
        self.ways.clone_from(&other.ways);
        self.positions.clone_from(&other.positions);
        self.heads.clone_from(&other.heads);
        self.basics.clone_from(&other.basics);
        (self.value_age, self.dual_age) = (other.value_age, other.dual_age);
    }
}
