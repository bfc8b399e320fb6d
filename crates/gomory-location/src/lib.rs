#![doc = include_str!("../README.md")]

mod benders;
mod distance;
mod knapsack;
mod lagrange;
mod model;
mod options;
mod plan;
mod problem;
mod shortfall;
mod solve;
mod transport;

pub use distance::Distances;
pub use options::{Master, Options};
pub use plan::{Outcome, Plan, Shipment};
pub use problem::{Error, Plant, Problem};
pub use shortfall::Shortfall;
pub use solve::{solve, solve_with};
