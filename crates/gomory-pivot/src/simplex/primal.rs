//! The primal method: steps A, B, C. Phase 1 minimises the sum of infeasibilities.

use gomory_core::{Monitor, Step};

use super::primal_ratio::Block;
use super::{End, Run, Simplex, primal_ratio, proof};
use crate::tableau::{Basic, DOWN, Tableau, UP};

/// A column whose pivot would be smaller than this waits while others can enter.
const POOR_PIVOT: f64 = 1e-5;
/// Entries of the column up to this size stop nothing, unless nothing else does.
const SMALL_PIVOT: f64 = 1e-9;
/// After this many pivots in a row without progress, the bounds are perturbed.
const STALL: u32 = 25;
/// After this many in phase 1, the dual method takes over.
const PATIENCE: u64 = 500;
/// The relative size of a first perturbation of the bounds.
const PERTURBATION: f64 = 1e-6;
/// In phase 2, a value that has strayed by less than this many tolerances moves its bound.
const STRAY: f64 = 100.0;
/// A step or a fall of the objective up to this size is none.
const ROUND_OFF: f64 = 1e-12;

/// What one run remembers between pivots.
#[derive(Default)]
struct Course {
    /// The basic variables that have a cost in phase 1. Zero in phase 2.
    infeasible: usize,
    has_been_feasible: bool,
    /// Columns that were passed over since the last pivot, and whether any is since the last ranking.
    passed_over: u32,
    any_waiting: bool,
    /// Whether even a poor pivot must be taken.
    is_desperate: bool,
    stalled: u32,
    /// The least sum of infeasibilities seen, and the pivot at which it was.
    record: Option<(f64, u64)>,
    perturbations: i32,
}

impl Simplex {
    /// One run of the primal method, which may leave the bounds shifted.
    pub(super) fn primal(&mut self, monitor: &mut Monitor<'_>) -> Run {
        if self.tableau.primal_infeasibility() <= self.tableau.primal_tolerance
            && !self.tableau.is_dual_infeasible()
        {
            return Run::Done;
        }
        let mut course = Course::default();
        self.start_primal(&mut course, monitor);
        self.partial.leave_out_columns(&mut self.tableau);
        self.edges.rank_columns(&self.tableau);
        loop {
            let was_phase_one = course.infeasible > 0;
            if let Err(run) = self.primal_iteration(&mut course, monitor) {
                self.partial.recall_columns(&mut self.tableau);
                return run;
            }
            if self.is_going_round(&mut course) {
                self.partial.recall_columns(&mut self.tableau);
                return Run::Stuck;
            }
            let is_worn = self.tableau.factor.is_worn();
            let is_stalled = course.stalled >= STALL;
            if is_worn {
                self.tableau.refresh();
            }
            if is_stalled {
                self.shifts.perturb_bounds(
                    &mut self.tableau,
                    PERTURBATION * 2.0_f64.powi(course.perturbations.min(40) / 8),
                );
                (course.stalled, course.perturbations) = (0, course.perturbations + 1);
            }
            if is_worn || is_stalled || (was_phase_one && course.infeasible == 0) {
                self.start_primal(&mut course, monitor);
            }
        }
    }

    /// Whether phase 1 has long failed to lower its sum, as it can when values that hover at the
    /// tolerance make each pivot look like progress.
    fn is_going_round(&self, course: &mut Course) -> bool {
        if course.infeasible == 0 {
            course.record = None;
        }
        if course.infeasible == 0 || !self.pivots.is_multiple_of(64) {
            return false;
        }
        let sum: f64 = self.tableau.state.basics.iter().map(|basic| basic.excess().max(0.0)).sum();
        let (least, at) = course.record.get_or_insert((sum, self.pivots));
        if sum < *least * (1.0 - ROUND_OFF) {
            (*least, *at) = (sum, self.pivots);
        }
        self.pivots > *at + PATIENCE
    }

