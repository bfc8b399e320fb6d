#![doc = include_str!("../README.md")]

mod check;
mod error;
mod integer;
mod labour;
mod master;
mod options;
mod paper;
mod plan;
mod plant;
mod pricing;
mod problem;
mod relaxation;
mod shortage;
mod simd;
pub mod single;
mod solve;

pub use error::Error;
pub use labour::Labour;
pub use options::Options;
pub use plan::{Obstacle, Outcome, Plan, Shortage, Split};
pub use problem::{Overtime, Problem, Product};
pub use solve::{solve, solve_with};
