//! Cutting stock as a problem of branch, cut and price.

use gomory_branch_price::{
    Branching, Candidate, Options, Problem, Pseudocosts, Relaxed, Rounding, Separation, Side,
    Solved,
};
use gomory_core::Monitor;
use gomory_core::tolerance::INTEGER;

use super::Search;
use super::branch::{Branch, Key};
use crate::Error;
use crate::master::{self, Goal, Master, Patterns, Residual, SubsetRow};
use crate::pattern::{Mix, Pattern};

/// A node whose fractional rolls add up to less than this is finished greedily.
const FEW_ROLLS: f64 = 6.0;
/// Beyond this many bytes of stored masters, a waiting node starts again from the root's.
const STORED_BYTES: usize = 200 << 20;

pub(super) type Tree = gomory_branch_price::Search<Residual, Pattern, SubsetRow, Key>;

impl Search<'_> {
    /// A tree whose root has been solved over proper patterns.
    pub(super) fn plant(
        &mut self,
        mut root: Master,
        monitor: &mut Monitor<'_>,
    ) -> Result<Tree, Error> {
        let residual = Residual::new(self.instance);
        master::forbid_exchanges(&mut root);
        master::restrict(&mut root, self.instance, &residual)?;
        self.solve_whole(&mut root, &residual, Goal::new(Patterns::Proper), monitor)?;
        let tree = gomory_search::Options::default().gap(self.options.gap).report(false);
        // Dives take turns with the tree, from its root.
        let options = Options::default().tree(tree).memory(STORED_BYTES).dive_share(0.0);
        Ok(Tree::new(residual, root, options).bounded_by(self.best.bound as f64))
    }

    /// Works on nodes for about `steps`, and says whether any is left.
    pub(super) fn advance(
        &mut self,
        tree: &mut Tree,
        steps: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<bool, Error> {
        let (until, mut is_open) = (self.steps() + steps, true);
        while is_open && self.steps() < until && self.goes_on("searching the tree", monitor) {
            tree.improve(self.best.cost as f64);
            is_open = tree.step(self, monitor)?;
            self.raise(tree.tree().bound().max(0.0) as u64, monitor);
        }
        Ok(is_open)
    }
}

impl Problem for Search<'_> {
    type Column = Pattern;
    type Cut = SubsetRow;
    type Node = Residual;
    type Point = Mix;
    type Error = Error;

    fn restrict(&mut self, node: &mut Residual, master: &mut Master, _: f64) -> Result<(), Error> {
        self.limit_waste(node, self.best.cost.saturating_sub(1));
        master::restrict(master, self.instance, node)
    }

    fn relax(
        &mut self,
        node: &Residual,
        master: &mut Master,
        _: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Mix>, Error> {
        let goal = Goal { target: self.best.cost.checked_sub(1), ..Goal::new(Patterns::Proper) };
        let mut solved = self.generator.solve(master, (self.instance, node), goal, monitor)?;
        // The limit on waste hides only plans that are no better than the best.
        solved.whole_bound = solved.whole_bound.min(self.best.cost);
        Ok(solved.relaxed(master, node))
    }
}

impl Separation for Search<'_> {
    fn separate(&mut self, solved: &mut Solved<Self>) -> usize {
        if Branch::on_rolls(self.instance, &solved.point).is_some() {
            return 0;
        }
        master::separate(&mut solved.master, (self.instance, &solved.node), &solved.point)
    }
}

impl Rounding for Search<'_> {}

impl Branching for Search<'_> {
    type Key = Key;
    type Split = Branch;

    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        pseudocosts: &Pseudocosts<Key>,
    ) -> Vec<(Candidate<Key>, Branch)> {
        let branch = Branch::on_rolls(self.instance, &solved.point)
            .or_else(|| Branch::on_pair(&solved.node, &solved.point, pseudocosts));
        branch.map(|branch| (branch.candidate(), branch)).into_iter().collect()
    }

    fn child(&mut self, node: &Residual, split: &Branch, side: Side) -> Residual {
        split.child(self.instance, node, side)
    }

    fn accept(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64> {
        let rolls =
            solved.point.iter().map(|(pattern, rolls)| (pattern.clone(), (rolls + INTEGER) as u64));
        self.finish(solved.node.unjoin(rolls), 0, monitor);
        Some(self.best.cost as f64)
    }

    fn complete(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64> {
        let fractional: f64 = solved.point.iter().map(|(_, rolls)| (rolls + INTEGER).fract()).sum();
        if fractional < FEW_ROLLS { self.accept(solved, monitor) } else { None }
    }

    fn describe(&self, split: &Branch) -> String {
        split.describe(self.instance)
    }

    fn bytes(&self, node: &Residual) -> usize {
        node.bytes()
    }
}
