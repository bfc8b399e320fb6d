//! Any written model, by the method that is asked for or by the one that suits it.

mod answer;
#[cfg(feature = "benders")]
mod benders;
#[cfg(feature = "dantzig-wolfe")]
mod blocks;
mod direct;
#[cfg(any(feature = "benders", feature = "dantzig-wolfe"))]
mod loose;
mod options;
#[cfg(any(feature = "benders", feature = "dantzig-wolfe"))]
mod turns;
mod warm;

use gomory_core::{Model, Monitor};

pub use self::answer::{Answer, Outcome, Proof, Solution, Unbounded};
#[cfg(feature = "benders")]
pub use self::benders::solve_two_stage;
pub use self::options::{Approach, Options};
pub use self::warm::Solver;

/// Why a model was not solved. Infeasible and unbounded are [outcomes](Outcome), not errors.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The linear solver refused the model.
    #[error(transparent)]
    Linear(#[from] gomory_lp::Error),
    /// The integer solver refused the model.
    #[cfg(feature = "integer")]
    #[error(transparent)]
    Integer(#[from] gomory_integer::Error),
    /// The kernel refused the model, or a row of an oracle.
    #[cfg(feature = "integer")]
    #[error(transparent)]
    Kernel(#[from] gomory_pivot::Error),
    /// Benders' method refused the model.
    #[cfg(feature = "benders")]
    #[error(transparent)]
    Benders(#[from] gomory_benders::Error),
    /// Dantzig-Wolfe decomposition refused the model or its blocks.
    #[cfg(feature = "dantzig-wolfe")]
    #[error(transparent)]
    DantzigWolfe(#[from] gomory_dantzig_wolfe::Error),
    /// The approach asked for cannot be used.
    #[error("the method `{}` cannot be used: {reason}", .approach.name())]
    Refused {
        /// The approach.
        approach: Approach,
        /// What is in the way.
        reason: String,
    },
}

/// Solves `model` with the default options and no limit.
pub fn solve(model: &Model) -> Result<Answer, Error> {
    solve_with(model, &Options::default(), &mut Monitor::default())
}

/// Solves `model`. The answer has been checked on it. A named approach is used or refused.
///
/// If a decomposition ends without a proof before any limit, the model is solved whole, and the
/// answer says so in [`Answer::abandoned`].
pub fn solve_with(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    let approach = options.approach;
    if model.disjunctions().len() > 0 && options.relax {
        let mut relaxed = model.clone();
        relaxed.clear_disjunctions();
        return solve_with(&relaxed, options, monitor);
    }
    if matches!(approach, Approach::InteriorPoint | Approach::DantzigWolfe | Approach::Benders)
        && let Some((name, first)) = model.disjunctions().next()
    {
        let reason = format!("it cannot take the {} {name}", first.kind());
        return Err(Error::Refused { approach, reason });
    }
    match approach {
        Approach::Auto if model.disjunctions().len() > 0 => direct::solve(model, options, monitor),
        #[cfg(feature = "dantzig-wolfe")]
        Approach::Auto => blocks::solve_either_way(model, options, monitor),
        #[cfg(feature = "dantzig-wolfe")]
        Approach::DantzigWolfe => blocks::solve(model, options, monitor),
        #[cfg(not(feature = "dantzig-wolfe"))]
        Approach::Auto => direct::solve(model, options, monitor),
        Approach::Direct | Approach::InteriorPoint => direct::solve(model, options, monitor),
        #[cfg(feature = "integer")]
        Approach::Fractional | Approach::AllInteger => {
            direct::solve_integer(model, options, monitor)
        }
        #[cfg(feature = "benders")]
        Approach::Benders => turns::take(
            model.sense(),
            turns::GiveWay::for_integers(model, options),
            options,
            monitor,
            |options, monitor| benders::solve(model, options, monitor),
            |options, monitor| direct::solve(model, options, monitor),
        ),
        #[allow(
            unreachable_patterns,
            reason = "which approaches are built depends on the features"
        )]
        _ => Err(Error::Refused { approach, reason: "this build lacks its feature".into() }),
    }
}
