#![doc = include_str!("../README.md")]

mod blocks;
mod engine;
mod error;
mod frame;
pub mod model;
mod options;
mod oracle;
mod proof;
mod rules;

pub use error::Error;
pub use options::{Convexity, Options};
pub use oracle::{
    Choice, Outcome, Pricer, Problem, Proposal, Request, Solution, solve, solve_with,
};
pub use proof::Proof;
pub use rules::Rules;
