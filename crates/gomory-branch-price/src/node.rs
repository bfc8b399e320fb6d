//! The work at one node: price, cut, dive, try the candidates and split.

use std::rc::Rc;

use gomory_core::{Limit, Monitor, Step};
use gomory_master::diving::Allowance;
use gomory_search::{Brancher, Candidate, Child, Choice, Side, Split, Trial, Trials, Visit};

use crate::trial::{screen, without_pricing};
use crate::{Branching, Master, Options, Rounding, Separation, Solved, dive};

/// The steps that a dive gets, beyond two for each row.
const SPARE_STEPS: u64 = 20;
/// The most candidates whose children are tried, and the dual pivots of a trial without pricing.
const TRIALS: usize = 8;
const TRIAL_PIVOTS: u64 = 25;

/// A node that waits, with the solved master of an ancestor.
pub(crate) struct Open<N, T, C> {
    pub(crate) node: N,
    pub(crate) master: Rc<Master<T, C>>,
}

/// What lasts from node to node.
pub(crate) struct History<T, C> {
    /// The root's master, for nodes that memory allows none of their own.
    pub(crate) root: Option<Rc<Master<T, C>>>,
    /// A bound that was known before the search.
    pub(crate) bound: f64,
    pub(crate) dived_pivots: u64,
}

/// A problem, for the length of one node.
pub(crate) struct Visitor<'a, P: Branching> {
    pub(crate) problem: &'a mut P,
    pub(crate) options: &'a Options,
    pub(crate) history: &'a mut History<P::Column, P::Cut>,
    /// The node once it is bounded, with the splits of its candidates.
    pub(crate) bounded: Option<(Solved<P>, Vec<P::Split>)>,
}

impl<P: Branching + Separation + Rounding> Visitor<'_, P> {
    /// Tells the tree of a solution, and the problem if it is the best.
    fn improve(&mut self, objective: Option<f64>, visit: &mut Visit<P::Key>) {
        if let Some(objective) = objective.filter(|&objective| visit.improve(objective)) {
            self.problem.on_solution(objective);
        }
    }

    /// Prices and cuts in turn. If the node stays open, returns its solution, the bound of its last
    /// relaxation and the limit that ended it.
    #[allow(clippy::type_complexity)]
    fn relax(
        &mut self,
        Open { mut node, master }: Open<P::Node, P::Column, P::Cut>,
        visit: &mut Visit<P::Key>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<(Solved<P>, f64, Option<Limit>)>, P::Error> {
        let mut master = Rc::unwrap_or_clone(master);
        self.problem.restrict(&mut node, &mut master, visit.cutoff())?;
        let mut rounds = self.options.cut_rounds[visit.depth().min(1)];
        loop {
            let relaxed = self.problem.relax(&node, &mut master, visit.cutoff(), monitor)?;
            if !visit.raise(relaxed.bound) {
                return Ok(None);
            }
            let Some((objective, point)) = relaxed.solution else {
                visit.abandon(relaxed.limit.unwrap_or(Limit::Numerical));
                return Ok(None);
            };
            let mut solved = Solved::new(node, master, objective, point);
            let completed = self.problem.complete(&solved, monitor);
            self.improve(completed, visit);
            if !visit.is_open() {
                return Ok(None);
            }
            let is_refined = monitor.check().is_ok()
                && self.problem.refine(&mut solved, relaxed.bound, visit.cutoff(), monitor);
            let may_cut = rounds > 0 && monitor.check().is_ok();
            let mut added = if may_cut { self.problem.separate(&mut solved) } else { 0 };
            rounds -= u32::from(added > 0);
            if added == 0 && !is_refined {
                added = self.problem.lazy_rows(&mut solved);
                if added == 0 {
                    return Ok(Some((solved, relaxed.bound, relaxed.limit)));
                }
                // After a limit the master may not be solved again, and so break the same rows.
                if let Err(limit) = monitor.check() {
                    visit.abandon(limit);
                    return Ok(None);
                }
            }
            monitor.stats_mut().cuts += added as u64;
            (node, master) = (solved.node, solved.master);
        }
    }

    /// Dives to the first whole solution, if dives have not had their share.
    fn dive(
        &mut self,
        solved: &Solved<P>,
        visit: &mut Visit<P::Key>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), P::Error> {
        let before = monitor.stats().pivots;
        if self.history.dived_pivots as f64 >= self.options.dive_share * before.max(1) as f64 {
            return Ok(());
        }
        let steps = SPARE_STEPS + 2 * solved.master.simplex().row_count() as u64;
        let allowance = Allowance::default().discrepancies(1).steps(steps);
        let mut is_whole = false;
        let is_goal = |problem: &mut P, stage: &Solved<P>| {
            is_whole = problem.candidates(stage, visit.pseudocosts()).is_empty();
            is_whole
        };
        let last = dive(self.problem, solved, allowance, visit.cutoff(), is_goal, monitor)?;
        if let Some(mut last) = last.filter(|_| is_whole)
            && self.problem.lazy_rows(&mut last) == 0
        {
            let accepted = self.problem.accept(&last, monitor);
            self.improve(accepted, visit);
        }
        self.history.dived_pivots += monitor.stats().pivots - before;
        Ok(())
    }
}

