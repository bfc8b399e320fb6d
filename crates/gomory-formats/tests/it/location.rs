//! The readers for `location`.
