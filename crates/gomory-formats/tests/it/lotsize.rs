//! The readers for `lotsize`.
