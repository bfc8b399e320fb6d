//! Tables and pictures for `cutstock`.
