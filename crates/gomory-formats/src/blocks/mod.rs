//! Readers for `blocks`.
