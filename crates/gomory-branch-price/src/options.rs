//! How the tree spends its work.

/// The settings of a [`Search`](crate::Search). Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) tree: gomory_search::Options,
    pub(crate) memory: usize,
    pub(crate) cut_rounds: [u32; 2],
    pub(crate) dive_share: f64,
    pub(crate) plateau: u32,
    pub(crate) branching: bool,
    pub(crate) cutoff: Option<f64>,
    pub(crate) node_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tree: gomory_search::Options::default(),
            memory: 256 << 20,
            cut_rounds: [10, 1],
            dive_share: 0.2,
            plateau: 3,
            branching: true,
            cutoff: None,
            node_limit: None,
        }
    }
}

impl Options {
    /// Sets the gap, the lattice, the patience and the other settings of the tree, except its
    /// [`memory`](Self::memory).
    #[must_use]
    pub fn tree(mut self, options: gomory_search::Options) -> Self {
        self.tree = options;
        self
    }

    /// Keeps about this many bytes of masters for the nodes that wait. Beyond that they start from
    /// the root's master, and the search goes depth first. Default: 256 MiB.
    #[must_use]
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Seeks only solutions that are better than this by more than the gap. Default: any.
    #[must_use]
    pub fn cutoff(mut self, objective: f64) -> Self {
        self.cutoff = Some(objective);
        self
    }

    /// Stops after this many nodes, whatever the [tree](Self::tree) says. Default: no limit.
    #[must_use]
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = Some(nodes);
        self
    }

    /// With `false` the search ends after the root and its dive. Default: on.
    #[must_use]
    pub fn branching(mut self, branching: bool) -> Self {
        self.branching = branching;
        self
    }

    /// Sets the most rounds of cuts at the root, and at any other node. Default: 10 and 1.
    #[must_use]
    pub fn cut_rounds(mut self, root: u32, others: u32) -> Self {
        self.cut_rounds = [root, others];
        self
    }

    /// Dives from a node while dives have taken less than this share of all pivots. Default: 0.2.
    #[must_use]
    pub fn dive_share(mut self, share: f64) -> Self {
        self.dive_share = share;
        self
    }

    /// Prices in the trials of candidates, after this many branchings in a row have not raised the
    /// relaxation. Until then a trial is a few dual pivots, for which the master's objective must
    /// have the problem's unit. Default: 3.
    #[must_use]
    #[doc(alias = "strong branching")]
    pub fn plateau(mut self, branchings: u32) -> Self {
        self.plateau = branchings;
        self
    }
}
