//! What can go wrong.

/// The largest number taken, so that no sum of products overflows.
pub(crate) const LARGEST: f64 = 1e30;

/// Why a problem was refused. Too few hours is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number that is negative, too large or not a number.
    #[error("{what} must lie between 0 and 1e30, but is {found}")]
    Number {
        /// What the number stands for.
        what: &'static str,
        /// The number.
        found: f64,
    },
    /// A list of the wrong length.
    #[error("expected {expected} numbers for {what}, found {found}")]
    Length {
        /// What the list holds.
        what: &'static str,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// There are no periods, or more than 1,000.
    #[error("there must be from 1 to 1000 periods, not {0}")]
    Periods(usize),
    /// A labour function that is not of its kind, or cannot meet the demand.
    #[error("{0}")]
    Labour(&'static str),
    /// The recursion over whole quantities would take too long.
    #[error("the demand is too large to plan unit by unit: count it in larger units")]
    TooLarge,
    /// A route names a machine that the problem does not have.
    #[error("the problem has no machine {0}")]
    UnknownMachine(usize),
    /// An option or a term that does not go with another.
    #[error("{0} cannot be combined with {1}")]
    Unsupported(&'static str, &'static str),
    /// The threads could not be started.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The kernel refused the program.
    #[error(transparent)]
    Kernel(#[from] gomory_pivot::Error),
    /// The generation of columns failed.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
    /// Branch and cut refused its model.
    #[error(transparent)]
    Integer(#[from] gomory_integer::Error),
}

pub(crate) fn check_numbers(what: &'static str, numbers: &[f64]) -> Result<(), Error> {
    let wrong = numbers.iter().find(|number| !(0.0..=LARGEST).contains(*number));
    wrong.map_or(Ok(()), |&found| Err(Error::Number { what, found }))
}

pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}
