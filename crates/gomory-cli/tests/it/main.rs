//! The command as its users run it.
#![cfg_attr(not(feature = "all"), allow(dead_code))]

#[cfg(feature = "all")]
mod help;
mod manual;
#[cfg(all(feature = "all", target_os = "linux"))]
mod mishaps;
#[cfg(feature = "all")]
mod pages;
#[cfg(feature = "all")]
mod released;
mod support;
#[cfg(feature = "all")]
mod tables;
#[cfg(feature = "all")]
mod trust;
#[cfg(feature = "all")]
mod verify;
#[cfg(feature = "all")]
mod wording;

#[cfg(feature = "benders")]
mod benders;
#[cfg(feature = "cutstock")]
mod cutstock;
#[cfg(feature = "flow")]
mod cuttree;
#[cfg(feature = "dantzig-wolfe")]
mod dantzig_wolfe;
#[cfg(feature = "integer")]
mod dialects;
#[cfg(feature = "integer")]
mod integer;
#[cfg(feature = "knapsack")]
mod knapsack;
#[cfg(feature = "locate")]
mod locate;
#[cfg(feature = "lotsize")]
mod lotsize;
#[cfg(feature = "flow")]
mod maxflow;
#[cfg(feature = "all")]
mod mill;
#[cfg(all(feature = "mpi", feature = "benders", feature = "dantzig-wolfe", unix))]
mod mpi;
#[cfg(feature = "network")]
mod network;
#[cfg(feature = "cutstock")]
mod restock;
#[cfg(feature = "route")]
mod route;
#[cfg(feature = "sheets")]
mod sheets;
#[cfg(feature = "solve")]
mod shop;
mod solve;
#[cfg(all(feature = "benders", feature = "integer"))]
mod stages;
