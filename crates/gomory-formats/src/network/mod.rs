//! Readers for `network`.
