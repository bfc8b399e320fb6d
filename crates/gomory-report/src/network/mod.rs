//! Tables and pictures for `network`.
