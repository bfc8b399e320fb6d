//! What a caller may choose.

use gomory_core::{Method, tolerance};
#[cfg(feature = "master")]
use gomory_master::{Checkpoints, Workers};

/// The way in which a model is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Approach {
    /// Whichever is likely to be fastest.
    #[default]
    Auto,
    /// The simplex method, or branch and cut.
    Direct,
    /// Gomory's fractional cutting planes, in exact arithmetic.
    Fractional,
    /// Gomory's all-integer algorithm.
    AllInteger,
    /// Decomposition by columns, with branch and price.
    DantzigWolfe,
    /// Decomposition by rows.
    Benders,
    /// The interior point method and a crossover, for a linear program.
    InteriorPoint,
}

impl Approach {
    /// The name that `gomory solve --method` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Direct => "direct",
            Self::Fractional => "fractional",
            Self::AllInteger => "all-integer",
            Self::DantzigWolfe => "dantzig-wolfe",
            Self::Benders => "benders",
            Self::InteriorPoint => "interior-point",
        }
    }
}

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) approach: Approach,
    pub(super) simplex: Method,
    #[cfg_attr(not(feature = "integer"), allow(dead_code))]
    pub(super) gap: f64,
    pub(super) relax: bool,
    pub(super) crossover: bool,
    pub(super) threads: usize,
    pub(super) start: Option<Vec<f64>>,
    /// The length of one method's turn, while two take turns.
    #[cfg_attr(not(feature = "integer"), allow(dead_code))]
    pub(super) node_limit: Option<u64>,
    #[cfg(feature = "dantzig-wolfe")]
    pub(super) blocks: Option<gomory_dantzig_wolfe::model::Structure>,
    #[cfg(feature = "benders")]
    pub(super) master: Option<Vec<gomory_core::Col>>,
    #[cfg(feature = "master")]
    pub(super) workers: Workers,
    #[cfg(feature = "master")]
    pub(super) checkpoints: Checkpoints,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            approach: Approach::Auto,
            simplex: Method::Auto,
            gap: tolerance::GAP,
            relax: false,
            crossover: true,
            threads: 0,
            start: None,
            node_limit: None,
            #[cfg(feature = "dantzig-wolfe")]
            blocks: None,
            #[cfg(feature = "benders")]
            master: None,
            #[cfg(feature = "master")]
            workers: Workers::default(),
            #[cfg(feature = "master")]
            checkpoints: Checkpoints::default(),
        }
    }
}

impl Options {
    /// Whether [`Approach::InteriorPoint`] goes on to a vertex. Default: yes.
    #[must_use]
    pub fn crossover(self, crossover: bool) -> Self {
        Self { crossover, ..self }
    }

    /// Chooses the approach. Default: whichever is likely to be fastest.
    #[must_use]
    pub fn approach(self, approach: Approach) -> Self {
        Self { approach, ..self }
    }

    /// Chooses the simplex method that drives the solve, or its master. Default: whichever suits.
    #[must_use]
    pub fn simplex(self, simplex: Method) -> Self {
        Self { simplex, ..self }
    }

    /// Sets the relative gap at which a solution counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Treats integer columns as continuous. Default: no.
    #[must_use]
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// Sets the threads for subproblems, the tree and the interior point method. The answer does
    /// not depend on it. Default: 0, all cores.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives the blocks for Dantzig-Wolfe decomposition. Default: they are looked for.
    #[cfg(feature = "dantzig-wolfe")]
    #[must_use]
    pub fn blocks(self, blocks: gomory_dantzig_wolfe::model::Structure) -> Self {
        Self { blocks: Some(blocks), ..self }
    }

    /// Names the columns of Benders' master. Default: the integer ones.
    #[cfg(feature = "benders")]
    #[must_use]
    pub fn master(self, columns: Vec<gomory_core::Col>) -> Self {
        Self { master: Some(columns), ..self }
    }

    /// Spreads a decomposition's subproblems over these ranks, each with [`threads`](Self::threads).
    #[cfg(feature = "master")]
    #[must_use]
    pub fn workers(self, workers: Workers) -> Self {
        Self { workers, ..self }
    }

    /// Makes a decomposition save its master at intervals, or go on from one that was saved.
    #[cfg(feature = "master")]
    #[must_use]
    pub fn checkpoints(self, checkpoints: Checkpoints) -> Self {
        Self { checkpoints, ..self }
    }

    /// Begins from a value for each column, such as an earlier solution.
    #[must_use]
    pub fn start(self, values: Vec<f64>) -> Self {
        Self { start: Some(values), ..self }
    }
}
