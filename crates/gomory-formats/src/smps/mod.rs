//! Readers for `smps`.
