//! Knapsacks with real-valued profits, for pricing columns.
