#![cfg_attr(feature = "mpi", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "mpi"), doc = "Subproblems over MPI. Empty without the feature `mpi`.")]

#[cfg(feature = "mpi")]
mod world;

#[cfg(feature = "mpi")]
pub use world::{Error, World};
