//! The exact check for `blocks`.
