#![doc = include_str!("../README.md")]
// Each picture uses its own part of the shared drawing code.
#![cfg_attr(not(feature = "all"), allow(dead_code))]

mod bands;
mod chart;
mod csv;
#[cfg(any(feature = "flow", feature = "network"))]
mod graph;
mod history;
mod html;
mod map;
mod measure;
mod placing;
mod report;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
#[cfg(feature = "xlsx")]
mod xlsx;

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

pub use history::History;
pub use report::Report;
pub use table::{Cell, Table};
pub use text::printable;
