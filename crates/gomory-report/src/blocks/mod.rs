//! Tables and pictures for `blocks`.
