#![doc = include_str!("../README.md")]

mod benders;
mod knapsack;
mod lagrange;
mod options;
mod plan;
mod problem;
mod shortfall;
mod solve;
mod transport;

pub use options::{Master, Options};
pub use plan::{Outcome, Plan, Shipment};
pub use problem::{Error, Plant, Problem};
pub use shortfall::Shortfall;
pub use solve::{solve, solve_with};

fn knob(name: &str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("K").unwrap_or_default();
        text.split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.into(), v.parse().unwrap()))
            .collect()
    });
    SET.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
