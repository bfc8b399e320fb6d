//! Plans found without a linear program.

mod greedy;
mod repack;
mod shrink;

pub(crate) use greedy::complete;
pub(crate) use shrink::shrink;
