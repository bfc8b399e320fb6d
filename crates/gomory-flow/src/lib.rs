#![doc = include_str!("../README.md")]

mod amount;
mod error;
mod forest;
mod min_cost;
mod network;

pub use amount::Amount;
pub use error::Error;
pub use min_cost::{Cycle, MinCostFlow, Routing, Shipments, Shortage, Transportation};
pub use network::Network;
