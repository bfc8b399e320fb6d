//! Tables and pictures for `location`.
