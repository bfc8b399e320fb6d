//! Dantzig-Wolfe decomposition, and branch and price.
