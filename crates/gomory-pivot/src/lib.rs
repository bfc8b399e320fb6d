#![doc = include_str!("../README.md")]

mod columns;
mod error;
mod factor;
mod lists;
mod ranking;
mod ratio;
mod rows;
mod simd;
mod simplex;
mod work;

pub use columns::ColumnProgram;
pub use error::Error;
pub use factor::Form;
pub use rows::RowProgram;
pub use simplex::{End, Simplex, Snapshot, Variable};

pub(crate) fn knob(name: &'static str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
