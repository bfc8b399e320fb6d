//! The readers for `blocks`.
