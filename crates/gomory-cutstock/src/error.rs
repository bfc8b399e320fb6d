//! What can keep a problem from being solved.

/// A problem that makes no sense or is too large, or a fault in the solver.
///
/// Pieces and stocks are given by their position in the [`Problem`](crate::Problem).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A piece has no length.
    #[error("piece {0} has a length of zero")]
    EmptyPiece(usize),
    /// The limit on pieces is zero.
    #[error("the limit on pieces a roll must be at least 1")]
    NoPiecesAllowed,
    /// Several materials would compete for one limited stock.
    #[error("stock {0} has a limited quantity but no material, and several materials could use it")]
    SharedStock(usize),
    /// A number is beyond what is computed exactly.
    #[error("{what} must be at most {limit}")]
    TooLarge {
        /// Which number.
        what: &'static str,
        /// Its greatest value.
        limit: u64,
    },
    /// The most trim is below what every roll loses.
    #[error("the most trim is below the least trim, or below what is lost at the ends of a roll")]
    CrossedTrims,
    /// The method that the options ask for cannot keep a rule of the problem.
    #[error("{rule} cannot be combined with {method}")]
    Unsupported {
        /// The rule.
        rule: &'static str,
        /// The method.
        method: &'static str,
    },
    /// The master refused a pattern.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
    /// The plan failed its check against the problem.
    #[error("the plan failed its check: {0}")]
    Check(String),
}

impl From<gomory_pivot::Error> for Error {
    fn from(error: gomory_pivot::Error) -> Self {
        Self::Master(error.into())
    }
}
