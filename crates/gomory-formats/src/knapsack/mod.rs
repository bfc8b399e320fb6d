//! Readers for `knapsack`.
