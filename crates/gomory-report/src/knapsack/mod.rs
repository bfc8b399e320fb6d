//! Tables and pictures for `knapsack`.
