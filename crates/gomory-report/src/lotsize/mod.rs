//! Tables and pictures for `lotsize`.
