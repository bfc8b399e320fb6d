//! The tree of branch, cut and price, which can be paused between nodes.

use std::convert::Infallible;
use std::rc::Rc;

use gomory_core::{Monitor, Outcome};
use gomory_search::{Driver, Tree};

use crate::node::{History, Open, Visitor};
use crate::{Branching, Cut, Master, Options, Rounding, Separation};

/// Why a search that has ended with a proof has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Exhausted {
    /// There is none.
    Infeasible,
    /// None is better than the [cutoff](Options::cutoff). Worse ones may exist.
    Cutoff,
}

/// A search over nodes `N`, whose masters have columns `T` and cuts `C`, and that branches on `K`.
#[doc(alias = "branch and price", alias = "branch, cut and price", alias = "BCP")]
pub struct Search<N, T, C, K> {
    driver: Driver<Open<N, T, C>, K>,
    options: Options,
    history: History<T, C>,
}

impl<N, T: Clone, C: Cut<T>, K: Copy + Eq + std::hash::Hash> Search<N, T, C, K> {
    /// A search that has yet to solve its root. `master` may hold columns and a basis already.
    pub fn new(root: N, master: Master<T, C>, options: Options) -> Self {
        let tree = options.tree.clone().memory(options.memory);
        let tree = options.node_limit.into_iter().fold(tree, gomory_search::Options::node_limit);
        let history = History { root: None, bound: f64::NEG_INFINITY, dived_pivots: 0 };
        let root = Open { node: root, master: Rc::new(master) };
        let mut driver = Driver::new(root, tree);
        driver.improve(options.cutoff.unwrap_or(f64::INFINITY));
        Self { driver, options, history }
    }

    /// Starts from a bound that is proven for the whole problem.
    #[must_use]
    pub fn bounded_by(mut self, bound: f64) -> Self {
        self.history.bound = bound;
        self
    }

    /// Tells of a solution found elsewhere, and says whether it is the best so far.
    pub fn improve(&mut self, objective: f64) -> bool {
        self.driver.improve(objective)
    }

    /// Searches until the optimum is proven or a limit is reached.
    pub fn run<P>(&mut self, problem: &mut P, monitor: &mut Monitor<'_>) -> Result<(), P::Error>
    where
        P: Branching<Node = N, Column = T, Cut = C, Key = K> + Separation + Rounding,
    {
        while self.step(problem, monitor)? {}
        Ok(())
    }

    /// Searches one node, and says whether there was one within the limits.
    pub fn step<P>(&mut self, problem: &mut P, monitor: &mut Monitor<'_>) -> Result<bool, P::Error>
    where
        P: Branching<Node = N, Column = T, Cut = C, Key = K> + Separation + Rounding,
    {
        let Self { driver, options, history } = self;
        driver.step(&mut Visitor { problem, options, history, bounded: None }, monitor)
    }

    /// What has been proven, given the problem's best solution. One that does not beat the
    /// [cutoff](Options::cutoff) is dropped.
    pub fn outcome<S>(&self, best: Option<S>) -> Outcome<S, Exhausted, Infallible> {
        let tree = self.driver.tree();
        let is_cut_off = tree.best().is_some() && tree.best() == self.options.cutoff;
        match tree.limit() {
            None if is_cut_off => Outcome::Infeasible(Exhausted::Cutoff),
            _ => tree.outcome(best.filter(|_| !is_cut_off), Exhausted::Infeasible),
        }
    }

    /// The tree, with its bound and its outcome.
    pub fn tree(&self) -> &Tree<impl Sized + use<N, T, C, K>> {
        self.driver.tree()
    }
}
