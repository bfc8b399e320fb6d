//! What a caller may choose about a solve.

use gomory_core::{Col, Method, tolerance};

/// The way in which an integer program is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Algorithm {
    /// Presolve, rounds of cuts, and a search tree. It takes any model.
    #[default]
    BranchAndCut,
    /// Gomory's method of 1958: the lexicographic dual simplex with fractional cuts, exactly.
    Fractional,
    /// Gomory's method of 1960, in which every pivot is 1 and the tableau stays integer.
    AllInteger,
}

/// A part of branch and cut that can be [switched off](Options::without).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Technique {
    /// Reductions of the model, probing, independent components and restarts.
    Presolve,
    /// Gomory's mixed-integer cuts, from rows of the tableau.
    #[doc(alias = "GMI")]
    GomoryCuts,
    /// Mixed-integer rounding of sums of the model's rows, and implied bounds.
    MirCuts,
    /// Lifted covers of knapsack rows, and flow covers.
    CoverCuts,
    /// Sets of binary columns of which at most one can be chosen.
    CliqueCuts,
    /// Local search, rounding, diving, the pump and the search of neighbourhoods.
    #[doc(alias = "RINS", alias = "RENS", alias = "feasibility jump")]
    Heuristics,
    /// Sums of integer rows that leave a remainder modulo 2, 3 or 5.
    #[doc(alias = "mod-k")]
    ZeroHalfCuts,
    /// Directed cuts and flow paths, for flows that need a binary column to be on.
    FlowCuts,
    /// Learning, from each node without a better solution, which of its bounds are to blame.
    #[doc(alias = "nogoods")]
    ConflictAnalysis,
    /// Searching one of each set of nodes that a permutation of the columns maps onto each other.
    #[doc(alias = "orbital fixing")]
    Symmetry,
}

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) node_limit: u64,
    pub(crate) patience: u64,
    pub(crate) memory: usize,
    pub(crate) cutoff: Option<f64>,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) audit: Option<Vec<f64>>,
    pub(crate) unused: Vec<Technique>,
    pub(crate) priorities: Vec<i32>,
    pub(crate) threads: usize,
    /// The entries' worth of work for which a tree is searched alone.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) alone: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            simplex: Method::Auto,
            gap: tolerance::GAP,
            node_limit: u64::MAX,
            patience: u64::MAX,
            memory: 512 << 20,
            cutoff: None,
            start: None,
            audit: None,
            unused: Vec::new(),
            priorities: Vec::new(),
            threads: 1,
            alone: 30_000_000,
        }
    }
}

impl Options {
    /// Chooses the algorithm. Of the other options the pure ones heed only [`audit`](Self::audit).
    /// Default: branch and cut.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Chooses the simplex method for the first relaxation. Cuts and branches always take the dual.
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

    /// Sets the threads, of which 0 is all cores. Unless a time limit ends the solve, the answer does
    /// not depend on them. A tree with oracles, a heuristic or a branching rule takes one. Default: 1.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops once this many nodes are searched: 1 stops after the root. Default: no limit.
    #[must_use]
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = nodes;
        self
    }

    /// Gives up after this many nodes in a row that bring neither a better solution nor a gap
    /// smaller by a tenth. Default: never.
    #[must_use]
    #[doc(alias = "stall nodes")]
    pub fn patience(mut self, nodes: u64) -> Self {
        self.patience = nodes;
        self
    }

    /// Goes depth first while the open nodes take this many bytes, and stops if the dive then takes
    /// half as many again, or 16 MiB if that is more. Default: 512 MiB.
    #[must_use]
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Looks only for solutions better than `objective`. If there is none, the outcome is
    /// `Infeasible` with [`Proof::Cutoff`](crate::Proof::Cutoff). That rules out only the
    /// solutions that are better by more than the [gap](Self::gap). Default: any solution will do.
    #[must_use]
    pub fn cutoff(mut self, objective: f64) -> Self {
        self.cutoff = Some(objective);
        self
    }

    /// Starts from a value for each column. If they are not feasible, the integer ones are kept
    /// and the others are solved for; if that fails too, the start is ignored.
    #[must_use]
    #[doc(alias = "warm start", alias = "MIP start")]
    pub fn start(mut self, values: Vec<f64>) -> Self {
        self.start = Some(values);
        self
    }

    /// Gives a column a priority. Of the fractional columns, one with the highest is branched on.
    /// Default: 0 for all.
    #[must_use]
    #[doc(alias = "branching priority")]
    pub fn priority(mut self, col: Col, priority: i32) -> Self {
        if self.priorities.len() <= col.index() {
            self.priorities.resize(col.index() + 1, 0);
        }
        self.priorities[col.index()] = priority;
        self
    }

    /// Switches one part of branch and cut off. Default: all are on.
    #[must_use]
    pub fn without(mut self, technique: Technique) -> Self {
        self.unused.push(technique);
        self
    }

    /// Follows a known optimum through the solve, which ends with
    /// [`Error::Removed`](crate::Error::Removed) at the first cut or reduction that loses it.
    #[must_use]
    pub fn audit(mut self, optimum: Vec<f64>) -> Self {
        self.audit = Some(optimum);
        self
    }

    /// These options, without those that speak of the model's columns or its objective.
    pub(crate) fn for_a_part(&self) -> Self {
        let (unused, priorities) = (self.unused.clone(), Vec::new());
        Self { cutoff: None, start: None, audit: None, unused, priorities, threads: 1, ..*self }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.unused.contains(&technique)
    }
}
