//! The package's exceptions.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;

pyo3::import_exception!(gomory.errors, Error);
pyo3::import_exception!(gomory.errors, InputError);

/// The caller's data or options are at fault.
pub(crate) fn input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}

/// Does `work`, and turns a panic into an ordinary exception.
pub(crate) fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref().copied()).unwrap_or("no cause is known");
        Err(Error::new_err(format!("a fault in Gomory ended the call: {text}")))
    })
}
