//! Readers for `flow`.
