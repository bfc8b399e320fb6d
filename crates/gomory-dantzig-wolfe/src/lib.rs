#![doc = include_str!("../README.md")]

mod engine;
mod error;
pub mod model;
mod options;
mod oracle;
mod rules;

pub use error::Error;
pub use options::{Convexity, Options};
pub use oracle::{
    Choice, Outcome, Pricer, Problem, Proposal, Request, Solution, solve, solve_with,
};
pub use rules::Rules;

/// What a claim that there is no solution rests on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Proof {
    /// There is none even in fractions, as these weights on the rows show.
    ///
    /// For a [`Problem`] they are on the linking rows: no mix of proposals gives what they ask.
    Farkas(gomory_core::Farkas),
    /// The blocks' own whole solutions, and a search tree over them.
    Tree,
}

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("DW").unwrap_or_default();
        text.split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.into(), v.parse().unwrap()))
            .collect()
    });
    SET.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
