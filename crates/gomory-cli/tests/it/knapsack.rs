//! `gomory knapsack`.
