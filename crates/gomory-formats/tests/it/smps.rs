//! The readers for `smps`.
