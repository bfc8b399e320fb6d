//! The exact check for `network`.
