//! Benders' method against solving the whole model.

mod models;
mod own;
mod scaled;
mod stochastic;
mod support;
