//! Exact 0/1, bounded and unbounded knapsacks.
