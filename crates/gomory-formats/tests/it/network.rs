//! The readers for `network`.
