//! The root: rounds of cuts, bounds that hold everywhere, and restarts.

use gomory_core::{Col, Step};
use gomory_search::Path;

use super::node::within_reach;
use super::{Effort, Search, Stop};
use crate::domain::Change;
use crate::separate::Round;

/// The share of the integer columns that must be fixed for a restart, at the root and below it.
const RESTART_SHARES: [f64; 2] = [0.15, 0.3];
const MOST_RESTARTS: u32 = 8;
/// The most rounds of cuts in a full search, and in that of a neighbourhood.
const MOST_ROUNDS: [u32; 2] = [40, 5];
/// The most cuts that one round adds.
const MOST_CUTS: usize = 300;
/// The rounds in a row in which a cut may be slack before it leaves the relaxation.
const ROOT_AGE: u32 = 2;
/// A round stalls if it gains less than this share of all that the cuts have gained.
const STALL_SHARE: f64 = 0.01;
/// The stalled rounds in a row that end the cutting.
const MOST_STALLS: u32 = 3;

/// A reduced cost at the root, which fixes its column as soon as the cutoff is low enough.
pub(super) struct Lurker {
    col: Col,
    value: f64,
    cost: f64,
    objective: f64,
}

impl Search<'_, '_, '_> {
    pub(super) fn process_root(&mut self) -> Result<(), Stop> {
        if self.exhausted
            || !self.tree.raise(self.run.bound)
            || !self.fix_at_root(&[], "propagation")
        {
            return Ok(());
        }
        let end = self.solve_node(self.run.options.simplex);
        if !self.digest(end)? {
            return Ok(());
        }
        if self.effort != Effort::Plain {
            self.remember_reduced_costs();
            self.early_heuristics()?;
            if !self.bound()? || !self.cut_in_rounds()? {
                return Ok(());
            }
            self.remember_reduced_costs();
            for stage in 0..3 {
                self.root_heuristics(stage)?;
                self.consult_lurkers();
                if self.exhausted || !self.bound()? {
                    return Ok(());
                }
                self.consider_restart()?;
            }
        }
        self.root_point.clone_from(&self.point);
        self.node_pivots = 0;
        self.tighten_and_branch()
    }

    /// Adds cuts in rounds (Balas, Ceria, Cornuéjols and Natraj 1996) until the bound stalls, and
    /// says whether the root stays open.
    fn cut_in_rounds(&mut self) -> Result<bool, Stop> {
        let rounds = MOST_ROUNDS[usize::from(self.effort != Effort::Full)];
        let (first, mut stalls) = (self.objective, 0);
        let (mut round, mut steady) = (0, 0);
        loop {
            let (before, fractional) = (self.objective, self.fractional.len());
            let theirs = self.add_user_cuts()?;
            // The caller's cuts define the problem better than ours can, so they come first.
            if !theirs || steady > 0 {
                round += 1;
                if theirs && !self.bound()? {
                    return Ok(false);
                }
                let Some(changed) = self.cut_once(theirs)? else { return Ok(false) };
                if !changed {
                    break;
                }
            }
            if !self.bound()? {
                return Ok(false);
            }
            self.relaxation.age();
            if self.relaxation.drop_idle(ROOT_AGE) && !self.bound()? {
                return Ok(false);
            }
            self.report("cutting at the root")?;
            let noise = 1e-9 * self.objective.abs().max(1.0);
            let stalled = self.objective - before <= STALL_SHARE * (self.objective - first) + noise;
            steady += u32::from(stalled);
            stalls = if stalled && 10 * self.fractional.len() >= 9 * fractional {
                stalls + 1
            } else if stalled {
                stalls
            } else {
                0
            };
            if round >= rounds || stalls >= MOST_STALLS * if theirs { 3 } else { 1 } {
                break;
            }
        }
        self.relaxation.drop_idle(0);
        self.bound()
    }

    /// One round of our own cuts. Says whether the relaxation changed, or `None` if the root is settled.
    fn cut_once(&mut self, changed: bool) -> Result<Option<bool>, Stop> {
        let Some(separator) = &mut self.separator else { return Ok(Some(changed)) };
        let forced = separator.probe(self.program, &mut self.domain, &self.fractional);
        if !(forced.is_empty() || (self.fix_at_root(&forced, "probing") && self.bound()?)) {
            return Ok(None);
        }
        self.find_cuts();

        let added = self.relaxation.add_violated(
            &self.point,
            &self.program.bounds,
            MOST_CUTS,
            self.monitor,
        );
        Ok(Some(changed || added))
    }

    /// Puts cuts of the current optimum into the pool.
    fn find_cuts(&mut self) {
        let Some(separator) = &mut self.separator else { return };
        let round = Round {
            program: self.program,
            implied: &self.implied,
            point: &self.point,
            fractional: &self.fractional,
            clock: self.monitor.clock(),
        };

        for (cut, family) in separator.separate(&round, self.relaxation, &mut self.domain) {
            self.run.audit.cut(&cut.entries, cut.upper, family);
            self.monitor.trace(Step::Note, || format!("{family} on {} columns", cut.entries.len()));
            self.relaxation.pool.insert(cut, false);
        }
    }

    fn report(&mut self, stage: &'static str) -> Result<(), Stop> {
        let sign = self.run.model.sense().sign();
        let best = self.run.incumbent.values.as_ref().map(|_| sign * self.run.incumbent.ceiling);
        self.monitor.report(stage, best, Some(sign * self.tree.bound())).map_err(Stop::Limit)
    }

    /// Tightens the whole tree, leaving the domain at the root. Says whether a solution may be left.
    pub(super) fn fix_at_root(&mut self, changes: &[Change], reason: &str) -> bool {
        let mark = self.marks[0];
        self.domain.undo(self.program, mark);
        self.exhausted |= !self.domain.apply(self.program, changes);
        for Change { col, .. } in self.domain.changes_since(mark) {
            self.implied[col] = self.domain.bounds()[col];
            if self.program.whole[col] {
                self.program.bounds[col] = self.implied[col];
            }
        }
        (self.marks, self.path) = (vec![self.domain.mark()], Path::default());
        if self.exhausted || !self.run.audit.is_inside(&self.implied) {
            self.run.audit.exhausted(reason);
        }
        !self.exhausted
    }

    fn remember_reduced_costs(&mut self) {
        let costs = self.relaxation.simplex.reduced_costs();
        for &col in self.program.integers.iter().filter(|&&col| costs[col] != 0.0) {
            let (value, cost) = (self.point[col.index()], costs[col]);
            self.lurkers.push(Lurker { col, value, cost, objective: self.objective });
        }
        self.lurked_at = f64::INFINITY;
    }

    /// Fixes by the root's reduced costs, if the cutoff has fallen since they were last consulted.
    pub(super) fn consult_lurkers(&mut self) {
        let cutoff = self.tree.cutoff();
        if cutoff < std::mem::replace(&mut self.lurked_at, cutoff) {
            self.lurkers
                .retain(|lurker| self.implied[lurker.col].lower < self.implied[lurker.col].upper);
            let change = |lurker: &Lurker| {
                within_reach(
                    lurker.col,
                    lurker.value,
                    lurker.cost,
                    (cutoff - lurker.objective).max(0.0),
                )
            };
            let changes: Vec<_> = self.lurkers.iter().filter_map(change).collect();
            self.fix_at_root(&changes, "reduced-cost fixing");
            self.fixed =
                self.program.integers.iter().filter(|&&col| self.domain.is_fixed(col)).count();
        }
    }

    pub(super) fn consider_restart(&mut self) -> Result<(), Stop> {
        let share = RESTART_SHARES[usize::from(self.tree.depth() > 0)];
        let worthwhile = self.fixed as f64 > share * self.program.integers.len() as f64
            && self.tree.settled_share() < 0.5
            && self.program.integers.len() > 50;
        let allowed = self.effort == Effort::Full
            && self.run.presolves()
            && self.run.restarts < MOST_RESTARTS;
        if worthwhile && allowed && !self.exhausted {
            let fixed = self.fixed;
            self.monitor
                .trace(Step::Note, || format!("a restart, with {fixed} integer columns fixed"));
            return Err(Stop::Restart);
        }
        Ok(())
    }
}
