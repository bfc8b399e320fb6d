//! Tables and pictures for `model`.
