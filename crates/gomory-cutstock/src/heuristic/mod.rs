//! Plans found without a linear program.

mod fill;
mod greedy;
mod repack;
mod shrink;

pub(crate) use fill::{Fill, Filler};
pub(crate) use greedy::complete;
pub(crate) use shrink::shrink;
