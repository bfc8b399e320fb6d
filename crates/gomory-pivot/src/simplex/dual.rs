//! The dual method: steps B, A, C, with steepest edge (Forrest and Goldfarb 1992) and long steps.

use gomory_core::{Bounds, Monitor, Step};

use super::dual_edges::Leaving;
use super::dual_ratio::PriceMove;
use super::{End, Run, Simplex, dual_ratio, proof, shifts};
use crate::ratio::Breakpoint;
use crate::tableau::{LEAST_PIVOT, STALE, Tableau, ordinary};

/// Entries of the pivot row up to this size are passed over, unless nothing else will do.
const SMALL_PIVOT: f64 = 1e-7;
/// A row whose pivot would be smaller than this waits while others can leave.
const POOR_PIVOT: f64 = 1e-5;
/// After this many pivots in a row without progress, the costs are perturbed.
const STALL: u32 = 40;
/// After this many rows, beyond one for each row there is, that nothing could enter for and that
/// proved nothing, round-off has won.
const FAILED_PROOFS: usize = 100;
/// The relative size of a first perturbation of the costs.
const PERTURBATION: f64 = 1e-5;
/// The box that a free variable gets in phase 1, wide so that it becomes basic early.
const FREE_BOX: f64 = 1000.0;
/// A pivot makes no progress if it raises the objective by this share of it, or of a small one.
const NO_PROGRESS: f64 = 1e-13;
const SMALL_OBJECTIVE: f64 = 1e-3;
/// The objective must rise by this much before the cutoff is tested again.
const LEAST_RISE: f64 = 1e-9;
/// A wrong sign up to this size is not worth a shift.
const LEAST_SHIFT: f64 = 1e-11;

/// Step A for unwritten columns: adds any that stop the move sooner, and says whether there were.
pub(crate) type ColumnSource<'a> =
    &'a mut dyn FnMut(&mut Simplex, &PriceMove, &mut Monitor<'_>) -> Result<bool, End>;

/// What one run remembers between pivots.
#[derive(Default)]
struct Course {
    /// The objective at the working costs, which the method raises.
    objective: f64,
    /// Rows that were passed over since the last pivot, and whether any is since the last ranking.
    passed_over: u32,
    any_waiting: bool,
    /// Whether even a poor pivot must be taken.
    is_desperate: bool,
    stalled: u32,
    perturbations: i32,
    failed_proofs: usize,
}

