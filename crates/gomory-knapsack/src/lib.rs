//! Exact 0/1, bounded and unbounded knapsacks.

pub mod pricing;
