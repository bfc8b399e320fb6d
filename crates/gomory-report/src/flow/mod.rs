//! Tables and pictures for `flow`.
