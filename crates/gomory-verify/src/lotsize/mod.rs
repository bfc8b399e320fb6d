//! The exact check for `lotsize`.
