//! What the tree asks of a problem beyond its relaxation: cuts, splits and solutions.

use std::hash::Hash;

use gomory_core::Monitor;
use gomory_search::{Candidate, Pseudocosts, Side};

use crate::{Problem, Solved};

/// How cuts are found.
#[doc(alias = "separator", alias = "cutting plane")]
pub trait Separation: Problem {
    /// [Adds](crate::Master::add_cut) cuts that the solution violates to the node's master, and
    /// returns their number. It may [drop](crate::Master::drop_slack_cuts) others. Default: none.
    fn separate(&mut self, _solved: &mut Solved<Self>) -> usize {
        0
    }

    /// Adds rows of the problem that were left out and that the solution violates, as
    /// [cuts](crate::Master::add_cut), and returns their number. It is asked whenever there are no
    /// other cuts, with no limit on rounds, and before any solution is accepted. Default: none.
    #[doc(alias = "lazy constraints")]
    fn lazy_rows(&mut self, _solved: &mut Solved<Self>) -> usize {
        0
    }

    /// Strengthens the relaxation by other means than rows, before each round of cuts, and says
    /// whether to solve it again. `bound` and `cutoff` are as for [`Branching::tighten`].
    /// Default: no.
    fn refine(
        &mut self,
        _solved: &mut Solved<Self>,
        _bound: f64,
        _cutoff: f64,
        _monitor: &mut Monitor<'_>,
    ) -> bool {
        false
    }
}

/// How a node is split, and what becomes of its solutions. The problem keeps the best one.
#[doc(alias = "branching rule")]
pub trait Branching: Problem {
    /// What is branched on, such as a pair of items. Splits with one key share their pseudocosts.
    type Key: Copy + Eq + Hash;
    /// Two decisions, of which every whole solution obeys one and the present solution neither.
    type Split;

    /// The ways to split a node. There are none if its solution is whole.
    ///
    /// The tree chooses among them. With a rule of your own, return one.
    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        pseudocosts: &Pseudocosts<Self::Key>,
    ) -> Vec<(Candidate<Self::Key>, Self::Split)>;

    /// A split for a solution that has no candidates, if accepting it leaves the node open, as when
    /// a big M makes something of a value that is nearly an integer. Default: none.
    fn last_resort(
        &mut self,
        _solved: &Solved<Self>,
    ) -> Option<(Candidate<Self::Key>, Self::Split)> {
        None
    }

    /// The node under one of the two decisions.
    fn child(&mut self, node: &Self::Node, split: &Self::Split, side: Side) -> Self::Node;

    /// Checks a whole solution, keeps it if it is the best so far, and returns its objective.
    /// `None` refuses it.
    fn accept(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64>;

    /// Like [`accept`](Self::accept), for a whole solution that can be built from any solution of
    /// a node. Default: none is.
    #[doc(alias = "primal heuristic")]
    fn complete(&mut self, _solved: &Solved<Self>, _monitor: &mut Monitor<'_>) -> Option<f64> {
        None
    }

    /// Told that the solution just returned by [`accept`](Self::accept) or
    /// [`complete`](Self::complete) is the best so far, and below any [cutoff](crate::Options::cutoff).
    #[doc(alias = "incumbent callback")]
    fn on_solution(&mut self, _objective: f64) {}

    /// Asks for strong branching in stages: so many candidates are tried without pricing, and so
    /// many of the best of those with [`estimate`](Problem::estimate). Default: none, which leaves
    /// the trials to [`Options::plateau`](crate::Options::plateau).
    fn stages(&self, _solved: &Solved<Self>) -> Option<[usize; 2]> {
        None
    }

    /// Adds decisions to a node before it is split, such that what they rule out cannot lie below
    /// `cutoff`. `bound` is that of its last relaxation. Default: none.
    #[doc(alias = "reduced cost fixing")]
    fn tighten(
        &mut self,
        _solved: &mut Solved<Self>,
        _bound: f64,
        _cutoff: f64,
        _monitor: &mut Monitor<'_>,
    ) {
    }

    /// A split in words, for a trace.
    fn describe(&self, _split: &Self::Split) -> String {
        "the node is split in two".to_owned()
    }

    /// About what a node holds on the heap, for the cap on memory. Default: 0.
    fn bytes(&self, _node: &Self::Node) -> usize {
        0
    }
}
