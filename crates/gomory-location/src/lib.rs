#![doc = include_str!("../README.md")]

mod benders;
mod knapsack;
mod lagrange;
mod options;
mod plan;
mod problem;
mod shortfall;
mod solve;
mod transport;

pub use options::{Master, Options};
pub use plan::{Outcome, Plan, Shipment};
pub use problem::{Error, Plant, Problem};
pub use shortfall::Shortfall;
pub use solve::{solve, solve_with};
