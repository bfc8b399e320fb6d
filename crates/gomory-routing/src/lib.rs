#![doc = include_str!("../README.md")]

mod bound;
mod capacity;
mod exact;
mod local;
mod obstacle;
mod options;
mod plan;
mod problem;
mod solve;
#[cfg(test)]
mod tests;

pub use obstacle::Obstacle;
pub use options::Options;
pub use plan::{Fault, Outcome, Plan, Route, Trip, Visit};
pub use problem::{DEPOT, Error, Fleet, Place, Problem, Vehicle};
pub use solve::{solve, solve_with};
