#![doc = include_str!("../README.md")]

mod beam;
mod bound;
mod catalog;
mod check;
mod correction;
mod effort;
mod error;
mod finish;
mod greedy;
mod instance;
mod layout;
mod master;
mod options;
mod pattern;
mod plan;
mod problem;
mod ruin;
mod search;
mod shortage;
mod solve;
mod space;
mod staged;
mod tree;

pub use error::Error;
pub use options::Options;
pub use plan::{Board, Cut, Layout, Leftover, Piece, Plan, Rect, Shortage};
pub use problem::{Direction, Part, Problem, Sheet, Stages, Trim};
pub use solve::{Outcome, solve, solve_with};
