//! Candidates for the best solution, and the caller's oracles that have a say on them.

use gomory_core::{Point, Search as Claim, Step, tolerance};

use super::{Search, Stop};
use crate::hooks::relative_violation;
use crate::incumbent::{Refusal, repair};
use crate::pool::Inequality;

/// The relative violation of a lazy row that is accepted at once.
const LAZY_TOLERANCE: f64 = 1e-9;

/// What became of a candidate.
pub(super) enum Verdict {
    /// It has this objective once rounded, and was kept if that is the best so far.
    Solution(f64),
    /// These lazy rows of the pool forbid it.
    CutOff(Vec<u64>),
    Refused(Refusal),
    /// The oracle of lazy rows found none, but promises nothing.
    Unasked,
}

impl Search<'_, '_, '_> {
    /// Offers a point in the program's columns, and says whether the best solution improved.
    pub(crate) fn offer(&mut self, values: &[f64]) -> Result<bool, Stop> {
        let before = self.run.incumbent.ceiling;
        self.judge(values, false)?;
        Ok(self.run.incumbent.ceiling < before)
    }

    /// Judges a point, and lets the caller's heuristic mend it if a lazy row cuts it off. It is
    /// `stuck` if the relaxation stays at it in spite of those rows.
    pub(super) fn judge(&mut self, values: &[f64], stuck: bool) -> Result<Verdict, Stop> {
        let verdict = self.judge_once(values, stuck)?;
        if matches!(verdict, Verdict::CutOff(_)) {
            self.ask_heuristic(values)?;
        }
        Ok(verdict)
    }

    pub(crate) fn ask_heuristic(&mut self, values: &[f64]) -> Result<(), Stop> {
        if let Some(proposal) =
            self.run.hooks.heuristic.as_mut().and_then(|heuristic| heuristic(values))
        {
            self.judge_once(&proposal, true)?;
        }
        Ok(())
    }

    fn judge_once(&mut self, values: &[f64], lenient: bool) -> Result<Verdict, Stop> {
        let (model, lazy) = (self.run.model, self.run.hooks.lazy.is_some());
        let original = match repair(model, self.run.reductions.expand(values), lazy, self.monitor) {
            Ok(original) => original,
            Err(refusal) => return Ok(Verdict::Refused(refusal)),
        };
        let objective = model.sense().sign() * model.objective(&original);
        if objective >= self.run.incumbent.ceiling {
            return Ok(Verdict::Solution(objective));
        }
        let allowed = if lenient { tolerance::CHECK } else { LAZY_TOLERANCE };
        let (claim, rows) = self.ask(true, Point::at(&original), allowed)?;
        if !rows.is_empty() {
            return Ok(Verdict::CutOff(rows));
        }
        if claim.ceiling(0.0) > tolerance::CHECK {
            return Ok(Verdict::Unasked);
        }
        self.guide = Some(self.run.reductions.project(&original));
        self.run.record(original);
        self.tree.improve(objective);
        let shown = model.sense().sign() * objective;
        self.monitor.trace(Step::Note, || format!("a solution with objective {shown}"));
        Ok(Verdict::Solution(objective))
    }

    /// Asks the oracle of lazy rows, or that of cuts, and pools what it gives. Returns its claim and
    /// the rows whose relative violation is above `allowed`.
    pub(super) fn ask(
        &mut self,
        lazy: bool,
        point: Point<'_>,
        allowed: f64,
    ) -> Result<(Claim, Vec<u64>), Stop> {
        let oracle = if lazy { &mut self.run.hooks.lazy } else { &mut self.run.hooks.cuts };
        let Some(oracle) = oracle else { return Ok((Claim::Exact, Vec::new())) };
        let (mut found, mut violated) = (Vec::new(), Vec::new());
        let claim = oracle(point, &mut found);
        self.monitor.stats_mut().linear_calls += 1;
        for cut in found {
            let violation = relative_violation(&cut, point).map_err(Stop::Error)?;
            let entries: Vec<_> = cut.entries.iter().map(|(col, a)| (col, -a)).collect();
            self.run.audit.cut(&entries, -cut.lower, "an oracle's row");
            let key = self
                .relaxation
                .pool
                .insert(Inequality { entries, upper: -cut.lower, step: 0.0 }, true);
            if violation > allowed {
                self.monitor.trace(Step::Row, || {
                    cut.name.unwrap_or_else(|| "a row from the oracle".into())
                });
                violated.push(key);
            }
        }
        Ok((claim, violated))
    }

    /// Adds the caller's cuts at the current optimum, and says whether there were any.
    pub(super) fn add_user_cuts(&mut self) -> Result<bool, Stop> {
        if self.run.hooks.cuts.is_none() {
            return Ok(false);
        }
        let (_, rows) = self.ask(false, Point::at(&self.point.clone()), tolerance::PRIMAL)?;
        self.relaxation.add_all(&rows);
        Ok(!rows.is_empty())
    }
}
