#![doc = include_str!("../README.md")]

mod amount;
mod augment;
mod balance;
mod cut_tree;
mod edges;
mod error;
mod finder;
mod forest;
mod grid;
mod max_flow;
mod min_cost;
mod network;
mod parametric;
mod residual;

use std::convert::Infallible;

pub use amount::Amount;
pub use cut_tree::{CutTree, TreeOptions};
pub use error::Error;
pub use finder::{CutFinder, Witness};
pub use max_flow::{Cut, Flow, MaxFlow};
pub use min_cost::{Cycle, MinCostFlow, Routing, Shipments, Shortage, Transportation};
pub use network::Network;
pub use parametric::{Parametric, Piece, Threshold};

/// The outcome of a problem that always has a solution: `Optimal`, or `Stopped` by a limit.
pub type Answer<S> = gomory_core::Outcome<S, Infallible, Infallible>;
