//! The master's linear program (16), by either of the paper's methods.
//!
//! The dual method is the shared row loop, whose inner point is the best `y` so far with its true costs.

use std::ops::ControlFlow::{self, Break, Continue};

use gomory_core::tolerance::NOISE;
use gomory_core::{
    Bounds, Cut, Limit, Method, Monitor, Newton, Point, Row, Search, Step, relative_gap,
};
use gomory_master::{Ending, RowGeneration, Separation, Smoothing};
use gomory_pivot::{End, RowProgram};

use super::{Run, checkpoint, reserve};
use crate::Options;
use crate::oracle::{Halt, Oracle, Origin, named, violation};
use crate::wire::Member;

/// The relative gap that counts as none.
pub(super) const MET: f64 = 1e-9;
/// The least relative violation for which a row is added.
pub(super) const VIOLATED: f64 = 1e-10;
/// The gap at which the root of an integer master is left to the tree.
const ROOT_GAP: f64 = 1e-5;
/// Subproblems with more rows than this in all keep their duals only within this gap.
const FEW_ROWS: usize = 250_000;
const NEAR_GAP: f64 = 1e-4;
/// Proving the master's bound costs a good part of a round, so later ones share it among this many.
const PROOF_ROUNDS: u32 = 16;
/// Idle rows are dropped once there are this many for each column of the master.
const CROWD: f64 = 5.0;

/// The subproblems, as the row loop sees them.
pub(super) struct Root<'r, M> {
    pub(super) oracle: &'r mut Oracle<M>,
    /// The best proven bound.
    bound: &'r mut f64,
    options: &'r Options,
    /// The subproblems' rows in all, and the sign of the caller's objective.
    rows: Option<usize>,
    sign: f64,
    is_tracing: bool,
    rounds: u32,
    pub(super) halt: Option<Halt>,
}

impl<M: Member> Root<'_, M> {
    /// Takes the master's bound now and then, and tells the observer and the checkpoints.
    /// Gives the master's objective, and its gap to the best point.
    pub(super) fn note(
        &mut self,
        program: &RowProgram<Origin>,
        monitor: &mut Monitor<'_>,
    ) -> ControlFlow<Ending, (f64, f64)> {
        let oracle = &mut *self.oracle;
        let mut objective = f64::NEG_INFINITY;
        if oracle.gives_bounds() {
            (objective, self.rounds) = (program.objective(), self.rounds + 1);
            if self.rounds.is_power_of_two() || self.rounds.is_multiple_of(PROOF_ROUNDS) {
                *self.bound = self.bound.max(program.bound());
            }
        }
        let bound = (*self.bound, self.sign);
        self.options
            .checkpoints
            .offer(|saved| checkpoint::fill(saved, oracle, found(program), bound));
        if let Err(limit) = super::report("generating rows", oracle, bound, monitor) {
            return Break(Ending::Stopped(limit));
        }
        let needs_check = self.rows.is_some() && oracle.incumbent.is_some();
        if needs_check && reserve::is_due(oracle.pass, oracle.clock.remaining()) {
            return Break(Ending::Stopped(Limit::Time));
        }
        let best = oracle.centre.as_ref().map_or(f64::INFINITY, |centre| centre.objective);
        let gap = if best.is_finite() { (best - objective) / best.abs().max(1.0) } else { best };
        Continue((objective, gap))
    }

    /// Has the parts of a linear program keep their duals, if those are few or `gap` is small.
    pub(super) fn record_within(&mut self, gap: f64) {
        self.oracle.records |= !self.oracle.master.has_integers()
            && self.rows.is_some_and(|rows| rows <= FEW_ROWS || gap < NEAR_GAP);
    }

    /// The gap at which the rounds end.
    pub(super) fn aim(&self) -> f64 {
        // Duals that another solver would check get more digits than the gap asks for.
        if self.oracle.master.has_integers() { ROOT_GAP } else { 0.1 * self.options.gap }.max(MET)
    }
}

