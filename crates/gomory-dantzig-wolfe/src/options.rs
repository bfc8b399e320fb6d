//! What a caller may choose about a solve.

use gomory_core::{Method, tolerance};
use gomory_master::{Checkpoints, Workers};

/// How many convexity rows the master of a linear program has.
///
/// More rows take fewer rounds of pricing, and fewer rows make each pivot cheaper. An integer
/// program always has one for each block, as does a block whose number of copies may vary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Convexity {
    /// One for each block, but at most a few for each linking row.
    #[default]
    Auto,
    /// One for each block.
    Each,
    /// The blocks are summed into this many groups. One group gives the paper's m₁ + 1 rows.
    Groups(usize),
}

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) relax: bool,
    pub(crate) dive: bool,
    pub(crate) node_limit: u64,
    pub(crate) patience: u64,
    pub(crate) convexity: Convexity,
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
            dive: false,
            node_limit: u64::MAX,
            patience: u64::MAX,
            convexity: Convexity::Auto,
            start: None,
            audit: None,
            workers: Workers::default(),
            checkpoints: Checkpoints::default(),
        }
    }
}

impl Options {
    /// Chooses the method for the first master. The dual one makes the pricers a ratio oracle.
    /// Default: the primal one.
    #[must_use]
    pub fn simplex(self, simplex: Method) -> Self {
        Self { simplex, ..self }
    }

    /// Sets the relative gap at which a whole solution counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(0.0), ..self }
    }

    /// Solves the linear program: weights may be fractions, and so may all columns of a model.
    #[must_use]
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// Ends after one dive for a whole solution, with the bound of the first master.
    #[must_use]
    pub fn dive(self, dive: bool) -> Self {
        Self { dive, ..self }
    }

    /// Ends the search after this many nodes, with its best solution and bound. Default: no limit.
    #[must_use]
    pub fn node_limit(self, node_limit: u64) -> Self {
        Self { node_limit, ..self }
    }

    /// Gives up after this many nodes in a row that bring neither a better solution nor a gap
    /// smaller by a tenth. Default: never.
    #[must_use]
    pub fn patience(self, patience: u64) -> Self {
        Self { patience, ..self }
    }

    /// Chooses the convexity rows. Default: by the numbers of blocks and of linking rows.
    #[must_use]
    pub fn convexity(self, convexity: Convexity) -> Self {
        Self { convexity, ..self }
    }

    /// Prices on this many threads, which does not change the answer. Default: 0, for all cores.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { workers: self.workers.threads(threads), ..self }
    }

    /// Starts from a value for each column of a [`model`](crate::model), or for each written column
    /// of a [`Problem`](crate::Problem). What is not feasible in it is passed over.
    #[must_use]
    pub fn start(self, values: Vec<f64>) -> Self {
        Self { start: Some(values), ..self }
    }

    /// Follows a known solution of a [`model`](crate::model) through the solve. Debug builds then
    /// assert that no bound, fixing or branching removes it.
    #[must_use]
    #[doc(alias = "debug solution")]
    pub fn audit(self, solution: Vec<f64>) -> Self {
        Self { audit: Some(solution), ..self }
    }

    /// Says where the blocks of a [`model`](crate::model) are priced. A caller's own pricers stay in
    /// this process, and take only the threads from it.
    #[must_use]
    pub fn workers(self, workers: Workers) -> Self {
        Self { workers, ..self }
    }

    /// Saves and resumes the columns and the best solution of a [`model`](crate::model).
    #[must_use]
    pub fn checkpoints(self, checkpoints: Checkpoints) -> Self {
        Self { checkpoints, ..self }
    }

    /// The start, if it has one finite number for each of `columns`.
    pub(crate) fn checked_start(&self, columns: usize) -> Result<Option<&[f64]>, crate::Error> {
        let fits = |start: &[f64]| start.len() == columns && start.iter().all(|x| x.is_finite());
        match self.start.as_deref() {
            Some(start) if !fits(start) => Err(crate::Error::Start { columns }),
            start => Ok(start),
        }
    }
}
