//! Branch and price: what the shared tree is told of splits and solutions, and how it ends.

use gomory_branch_price::{Branching, Candidate, Pseudocosts, Search, Separation, Side, Solved};
use gomory_core::tolerance::NOISE;
use gomory_core::{Monitor, Outcome, Prices, Step};

use super::branch::{self, candidates, faint_candidate};
use super::fixing::fix;
use super::node::{Decision, Node};
use super::relaxation::{Engine, LINEAR_GAP};
use crate::Error;
use crate::blocks::Blocks;
use crate::frame::{self, End, Plan, State};

/// Pricing a block may be a search of its own, so trials price only after this many flat branchings.
const PLATEAU: u32 = 12;

type Offered = (Candidate<[usize; 3]>, [Decision; 2]);

fn offered(found: branch::Candidate) -> Offered {
    (Candidate::new(found.key(), found.fraction), found.decisions)
}

impl<B: Blocks> Separation for Engine<'_, B> {}

impl<B: Blocks> Branching for Engine<'_, B> {
    type Key = [usize; 3];
    type Split = [Decision; 2];

    fn candidates(&mut self, solved: &Solved<Self>, _: &Pseudocosts<Self::Key>) -> Vec<Offered> {
        candidates(self.layout.frame, &solved.node, &solved.point.plan)
            .into_iter()
            .map(offered)
            .collect()
    }

    fn last_resort(&mut self, solved: &Solved<Self>) -> Option<Offered> {
        faint_candidate(self.layout.frame, &solved.node, &solved.point.plan).map(offered)
    }

    fn child(&mut self, node: &Self::Node, split: &Self::Split, side: Side) -> Self::Node {
        let holds = |node: &Self::Node| self.witness.is_in(node, f64::INFINITY);
        let child = |decision| node.child(decision, self.layout.frame);
        debug_assert!(
            !holds(node) || split.iter().any(|decision| holds(&child(decision))),
            "a branching lost a solution"
        );
        child(&split[side.index()])
    }

    fn accept(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64> {
        let Plan { written, pieces } = &solved.point.plan;
        let mut pieces = [&pieces[..], &solved.node.taken].concat();
        pieces.sort_by_key(|(piece, _)| piece.block);
        self.consider(Plan { written: written.clone(), pieces }, monitor)
    }

    fn tighten(
        &mut self,
        solved: &mut Solved<Self>,
        bound: f64,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) {
        let (frame, node) = (self.layout.frame, &mut solved.node);
        let Some(prices) = solved.point.prices.as_ref().filter(|_| cutoff.is_finite()) else {
            return;
        };
        let was_held = cfg!(debug_assertions) && self.witness.is_in(node, cutoff);
        let size = prices.iter().map(|price| price.abs()).sum::<f64>();
        let room = cutoff - bound + LINEAR_GAP * cutoff.abs().max(1.0) + NOISE * size;
        let prices = Prices::new(prices, frame.sign() * self.layout.cost_scale);
        fix(frame, node, &self.blocks.probe(prices, monitor.clock()), room);
        debug_assert!(!was_held || self.witness.is_in(node, cutoff), "fixing lost a solution");
    }

    fn bytes(&self, node: &Self::Node) -> usize {
        node.bytes()
    }
}

impl<B: Blocks> Engine<'_, B> {
    pub(super) fn search(&mut self, monitor: &mut Monitor<'_>) -> Result<End<B::Payload>, Error> {
        let (frame, cost_scale) = (self.layout.frame, self.layout.cost_scale);
        let tree = gomory_search::Options::default()
            .gap(self.options.gap.max(10.0 * LINEAR_GAP))
            .node_limit(self.options.node_limit)
            .patience(self.options.patience)
            .lattice(frame.step * cost_scale, frame.sign() * frame.written.offset())
            .shown_as(frame.written.sense());
        let options = gomory_branch_price::Options::default()
            .tree(tree)
            .plateau(PLATEAU)
            .branching(!self.options.dive);
        let master = self.layout.master(&self.state)?;
        let mut search =
            Search::new(Node::root(frame), master, options).bounded_by(self.state.bound);
        if let Some(objective) =
            self.state.best.take().and_then(|start| self.consider(start, monitor))
        {
            search.improve(objective);
        }
        let mut goes_on = true;
        while goes_on {
            goes_on = search.step(self, monitor)?;
            self.fault.take().map_or(Ok(()), Err)?;
            if let Some(ray) = self.ray.take() {
                return self.seek_any(ray, monitor);
            }
            if cost_scale != 0.0 {
                self.state.bound = self.state.bound.max(search.tree().bound());
                self.blocks.keep(&self.state, !goes_on);
            }
        }
        let bound = frame.sign() * search.tree().bound();
        let best = self.state.best.take().map(|plan| frame::Solved { plan, bound, prices: None });
        Ok(search.tree().outcome(best, None))
    }

    /// The objective of an integer plan that passes its checks. The best so far is kept.
    fn consider(&mut self, plan: Plan<B::Payload>, monitor: &mut Monitor<'_>) -> Option<f64> {
        let (frame, cost_scale) = (self.layout.frame, self.layout.cost_scale);
        let checked = self.blocks.accept(plan, monitor.clock());
        let plan = checked.map_err(|fault| self.fault = Some(fault)).ok()??;
        let (objective, weight) = (plan.objective(frame), cost_scale * frame.sign());
        if self
            .state
            .best
            .as_ref()
            .is_none_or(|best| weight * objective < weight * best.objective(frame))
        {
            monitor.trace(Step::Note, || format!("a whole solution has the objective {objective}"));
            self.state.best = Some(plan);
        }
        Some(weight * objective)
    }

    /// With rational data, a ray and any one integer solution make the problem unbounded (Meyer 1974).
    fn seek_any(
        &mut self,
        ray: Plan<B::Payload>,
        monitor: &mut Monitor<'_>,
    ) -> Result<End<B::Payload>, Error> {
        self.layout.drop_costs();
        self.state = State { best: self.state.best.take(), ..State::default() };
        let mut quiet = monitor.quiet();
        let end = self.search(&mut quiet);
        *monitor.stats_mut() += quiet.stats();
        quiet.stopped_by().into_iter().for_each(|limit| monitor.give_up(limit));
        let bound = self.layout.frame.sign() * f64::NEG_INFINITY;
        Ok(match end? {
            Outcome::Optimal(best) | Outcome::Feasible { best, .. } => {
                Outcome::Unbounded([best.plan, ray])
            }
            Outcome::Stopped { reason, .. } => Outcome::Stopped { reason, bound },
            other => other,
        })
    }
}
