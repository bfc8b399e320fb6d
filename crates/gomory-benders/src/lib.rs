//! Benders decomposition and two-stage stochastic programs.
