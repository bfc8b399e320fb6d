#![doc = include_str!("../README.md")]

mod check;
mod compact;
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
mod product;
mod relaxation;
mod shop;
mod shortage;
mod simd;
pub mod single;
mod solve;

pub use compact::compact_model;
pub use error::Error;
pub use labour::Labour;
pub use options::Options;
pub use plan::{CostByKind, Obstacle, Outcome, Plan, Shortage, Split};
pub use problem::{Overtime, Problem};
pub use product::{Costs, Product, Route};
pub use solve::{solve, solve_with};
