//! The exact check for `model`.
