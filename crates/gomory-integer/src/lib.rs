#![doc = include_str!("../README.md")]

mod audit;
pub mod cuts;
mod domain;
mod heuristics;
mod hooks;
mod incumbent;
mod lattice;
mod options;
mod outcome;
mod pool;
mod presolve;
mod program;
mod pure;
mod relaxation;
mod run;
mod search;
mod separate;
mod solver;

pub use hooks::Hooks;
pub use lattice::common_step;
pub use options::{Algorithm, Options, Technique};
pub use outcome::{Error, Outcome, Proof, Solution, Unbounded};
pub use solver::{Solver, solve, solve_with};
