//! Where each variable stands.

use gomory_core::Bounds;
use gomory_core::tolerance::HUGE;

/// The direction in which a variable can leave its bound: the sign of the move, or one of these.
pub(crate) const UP: i8 = 1;
pub(crate) const DOWN: i8 = -1;
/// Basic, or between equal bounds.
pub(crate) const HELD: i8 = 0;
/// Without a bound, or at zero between huge ones, so either way.
pub(crate) const EITHER: i8 = 2;

/// The position of a variable that is not basic.
pub(crate) const OUTSIDE: u32 = u32::MAX;
/// The age of values or reduced costs that must be computed before they are used.
pub(crate) const STALE: u32 = u32::MAX;
/// Values and reduced costs that have had more updates than this are computed again at the end.
pub(crate) const TRUSTED_AGE: u32 = 30;
/// From this size, a scaled value or reduced cost leaves round-off near the tolerances.
pub(crate) const LARGE: f64 = 1e7;

/// The bounds at which a variable may be put to rest. It comes to a huge one only by a pivot.
#[inline(always)]
pub(crate) fn ordinary(working: Bounds) -> Bounds {
    if working.upper - working.lower < HUGE { working } else { working.without_huge() }
}

/// A basic variable. What a pivot reads of it lies together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Basic {
    pub(crate) value: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The squared length of its row of `P`, for dual steepest edge.
    pub(crate) weight: f64,
}

impl Basic {
    #[inline(always)]
    pub(crate) fn excess(&self) -> f64 {
        crate::simd::max(self.lower - self.value, self.value - self.upper)
    }
}

/// All that a pivot changes, except the factors.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    /// The true bounds, and those in use, which may be shifted or perturbed.
    pub(crate) bounds: Vec<Bounds>,
    pub(crate) working_bounds: Vec<Bounds>,
    /// The costs in use, which may be shifted, perturbed, or those of phase 1.
    pub(crate) working_costs: Vec<f64>,
    /// Meaningful for nonbasic variables only.
    pub(crate) values: Vec<f64>,
    pub(crate) reduced: Vec<f64>,
    pub(crate) directions: Vec<i8>,
    pub(crate) positions: Vec<u32>,
    /// The variable at each position of the basis.
    pub(crate) heads: Vec<u32>,
    pub(crate) basics: Vec<Basic>,
    /// The updates since the basic values, and the reduced costs, were computed.
    pub(crate) value_age: u32,
    pub(crate) dual_age: u32,
}

impl State {
    /// Notes a step of a variable. A large one leaves as much round-off as many updates.
    #[inline(always)]
    pub(crate) fn note_move(&mut self, change: f64) {
        if change.abs() >= LARGE {
            self.value_age = self.value_age.max(TRUSTED_AGE + 1);
        }
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.bounds.clone_from(&other.bounds);
        self.working_bounds.clone_from(&other.working_bounds);
        self.working_costs.clone_from(&other.working_costs);
        self.values.clone_from(&other.values);
        self.reduced.clone_from(&other.reduced);
        self.directions.clone_from(&other.directions);
        self.positions.clone_from(&other.positions);
        self.heads.clone_from(&other.heads);
        self.basics.clone_from(&other.basics);
        (self.value_age, self.dual_age) = (other.value_age, other.dual_age);
    }
}

/// The rate at which a variable improves the objective as it leaves its bound.
#[inline(always)]
pub(crate) fn gain(reduced: f64, direction: i8) -> f64 {
    if direction == EITHER { reduced.abs() } else { -reduced * f64::from(direction) }
}
