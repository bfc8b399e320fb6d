//! Readers for `model`.
