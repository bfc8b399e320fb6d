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
mod tableau;
mod work;

pub use columns::ColumnProgram;
pub use error::Error;
pub use factor::Form;
pub use rows::RowProgram;
pub use simplex::{End, Simplex, Snapshot};
pub use tableau::Variable;
