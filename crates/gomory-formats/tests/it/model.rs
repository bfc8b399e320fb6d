//! The readers for `model`.