    /// Sets the costs for the phase that the values call for, and ranks the columns.
    fn start_primal(&mut self, course: &mut Course, monitor: &mut Monitor<'_>) {
        let tolerance = self.tableau.primal_tolerance;
        if course.has_been_feasible && self.tableau.primal_infeasibility() <= STRAY * tolerance {
            for position in 0..self.tableau.program.row_count() {
                if self.tableau.state.basics[position].excess() > tolerance {
                    self.shifts.shift_bound(&mut self.tableau, position);
                }
            }
        }
        let was_phase_one = self.shifts.costs_shifted;
        let state = &mut self.tableau.state;
        course.infeasible = state.basics.iter().filter(|basic| basic.excess() > tolerance).count();
        self.shifts.costs_shifted = course.infeasible > 0;
        if self.shifts.costs_shifted {
            state.working_costs.fill(0.0);
            for (basic, &var) in state.basics.iter().zip(&state.heads) {
                state.working_costs[var as usize] = phase_one_cost(basic, tolerance);
            }
            self.tableau.compute_duals();
        } else if was_phase_one {
            state.working_costs.clone_from(&self.tableau.program.costs);
            self.tableau.compute_duals();
        }
        if was_phase_one != self.shifts.costs_shifted {
            let text =
                if was_phase_one { "phase 2" } else { "phase 1: looking for a feasible start" };
            monitor.trace(Step::Note, || text.into());
        }
        course.has_been_feasible |= course.infeasible == 0;
        course.any_waiting = false;
        self.edges.weigh_edges(&mut self.tableau);
        self.edges.rank_columns(&self.tableau);
    }

