//! Branch, cut and price, which can be paused between nodes.

use std::rc::Rc;

use gomory_core::tolerance::INTEGER;
use gomory_core::{Limit, Step};
use gomory_master::Ending;
use gomory_search::{Child, Tree};
use rustc_hash::FxHashMap;

use super::Search;
use super::branch::Branch;
use crate::Error;
use crate::master::{Goal, Master, Patterns, Residual};
use crate::pattern::Mix;

/// The rounds of cuts at the root. Other nodes get one.
const ROOT_ROUNDS: u32 = 10;
/// Every cut slows pricing, so a node holds no more than this.
const MOST_CUTS: usize = 100;
const CUTS_PER_ROUND: usize = 20;
/// A node whose fractional rolls add up to less than this is finished greedily.
const FEW_ROLLS: f64 = 6.0;
/// Beyond this many bytes of stored programs, a waiting node starts again from the root's.
const STORED_BYTES: usize = 200 << 20;

struct Node {
    residual: Residual,
    /// A solved program of an ancestor.
    master: Rc<Master>,
    /// The decision that made the node.
    branch: Option<Branch>,
}

pub(super) struct Prover {
    tree: Tree<Node>,
    root: Rc<Master>,
    failures: FxHashMap<(usize, usize), u32>,
    is_exhausted: bool,
}

impl Prover {
    pub(super) fn new(search: &Search<'_, '_>, root: &Master) -> Self {
        let root = Rc::new(root.clone());
        let node =
            Node { residual: Residual::new(search.instance), master: root.clone(), branch: None };
        let options =
            gomory_search::Options::default().gap(search.options.gap).memory(STORED_BYTES);
        Self {
            tree: Tree::new(node, options),
            root,
            failures: FxHashMap::default(),
            is_exhausted: false,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Works on nodes for about `steps`.
    pub(super) fn advance(&mut self, search: &mut Search<'_, '_>, steps: u64) -> Result<(), Error> {
        let until = search.steps() + steps;
        while search.steps() < until && !self.is_exhausted && search.goes_on("searching the tree") {
            self.tree.improve(search.best.cost as f64);
            match self.tree.next(&mut search.monitor.quiet()) {
                Some(node) => self.visit(search, node)?,
                None => self.is_exhausted = true,
            }
            self.tree.improve(search.best.cost as f64);
            search.raise(self.tree.bound().max(0.0) as u64);
        }
        Ok(())
    }

    fn visit(&mut self, search: &mut Search<'_, '_>, node: Node) -> Result<(), Error> {
        let Node { mut residual, master, branch } = node;
        let (instance, mut master) = (search.instance, Rc::unwrap_or_clone(master));
        if branch.is_none() {
            self.tree.raise(search.best.bound as f64);
            master.forbid_exchanges();
            master.restrict(instance, &residual)?;
            search.solve_whole(&mut master, &residual, Goal::new(Patterns::Proper))?;
            self.root = Rc::new(master.clone());
        }
        search.limit_waste(&mut residual, search.best.cost - 1);
        master.restrict(instance, &residual)?;
        let rounds = if branch.is_none() { ROOT_ROUNDS } else { 1 };
        let Some(mix) = self.bound(search, &mut master, &residual, rounds)? else {
            if let Some(Branch::Pair(a, b)) = branch {
                *self.failures.entry((a, b)).or_default() += 1;
            }
            return Ok(());
        };
        let Some(branch) = Branch::choose(instance, &residual, &mix, &self.failures) else {
            self.tree.abandon(Limit::Numerical);
            return Ok(());
        };
        search.monitor.trace(Step::Note, || match branch {
            Branch::Rolls { bin, count, .. } => {
                format!("branching: at most {count} rolls of {}, or more", instance.names.1[bin])
            }
            Branch::Pair(a, b) => format!(
                "branching: {} and {} share a roll, or never do",
                instance.item_name(a),
                instance.item_name(b)
            ),
        });
        let (bytes, master) = (master.bytes(), Rc::new(master));
        let is_stored = self.tree.open_count() * bytes < STORED_BYTES;
        let later = if is_stored { master.clone() } else { self.root.clone() };
        let [first, second] = branch.split(instance, residual);
        let children = [(first, master), (second, later)].map(|(residual, master)| {
            let bytes = residual.bytes() + if is_stored { bytes } else { 0 };
            Child::new(Node { residual, master, branch: Some(branch) }).holding(bytes)
        });
        self.tree.branch(children, search.monitor);
        Ok(())
    }

    /// Solves the node's program with up to `rounds` of cuts. Returns its patterns if it stays open.
    fn bound(
        &mut self,
        search: &mut Search<'_, '_>,
        master: &mut Master,
        residual: &Residual,
        rounds: u32,
    ) -> Result<Option<Mix>, Error> {
        let instance = search.instance;
        for round in 0.. {
            let goal =
                Goal { target: search.best.cost.checked_sub(1), ..Goal::new(Patterns::Proper) };
            let solved =
                search.generator.solve(master, (instance, residual), goal, search.monitor)?;
            // The limit on waste hides only plans that are no better than the best.
            if !self.tree.raise(solved.whole_bound.min(search.best.cost) as f64) {
                break;
            }
            if solved.cost.is_none() || search.monitor.check().is_err() {
                self.tree.abandon(if let Ending::Stopped(limit) = solved.ending {
                    limit
                } else {
                    Limit::Numerical
                });
                break;
            }
            let mix = master.mix(residual);
            let whole =
                mix.iter().map(|(pattern, rolls)| (pattern.clone(), (rolls + INTEGER) as u64));
            let fractional: f64 = mix.iter().map(|(_, rolls)| (rolls + INTEGER).fract()).sum();
            if fractional < FEW_ROLLS {
                search.complete(residual.unjoin(whole), 0);
                self.tree.improve(search.best.cost as f64);
                if !self.tree.raise(0.0) {
                    break;
                }
            }
            if round == rounds || Branch::on_rolls(instance, &mix).is_some() {
                return Ok(Some(mix));
            }
            master.drop_slack_cuts();
            let room = MOST_CUTS.saturating_sub(master.cut_count());
            let added = master.add_cuts(residual, &mix, room.min(CUTS_PER_ROUND));
            search.monitor.stats_mut().cuts += added as u64;
            if added == 0 {
                return Ok(Some(mix));
            }
        }
        Ok(None)
    }
}
