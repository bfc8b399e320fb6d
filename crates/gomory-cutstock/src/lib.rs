#![doc = include_str!("../README.md")]

mod check;
mod error;
mod finish;
mod heuristic;
mod instance;
mod master;
mod options;
mod part;
mod pattern;
mod plan;
mod problem;
mod relax;
mod search;
mod shortage;
mod solve;

pub use error::Error;
pub use options::Options;
pub use plan::{Layout, Plan, Proof, Run, Shortage};
pub use problem::{Piece, Problem, Stock};
pub use solve::{Outcome, solve, solve_with};

pub(crate) fn tune(name: &'static str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    ALL.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