impl<M: Member> Separation<Origin> for Root<'_, M> {
    fn separate(
        &mut self,
        point: Point<'_>,
        found: &mut Vec<Cut<Origin>>,
        monitor: &mut Monitor<'_>,
    ) -> Search {
        if self.halt.is_none() {
            match ask(self.oracle, point, monitor) {
                Ok(cuts) => *found = cuts,
                Err(halt) => self.halt = Some(halt),
            }
        }
        if self.halt.is_some() { Search::Heuristic } else { Search::Exact }
    }

    fn inner(&self) -> Option<&[f64]> {
        self.oracle.centre.as_ref().map(|centre| &centre.values[..])
    }

    fn cuts_off(&self, point: Point<'_>, cut: &Cut<Origin>) -> bool {
        cut.payload.group.is_some_and(|group| !self.oracle.is_cut[group])
            || violation(point, cut) > VIOLATED
    }

    fn review(
        &mut self,
        program: &RowProgram<Origin>,
        monitor: &mut Monitor<'_>,
    ) -> ControlFlow<Ending, f64> {
        let (objective, gap) = self.note(program, monitor)?;
        if gap <= self.aim() {
            // The master's own point is often the exact vertex that the centre only approaches.
            if !self.oracle.master.has_integers() && gap > NOISE {
                monitor.stats_mut().linear_calls += 1;
                self.halt = ask(self.oracle, Point::at(program.values()), monitor).err();
            }
            return Break(Ending::Close);
        }
        self.record_within(gap);
        Continue(objective)
    }

    fn enter(
        &mut self,
        program: &mut RowProgram<Origin>,
        cut: Cut<Origin>,
    ) -> Result<(), gomory_pivot::Error> {
        self.oracle.enter(program, cut, self.is_tracing)
    }
}

