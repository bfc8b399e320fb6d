//! Readers for `location`.
