//! The program at a basis: all that either method pivots on.
//!
//! Each row's activity is a variable of its own, a *logical*, so the program is
//!
//! ```text
//! minimise c·v   subject to   [A  -I]·v = 0,   lower ≤ v ≤ upper.
//! ```
//!
//! Columns and logicals are numbered together, in the order of their making. All numbers here are
//! scaled by powers of two, so the caller's own can be had back exactly.

mod basis;
mod edit;
mod pivot_row;
mod program;
mod refine;
mod refresh;
mod scale;
mod state;

use gomory_core::tolerance::{DUAL, PRIMAL};
use gomory_core::{Bounds, Model};

pub(crate) use self::basis::LEAST_PIVOT;
pub(crate) use self::edit::retain_marked;
use self::pivot_row::PivotRow;
use self::program::Program;
pub use self::program::Variable;
pub(crate) use self::refine::speck_size;
pub(crate) use self::state::{
    Basic, DOWN, EITHER, HELD, LARGE, OUTSIDE, STALE, State, TRUSTED_AGE, UP, gain, ordinary,
};
use crate::factor::Factor;
use crate::simd;
use crate::simd::max;
use crate::work::Work;

/// The program, where its variables stand, the factors of the basis, and the vectors of one pivot.
#[derive(Clone)]
pub(crate) struct Tableau {
    pub(crate) program: Program,
    pub(crate) state: State,
    pub(crate) factor: Factor,
    /// `[A -I]·v` for the moves of nonbasic variables that the basic ones have yet to follow.
    pub(crate) drift: Work,
    /// The entering column after `P`, the leaving row of `P`, and one more vector for steepest edge.
    pub(crate) column: Work,
    pub(crate) row: Work,
    pub(crate) extra: Work,
    pub(crate) pivot_row: PivotRow,
    pub(crate) primal_tolerance: f64,
    pub(crate) dual_tolerance: f64,
    /// Whether the basis has changed other than by the primal method, which spoils its weights.
    pub(crate) has_stale_edges: bool,
}

impl Tableau {
    /// A valid model, at the basis of its rows' activities.
    pub(crate) fn new(model: &Model) -> Self {
        let (columns, rows, owners, var_of_col, var_of_row, costs, scales) = Default::default();
        let (sense, offset) = (model.sense(), model.offset());
        let program = Program {
            sense,
            offset,
            columns,
            rows,
            entry_count: 0,
            owners,
            var_of_col,
            var_of_row,
            costs,
            scales,
            objective_scale: sense.sign(),
            scaled_entries: 0,
        };
        let state = State { value_age: STALE, dual_age: STALE, ..State::default() };
        let (factor, drift, column, row, extra, pivot_row) = Default::default();
        let mut tableau = Self {
            program,
            state,
            factor,
            drift,
            column,
            row,
            extra,
            pivot_row,
            primal_tolerance: PRIMAL,
            dual_tolerance: DUAL,
            has_stale_edges: true,
        };
        tableau.load(model);
        tableau
    }

    pub(crate) fn true_bounds(&self, var: usize) -> Bounds {
        scale::times(self.state.bounds[var], self.program.scales[var])
    }

    /// The scaled value of any variable.
    #[inline]
    pub(crate) fn value(&self, var: usize) -> f64 {
        let basic = self.state.basics.get(self.state.positions[var] as usize);
        basic.map_or(self.state.values[var], |basic| basic.value)
    }

    /// The price of each row at the working costs.
    pub(crate) fn prices(&self) -> Vec<f64> {
        self.program
            .by_rows(|var| self.state.reduced[var] - self.state.working_costs[var])
            .into_vec()
    }

    /// The working cost at each position of the basis.
    pub(crate) fn basic_costs(&self) -> Vec<f64> {
        self.state.heads.iter().map(|&var| self.state.working_costs[var as usize]).collect()
    }

    /// The objective at the working costs.
    pub(crate) fn working_objective(&self) -> f64 {
        let state = &self.state;
        let basic = state.heads.iter().zip(&state.basics).map(|(&var, basic)| {
            state.working_costs[var as usize] * (basic.value - state.values[var as usize])
        });
        basic.sum::<f64>() + simd::dot(&state.working_costs, &state.values)
    }

    /// How far the worst basic value lies beyond its bounds. NaN counts as infinitely far.
    pub(crate) fn primal_infeasibility(&self) -> f64 {
        let excesses = self.state.basics.iter().map(|basic| basic.excess());
        excesses.fold(
            0.0,
            |worst, excess| if excess.is_nan() { f64::INFINITY } else { max(excess, worst) },
        )
    }

    /// Whether any nonbasic variable would improve the objective by more than the tolerance.
    pub(crate) fn is_dual_infeasible(&self) -> bool {
        let pairs = self.state.reduced.iter().zip(&self.state.directions);
        simd::dispatch(
            #[inline(always)]
            || {
                pairs.fold(false, |any, (&reduced, &direction)| {
                    any | (gain(reduced, direction) > self.dual_tolerance)
                })
            },
        )
    }
}
