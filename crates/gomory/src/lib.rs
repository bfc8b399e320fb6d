#![doc = include_str!("../README.md")]

#[cfg(feature = "lp")]
pub mod solve;

pub use gomory_core::*;

#[cfg(feature = "benders")]
#[doc(inline)]
pub use gomory_benders as benders;
#[cfg(feature = "branch-price")]
#[doc(inline)]
pub use gomory_branch_price as branch_price;
#[cfg(feature = "cutstock")]
#[doc(inline)]
pub use gomory_cutstock as cutstock;
#[cfg(feature = "dantzig-wolfe")]
#[doc(inline)]
pub use gomory_dantzig_wolfe as dantzig_wolfe;
#[cfg(feature = "flow")]
#[doc(inline)]
pub use gomory_flow as flow;
#[cfg(feature = "formats")]
#[doc(inline)]
pub use gomory_formats as formats;
#[cfg(feature = "integer")]
#[doc(inline)]
pub use gomory_integer as integer;
#[cfg(feature = "interior")]
#[doc(inline)]
pub use gomory_interior as interior;
#[cfg(feature = "knapsack")]
#[doc(inline)]
pub use gomory_knapsack as knapsack;
#[cfg(feature = "location")]
#[doc(inline)]
pub use gomory_location as location;
#[cfg(feature = "lotsize")]
#[doc(inline)]
pub use gomory_lotsize as lotsize;
#[cfg(feature = "lp")]
#[doc(inline)]
pub use gomory_lp as lp;
#[cfg(feature = "master")]
#[doc(inline)]
pub use gomory_master as master;
#[cfg(feature = "modeling")]
#[doc(inline)]
pub use gomory_modeling as modeling;
#[cfg(feature = "network")]
#[doc(inline)]
pub use gomory_network as network;
#[cfg(feature = "paths")]
#[doc(inline)]
pub use gomory_paths as paths;
#[cfg(feature = "pivot")]
#[doc(inline)]
pub use gomory_pivot as pivot;
#[cfg(feature = "presolve")]
#[doc(inline)]
pub use gomory_presolve as presolve;
#[cfg(feature = "report")]
#[doc(inline)]
pub use gomory_report as report;
#[cfg(feature = "routing")]
#[doc(inline)]
pub use gomory_routing as routing;
#[cfg(feature = "search")]
#[doc(inline)]
pub use gomory_search as search;
#[cfg(feature = "sheets")]
#[doc(inline)]
pub use gomory_sheets as sheets;
#[cfg(feature = "verify")]
#[doc(inline)]
pub use gomory_verify as verify;

/// The examples of the manual, run as tests.
#[cfg(all(doctest, feature = "solvers"))]
#[doc = include_str!("../../../docs/oracles.md")]
mod oracles {}

#[cfg(all(doctest, feature = "solvers"))]
#[doc = include_str!("../../../docs/branch-and-price.md")]
mod branch_and_price {}

#[cfg(all(doctest, feature = "solvers", feature = "modeling"))]
#[doc = include_str!("../../../README.md")]
mod readme {}
