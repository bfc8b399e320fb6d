#![doc = include_str!("../README.md")]

mod check;
mod design;
mod direct;
mod dominant;
mod error;
mod flows;
mod hub;
mod incumbent;
mod options;
mod oracle;
mod problem;
mod program;
mod solve;
pub mod together;

pub use design::{Approach, Cut, Design, Outcome, PricedCut, Shortfall};
pub use error::Error;
pub use options::Options;
pub use problem::{Link, Module, Problem, Requirement};
pub use solve::{solve, solve_with};
