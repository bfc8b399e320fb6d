//! The master's linear program (16), by either of the paper's methods.
//!
//! The dual method asks between the master's point and the best point so far: the in-out method of
//! Ben-Ameur and Neto (2007), with the step rule of Blanchot and others (2023).

use gomory_core::{Bounds, Cut, Limit, Method, Newton, Point, Row, Search, Step, relative_gap};
use gomory_pivot::End;

use super::Run;
use crate::oracle::{Halt, Origin, violation};
use crate::wire::Member;

/// The relative gap that counts as none.
pub(super) const MET: f64 = 1e-9;
/// The least relative violation for which a row is added.
pub(super) const VIOLATED: f64 = 1e-10;
/// The gap at which the root of an integer master is left to the tree.
const ROOT_GAP: f64 = 1e-5;
/// A row that has not been binding for this many rounds is dropped when the bound next rises.
const IDLE_ROUNDS: u32 = 10;
/// Subproblems with more rows than this in all keep their duals only near the end.
const FEW_ROWS: usize = 250_000;

impl<M: Member> Run<'_, '_, M> {
    /// The dual method. Returns `false` if the master turns out infeasible.
    pub(super) fn dual(&mut self) -> Result<bool, Halt> {
        let is_linear = !self.oracle.master.has_integers();
        // Duals that another solver would check get more digits than the gap asks for.
        let aim = if is_linear { 0.1 * self.options.gap } else { ROOT_GAP }.max(MET);
        let (mut bound, mut step) = (f64::NEG_INFINITY, 0.5_f64);
        loop {
            match self.program.solve_written(Method::Auto, self.monitor) {
                End::Optimal => {}
                End::Infeasible => return Ok(false),
                End::Unbounded => {
                    self.cut_ray()?;
                    continue;
                }
                End::Stopped(limit) => return Err(Halt::Limit(limit)),
                _ => return Err(Halt::Limit(Limit::Numerical)),
            }
            let (outer, before) = (self.program.values().to_vec(), bound);
            if self.oracle.is_aimless || self.is_cut.iter().all(|&is_cut| is_cut) {
                bound = self.program.objective();
                self.bound = self.bound.max(bound);
            }
            self.report("generating rows")?;
            let best = self.centre_objective();
            let gap = if best.is_finite() { (best - bound) / best.abs().max(1.0) } else { best };
            if gap <= aim {
                // The master's own point is often the exact vertex that the centre only approaches.
                if is_linear && gap > f64::EPSILON {
                    self.ask(Point::at(&outer))?;
                }
                return Ok(true);
            }
            let worth_keeping = |rows| rows <= FEW_ROWS || gap < 1e-4;
            self.oracle.records |= is_linear && self.layout.rows.is_some_and(worth_keeping);
            let cuts = self.separate(&outer, if self.options.in_out { step } else { 1.0 })?;
            if cuts.is_empty() {
                return Ok(true);
            }
            let has_moved = self.centre_objective() < best;
            step = (step * if has_moved { 1.2 } else { 0.8 }).clamp(0.1, 1.0);
            self.thin(relative_gap(bound, before) > MET);
            self.add(cuts)?;
        }
    }

    fn centre_objective(&self) -> f64 {
        self.oracle.centre.as_ref().map_or(f64::INFINITY, |centre| centre.objective)
    }

    /// New rows that cut `outer` off, from a point `step` of the way to it, or failing that from
    /// points nearer to it.
    fn separate(&mut self, outer: &[f64], mut step: f64) -> Result<Vec<Cut<Origin>>, Halt> {
        loop {
            let mut trial = outer.to_vec();
            match &self.oracle.centre {
                Some(centre) if step < 1.0 => {
                    let pairs = trial.iter_mut().zip(&centre.values);
                    pairs.for_each(|(y, inner)| *y = inner + step * (*y - inner));
                }
                _ => step = 1.0,
            }
            let mut cuts = self.ask(Point::at(&trial))?;
            cuts.retain(|cut| self.is_useful(Point::at(outer), cut));
            if !cuts.is_empty() || step >= 1.0 {
                return Ok(cuts);
            }
            step *= 3.0;
        }
    }

