//! What an oracle or a caller can get wrong.

use gomory_core::ModelError;
use gomory_core::tolerance::CHECK;

/// A fault in the program, or in what an oracle returned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The written program, or a column or row from the oracle, is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The oracle's own value for a column or a row is not the one that its entries give.
    #[error("the oracle claimed a value of {claimed}, but its entries give {computed}")]
    Claim {
        /// What the oracle said.
        claimed: f64,
        /// What the entries give at the same prices or point.
        computed: f64,
    },
    /// The start of a ratio form has the wrong length, or breaks a column or row of the oracle's.
    #[error("the start does not satisfy all that is unwritten")]
    Start,
}

impl Error {
    /// Compares an oracle's claim with the value computed from terms whose sizes add up to `scale`.
    pub fn check_claim(claim: Option<f64>, computed: f64, scale: f64) -> Result<(), Self> {
        let Some(claimed) = claim else { return Ok(()) };
        let agrees = (claimed - computed).abs() <= CHECK * scale.max(1.0);
        if agrees { Ok(()) } else { Err(Self::Claim { claimed, computed }) }
    }
}
