#![doc = include_str!("../README.md")]

mod check;
mod error;
mod greedy;
mod instance;
mod layout;
mod options;
mod pattern;
mod plan;
mod problem;
mod solve;
mod tree;

pub use error::Error;
pub use options::Options;
pub use plan::{Board, Cut, Layout, Leftover, Piece, Plan, Rect, Shortage};
pub use problem::{Direction, Part, Problem, Sheet, Stages, Trim};
pub use solve::{Outcome, solve, solve_with};
