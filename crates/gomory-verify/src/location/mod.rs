//! The exact check for `location`.
