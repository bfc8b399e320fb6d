//! The list of commands.

mod completions;
mod example;
mod verify;

pub(crate) use example::Example;

use crate::{Exit, Result};

#[cfg(feature = "cutstock")]
mod cutstock;
#[cfg(feature = "flow")]
mod cuttree;
#[cfg(feature = "knapsack")]
mod knapsack;
#[cfg(feature = "locate")]
mod locate;
#[cfg(feature = "lotsize")]
mod lotsize;
#[cfg(feature = "flow")]
mod maxflow;
#[cfg(feature = "network")]
mod network;
#[cfg(feature = "route")]
mod route;
#[cfg(feature = "sheets")]
mod sheets;
#[cfg(feature = "solve")]
pub(crate) mod solve;

/// What `example` needs of a solving command.
struct Solver {
    name: &'static str,
    example: Example,
}

/// Each solving command is a module with `Args`, `run` and `EXAMPLE`.
macro_rules! commands {
    ($($variant:ident($module:ident) if $feature:literal,)+) => {
        #[derive(Debug, clap::Subcommand)]
        pub(crate) enum Command {
            $(#[cfg(feature = $feature)] $variant(Box<$module::Args>),)+
            Verify(verify::Args),
            Example(example::Args),
            Completions(completions::Args),
        }

        impl Command {
            pub(crate) fn run(&self) -> Result<Exit> {
                match self {
                    $(#[cfg(feature = $feature)] Self::$variant(args) => $module::run(args),)+
                    Self::Verify(args) => verify::run(args),
                    Self::Example(args) => example::run(args),
                    Self::Completions(args) => completions::run(args),
                }
            }
        }

        const SOLVERS: &[Solver] = &[$(
            #[cfg(feature = $feature)]
            Solver { name: stringify!($module), example: $module::EXAMPLE },
        )+];
    };
}

commands! {
    Cutstock(cutstock) if "cutstock",
    Sheets(sheets) if "sheets",
    Knapsack(knapsack) if "knapsack",
    Solve(solve) if "solve",
    Maxflow(maxflow) if "flow",
    Cuttree(cuttree) if "flow",
    Network(network) if "network",
    Locate(locate) if "locate",
    Lotsize(lotsize) if "lotsize",
    Route(route) if "route",
}

fn solver(name: &str) -> Option<&'static Solver> {
    SOLVERS.iter().find(|solver| solver.name == name)
}
