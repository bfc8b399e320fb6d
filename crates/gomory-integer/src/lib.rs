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
pub use options::{Algorithm, Options, Technique};
pub use outcome::{Error, Outcome, Proof, Solution, Unbounded};
pub use solver::{Solver, solve, solve_with};

#[inline(always)]
fn tune(name: &str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("TUNE").unwrap_or_default();
        text.split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.into(), v.parse().unwrap()))
            .collect()
    });
    SET.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
