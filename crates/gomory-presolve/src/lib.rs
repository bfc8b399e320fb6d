#![doc = include_str!("../README.md")]

mod activity;
mod big_m;
mod matrix;
mod postsolve;
mod program;
mod record;
mod reduction;
mod rules;

use gomory_core::{Clock, Farkas, Model};

pub use big_m::tighten;
use program::Program;
pub use reduction::Reduction;

/// How a model is reduced.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    integers: bool,
}

impl Options {
    /// Whether integer columns stay whole. Default: no, the linear relaxation is reduced.
    ///
    /// With integers, bounds are rounded and coefficients tightened, so the reduced relaxation may
    /// be stronger than the original one. Then only values and rays can be taken back.
    #[must_use]
    pub fn integers(mut self, integers: bool) -> Self {
        self.integers = integers;
        self
    }
}

/// What the reductions came to.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "one is made for each solve")]
pub enum Presolved {
    /// A model with the same optimum, which may be empty, infeasible or unbounded.
    Reduced(Reduction),
    /// The model has no solution. There are no multipliers where integrality took part.
    Infeasible(Option<Farkas>),
}

/// Reduces `model`. When `clock` runs out, the reductions made so far are returned.
///
/// The model must be [valid](Model::validate). Its disjunctions are left out, as in a relaxation.
pub fn presolve(model: &Model, options: &Options, clock: &Clock) -> Presolved {
    let mut program = Program::new(model, options.integers);
    match program.reduce(clock) {
        Ok(()) => Presolved::Reduced(Reduction::new(program, model)),
        Err(_) if program.has_integers => Presolved::Infeasible(None),
        Err(conflict) => Presolved::Infeasible(Some(program.farkas(&conflict))),
    }
}
