//! The exact check for `cutstock`.
