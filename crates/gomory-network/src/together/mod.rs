//! Designs in which all pairs send at once, by the generation of paths.
//!
//! Requirements for one pair add up. So do both directions on a link, unless the network is
//! directed. Capacity is continuous, or bought in [modules](crate::Problem::add_module).
//!
//! ```
//! use gomory_network::{Link, Module, Problem, together};
//!
//! let mut problem = Problem::symmetric(3);
//! problem.add_link(Link::new(0, 1, 1.0).installed(4.0).limit(4.0))?;
//! problem.add_link(Link::new(1, 2, 1.0))?;
//! let direct = problem.add_link(Link::new(0, 2, 0.0))?;
//! problem.add_module(direct, Module::new(10.0, 25.0))?;
//! problem.require(0, 1, 3.0)?;
//! problem.require(0, 2, 2.0)?;
//!
//! // Either pair alone fits on the first link, but both together need the module.
//! let design = together::solve(&problem)?.into_solution().unwrap();
//! assert_eq!((design.cost(), design.arcs()[direct].capacity), (25.0, 10.0));
//! assert_eq!(design.pairs()[1].paths[0].nodes, [0, 2]);
//! # Ok::<(), gomory_network::Error>(())
//! ```
#![doc(alias = "multicommodity")]

mod answer;
mod ascent;
mod border;
mod check;
mod compact;
mod cuts;
mod master;
mod net;
mod options;
mod program;
mod reroute;
mod shortage;
mod solve;
mod supply;

pub use answer::{Bottleneck, Built, Design, Outcome, Path, Routed, Shortage};
pub use compact::compact_model;
pub use options::Options;
pub use solve::{solve, solve_with};
