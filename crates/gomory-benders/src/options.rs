//! What a caller may choose about a solve.

use gomory_core::{Method, tolerance};
use gomory_master::{Checkpoints, Workers};

/// How many cost variables the master has, and so how many optimality cuts a round gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Cuts {
    /// One for each subproblem while they are few, and groups beyond that.
    #[default]
    Auto,
    /// One for each subproblem, which takes the fewest rounds.
    Each,
    /// One for all, as in the paper, which gives the smallest `P`.
    Single,
    /// One for each of this many groups of consecutive subproblems.
    Groups(usize),
}

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) relax: bool,
    pub(crate) cuts: Cuts,
    pub(crate) in_out: bool,
    pub(crate) branching: bool,
    pub(crate) node_limit: u64,
    pub(crate) patience: u64,
    pub(crate) feasibility_rounds: u64,
    pub(crate) details: bool,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) audit: Option<Vec<f64>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) workers: Workers,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) checkpoints: Checkpoints,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            simplex: Method::Auto,
            gap: tolerance::GAP,
            relax: false,
            cuts: Cuts::Auto,
            in_out: true,
            branching: true,
            node_limit: u64::MAX,
            patience: u64::MAX,
            feasibility_rounds: u64::MAX,
            details: false,
            start: None,
            audit: None,
            workers: Workers::default(),
            checkpoints: Checkpoints::default(),
        }
    }
}

impl Options {
    /// Chooses the method for the master's linear program. The dual asks for a violated row, and
    /// the primal for the row of least ratio. A tree always goes on by the dual. Default: the dual.
    #[must_use]
    pub fn simplex(mut self, method: Method) -> Self {
        self.simplex = method;
        self
    }

    /// Sets the relative gap at which a solution counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap.max(0.0);
        self
    }

    /// Drops integrality, in the master and in the subproblems. Default: off.
    #[must_use]
    pub fn relax(mut self, relax: bool) -> Self {
        self.relax = relax;
        self
    }

    /// Chooses how the subproblems' cuts are summed.
    #[must_use]
    pub fn cuts(mut self, cuts: Cuts) -> Self {
        self.cuts = cuts;
        self
    }

    /// Asks the subproblems between the master's point and the best one so far. Under
    /// [`Method::Auto`], a linear program with many of them first asks an eighth at a time.
    /// Default: on.
    #[must_use]
    pub fn in_out(mut self, in_out: bool) -> Self {
        self.in_out = in_out;
        self
    }

    /// With `false`, an integer master gets Gomory's cuts and no tree, as in the paper. The cost
    /// need not be whole, so that may stop short of a proof. Default: on.
    #[must_use]
    pub fn branching(mut self, branching: bool) -> Self {
        self.branching = branching;
        self
    }

    /// Stops once this many nodes are searched. Default: no limit.
    #[must_use]
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = nodes;
        self
    }

    /// Gives up after this many nodes without a better solution or a gap smaller by a tenth.
    /// Default: never.
    #[must_use]
    pub fn patience(mut self, nodes: u64) -> Self {
        self.patience = nodes;
        self
    }

    /// Gives up once the subproblems were asked this many times and no point has satisfied them
    /// all. Default: never.
    #[must_use]
    pub fn feasibility_rounds(mut self, rounds: u64) -> Self {
        self.feasibility_rounds = rounds;
        self
    }

    /// Makes the answer to a two-stage program cover every scenario, in the numbering of the
    /// [extensive form](crate::TwoStage::extensive_form). Default: only the first stage.
    #[must_use]
    pub fn details(mut self, details: bool) -> Self {
        self.details = details;
        self
    }

    /// Asks the subproblems first at these values: one for each column of a model, of a first
    /// stage or of a [`Decomposition`](crate::Decomposition)'s master. They need not be feasible.
    #[must_use]
    pub fn start(mut self, values: Vec<f64>) -> Self {
        self.start = Some(values);
        self
    }

    /// Follows a known optimum, given as for [`start`](Self::start), through the solve. Debug
    /// builds then assert that no cut removes it and no bound passes it.
    #[must_use]
    #[doc(alias = "debug solution")]
    pub fn audit(mut self, solution: Vec<f64>) -> Self {
        self.audit = Some(solution);
        self
    }

    /// Sets the threads for subproblems. With 1 no pool starts. Default: 0, for all cores.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.workers = self.workers.threads(threads);
        self
    }

    /// Sets the threads and processes. All ranks make the same call; only rank 0 gets the outcome,
    /// and the others get `Stopped`.
    #[must_use]
    pub fn workers(mut self, workers: Workers) -> Self {
        self.workers = workers;
        self
    }

    /// Saves the master's cuts, the best solution and the bound, or goes on from them.
    #[must_use]
    pub fn checkpoints(mut self, checkpoints: Checkpoints) -> Self {
        self.checkpoints = checkpoints;
        self
    }
}
