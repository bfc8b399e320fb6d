#![doc = include_str!("../README.md")]

mod cardinality;
mod expanding;
mod lot;
pub mod pricing;
mod problem;
mod progress;
mod recursion;
mod solve;
mod step_off;

pub use problem::{Error, Item, Method, Never, Outcome, Packing, Problem, Weightless};
pub use recursion::recursion;
pub use solve::{Options, solve, solve_with};