impl<'m, M: Member> Run<'_, 'm, M> {
    /// What the row loop works on.
    pub(super) fn root(&mut self) -> (Root<'_, M>, &mut RowProgram<Origin>, &mut Monitor<'m>) {
        let root = Root {
            oracle: &mut self.oracle,
            bound: &mut self.bound,
            options: self.options,
            rows: self.layout.rows,
            sign: self.sense.sign(),
            is_tracing: self.monitor.is_tracing(),
            rounds: 0,
            halt: None,
        };
        (root, &mut self.program, self.monitor)
    }

    /// The dual method. Returns `false` if the master turns out infeasible.
    pub(super) fn dual(&mut self) -> Result<bool, Halt> {
        let smoothing = if self.options.in_out { Smoothing::Auto } else { Smoothing::Off };
        let (mut root, program, monitor) = self.root();
        let ending = rounds(smoothing).run_with(program, &mut root, monitor);
        let halt = root.halt;
        self.raise_bound();
        halt.map_or(Ok(()), Err)?;
        match (ending, self.program.ray()) {
            (Ok(Ending::Infeasible), _) => Ok(false),
            (Ok(Ending::Unbounded), Some(ray)) => Err(Halt::Ray(
                ray.direction().as_slice()[..self.oracle.master.column_count()].to_vec(),
            )),
            (Ok(Ending::Optimal | Ending::Close), _) => {
                let is_short = relative_gap(self.program.objective(), self.bound) > MET;
                if is_short && !std::mem::replace(&mut self.is_refined, true) {
                    self.program.set_refinement(true);
                    if self.program.solve_written(Method::Auto, self.monitor) != End::Optimal {
                        return self.dual();
                    }
                    self.raise_bound();
                }
                Ok(true)
            }
            (Ok(Ending::Stopped(limit)), _) => Err(Halt::Limit(limit)),
            (Err(gomory_master::Error::Kernel(error)), _) => Err(error.into()),
            _ => Err(Halt::Limit(Limit::Numerical)),
        }
    }

    /// Takes the bound that the master's prices prove, once every cost has a row.
    pub(super) fn raise_bound(&mut self) {
        if self.oracle.gives_bounds() {
            self.bound = self.bound.max(self.program.bound());
        }
    }

    /// The primal method. Its step B is a linear-fractional program, which Newton's iteration
    /// solves as a few linear ones. What it leaves undecided, the dual method settles.
    pub(super) fn primal(&mut self) -> Result<(), Halt> {
        if self.oracle.is_aimless {
            return Ok(());
        }
        self.free_costs(|_| true);
        let start = self.oracle.centre.as_ref().map(|centre| centre.values.clone());
        let (is_tracing, mut halt) = (self.monitor.is_tracing(), None);
        let mut linear = |point: Point<'_>, found: &mut Vec<Cut<Origin>>| {
            match self.oracle.rows(point) {
                Ok(cuts) => found.extend(cuts.into_iter().map(|cut| named(cut, is_tracing))),
                Err(reason) => halt = Some(reason),
            }
            if halt.is_some() { Search::Heuristic } else { Search::Exact }
        };
        let outcome = match start {
            Some(y) => self.program.solve_ratio(&mut Newton::new(&mut linear), &y, self.monitor),
            None => self.program.solve_newton(&mut linear, self.monitor),
        };
        // The start was checked, so only round-off can have spoilt it.
        if let Err(error) = outcome
            && !matches!(error, gomory_pivot::Error::Start)
        {
            return Err(error.into());
        }
        self.recount();
        halt.map_or(Ok(()), Err)
    }

    /// Calls the linear oracle.
    pub(super) fn ask(&mut self, point: Point<'_>) -> Result<Vec<Cut<Origin>>, Halt> {
        self.monitor.stats_mut().linear_calls += 1;
        ask(&mut self.oracle, point, self.monitor)
    }

    /// Adds rows to the master.
    pub(super) fn add(&mut self, cuts: Vec<Cut<Origin>>) -> Result<(), Halt> {
        let is_tracing = self.monitor.is_tracing();
        let enter = |cut| self.oracle.enter(&mut self.program, cut, is_tracing);
        Ok(cuts.into_iter().try_for_each(enter)?)
    }

    /// Frees just the costs that have a row, after rows came or went by another way than [`add`](Self::add).
    pub(super) fn recount(&mut self) {
        let mut is_cut = vec![false; self.oracle.is_cut.len()];
        let groups = found(&self.program).filter_map(|(_, cut)| cut.payload.group);
        groups.for_each(|group| is_cut[group] = true);
        self.free_costs(|group| is_cut[group]);
    }

    fn free_costs(&mut self, is_free: impl Fn(usize) -> bool) {
        for group in 0..self.oracle.is_cut.len() {
            self.oracle.is_cut[group] = is_free(group);
            let bounds = if is_free(group) { Bounds::FREE } else { Bounds::exactly(0.0) };
            self.program.set_column_bounds(self.oracle.theta(group), bounds);
        }
    }
}

/// The row loop. A dropped row is found again sooner than a pool would give it back.
pub(super) fn rounds(smoothing: Smoothing) -> RowGeneration<Origin> {
    RowGeneration::new(gomory_master::Options::default().smoothing(smoothing).crowd(CROWD).pool(0))
}

/// The found rows, each with its place in the master.
pub(super) fn found(program: &RowProgram<Origin>) -> impl Iterator<Item = (Row, &Cut<Origin>)> {
    (0..program.row_count()).map(Row::new).filter_map(|row| Some((row, program.cut(row)?)))
}

fn ask<M: Member>(
    oracle: &mut Oracle<M>,
    point: Point<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Cut<Origin>>, Halt> {
    let cuts = oracle.rows(point)?;
    monitor.trace(Step::Note, || {
        let short = cuts.iter().filter(|cut| cut.payload.group.is_none()).count();
        let place = if point.is_direction() { "along the master's ray" } else { "at a point" };
        let costs = cuts.len() - short;
        format!("{place} the subproblems give {costs} optimality and {short} feasibility cuts")
    });
    Ok(cuts)
}
