//! Benchmarks of the Gomory solvers.
