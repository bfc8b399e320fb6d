#![doc = include_str!("../README.md")]

mod check;
mod design;
mod direct;
mod dominant;
mod error;
mod incumbent;
mod options;
mod oracle;
mod problem;
mod program;
mod solve;

pub use design::{Approach, Cut, Design, Outcome, PricedCut, Shortfall};
pub use error::Error;
pub use options::Options;
pub use problem::{Link, Problem, Requirement};
pub use solve::{solve, solve_with};
