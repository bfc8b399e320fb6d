//! The module `gomory._native`, which turns Python's plain values into the libraries' and back.
//!
//! The package in `python/gomory` is its only user, and `_native.pyi` there states its types.
#![cfg(feature = "extension")]

mod command;
mod errors;
mod found;
mod model;
mod paths;
mod pricing;
mod run;
mod solve;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::command::{Solved, call, main};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::paths::solve_paths;
    #[pymodule_export]
    use crate::pricing::price;
    #[pymodule_export]
    use crate::solve::{Solver, benders};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
