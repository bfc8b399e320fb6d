//! One-dimensional cutting stock, from an order list to a proven plan.
