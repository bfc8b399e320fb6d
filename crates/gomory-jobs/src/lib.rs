#![doc = include_str!("../README.md")]
// Each command uses its own part of the shared helpers.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports, unused_macros))]

mod answer;
mod draft;
mod error;
#[cfg(feature = "flow")]
mod graph;
mod job;
mod number;
mod options;
mod verify;

#[cfg(feature = "cutstock")]
pub mod cutstock;
#[cfg(feature = "flow")]
pub mod cuttree;
#[cfg(feature = "knapsack")]
pub mod knapsack;
#[cfg(feature = "locate")]
pub mod locate;
#[cfg(feature = "lotsize")]
pub mod lotsize;
#[cfg(feature = "flow")]
pub mod maxflow;
#[cfg(feature = "network")]
pub mod network;
#[cfg(feature = "route")]
pub mod route;
#[cfg(feature = "sheets")]
pub mod sheets;
#[cfg(feature = "solve")]
pub mod solve;

#[doc(no_inline)]
pub use gomory::Monitor;
#[doc(no_inline)]
pub use gomory::formats::{Input, answer::Saved};

pub use crate::answer::Answer;
use crate::draft::Draft;
pub use crate::error::Error;
use crate::error::Result;
pub use crate::job::Job;
use crate::job::Problem;
use crate::options::options;
pub use crate::verify::{Verification, verify};
