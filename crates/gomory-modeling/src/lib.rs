#![doc = include_str!("../README.md")]

mod constraint;
mod expression;
mod family;
mod modeling;
mod operators;
mod variable;

pub use constraint::{Constraint, row_oracle};
pub use expression::{Expression, dot, sum};
pub use family::{Family, Key, grid};
pub use modeling::Modeling;
pub use variable::{Definition, Variable, variable};
