//! The readers for `flow`.
