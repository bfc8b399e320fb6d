//! What every search asks of a problem: the master of a node, and its solution.

use gomory_core::{Limit, Monitor};
use gomory_master::Ending;

use crate::{Cut, Master};

/// The master of a problem.
pub type MasterOf<P> = Master<<P as Problem>::Column, <P as Problem>::Cut>;

/// A minimisation whose relaxation is solved by generating columns.
///
/// Objectives, bounds and cutoffs are in the problem's own units, which need not be the master's.
pub trait Problem {
    /// What a column stands for.
    type Column: Clone;
    /// Its cuts, or [`NoCut`](crate::NoCut).
    type Cut: Cut<Self::Column>;
    /// The decisions in force at a node of the tree, or at a stage of a dive.
    type Node: Clone;
    /// A solution of the relaxation, in the problem's own terms.
    type Point;
    /// What can go wrong.
    type Error;

    /// Turns the master of any ancestor of `node` into the node's own.
    ///
    /// What cannot lead to an objective below `cutoff` may be left out, and noted in the node.
    fn restrict(
        &mut self,
        node: &mut Self::Node,
        master: &mut MasterOf<Self>,
        cutoff: f64,
    ) -> Result<(), Self::Error>;

    /// Solves the node's master, as a rule by [`Master::generate`]. It may stop once the bound
    /// reaches `cutoff`.
    fn relax(
        &mut self,
        node: &Self::Node,
        master: &mut MasterOf<Self>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Self::Point>, Self::Error>;

    /// Like [`relax`](Self::relax), for the trial of a candidate, where heuristic pricing will do.
    /// The bound must still be true. Default: the same.
    fn estimate(
        &mut self,
        node: &Self::Node,
        master: &mut MasterOf<Self>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Self::Point>, Self::Error> {
        self.relax(node, master, cutoff, monitor)
    }
}

/// What the relaxation of a node showed.
#[derive(Clone, Debug)]
pub struct Relaxed<P> {
    pub(crate) limit: Option<Limit>,
    pub(crate) bound: f64,
    pub(crate) solution: Option<(f64, P)>,
}

impl<P> Relaxed<P> {
    /// How generation ended, and a true bound: infinite if the node has no solution.
    ///
    /// Only the bound ever settles a node.
    pub fn new(ending: Ending, bound: f64) -> Self {
        let limit = if let Ending::Stopped(limit) = ending { Some(limit) } else { None };
        Self { limit, bound, solution: None }
    }

    /// Gives the master's solution, if it is feasible.
    #[must_use]
    pub fn solution(mut self, objective: f64, point: P) -> Self {
        self.solution = Some((objective, point));
        self
    }
}

/// A node whose relaxation has a solution.
#[non_exhaustive]
pub struct Solved<P: Problem + ?Sized> {
    /// Its decisions.
    pub node: P::Node,
    /// Its master, as it was solved.
    pub master: MasterOf<P>,
    /// The solution.
    pub point: P::Point,
    /// The objective of the solution.
    pub objective: f64,
}

impl<P: Problem> Solved<P> {
    /// A node, its solved master, and the solution with its objective.
    pub fn new(node: P::Node, master: MasterOf<P>, objective: f64, point: P::Point) -> Self {
        Self { node, master, point, objective }
    }
}