impl<P: Branching + Separation + Rounding> Brancher for Visitor<'_, P> {
    type Node = Open<P::Node, P::Column, P::Cut>;
    type Key = P::Key;
    type Error = P::Error;

    fn bound(
        &mut self,
        open: Self::Node,
        visit: &mut Visit<P::Key>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Vec<Candidate<P::Key>>, P::Error> {
        if !visit.raise(self.history.bound) {
            return Ok(Vec::new());
        }
        let Some((mut solved, bound, limit)) = self.relax(open, visit, monitor)? else {
            visit.measure(f64::INFINITY);
            return Ok(Vec::new());
        };
        visit.measure(solved.objective);
        let mut offered = self.problem.candidates(&solved, visit.pseudocosts());
        if offered.is_empty() {
            let accepted = self.problem.accept(&solved, monitor);
            self.improve(accepted, visit);
            offered.extend(visit.is_open().then(|| self.problem.last_resort(&solved)).flatten());
        } else {
            self.problem.tighten(&mut solved, bound, visit.cutoff(), monitor);
            self.dive(&solved, visit, monitor)?;
            if let Some(stages) = self.problem.stages(&solved).filter(|_| visit.is_open()) {
                offered = screen(self.problem, &solved, offered, stages, visit, monitor)?;
            }
        }
        let (candidates, splits): (Vec<_>, _) = offered.into_iter().unzip();
        if candidates.is_empty() {
            visit.abandon(limit.unwrap_or(Limit::Numerical));
        } else if !self.options.branching {
            visit.abandon(Limit::Work);
        }
        monitor.check().unwrap_or_else(|limit| visit.abandon(limit));
        self.bounded = Some((solved, splits));
        Ok(candidates)
    }

    fn trials(&self) -> Trials {
        let has_choice = self.bounded.as_ref().is_some_and(|(_, splits)| splits.len() > 1);
        Trials::new(u32::MAX).most(if has_choice { TRIALS } else { 0 })
    }

    fn trial(
        &mut self,
        candidate: &Candidate<P::Key>,
        side: Side,
        visit: &mut Visit<P::Key>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Trial, P::Error> {
        let Some((solved, splits)) = &self.bounded else { return Ok(Trial::default()) };
        let mut node = self.problem.child(&solved.node, &splits[candidate.index()], side);
        if visit.plateau() < self.options.plateau && self.problem.stages(solved).is_none() {
            let limits = (visit.cutoff(), TRIAL_PIVOTS);
            let rise = without_pricing(self.problem, solved, node, limits, monitor)?;
            return Ok(Trial::estimate(solved.objective + rise));
        }
        let mut master = solved.master.clone();
        self.problem.restrict(&mut node, &mut master, visit.cutoff())?;
        let relaxed = self.problem.estimate(&node, &mut master, visit.cutoff(), monitor)?;
        let value = relaxed.solution.map_or(relaxed.bound, |(objective, _)| objective);
        Ok(Trial::estimate(value).proving(relaxed.bound))
    }

    fn split(
        &mut self,
        choice: &Choice<P::Key>,
        visit: &mut Visit<P::Key>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Split<Self::Node, P::Key>, P::Error> {
        let Some((Solved { node, master, .. }, splits)) = self.bounded.take() else {
            return Ok(Split::Again(Vec::new()));
        };
        let (split, [down, up]) = (&splits[choice.candidate.index()], choice.gains);
        monitor.trace(Step::Note, || format!("branching: {}", self.problem.describe(split)));
        let is_up = if splits.len() > 1 { up <= down } else { choice.candidate.fraction() > 0.5 };
        let first = if is_up { Side::Up } else { Side::Down };
        let (bytes, master) = (master.bytes(), Rc::new(master));
        let root = self.history.root.get_or_insert_with(|| master.clone());
        let has_room = visit.open_count().saturating_mul(bytes) < self.options.memory;
        let children = [Side::Down, Side::Up].map(|side| {
            let node = self.problem.child(&node, split, side);
            let (master, bytes) =
                if has_room || side == first { (&master, bytes / 2) } else { (&*root, 0) };
            let bytes = bytes + self.problem.bytes(&node);
            Child::new(Open { node, master: master.clone() }).holding(bytes)
        });
        Ok(Split::Children(children, first))
    }
}
