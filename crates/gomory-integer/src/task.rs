//! What a search is asked to do, what it has achieved, and why it may end early.

use gomory_core::{Limit, Model, Monitor, Ray};

use crate::options::Options;
use crate::outcome::Error;

/// How much machinery a search brings to bear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// A short search with no cuts, for a re-solve.
    Plain,
    /// A heuristic's search of a neighbourhood.
    Light,
    Full,
}

/// Why a search ends without a proof.
#[derive(Debug)]
pub(crate) enum Stop {
    Limit(Limit),
    Error(Error),
    /// The relaxation is unbounded.
    Unbounded(Ray),
    /// So many columns are fixed that presolve should run again.
    Restart,
}

/// A whole solve, presolve included, of a program that a search has set up (a sub-MIP).
pub(crate) type SubSolver = fn(&Model, Task<'_>, &mut Monitor<'_>) -> SubSolution;

pub(crate) struct SubSolution {
    pub(crate) end: Result<(), Stop>,
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) bound: f64,
    pub(crate) nodes: u64,
}

/// The terms and the accounts of one solve, across its trees.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub(crate) options: &'a Options,
    pub(crate) effort: Effort,
    /// How many solves this one lies within.
    pub(crate) nesting: u32,
    sub_solver: SubSolver,
    /// What has been proven, as a bound on a minimum.
    pub(crate) bound: f64,
    /// The objective of the first relaxation, before any cut.
    pub(crate) uncut: Option<f64>,
    /// The nodes below the roots of all finished trees.
    pub(crate) nodes: u64,
    /// The pivots after which no further node is begun.
    pub(crate) most_pivots: u64,
}

impl<'a> Task<'a> {
    pub(crate) fn new(options: &'a Options, effort: Effort, sub_solver: SubSolver) -> Self {
        let bound = f64::NEG_INFINITY;
        Self {
            options,
            effort,
            nesting: 0,
            sub_solver,
            bound,
            uncut: None,
            nodes: 0,
            most_pivots: u64::MAX,
        }
    }

    pub(crate) fn nodes_left(&self) -> u64 {
        self.options.node_limit.saturating_sub(self.nodes)
    }

    /// Solves a minimisation within this solve.
    pub(crate) fn solve_within(
        &self,
        model: &Model,
        options: &Options,
        (effort, most_pivots): (Effort, u64),
        monitor: &mut Monitor<'_>,
    ) -> SubSolution {
        let task = Task::new(options, effort, self.sub_solver);
        let task = Task { nesting: self.nesting + 1, most_pivots, ..task };
        (self.sub_solver)(model, task, monitor)
    }
}
