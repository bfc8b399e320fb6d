//! What a caller may choose about a solve.

use gomory_core::{Method, tolerance};

/// How the choice of plants is bounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Master {
    /// One strong cut at each node, whose prices subgradient steps improve. It has no linear
    /// program, so [`Strong`](Self::Strong) runs instead if a simplex method or the relaxation is
    /// asked for.
    #[default]
    Lagrangean,
    /// A linear program of strong cuts. Without capacities it has a cost for each customer.
    Strong,
    /// The paper's master, in the `n` plants and the cost alone, with the cuts of a plain
    /// transportation problem.
    Paper,
}

/// The settings of a solve. Chain setters on `Options::default()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Options {
    master: Master,
    pub(crate) simplex: Method,
    pub(crate) gap: f64,
    pub(crate) relax: bool,
    pub(crate) threads: usize,
    pub(crate) patience: u64,
    pub(crate) start: Option<Vec<usize>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            master: Master::default(),
            simplex: Method::Auto,
            gap: tolerance::GAP,
            relax: false,
            threads: 0,
            patience: u64::MAX,
            start: None,
        }
    }
}

impl Options {
    /// Chooses the master.
    #[must_use]
    pub fn master(self, master: Master) -> Self {
        Self { master, ..self }
    }

    /// Chooses the simplex method for the root of a master that is a linear program.
    #[must_use]
    pub fn simplex(self, simplex: Method) -> Self {
        Self { simplex, ..self }
    }

    /// Sets the relative gap at which a plan counts as optimal. Default: 1e-6.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(0.0), ..self }
    }

    /// Lets plants be open in part. Default: off.
    #[must_use]
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// Sets the threads for the customers' subproblems. Default: 0, for all cores.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives up after this many nodes in a row that bring neither a better plan nor a gap smaller
    /// by a tenth. Default: never.
    #[must_use]
    pub fn patience(self, nodes: u64) -> Self {
        Self { patience: nodes, ..self }
    }

    /// Tries these open plants first. They are ignored if they cannot serve everyone.
    #[must_use]
    pub fn start(self, open: Vec<usize>) -> Self {
        Self { start: Some(open), ..self }
    }

    /// The master that a solve with these options uses.
    pub fn master_in_use(&self) -> Master {
        let needs_program = self.relax || self.simplex != Method::Auto;
        if self.master == Master::Lagrangean && needs_program {
            Master::Strong
        } else {
            self.master
        }
    }
}
