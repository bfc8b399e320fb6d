//! The best solution so far, and the tests that a candidate must pass to become it.

use gomory_core::{Col, Model, Monitor, Point, Search as Claim, Step, tolerance};

use crate::audit::Audit;
use crate::hooks::{Hooks, relative_violation};
use crate::options::Options;
use crate::pool::{Inequality, LAZY_TOLERANCE, Pool};
use crate::presolve::Reductions;
use crate::repair::{Refusal, repair};
use crate::task::Stop;

/// A caller's cutoff is no lower than this, so that the tree takes it for an objective.
const LOWEST_CUTOFF: f64 = -1e300;

/// What became of a candidate.
pub(crate) enum Verdict {
    /// It has this objective once rounded, and was kept if that is the best so far.
    Solution(f64),
    /// These lazy rows of the pool forbid it.
    CutOff(Vec<u64>),
    Refused(Refusal),
    /// The oracle of lazy rows found none, but promises nothing.
    Unasked,
}

/// One of the caller's two oracles.
#[derive(Clone, Copy)]
pub(crate) enum Oracle {
    LazyRows,
    Cuts,
}

/// The caller's side of a solve: the model, the hooks, and the best solution in their terms.
pub(crate) struct Incumbent<'a> {
    pub(crate) model: &'a Model,
    pub(crate) hooks: Hooks<'a>,
    /// The way from the model to the program being searched.
    pub(crate) reductions: Reductions,
    pub(crate) audit: Audit,
    /// Candidates that wait for the first tree, in the model's own columns.
    pub(crate) starts: Vec<Vec<f64>>,
    pub(crate) values: Option<Vec<f64>>,
    /// The same in the program's columns, to steer by.
    pub(crate) guide: Option<Vec<f64>>,
    /// The objective, as one to minimise, that a solution must beat.
    pub(crate) ceiling: f64,
}

/// An incumbent without the hooks, which can go to another thread and come back.
#[derive(Clone)]
pub(crate) struct Standing<'a> {
    model: &'a Model,
    reductions: Reductions,
    audit: Audit,
    values: Option<Vec<f64>>,
    guide: Option<Vec<f64>>,
    ceiling: f64,
}

