#![doc = include_str!("../README.md")]

mod branching;
mod dive;
mod master;
mod node;
mod options;
pub mod paths;
mod problem;
mod rows;
mod search;
mod trial;

pub use branching::{Branching, Separation};
pub use dive::{Rounded, Rounding, dive};
pub use gomory_search::{Candidate, Pseudocosts, Side};
pub use master::{Master, Pricing};
pub use options::Options;
pub use problem::{MasterOf, Problem, Relaxed, Solved};
pub use rows::{Cut, NoCut, Rows};
pub use search::{Exhausted, Search};
