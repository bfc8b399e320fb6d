//! What can keep a problem from being solved.

/// A problem that makes no sense or is too large, or a fault in the solver.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The part at this position in the [`Problem`](crate::Problem) has no area.
    #[error("part {0} has a length or a width of zero")]
    EmptyPart(usize),
    /// A number is beyond what is computed exactly, or what a plan can list.
    #[error("{what} must be at most {limit}")]
    TooLarge {
        /// Which number.
        what: &'static str,
        /// Its greatest value.
        limit: u64,
    },
    /// The master refused a pattern.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
    /// The plan failed its check against the problem.
    #[error("the plan failed its check: {0}")]
    Check(String),
}

impl Error {
    /// Refuses a value above its limit.
    pub(crate) fn at_most(what: &'static str, value: u128, limit: u64) -> Result<(), Self> {
        if value <= u128::from(limit) { Ok(()) } else { Err(Self::TooLarge { what, limit }) }
    }
}
