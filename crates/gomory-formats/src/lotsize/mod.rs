//! Readers for `lotsize`.
