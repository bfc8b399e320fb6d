#![doc = include_str!("../README.md")]

mod check;
mod error;
mod finish;
mod heuristic;
mod instance;
mod master;
mod mill;
mod options;
mod part;
mod pattern;
mod plan;
mod problem;
mod relax;
mod search;
mod shortage;
mod solve;

pub use error::Error;
pub use options::Options;
pub use plan::{Layout, Plan, Proof, Run, Shortage};
pub use problem::{Piece, Problem, Stock};
pub use solve::{Outcome, solve, solve_with};
