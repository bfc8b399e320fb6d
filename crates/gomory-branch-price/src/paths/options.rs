//! What a caller may choose about a solve.

use gomory_core::tolerance::GAP;

use super::Plan;

/// The settings of a path model's solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(super) gap: f64,
    pub(super) node_limit: u64,
    pub(super) patience: u64,
    pub(super) work_patience: u64,
    pub(super) cutoff: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) start: Option<Plan>,
    pub(super) rank_one: bool,
    pub(super) enumeration: usize,
    pub(super) pairs: bool,
    pub(super) dives: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            gap: GAP,
            node_limit: u64::MAX,
            patience: u64::MAX,
            work_patience: u64::MAX,
            cutoff: None,
            bound: None,
            start: None,
            rank_one: true,
            enumeration: 2_000_000,
            pairs: false,
            dives: true,
        }
    }
}

impl Options {
    /// Sets the relative gap at which a solution counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(0.0), ..self }
    }

    /// Stops after this many nodes: 1 stops after the root. Default: no limit.
    #[must_use]
    pub fn node_limit(self, node_limit: u64) -> Self {
        Self { node_limit, ..self }
    }

    /// Gives up after this many nodes in a row that bring neither a better solution nor a gap
    /// smaller by a tenth. Default: never.
    #[must_use]
    pub fn patience(self, nodes: u64) -> Self {
        Self { patience: nodes, ..self }
    }

    /// Gives up likewise after this much [work](super::Relaxation::work). Default: never.
    #[must_use]
    pub fn work_patience(self, steps: u64) -> Self {
        Self { work_patience: steps, ..self }
    }

    /// Seeks only solutions that are better than this by more than the gap. Default: any.
    #[must_use]
    pub fn cutoff(self, objective: f64) -> Self {
        Self { cutoff: Some(objective).filter(|it| it.is_finite()), ..self }
    }

    /// Starts from a bound that you have proven for the whole problem.
    #[must_use]
    pub fn bounded_by(self, bound: f64) -> Self {
        Self { bound: Some(bound).filter(|it| it.is_finite()), ..self }
    }

    /// Starts from a solution. If it is none, the solve ends with an error that says why.
    #[must_use]
    #[doc(alias = "warm start", alias = "MIP start")]
    pub fn start(self, plan: Plan) -> Self {
        Self { start: Some(plan), ..self }
    }

    /// Whether to add rank-1 cuts with limited memory. Default: yes.
    #[must_use]
    pub fn rank_one_cuts(self, rank_one: bool) -> Self {
        Self { rank_one, ..self }
    }

    /// Tries to list all paths within the gap with at most this many labels, and then prices by
    /// looking through the list. 0 never lists. Default: 2,000,000.
    #[must_use]
    pub fn enumeration(self, labels: usize) -> Self {
        Self { enumeration: labels, ..self }
    }

    /// Whether to branch on pairs of items, together or apart, before arcs. Labels then run forward
    /// only. Default: only where all arcs are whole.
    #[must_use]
    #[doc(alias = "Ryan-Foster")]
    pub fn pairs_first(self, pairs: bool) -> Self {
        Self { pairs, ..self }
    }

    /// Whether to dive for solutions. A good heuristic of your own may not need it. Default: yes.
    #[must_use]
    pub fn dives(self, dives: bool) -> Self {
        Self { dives, ..self }
    }
}
