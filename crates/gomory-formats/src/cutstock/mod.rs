//! Readers for `cutstock`.
