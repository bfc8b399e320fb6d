#![doc = include_str!("../README.md")]

mod batch;
mod boxstep;
mod checkpoint;
mod columns;
pub mod diving;
mod ending;
mod grouping;
mod handles;
mod options;
mod rows;
mod separation;

pub use batch::{Batch, Part, Ranks, Workers};
pub use boxstep::{BoxColumns, Boxstep};
pub use checkpoint::{Checkpoint, Checkpoints};
pub use columns::{ColumnGeneration, Dive, Group, Offer, Pricing};
pub use ending::{Ending, Error};
pub use grouping::Grouping;
pub use handles::{RowId, RowIds};
pub use options::{Options, Smoothing};
pub use rows::RowGeneration;
pub use separation::Separation;
