//! The exact check for `knapsack`.
