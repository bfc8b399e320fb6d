//! Each reader on the fixtures, on bad input and on damaged files.
#![cfg_attr(not(feature = "all"), allow(dead_code))]

mod input;
mod support;

#[cfg(feature = "blocks")]
mod blocks;
#[cfg(feature = "cutstock")]
mod cutstock;
#[cfg(all(feature = "cutstock", feature = "xlsx"))]
mod exports;
#[cfg(feature = "flow")]
mod flow;
#[cfg(feature = "knapsack")]
mod knapsack;
#[cfg(feature = "location")]
mod location;
#[cfg(feature = "lotsize")]
mod lotsize;
#[cfg(feature = "all")]
mod meanings;
#[cfg(feature = "model")]
mod model;
#[cfg(feature = "network")]
mod network;
#[cfg(feature = "all")]
mod planning;
#[cfg(feature = "sheets")]
mod sheets;
#[cfg(feature = "smps")]
mod smps;
#[cfg(all(feature = "xlsx", feature = "knapsack"))]
mod workbook;