impl<'a> From<Standing<'a>> for Incumbent<'a> {
    fn from(Standing { model, reductions, audit, values, guide, ceiling }: Standing<'a>) -> Self {
        let (hooks, starts) = Default::default();
        Self { model, hooks, reductions, audit, starts, values, guide, ceiling }
    }
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(model: &'a Model, options: &Options, hooks: Hooks<'a>) -> Self {
        let cutoff = options.cutoff.filter(|cutoff| !cutoff.is_nan());
        let ceiling = cutoff
            .map_or(f64::INFINITY, |cutoff| (model.sense().sign() * cutoff).max(LOWEST_CUTOFF));
        let mut audit = Audit::new(model, options.audit.as_deref());
        audit.settle(ceiling);
        let (reductions, starts) = (Reductions::default(), Vec::from_iter(options.start.clone()));
        Self { model, hooks, reductions, audit, starts, values: None, guide: None, ceiling }
    }

    pub(crate) fn standing(&self) -> Standing<'a> {
        let Self { model, reductions, audit, values, guide, ceiling, .. } = self;
        let (reductions, audit) = (reductions.clone(), audit.clone());
        let (values, guide) = (values.clone(), guide.clone());
        Standing { model, reductions, audit, values, guide, ceiling: *ceiling }
    }

    /// Takes over what a copy has found.
    pub(crate) fn merge(&mut self, copy: Standing<'_>) {
        self.audit.merge(copy.audit);
        copy.values.into_iter().for_each(|values| self.record(values));
    }

    pub(crate) fn has_lazy_rows(&self) -> bool {
        self.hooks.lazy.is_some()
    }

    /// Keeps, of the fractional columns, the caller's choice or those of the highest priority.
    pub(crate) fn choose(&mut self, priorities: &[i32], values: &[f64], columns: &mut Vec<Col>) {
        let chosen = self.hooks.rule.as_mut().and_then(|rule| rule(values, columns));
        if let Some(col) = chosen.filter(|col| columns.contains(col)) {
            *columns = vec![col];
        } else if !priorities.is_empty() {
            let priority = |&col: &Col| {
                priorities.get(self.reductions.earlier_column(col, 0).index()).copied().unwrap_or(0)
            };
            let highest = columns.iter().map(priority).max();
            columns.retain(|col| Some(priority(col)) == highest);
        }
    }

    pub(crate) fn refresh_guide(&mut self) {
        self.guide = self.values.as_ref().map(|values| self.reductions.project(values));
    }

    /// Keeps a checked solution of the model if it is the best so far.
    pub(crate) fn record(&mut self, values: Vec<f64>) {
        let objective = self.model.objective(&values);
        if self.model.sense().sign() * objective < self.ceiling {
            if let Some(listener) = &mut self.hooks.listener {
                listener(objective, &values);
            }
            (self.values, self.ceiling) = (Some(values), self.model.sense().sign() * objective);
            self.audit.settle(self.ceiling);
            self.refresh_guide();
        }
    }

    /// Judges a point in the program's columns, and lets the caller's heuristic mend it if a lazy
    /// row cuts it off. It is `stuck` if the relaxation stays at it in spite of those rows.
    pub(crate) fn judge(
        &mut self,
        values: &[f64],
        stuck: bool,
        pool: &mut Pool,
        monitor: &mut Monitor<'_>,
    ) -> Result<Verdict, Stop> {
        let verdict = self.judge_once(values, stuck, pool, monitor)?;
        if matches!(verdict, Verdict::CutOff(_)) {
            self.ask_heuristic(values, pool, monitor)?;
        }
        Ok(verdict)
    }

    pub(crate) fn ask_heuristic(
        &mut self,
        values: &[f64],
        pool: &mut Pool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stop> {
        let proposal = self.hooks.heuristic.as_mut().and_then(|heuristic| heuristic(values));
        proposal.map_or(Ok(()), |values| self.judge_once(&values, true, pool, monitor).map(drop))
    }

    fn judge_once(
        &mut self,
        values: &[f64],
        lenient: bool,
        pool: &mut Pool,
        monitor: &mut Monitor<'_>,
    ) -> Result<Verdict, Stop> {
        let model = self.model;
        let original =
            match repair(model, self.reductions.expand(values), self.has_lazy_rows(), monitor) {
                Ok(original) => original,
                Err(refusal) => return Ok(Verdict::Refused(refusal)),
            };
        let shown = model.objective(&original);
        let objective = model.sense().sign() * shown;
        if objective >= self.ceiling {
            return Ok(Verdict::Solution(objective));
        }
        let allowed = if lenient { tolerance::CHECK } else { LAZY_TOLERANCE };
        let (claim, rows) =
            self.ask(Oracle::LazyRows, Point::at(&original), allowed, pool, monitor)?;
        if !rows.is_empty() {
            return Ok(Verdict::CutOff(rows));
        }
        if claim.ceiling(0.0) > tolerance::CHECK {
            return Ok(Verdict::Unasked);
        }
        self.record(original);
        monitor.trace(Step::Note, || format!("a solution with objective {shown}"));
        Ok(Verdict::Solution(objective))
    }

    /// Asks an oracle, and pools what it gives. Returns its claim and the rows whose relative
    /// violation is above `allowed`.
    pub(crate) fn ask(
        &mut self,
        oracle: Oracle,
        point: Point<'_>,
        allowed: f64,
        pool: &mut Pool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Claim, Vec<u64>), Stop> {
        let is_lazy = matches!(oracle, Oracle::LazyRows);
        let oracle = match oracle {
            Oracle::LazyRows => &mut self.hooks.lazy,
            Oracle::Cuts => &mut self.hooks.cuts,
        };
        let Some(oracle) = oracle else { return Ok((Claim::Exact, Vec::new())) };
        let (mut found, mut violated) = (Vec::new(), Vec::new());
        let claim = oracle(point, &mut found);
        monitor.stats_mut().linear_calls += 1;
        for cut in found {
            let violation = relative_violation(&cut, point).map_err(Stop::Error)?;
            let entries: Vec<_> = cut.entries.iter().map(|(col, a)| (col, -a)).collect();
            self.audit.cut(&entries, -cut.lower, "an oracle's row");
            let key = pool.insert(Inequality { entries, upper: -cut.lower, step: 0.0 }, true);
            if violation > allowed {
                let name = || cut.name.unwrap_or_else(|| "a row from the oracle".into());
                monitor.trace(Step::Row, name);
                monitor.stats_mut().lazy_rows += u64::from(is_lazy);
                violated.push(key);
            }
        }
        Ok((claim, violated))
    }
}
