//! Maximum, parametric and minimum-cost flow, and Gomory-Hu cut trees.
