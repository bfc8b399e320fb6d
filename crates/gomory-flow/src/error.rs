//! What can go wrong.

use gomory_core::Limit;

use crate::{Amount, Answer};

/// Why a problem was refused. An infeasible or unbounded problem is an answer, not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A node that the network does not have.
    #[error("the network has no node {0}")]
    UnknownNode(usize),
    /// An arc that the network does not have.
    #[error("the network has no arc {0}")]
    UnknownArc(usize),
    /// A number outside its range.
    #[error("{what} must be {expected}, but is {found}")]
    Number {
        /// What the number stands for.
        what: &'static str,
        /// Its range.
        expected: &'static str,
        /// The number.
        found: f64,
    },
    /// One node was given as both ends of a flow.
    #[error("the source is also the sink")]
    SourceIsSink,
    /// A list that must have one entry for each arc has not.
    #[error("expected one number for each of {arcs} arcs, found {found}")]
    Length {
        /// The number of arcs.
        arcs: usize,
        /// The length of the list.
        found: usize,
    },
    /// The supplies of a minimum-cost flow do not add up to zero.
    #[error("supplies and demands must balance, but their sum is {0}")]
    Unbalanced(f64),
    /// More than 2³⁰ - 1 nodes or arcs, or more than memory can hold.
    #[error("the network is too large")]
    TooLarge,
    /// A sum does not fit the type of the capacities.
    #[error("the numbers are so large that their sums overflow")]
    Overflow,
    /// Real capacities too far apart for one cut tree to tell its cuts apart.
    #[error("the largest capacity is too many orders of magnitude above the smallest")]
    Range,
    /// A path of unlimited arcs joins the source to the sink, so that no cut is finite.
    #[error("a path of unlimited arcs leads from the source to the sink")]
    Unlimited,
    /// A cut tree was asked of a directed network.
    #[error("only an undirected network has a cut tree")]
    Directed,
    /// The threads could not be started.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The answer failed its check on the original problem, and was withheld.
    #[error("the answer failed its check: {0}")]
    Check(&'static str),
    /// The clock of a [`CutFinder`](crate::CutFinder) ended a question.
    #[error(transparent)]
    Stopped(#[from] Limit),
}

/// Passes a number that is at least zero, unlimited included.
pub(crate) fn non_negative<C: Amount>(what: &'static str, number: C) -> Result<C, Error> {
    if number >= C::ZERO {
        Ok(number)
    } else {
        Err(Error::Number { what, expected: "zero or more", found: number.real() })
    }
}

/// Passes a number that is neither unlimited nor NaN.
pub(crate) fn finite<C: Amount>(what: &'static str, number: C) -> Result<C, Error> {
    if -C::UNLIMITED < number && number < C::UNLIMITED {
        Ok(number)
    } else {
        Err(Error::Number { what, expected: "finite", found: number.real() })
    }
}

/// The answer of a solve that nothing could stop.
pub(crate) fn finished<S>(outcome: Answer<S>) -> Result<S, Error> {
    outcome.into_solution().ok_or(Error::TooLarge)
}

/// One condition of a check.
pub(crate) fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Check(otherwise)) }
}