    /// Makes one pivot, or sets a column aside, or asks for new factors, or ends the run.
    fn primal_iteration(
        &mut self,
        course: &mut Course,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Run> {
        // (A) Select a column: one that improves the objective.
        let Some(entering) = self.edges.select_column(&mut self.tableau) else {
            return self.no_column_left(course);
        };
        self.check_limits(monitor)?;
        // (B) Select a row: the first basic variable that this column drives to a bound.
        let (direction, is_phase_one) =
            (-self.tableau.state.reduced[entering].signum(), course.infeasible > 0);
        let mut block = primal_ratio::select_block(
            &mut self.tableau,
            &mut self.ratio,
            entering,
            direction,
            is_phase_one,
            SMALL_PIVOT,
        );
        if block.is_none() && self.tableau.factor.updates() == 0 {
            self.answer.ray = proof::prove_unbounded(&mut self.tableau, entering, direction)
                .filter(|_| !is_phase_one);
            if self.answer.ray.is_some() {
                self.trace.trace_entering(&self.tableau, entering, false, is_phase_one, monitor);
                return Err(Run::Ended(End::Unbounded));
            }
            block = primal_ratio::select_block(
                &mut self.tableau,
                &mut self.ratio,
                entering,
                direction,
                is_phase_one,
                0.0,
            );
        }
        let progress = match block {
            None => {
                self.set_column_aside(entering, true, course);
                return Ok(());
            }
            Some(Block::Itself) => self.cross_over(entering, direction),
            Some(Block::Basic { position, high }) => {
                let is_poor = self.tableau.column.values[position].abs() < POOR_PIVOT;
                if is_poor && !course.is_desperate && course.passed_over < 5 {
                    self.set_column_aside(entering, false, course);
                    return Ok(());
                }
                let by_row = self.edges.price_edges(
                    &mut self.tableau,
                    position,
                    entering,
                    self.partial.is_active(),
                );
                if !self.tableau.pivot_agrees(position, by_row) {
                    self.set_column_aside(entering, true, course);
                    return Ok(());
                }
                // (C) Pivot.
                self.trace.trace_entering(&self.tableau, entering, false, is_phase_one, monitor);
                self.trace.trace_leaving(&self.tableau, position, true, monitor);
                self.primal_pivot(position, high, entering, course)
            }
        };
        self.count_pivot(monitor);
        if is_phase_one {
            self.update_phase_one(course);
        }
        course.stalled = if progress <= ROUND_OFF { course.stalled + 1 } else { 0 };
        (course.passed_over, course.is_desperate) = (0, false);
        Ok(())
    }

    /// Lets a column wait, unless new factors may cure what is wrong with it.
    fn set_column_aside(&mut self, var: usize, suspect_factors: bool, course: &mut Course) {
        if suspect_factors && self.tableau.factor.updates() > 0 {
            return self.tableau.factor.invalidate();
        }
        self.edges.ranking.remove(var);
        (course.passed_over, course.any_waiting) = (course.passed_over + 1, true);
    }

    fn no_column_left(&mut self, course: &mut Course) -> Result<(), Run> {
        let any_waiting = std::mem::take(&mut course.any_waiting);
        if any_waiting && !std::mem::replace(&mut course.is_desperate, true) {
            self.edges.rank_columns(&self.tableau);
            return Ok(());
        }
        if self.partial.recall_columns(&mut self.tableau) {
            self.tableau.compute_duals();
            if !any_waiting && self.tableau.is_dual_infeasible() {
                self.partial.leave_out_columns(&mut self.tableau);
            }
            self.edges.weigh_edges(&mut self.tableau);
            self.edges.rank_columns(&self.tableau);
            return Ok(());
        }
        if course.infeasible == 0 {
            return Err(if any_waiting { Run::Stuck } else { Run::Done });
        }
        self.tableau.row.clear();
        for (position, &var) in self.tableau.state.heads.iter().enumerate() {
            if self.tableau.state.working_costs[var as usize] != 0.0 {
                self.tableau.row.insert(position, self.tableau.state.working_costs[var as usize]);
            }
        }
        self.tableau.factor.btran(&mut self.tableau.row);
        self.answer.farkas = proof::prove_infeasible(&mut self.tableau, 1.0, Tableau::basic_costs);
        Err(if self.answer.farkas.is_some() { Run::Ended(End::Infeasible) } else { Run::Stuck })
    }

    /// Takes a variable to the bound that lies in the given direction. Returns the objective's fall.
    fn cross_over(&mut self, var: usize, direction: f64) -> f64 {
        let value = self.tableau.state.working_bounds[var].pressed(-direction);
        let change = value - std::mem::replace(&mut self.tableau.state.values[var], value);
        self.tableau.state.directions[var] = if direction > 0.0 { DOWN } else { UP };
        self.tableau.state.note_move(change);
        self.tableau.state.value_age = self.tableau.state.value_age.saturating_add(1);
        self.tableau.move_basics(change);
        self.edges.ranking.remove(var);
        -change * self.tableau.state.reduced[var]
    }

    /// Updates values, reduced costs, weights and factors. Returns the fall of the objective.
    fn primal_pivot(
        &mut self,
        position: usize,
        high: bool,
        entering: usize,
        course: &mut Course,
    ) -> f64 {
        let (basic, reduced) =
            (self.tableau.state.basics[position], self.tableau.state.reduced[entering]);
        let leaving = self.tableau.state.heads[position] as usize;
        let distance = basic.value - if high { basic.upper } else { basic.lower };
        let mut change = distance / self.tableau.column.values[position];
        if change * reduced > 0.0 && basic.lower < basic.upper {
            // It is beyond its bound within the tolerance, and a step back would spoil others.
            if distance.abs() > ROUND_OFF {
                self.shifts.shift_bound(&mut self.tableau, position);
            }
            change = 0.0;
        }
        self.tableau.move_basics(change);
        self.tableau.state.reduced[leaving] =
            self.edges.update_edges(&mut self.tableau, position, entering);
        self.tableau.exchange(
            position,
            high,
            entering,
            self.tableau.state.values[entering] + change,
        );
        self.tableau.state.basics[position].weight = 1.0;
        if course.infeasible > 0 {
            let cost = std::mem::take(&mut self.tableau.state.working_costs[leaving]);
            self.tableau.state.reduced[leaving] -= cost;
            course.infeasible -= usize::from(cost != 0.0);
        }
        self.edges.ranking.remove(entering);
        self.edges.rank_column(&self.tableau, leaving);
        -change * reduced
    }

    /// Gives a cost to the basic variables that are now infeasible, and to no others.
    fn update_phase_one(&mut self, course: &mut Course) {
        self.tableau.row.clear();
        let state = &mut self.tableau.state;
        for (position, _) in self.tableau.column.nonzeros() {
            let new = phase_one_cost(&state.basics[position], self.tableau.primal_tolerance);
            let old =
                std::mem::replace(&mut state.working_costs[state.heads[position] as usize], new);
            if new != old {
                self.tableau.row.insert(position, new - old);
                state.reduced[state.heads[position] as usize] += new - old;
                course.infeasible =
                    course.infeasible + usize::from(new != 0.0) - usize::from(old != 0.0);
            }
        }
        if self.tableau.row.count == 0 || course.infeasible == 0 {
            return;
        }
        self.tableau.factor.btran(&mut self.tableau.row);
        self.tableau.pivot_row.compute(
            &self.tableau.row,
            &self.tableau.program.rows,
            self.tableau.program.owners.len(),
        );
        self.tableau.pivot_row.list();
        self.tableau.pivot_row.add_to(-1.0, &mut self.tableau.state.reduced);
        for at in 0..self.tableau.pivot_row.work.count {
            self.edges.rank_column(&self.tableau, self.tableau.pivot_row.work.index[at] as usize);
        }
    }
}

#[inline(always)]
fn phase_one_cost(basic: &Basic, tolerance: f64) -> f64 {
    let (is_low, is_high) =
        (basic.lower - basic.value > tolerance, basic.value - basic.upper > tolerance);
    f64::from(i8::from(is_high) - i8::from(is_low))
}
