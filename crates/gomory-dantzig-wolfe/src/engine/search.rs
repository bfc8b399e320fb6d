//! Branch and price.

use gomory_core::{Limit, Monitor, Outcome, Step};
use gomory_master::Ending;
use gomory_search::{Child, Tree};

use super::branch::{candidates, faint_candidate};
use super::dive::Allowance;
use super::node::Node;
use super::relaxation::{Aim, LINEAR_GAP};
use super::strong::History;
use super::{Blocks, End, Engine, Plan, Solved, State};
use crate::Error;

/// Dives get this share of all pivots.
const PIVOTS_PER_DIVING_PIVOT: u64 = 5;

impl<B: Blocks> Engine<'_, B> {
    pub(super) fn search(&mut self, monitor: &mut Monitor<'_>) -> Result<End<B::Payload>, Error> {
        let (frame, sign) = (self.frame, self.frame.sign());
        let options = gomory_search::Options::default()
            .gap(self.options.gap.max(10.0 * LINEAR_GAP))
            .memory(256 << 20)
            .node_limit(self.options.node_limit)
            .lattice(frame.step * self.cost_scale, sign * frame.written.offset())
            .shown_as(frame.written.sense());
        let mut tree = Tree::new(Node::root(frame, &self.state), options);
        if let Some(start) = self.state.best.take() {
            self.consider(start, &mut tree, monitor)?;
        }
        let (mut history, mut dived) = (History::default(), 0);
        while let Some(mut node) = tree.next(monitor) {
            let is_root = tree.depth() == 0;
            if is_root && !tree.raise(self.state.bound) {
                continue;
            }
            let relaxed = self.relax(&node, Aim { cutoff: tree.cutoff(), is_root }, monitor)?;
            let master = &relaxed.master;
            if let Some(ray) = master.ray().filter(|_| relaxed.ending == Ending::Unbounded) {
                if self.blocks.is_endless(&ray) {
                    return self.seek_any(ray, monitor);
                }
                tree.abandon(Limit::Numerical);
                continue;
            }
            if !tree.raise(relaxed.bound) {
                continue;
            }
            let limit = relaxed.limit();
            if !master.is_feasible() || (limit.is_some() && master.objective() >= tree.cutoff()) {
                tree.abandon(limit.unwrap_or(Limit::Numerical));
                continue;
            }
            let plan = master.plan();
            let mut candidates = candidates(frame, &node, &plan);
            if candidates.is_empty() {
                candidates.extend(faint_candidate(frame, &node, &plan));
                self.consider(master.plan(), &mut tree, monitor)?;
                if !tree.raise(relaxed.bound) {
                    continue;
                }
                if candidates.is_empty() {
                    tree.abandon(limit.unwrap_or(Limit::Numerical));
                    continue;
                }
            }
            node.legacy = master.legacy(relaxed.centre.clone());
            self.fix(&mut node, &relaxed, tree.cutoff(), monitor);

            let before = monitor.stats().pivots;
            if is_root || dived * PIVOTS_PER_DIVING_PIVOT < before {
                let allowance = Allowance {
                    cutoff: tree.cutoff(),
                    discrepancies: 1,
                    masters: 20 + 2 * master.layout.links,
                };
                if let Some(found) = self.dive(node.clone(), plan, allowance, monitor)? {
                    self.consider(found, &mut tree, monitor)?;
                }
                dived += monitor.stats().pivots - before;
            }
            if !tree.raise(relaxed.bound) {
                continue;
            }
            if self.options.dive || monitor.check().is_err() {
                tree.abandon(monitor.check().err().unwrap_or(Limit::Work));
                continue;
            }
            let children =
                history.choose(candidates, (frame, &node, master), tree.cutoff(), monitor);
            debug_assert!(
                !self.witness.is_in(&node, f64::INFINITY)
                    || children.iter().any(|child| self.witness.is_in(child, f64::INFINITY)),
                "a branching lost a solution"
            );
            monitor.trace(Step::Note, || {
                format!(
                    "node {} has the bound {}, and is split",
                    tree.nodes(),
                    sign * relaxed.bound
                )
            });
            let bytes = node.bytes();
            tree.branch(children.map(|child| Child::new(child).holding(bytes)), monitor);
            self.keep(&tree, false);
        }
        self.keep(&tree, true);
        tree.limit().into_iter().for_each(|limit| monitor.give_up(limit));
        let bound = sign * tree.bound();
        Ok(tree
            .outcome(self.state.best.take().map(|plan| Solved { plan, bound, prices: None }), None))
    }

    /// Keeps a whole plan if it passes its checks and is the best so far.
    fn consider(
        &mut self,
        plan: Plan<B::Payload>,
        tree: &mut Tree<Node<B::Payload>>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let Some(plan) = self.blocks.accept(plan, monitor.clock())? else { return Ok(()) };
        let objective = plan.objective(self.frame);
        if tree.improve(self.cost_scale * self.frame.sign() * objective) {
            monitor.trace(Step::Note, || format!("a whole solution has the objective {objective}"));
            self.state.best = Some(plan);
        }
        Ok(())
    }

    fn keep(&mut self, tree: &Tree<Node<B::Payload>>, is_last: bool) {
        if self.cost_scale != 0.0 {
            self.state.bound = tree.bound();
            self.blocks.keep(&self.state, is_last);
        }
    }

    /// With rational data, a ray and any one whole solution make the problem unbounded (Meyer 1974).
    fn seek_any(
        &mut self,
        ray: Plan<B::Payload>,
        monitor: &mut Monitor<'_>,
    ) -> Result<End<B::Payload>, Error> {
        self.cost_scale = 0.0;
        self.state = State { best: self.state.best.take(), ..State::default() };
        let mut quiet = monitor.quiet();
        let end = self.search(&mut quiet);
        *monitor.stats_mut() += quiet.stats();
        quiet.stopped_by().into_iter().for_each(|limit| monitor.give_up(limit));
        let bound = self.frame.sign() * f64::NEG_INFINITY;
        Ok(match end? {
            Outcome::Optimal(best) | Outcome::Feasible { best, .. } => {
                Outcome::Unbounded([best.plan, ray])
            }
            Outcome::Stopped { reason, .. } => Outcome::Stopped { reason, bound },
            other => other,
        })
    }
}
