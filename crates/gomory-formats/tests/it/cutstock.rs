//! The readers for `cutstock`.
