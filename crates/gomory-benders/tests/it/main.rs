//! Benders' method against solving the whole model.

mod models;
mod own;
mod stochastic;
mod support;
