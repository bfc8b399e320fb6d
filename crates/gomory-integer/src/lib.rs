#![doc = include_str!("../README.md")]

mod audit;
pub mod cuts;
mod disjunctive;
mod domain;
mod dual_bound;
mod heuristics;
mod hooks;
mod incumbent;
mod lattice;
mod node;
mod options;
mod outcome;
mod pool;
mod presolve;
mod program;
mod pure;
mod reformulate;
mod relaxation;
mod repair;
mod run;
mod search;
mod separate;
mod solver;
mod symmetry;
mod task;

pub use hooks::Hooks;
pub use lattice::common_step;
pub use options::{Algorithm, Options, Technique};
pub use outcome::{Error, Outcome, Proof, Solution, Unbounded};
pub use solver::{Solver, solve, solve_with};
