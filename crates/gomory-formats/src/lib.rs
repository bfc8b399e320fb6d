#![doc = include_str!("../README.md")]
// Each reader uses its own part of the shared scanner and table reader.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports))]

pub mod answer;
pub mod decimal;
mod error;
mod gzip;
mod input;
pub mod json;
pub mod limits;
#[cfg(any(feature = "flow", feature = "network"))]
mod nodes;
#[cfg(feature = "cutstock")]
mod patch;
mod scan;
mod table;
mod units;

#[cfg(feature = "blocks")]
pub mod blocks;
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

pub use decimal::Decimal;
pub use error::ReadError;
pub use input::Input;
pub use table::Columns;
