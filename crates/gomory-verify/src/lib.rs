#![doc = include_str!("../README.md")]
// Each check uses its own part of the shared arithmetic.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports, unused_macros))]

mod exact;
#[cfg(any(feature = "flow", feature = "network", feature = "location"))]
mod paths;
mod verdict;

#[cfg(feature = "cutstock")]
pub mod cutstock;
#[cfg(feature = "flow")]
pub mod flow;
#[cfg(feature = "knapsack")]
pub mod knapsack;
#[cfg(feature = "location")]
pub mod location;
#[cfg(feature = "lotsize")]
pub mod lotsize;
#[cfg(feature = "model")]
pub mod model;
#[cfg(feature = "network")]
pub mod network;
#[cfg(feature = "routing")]
pub mod routing;
#[cfg(feature = "sheets")]
pub mod sheets;
#[cfg(feature = "smps")]
pub mod smps;

pub use verdict::{Rejection, Verdict};
