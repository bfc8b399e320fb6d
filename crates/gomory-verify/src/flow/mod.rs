//! The exact check for `flow`.
