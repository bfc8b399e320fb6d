//! What can go wrong.

use std::fmt::Display;

use gomory::formats::ReadError;
use gomory::verify::Rejection;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer or verdict. An infeasible or unbounded problem is an answer.
///
/// A message may repeat the input's own text, control characters included.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options are at fault.
    #[error("{0}")]
    Usage(String),
    /// An input cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The inputs were read, and make no problem that can be solved.
    #[error(transparent)]
    Problem(Box<dyn std::error::Error + Send + Sync>),
    /// A saved answer failed its check.
    #[error(transparent)]
    Rejected(#[from] Rejection),
}

impl Error {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// From a solver's error, or from a message.
    pub(crate) fn problem(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Problem(cause.into())
    }
}
