//! Manne's lot sizing: production plans with least overtime.
