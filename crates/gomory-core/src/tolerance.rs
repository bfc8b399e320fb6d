//! Every shared tolerance, each with one purpose.

/// How far the simplex method lets a value of the scaled program pass its bound.
pub const PRIMAL: f64 = 1e-7;

/// How far the simplex method lets a reduced cost of the scaled program take the wrong sign.
pub const DUAL: f64 = 1e-7;

/// The gain of a column, or violation of a row, below which an oracle need not report it.
pub const ORACLE: f64 = 1e-8;

/// The error that a check of an answer accepts: in a row's own units, or relative to the objective.
pub const CHECK: f64 = 1e-6;

/// The share of its terms' size below which a computed reduced cost cannot be told from zero.
pub const NOISE: f64 = 1e-12;

/// The size from which a finite bound is huge: used as a number, it would swamp the small terms.
pub const HUGE: f64 = 1e7;

/// How far from a whole number a value may lie and still count as whole.
pub const INTEGER: f64 = 1e-6;

/// The default [relative gap](crate::relative_gap) at which a solution counts as optimal.
pub const GAP: f64 = 1e-6;
