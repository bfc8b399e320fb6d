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
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("TUNE").unwrap_or_default();
        text.split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.into(), v.parse().unwrap()))
            .collect()
    });
    SET.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
