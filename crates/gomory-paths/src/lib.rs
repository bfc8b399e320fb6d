#![doc = include_str!("../README.md")]

mod error;
mod front;
mod graph;
mod labels;
mod list;
mod memory;
mod network;
mod oracle;
mod pass;
mod query;
mod rank_one;
mod resource;
mod rule;
mod track;
mod within;

pub use error::{Error, Fault};
pub use graph::Graph;
pub use oracle::Oracle;
pub use query::{Found, Level, Path, Query};
pub use rank_one::RankOne;
pub use resource::Resource;
pub use rule::Rule;
pub use within::Within;

/// In place of an index, where there is none.
const NONE: u32 = u32::MAX;
/// The two directions of a search, as indices.
const FORWARD: usize = 0;
const BACKWARD: usize = 1;
