//! What can go wrong.

use gomory_core::Limit;

/// Why a problem was refused. A requirement that cannot be met is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A node that the problem does not have.
    #[error("the network has no node {0}")]
    UnknownNode(usize),
    /// A link that the problem does not have.
    #[error("the network has no link {0}")]
    UnknownLink(usize),
    /// A module without capacity.
    #[error("a module must have a size above 0")]
    EmptyModule,
    /// The traffic would take more modules than can be counted.
    #[error("the traffic is more than 1e12 modules: make the capacity continuous")]
    TooManyModules,
    /// Modules or routing costs, while the pairs send one at a time.
    #[error("{0} count only when the pairs send together")]
    NeedsTogether(&'static str),
    /// A number that is negative, too large or not a number.
    #[error("{what} must lie between 0 and 1e100, but is {found}")]
    Number {
        /// What the number stands for.
        what: &'static str,
        /// The number.
        found: f64,
    },
    /// A link has more capacity installed than its limit allows.
    #[error("the installed capacity {installed} is above the limit {limit}")]
    AboveLimit {
        /// The capacity that is there.
        installed: f64,
        /// The most that the link may have.
        limit: f64,
    },
    /// A node is required to send to itself.
    #[error("a requirement must join two different nodes")]
    SameNode,
    /// A start has not one capacity for each arc.
    #[error("the start has {found} capacities for {arcs} arcs")]
    Start {
        /// The number of arcs.
        arcs: usize,
        /// The length of the start.
        found: usize,
    },
    /// Directed requirements name more than 20,000 nodes.
    #[error("directed requirements may name at most 20,000 nodes")]
    TooLarge,
    /// A flow could not be computed.
    #[error(transparent)]
    Flow(#[from] gomory_flow::Error),
    /// The kernel refused the program.
    #[error(transparent)]
    Kernel(#[from] gomory_pivot::Error),
    /// The generation of rows failed.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
}

/// Parts a limit, which is an answer, from the errors.
pub(crate) fn unless_stopped<T>(result: Result<T, Error>) -> Result<Result<T, Limit>, Error> {
    match result {
        Err(Error::Flow(gomory_flow::Error::Stopped(limit))) => Ok(Err(limit)),
        result => result.map(Ok),
    }
}

/// A limit, in the form in which the flows pass it up.
pub(crate) fn stopped(limit: Limit) -> Error {
    gomory_flow::Error::Stopped(limit).into()
}