    /// Adds rows that stop the master's ray, or halts with the ray if there are none.
    fn cut_ray(&mut self) -> Result<(), Halt> {
        let ray = self.program.ray().ok_or(Halt::Limit(Limit::Numerical))?;
        let along = Point::along(ray.direction());
        let mut cuts = self.ask(along)?;
        cuts.retain(|cut| self.is_useful(along, cut));
        if self.add(cuts)? == 0 {
            return Err(Halt::Ray(along.as_slice()[..self.oracle.master.column_count()].to_vec()));
        }
        Ok(())
    }

    fn is_useful(&self, point: Point<'_>, cut: &Cut<Origin>) -> bool {
        cut.payload.group.is_some_and(|group| !self.is_cut[group])
            || (violation(point, cut) > VIOLATED && self.program.find(cut).is_none())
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
        match start {
            Some(y) => self.program.solve_ratio(&mut Newton::new(&mut linear), &y, self.monitor),
            None => self.program.solve_newton(&mut linear, self.monitor),
        }?;
        self.recount();
        halt.map_or(Ok(()), Err)
    }

    /// Calls the linear oracle.
    pub(super) fn ask(&mut self, point: Point<'_>) -> Result<Vec<Cut<Origin>>, Halt> {
        self.monitor.stats_mut().linear_calls += 1;
        let cuts = self.oracle.rows(point)?;
        self.monitor.trace(Step::Note, || {
            let short = cuts.iter().filter(|cut| cut.payload.group.is_none()).count();
            let place = if point.is_direction() { "along the master's ray" } else { "at a point" };
            let costs = cuts.len() - short;
            format!("{place} the subproblems give {costs} optimality and {short} feasibility cuts")
        });
        Ok(cuts)
    }

    /// Adds rows to the master, and says how many were new.
    pub(super) fn add(&mut self, cuts: Vec<Cut<Origin>>) -> Result<usize, Halt> {
        let before = self.program.row_count();
        for cut in cuts {
            if let Some(group) = cut.payload.group
                && !std::mem::replace(&mut self.is_cut[group], true)
            {
                self.program.set_column_bounds(self.oracle.theta(group), Bounds::FREE);
            }
            self.program.add(named(cut, self.monitor.is_tracing()))?;
        }
        self.idle.resize(self.program.row_count() - self.oracle.master.row_count(), 0);
        Ok(self.program.row_count() - before)
    }

    /// The found rows, each with its place in the master.
    pub(super) fn found(&self) -> impl Iterator<Item = (Row, &Cut<Origin>)> {
        let rows = (0..self.program.row_count()).map(Row::new);
        rows.filter_map(|row| Some((row, self.program.cut(row)?)))
    }

    /// Brings the counts up to date after rows came or went by another way than [`add`](Self::add).
    pub(super) fn recount(&mut self) {
        let mut is_cut = vec![false; self.is_cut.len()];
        self.found()
            .filter_map(|(_, cut)| cut.payload.group)
            .for_each(|group| is_cut[group] = true);
        self.free_costs(|group| is_cut[group]);
        self.idle = vec![0; self.found().count()];
    }

    fn free_costs(&mut self, is_free: impl Fn(usize) -> bool) {
        for group in 0..self.is_cut.len() {
            self.is_cut[group] = is_free(group);
            let bounds = if is_free(group) { Bounds::FREE } else { Bounds::exactly(0.0) };
            self.program.set_column_bounds(self.oracle.theta(group), bounds);
        }
    }

    /// Ages the idle rows. Dropping them only as the bound rises rules out cycling.
    fn thin(&mut self, has_risen: bool) {
        let written = self.oracle.master.row_count();
        for (nth, idle) in self.idle.iter_mut().enumerate() {
            *idle = if self.program.is_binding(Row::new(written + nth)) { 0 } else { *idle + 1 };
        }
        let old = self.idle.iter().filter(|&&idle| idle > IDLE_ROUNDS).count();
        if has_risen && self.idle.len() > 100 && 5 * old > self.idle.len() {
            self.program.retain(|row, _| self.idle[row.index() - written] <= IDLE_ROUNDS);
            self.idle.retain(|&idle| idle <= IDLE_ROUNDS);
        }
    }
}

fn named(cut: Cut<Origin>, is_tracing: bool) -> Cut<Origin> {
    match cut.payload.group {
        _ if !is_tracing => cut,
        Some(group) => cut.named(format!("an optimality cut of group {}", group + 1)),
        None => cut.named("a feasibility cut"),
    }
}