impl Simplex {
    /// One run of the dual method, which may leave the costs shifted.
    pub(super) fn dual(
        &mut self,
        source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Run {
        self.tableau.has_stale_edges = true;
        if self.is_cold {
            self.dual_edges.weigh_rows(&mut self.tableau);
            self.shifts.perturb_costs(&mut self.tableau, PERTURBATION);
            if (0..self.tableau.program.var_count())
                .any(|var| shifts::is_stranded(&self.tableau, var))
            {
                let run = self.dual_phase_one(monitor);
                if let Run::Ended(End::Stopped(_)) = run {
                    return run;
                }
            }
        }
        self.dual_loop(self.settings.cutoff, source, monitor)
    }

    /// Minimises the sum of wrong signs, by solving with a small box for each variable in place of
    /// its bounds (Koberstein and Suhl 2007). What is left of them is shifted away afterwards.
    fn dual_phase_one(&mut self, monitor: &mut Monitor<'_>) -> Run {
        monitor.trace(Step::Note, || "phase 1: looking for prices at which nothing gains".into());
        self.tableau.state.value_age = STALE;
        self.shifts.bounds_shifted = true;
        for var in 0..self.tableau.program.var_count() {
            let bounds = ordinary(self.tableau.state.bounds[var]);
            let size = if bounds == Bounds::FREE { FREE_BOX } else { 1.0 };
            let Bounds { lower, upper } = bounds.recession();
            self.tableau
                .set_working_bounds(var, Bounds::between(lower.max(-size), upper.min(size)));
        }
        let run = self.dual_loop(None, None, monitor);
        self.answer.farkas = None;
        self.tableau.state.value_age = STALE;
        self.shifts.bounds_shifted = false;
        (0..self.tableau.program.var_count())
            .for_each(|var| self.tableau.set_working_bounds(var, self.tableau.state.bounds[var]));
        monitor.trace(Step::Note, || "phase 2".into());
        run
    }

    fn dual_loop(
        &mut self,
        cutoff: Option<f64>,
        mut source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Run {
        let cutoff = cutoff.map_or(f64::INFINITY, |at| {
            (at - self.tableau.program.offset) * self.tableau.program.objective_scale
        });
        let mut test_at = cutoff;
        let mut course = Course::default();
        self.start_dual(&mut course);
        loop {
            if course.objective >= test_at {
                let bound = proof::proven_bound(&self.tableau);
                if bound >= cutoff {
                    return Run::Ended(End::Cutoff);
                }
                test_at = cutoff + 2.0 * (course.objective - bound).max(LEAST_RISE);
            }
            match self.dual_iteration(&mut course, &mut source, monitor) {
                Err(run) => return run,
                Ok(()) if self.tableau.factor.is_worn() => {
                    self.tableau.refresh();
                    self.start_dual(&mut course);
                }
                Ok(()) if course.stalled >= STALL => {
                    let size = PERTURBATION * 2.0_f64.powi(course.perturbations.min(40) / 4);
                    self.shifts.perturb_costs(&mut self.tableau, size);
                    (course.stalled, course.perturbations) = (0, course.perturbations + 1);
                    self.start_dual(&mut course);
                }
                Ok(()) => {}
            }
        }
    }

    fn start_dual(&mut self, course: &mut Course) {
        self.shifts.restore_dual_feasibility(&mut self.tableau);
        self.tableau.settle_values();
        self.dual_edges.rank_rows(&self.tableau);
        (course.objective, course.any_waiting) = (self.tableau.working_objective(), false);
    }

    /// Makes one pivot, or sets a row aside, or asks for new factors, or ends the run.
    fn dual_iteration(
        &mut self,
        course: &mut Course,
        source: &mut Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Run> {
        // (B) Select a row: a basic variable beyond its bound.
        let Some(leaving) = self.dual_edges.select_row(&mut self.tableau) else {
            return self.retry_waiting_rows(course);
        };
        self.check_limits(monitor)?;
        // (A) Select a column: the first whose reduced cost the moving prices bring to zero.
        let mut choice =
            dual_ratio::select_by_ratio(&mut self.tableau, &mut self.ratio, leaving, SMALL_PIVOT);
        if let Some(source) = source
            && source(self, &dual_ratio::price_move(&self.tableau, leaving, choice), monitor)
                .map_err(Run::Ended)?
        {
            choice = dual_ratio::select_by_ratio(
                &mut self.tableau,
                &mut self.ratio,
                leaving,
                SMALL_PIVOT,
            );
        }
        if choice.is_none() {
            let unit = |tableau: &Tableau| {
                (0..tableau.program.row_count())
                    .map(|at| f64::from(at == leaving.position))
                    .collect()
            };
            self.answer.farkas = proof::prove_infeasible(&mut self.tableau, leaving.sign, unit);
            if self.answer.farkas.is_some() {
                self.trace.trace_leaving(&self.tableau, leaving.position, false, monitor);
                return Err(Run::Ended(End::Infeasible));
            }
            course.failed_proofs += 1;
            if course.failed_proofs > FAILED_PROOFS + self.tableau.program.row_count() {
                return Err(Run::Stuck);
            }
            choice = dual_ratio::select_by_ratio(
                &mut self.tableau,
                &mut self.ratio,
                leaving,
                LEAST_PIVOT,
            );
        }
        let is_good = |choice: &Breakpoint| {
            choice.rate >= POOR_PIVOT || course.is_desperate || course.passed_over >= 3
        };
        let Some(choice) = choice.filter(is_good) else {
            self.set_aside(leaving, choice.is_none(), course);
            return Ok(());
        };
        let entering = choice.id as usize;
        self.tableau.column.load(self.tableau.program.columns.get(entering));
        self.tableau.factor.ftran_entering(&mut self.tableau.column);
        if !self
            .tableau
            .pivot_agrees(leaving.position, self.tableau.pivot_row.work.values[entering])
        {
            self.set_aside(leaving, true, course);
            return Ok(());
        }
        // (C) Pivot.
        self.trace.trace_leaving(&self.tableau, leaving.position, false, monitor);
        self.trace.trace_entering(&self.tableau, entering, true, false, monitor);
        let progress = self.dual_pivot(leaving, entering);
        self.count_pivot(monitor);
        course.objective += progress;
        let is_stalled = progress <= NO_PROGRESS * course.objective.abs().max(SMALL_OBJECTIVE);
        course.stalled = if is_stalled { course.stalled + 1 } else { 0 };
        (course.passed_over, course.is_desperate) = (0, false);
        Ok(())
    }

    /// Lets a row wait, unless new factors may cure what is wrong with it.
    fn set_aside(&mut self, leaving: Leaving, suspect_factors: bool, course: &mut Course) {
        if suspect_factors && self.tableau.factor.updates() > 0 {
            if self.tableau.factor.updates() < 5 {
                self.tableau.factor.be_careful();
            }
            return self.tableau.factor.invalidate();
        }
        self.dual_edges.ranking.remove(leaving.position);
        (course.passed_over, course.any_waiting) = (course.passed_over + 1, true);
    }

    fn retry_waiting_rows(&mut self, course: &mut Course) -> Result<(), Run> {
        if !std::mem::take(&mut course.any_waiting) {
            return Err(Run::Done);
        }
        if std::mem::replace(&mut course.is_desperate, true) {
            return Err(Run::Stuck);
        }
        self.dual_edges.rank_rows(&self.tableau);
        Ok(())
    }

    /// Updates values, reduced costs, weights and factors. Returns the rise of the objective.
    fn dual_pivot(&mut self, leaving: Leaving, entering: usize) -> f64 {
        let position = leaving.position;
        let progress = self.dual_edges.flip_passed(&mut self.tableau, self.ratio.passed());

        let reduced = self.tableau.state.reduced[entering];
        let mut step = reduced / self.tableau.pivot_row.work.values[entering];
        if step * leaving.sign < 0.0 {
            // The sign was wrong within the tolerance, and a step back would spoil others.
            if reduced.abs() > LEAST_SHIFT {
                self.shifts.shift_cost(&mut self.tableau, entering, -reduced);
            }
            step = 0.0;
        } else if step != 0.0 {
            self.tableau.pivot_row.add_to(-step, &mut self.tableau.state.reduced);
        }
        self.tableau.state.reduced[self.tableau.state.heads[position] as usize] = -step;

        progress + step * self.dual_edges.exchange_row(&mut self.tableau, leaving, entering)
    }
}
