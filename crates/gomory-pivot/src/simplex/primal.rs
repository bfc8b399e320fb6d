//! The primal method: steps A, B, C. Phase 1 minimises the sum of infeasibilities.

use gomory_core::{Bounds, Monitor, Step};

use super::drive::Run;
use super::primal_ratio::Block;
use super::refresh::gain;
use super::{Basic, DOWN, End, Simplex, UP};
use crate::simd;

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

/// What one run remembers between pivots.
#[derive(Default)]
struct Course {
    /// The basic variables that phase 1 charges for. Zero in phase 2.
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
        if self.primal_infeasibility() <= self.primal_tolerance && !self.is_dual_infeasible() {
            return Run::Done;
        }
        let mut course = Course::default();
        self.start_primal(&mut course, monitor);
        self.bench_columns();
        self.rank_columns();
        loop {
            let was_phase_one = course.infeasible > 0;
            if let Err(run) = self.primal_iteration(&mut course, monitor) {
                self.recall_columns();
                return run;
            }
            if self.is_going_round(&mut course) {
                self.recall_columns();
                return Run::Stuck;
            }
            let is_worn = self.factor.is_worn();
            let is_stalled = course.stalled >= STALL;
            if is_worn {
                self.refresh();
            }
            if is_stalled {
                self.perturb_bounds(PERTURBATION * 2.0_f64.powi(course.perturbations.min(40) / 8));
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
        let sum: f64 = self.state.basics.iter().map(|basic| basic.excess().max(0.0)).sum();
        let (least, at) = course.record.get_or_insert((sum, self.pivots));
        if sum < *least * (1.0 - 1e-12) {
            (*least, *at) = (sum, self.pivots);
        }
        self.pivots > *at + PATIENCE
    }

    /// Sets the charges for the phase that the values call for, and ranks the columns.
    fn start_primal(&mut self, course: &mut Course, monitor: &mut Monitor<'_>) {
        let tolerance = self.primal_tolerance;
        if course.has_been_feasible && self.primal_infeasibility() <= STRAY * tolerance {
            for position in 0..self.row_count() {
                if self.state.basics[position].excess() > tolerance {
                    self.shift_bound(position);
                }
            }
        }
        let was_phase_one = self.costs_shifted;
        let state = &mut self.state;
        course.infeasible = state.basics.iter().filter(|basic| basic.excess() > tolerance).count();
        self.costs_shifted = course.infeasible > 0;
        if self.costs_shifted {
            state.charges.fill(0.0);
            for (basic, &var) in state.basics.iter().zip(&state.heads) {
                state.charges[var as usize] = phase_one_charge(basic, tolerance);
            }
            self.compute_duals();
        } else if was_phase_one {
            state.charges.clone_from(&self.costs);
            self.compute_duals();
        }
        if was_phase_one != self.costs_shifted {
            let text =
                if was_phase_one { "phase 2" } else { "phase 1: looking for a feasible start" };
            monitor.trace(Step::Note, || text.into());
        }
        course.has_been_feasible |= course.infeasible == 0;
        course.any_waiting = false;
        self.weigh_edges();
        self.rank_columns();
    }

    pub(super) fn rank_columns(&mut self) {
        let (count, state) = (self.var_count(), &self.state);
        self.ranking.reset(count);
        simd::dispatch(
            #[inline(always)]
            || {
                let (reduced, ways) = (&state.reduced[..count], &state.ways[..count]);
                let weights = &self.edges.weights[..count];
                let of = |var: usize| (gain(reduced[var], ways[var]), weights[var]);
                self.ranking.set_all(count, self.dual_tolerance, of);
            },
        );
    }

    #[inline(always)]
    fn rank_column(&mut self, var: usize) {
        let gain = gain(self.state.reduced[var], self.state.ways[var]);
        self.ranking.set(var, gain, self.edges.weights[var], self.dual_tolerance);
    }

    /// Makes one pivot, or sets a column aside, or asks for new factors, or ends the run.
    fn primal_iteration(
        &mut self,
        course: &mut Course,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Run> {
        // (A) Select a column: one that improves the objective.
        let Some(entering) = self.select_column() else { return self.no_column_left(course) };
        self.check_limits(monitor)?;
        // (B) Select a row: the first basic variable that this column drives to a bound.
        let (way, is_phase_one) = (-self.state.reduced[entering].signum(), course.infeasible > 0);
        let mut block = self.select_block(entering, way, is_phase_one, SMALL_PIVOT);
        if block.is_none() && self.factor.updates() == 0 {
            if self.prove_unbounded(entering, way) && !is_phase_one {
                self.trace_entering(entering, false, monitor);
                return Err(Run::Ended(End::Unbounded));
            }
            self.answer.ray = None;
            block = self.select_block(entering, way, is_phase_one, 0.0);
        }
        let progress = match block {
            None => {
                self.set_column_aside(entering, true, course);
                return Ok(());
            }
            Some(Block::Itself) => self.cross_over(entering, way),
            Some(Block::Basic { position, high }) => {
                let is_poor = self.column.values[position].abs() < POOR_PIVOT;
                if is_poor && !course.is_desperate && course.passed_over < 5 {
                    self.set_column_aside(entering, false, course);
                    return Ok(());
                }
                let by_row = self.price_edges(position, entering);
                if !self.pivot_agrees(position, by_row) {
                    self.set_column_aside(entering, true, course);
                    return Ok(());
                }
                // (C) Pivot.
                self.trace_entering(entering, false, monitor);
                self.trace_leaving(position, true, monitor);
                self.primal_pivot(position, high, entering, course)
            }
        };
        self.count_pivot(monitor);
        if is_phase_one {
            self.recharge(course);
        }
        course.stalled = if progress <= 1e-12 { course.stalled + 1 } else { 0 };
        (course.passed_over, course.is_desperate) = (0, false);
        Ok(())
    }

    /// The variable of steepest edge, with its column after `P`.
    fn select_column(&mut self) -> Option<usize> {
        loop {
            let var = self.ranking.best()?;
            self.column.load(self.columns.get(var));
            self.factor.ftran_entering(&mut self.column);
            // The column gives the reduced cost afresh, free of the round-off of its updates.
            let state = &mut self.state;
            let charge = |(at, rate): (usize, f64)| state.charges[state.heads[at] as usize] * rate;
            state.reduced[var] =
                state.charges[var] - self.column.nonzeros().map(charge).sum::<f64>();
            let gains = gain(state.reduced[var], state.ways[var]) > self.dual_tolerance;
            if self.confirm_edge(var) && gains {
                return Some(var);
            }
            self.rank_column(var);
        }
    }

    /// Lets a column wait, unless new factors may cure what is wrong with it.
    fn set_column_aside(&mut self, var: usize, suspect_factors: bool, course: &mut Course) {
        if suspect_factors && self.factor.updates() > 0 {
            return self.factor.invalidate();
        }
        self.ranking.remove(var);
        (course.passed_over, course.any_waiting) = (course.passed_over + 1, true);
    }

    fn no_column_left(&mut self, course: &mut Course) -> Result<(), Run> {
        let any_waiting = std::mem::take(&mut course.any_waiting);
        if any_waiting && !std::mem::replace(&mut course.is_desperate, true) {
            self.rank_columns();
            return Ok(());
        }
        if self.recall_columns() {
            self.compute_duals();
            if !any_waiting && self.is_dual_infeasible() {
                self.bench_columns();
            }
            self.weigh_edges();
            self.rank_columns();
            return Ok(());
        }
        if course.infeasible == 0 {
            return Err(if any_waiting { Run::Stuck } else { Run::Done });
        }
        self.row.clear();
        for (position, &var) in self.state.heads.iter().enumerate() {
            if self.state.charges[var as usize] != 0.0 {
                self.row.insert(position, self.state.charges[var as usize]);
            }
        }
        self.factor.btran(&mut self.row);
        let is_proven = self.prove_infeasible(1.0, Self::basic_charges);
        Err(if is_proven { Run::Ended(End::Infeasible) } else { Run::Stuck })
    }

    /// Moves the basic variables as the entering one moves by `change`.
    fn move_basics(&mut self, change: f64) {
        let basics = &mut self.state.basics[..];
        self.column.nonzeros().for_each(|(at, rate)| basics[at].value -= change * rate);
    }

    /// Takes a variable to the bound that lies in the direction `way`. Returns the objective's fall.
    fn cross_over(&mut self, var: usize, way: f64) -> f64 {
        let value = self.state.limits[var].pressed(-way);
        let change = value - std::mem::replace(&mut self.state.values[var], value);
        self.state.ways[var] = if way > 0.0 { DOWN } else { UP };
        self.state.note_move(change);
        self.state.value_age = self.state.value_age.saturating_add(1);
        self.move_basics(change);
        self.ranking.remove(var);
        -change * self.state.reduced[var]
    }

    /// Updates values, reduced costs, weights and factors. Returns the fall of the objective.
    fn primal_pivot(
        &mut self,
        position: usize,
        high: bool,
        entering: usize,
        course: &mut Course,
    ) -> f64 {
        let (basic, reduced) = (self.state.basics[position], self.state.reduced[entering]);
        let leaving = self.state.heads[position] as usize;
        let distance = basic.value - if high { basic.upper } else { basic.lower };
        let mut change = distance / self.column.values[position];
        if change * reduced > 0.0 && basic.lower < basic.upper {
            // It is beyond its bound within the tolerance, and a step back would spoil others.
            if distance.abs() > 1e-12 {
                self.shift_bound(position);
            }
            change = 0.0;
        }
        self.move_basics(change);
        self.state.reduced[leaving] = self.update_edges(position, entering);
        self.exchange(position, high, entering, self.state.values[entering] + change);
        self.state.basics[position].weight = 1.0;
        if course.infeasible > 0 {
            let charge = std::mem::take(&mut self.state.charges[leaving]);
            self.state.reduced[leaving] -= charge;
            course.infeasible -= usize::from(charge != 0.0);
        }
        self.ranking.remove(entering);
        self.rank_column(leaving);
        -change * reduced
    }

    /// Charges for the basic variables that are now infeasible, and for no others.
    fn recharge(&mut self, course: &mut Course) {
        self.row.clear();
        let state = &mut self.state;
        for (position, _) in self.column.nonzeros() {
            let new = phase_one_charge(&state.basics[position], self.primal_tolerance);
            let old = std::mem::replace(&mut state.charges[state.heads[position] as usize], new);
            if new != old {
                self.row.insert(position, new - old);
                state.reduced[state.heads[position] as usize] += new - old;
                course.infeasible =
                    course.infeasible + usize::from(new != 0.0) - usize::from(old != 0.0);
            }
        }
        if self.row.count == 0 || course.infeasible == 0 {
            return;
        }
        self.factor.btran(&mut self.row);
        self.pivot_row.compute(&self.row, &self.rows, self.owners.len());
        self.pivot_row.list();
        self.pivot_row.add_to(-1.0, &mut self.state.reduced);
        for at in 0..self.pivot_row.work.count {
            self.rank_column(self.pivot_row.work.index[at] as usize);
        }
    }

    /// Moves a basic variable's bounds out to its value.
    fn shift_bound(&mut self, position: usize) {
        let Basic { value, lower, upper, .. } = self.state.basics[position];
        let limits = Bounds::between(simd::min(lower, value), simd::max(upper, value));
        self.set_limits(self.state.heads[position] as usize, limits);
        self.bounds_shifted = true;
    }

    /// Moves out, at random, each bound on which a basic variable sits, so that no ratios tie.
    fn perturb_bounds(&mut self, size: f64) {
        for position in 0..self.row_count() {
            let Basic { value, mut lower, mut upper, .. } = self.state.basics[position];
            let change = size * (1.0 + value.abs()) * (1.0 + self.random.f64());
            if lower < upper {
                lower -= if (value - lower).abs() < change { change } else { 0.0 };
                upper += if (value - upper).abs() < change { change } else { 0.0 };
                self.set_limits(self.state.heads[position] as usize, Bounds::between(lower, upper));
            }
        }
        self.bounds_shifted = true;
    }
}

#[inline(always)]
fn phase_one_charge(basic: &Basic, tolerance: f64) -> f64 {
    let (is_low, is_high) =
        (basic.lower - basic.value > tolerance, basic.value - basic.upper > tolerance);
    f64::from(i8::from(is_high) - i8::from(is_low))
}
