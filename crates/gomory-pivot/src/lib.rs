//! The simplex kernel: primal and dual, dense and sparse, with column and row oracles.
