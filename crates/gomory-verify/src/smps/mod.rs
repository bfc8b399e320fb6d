//! The exact check for `smps`.
