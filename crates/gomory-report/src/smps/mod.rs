//! Tables and pictures for `smps`.
