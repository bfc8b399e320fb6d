#![doc = include_str!("../README.md")]

mod basis;
mod bounds;
mod certificate;
pub mod check;
mod disjunction;
mod index;
mod model;
mod monitor;
mod oracle;
mod outcome;
pub mod safe;
#[cfg(feature = "simd")]
pub mod simd;
mod sparse;
#[cfg(feature = "threads")]
pub mod threads;
mod time;
pub mod tolerance;
mod whole;

pub use basis::{Basis, Method, Status};
pub use bounds::Bounds;
pub use certificate::{Farkas, Ray, Solution};
pub use disjunction::Disjunction;
pub use index::{Col, Id, IdVec, Row};
pub use model::{Model, ModelError, Sense};
pub use monitor::{Cancel, Clock, Limit, Monitor, Observer, Progress, Stats, Step};
pub use oracle::{
    Column, ColumnOracle, ColumnRatioOracle, Cut, Newton, Point, PointStep, PriceStep, Prices,
    RowOracle, RowRatioOracle, Search,
};
pub use outcome::{Outcome, relative_gap};
pub use sparse::SparseVec;
pub use whole::common_divisor;
