//! The readers for `knapsack`.
