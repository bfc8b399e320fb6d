#![doc = include_str!("../README.md")]

mod cholesky;
mod matrix;
mod newton;
mod normal;
mod options;
mod path;
mod standard;

#[doc(no_inline)]
pub use gomory_core::{Bounds, Model, Monitor, Sense, Solution};
use gomory_core::{Clock, Limit, ModelError};

use normal::Plan;
pub use options::Options;
use standard::Standard;

/// Why the method could not begin.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model states no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The factor would take more memory than is allowed, or than can be had.
    #[error("the interior point method needs {} MB or more for its factor", .bytes.div_ceil(1 << 20))]
    Memory {
        /// What it would take, at the least.
        bytes: usize,
    },
    /// The clock stopped the analysis.
    #[error(transparent)]
    Stopped(#[from] Limit),
}

/// How the steps ended. None of these is a proof: see [`gomory_core::check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum End {
    /// The residuals and the gap are within the tolerance.
    Converged,
    /// Round-off stopped the steps near an optimum.
    Stalled,
    /// The steps led to no optimum. If the program is infeasible the duals tend to a Farkas ray,
    /// and if it is unbounded the values tend to a ray.
    Diverged,
    /// A limit was reached.
    Stopped(Limit),
}

/// Where the steps ended.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Iterate {
    /// Why they ended.
    pub end: End,
    /// The values and the duals. Where several optima tie, they lie amid them.
    pub solution: Solution,
}

/// A program whose factor is ordered and measured, and not yet allocated.
#[doc(alias = "barrier", alias = "IPM", alias = "symbolic")]
#[derive(Debug)]
pub struct Analysis<'a> {
    model: &'a Model,
    options: Options,
    standard: Standard,
    plan: Plan,
}

impl<'a> Analysis<'a> {
    /// Analyses the linear relaxation of `model`.
    pub fn new(model: &'a Model, options: &Options, clock: &Clock) -> Result<Self, Error> {
        model.validate()?;
        let standard = Standard::new(model);
        let plan = Plan::choose(&standard, options.memory, clock)?;
        Ok(Self { model, options: options.clone(), standard, plan })
    }

    /// About how much memory the factor and its matrix take. The solve may find a better order.
    pub fn bytes(&self) -> usize {
        self.plan.bytes()
    }

    /// About how long a solve takes, in visits to an entry of a sparse matrix.
    pub fn work(&self) -> u64 {
        path::work(&self.standard, &self.plan) as u64
    }

    /// Allocates the factor, and follows the central path.
    pub fn solve(self, monitor: &mut Monitor<'_>) -> Result<Iterate, Error> {
        let plan = self.plan.dissected(monitor.clock())?;
        let correctors = path::correctors(&self.standard, &plan);
        let normal = plan.allocate(&self.standard, self.options.threads, monitor.clock())?;
        let (end, point) =
            path::follow(&self.standard, normal, correctors, self.options.tolerance, monitor);
        Ok(Iterate { end, solution: self.standard.solution(self.model, &point.x, &point.y) })
    }
}

/// Analyses the linear relaxation of `model`, and follows its central path.
pub fn solve_with(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Iterate, Error> {
    Analysis::new(model, options, monitor.clock())?.solve(monitor)
}
