//! The dual method: steps B, A, C, with steepest edge (Forrest and Goldfarb 1992) and long steps.

use gomory_core::Monitor;

use super::drive::Run;
use super::dual_start::PERTURBATION;
use super::{DOWN, EITHER, End, Simplex, ordinary};
use crate::ratio::{Breakpoint, FAR};
use crate::simd::{self, max, min};

/// Entries of the pivot row up to this size are passed over, unless nothing else will do.
const SMALL_PIVOT: f64 = 1e-7;
const LEAST_PIVOT: f64 = 1e-11;
/// A row whose pivot would be smaller than this waits while others can leave.
const POOR_PIVOT: f64 = 1e-5;
const LEAST_WEIGHT: f64 = 1e-4;
/// After this many pivots in a row without progress, the costs are perturbed.
const STALL: u32 = 40;

/// The move of the prices that a ratio test is about to make, in minimising terms.
pub(crate) struct PriceMove {
    pub(crate) from: Vec<f64>,
    pub(crate) along: Vec<f64>,
    /// Where a written column stops it. It may be infinite.
    pub(crate) limit: f64,
}

/// Step A for unwritten columns: adds any that stop the move sooner, and says whether there were.
pub(crate) type ColumnSource<'a> =
    &'a mut dyn FnMut(&mut Simplex, &PriceMove, &mut Monitor<'_>) -> Result<bool, End>;

/// The row that step B selected.
#[derive(Clone, Copy)]
struct Leaving {
    position: usize,
    /// 1 if its value is too high, -1 if too low.
    sign: f64,
    excess: f64,
}

/// What one run remembers between pivots.
#[derive(Default)]
struct Course {
    /// The objective at the charges, which the method raises.
    objective: f64,
    /// Rows that were passed over since the last pivot, and whether any is since the last ranking.
    passed_over: u32,
    any_waiting: bool,
    /// Whether even a poor pivot must be taken.
    is_desperate: bool,
    stalled: u32,
    perturbations: i32,
}

impl Simplex {
    pub(super) fn dual_loop(
        &mut self,
        cutoff: Option<f64>,
        mut source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Run {
        let cutoff = cutoff.map_or(f64::INFINITY, |at| (at - self.offset) * self.objective_scale);
        let mut test_at = cutoff;
        let mut course = Course::default();
        self.start_dual(&mut course);
        loop {
            if course.objective >= test_at {
                let bound = self.proven_bound();
                if bound >= cutoff {
                    return Run::Ended(End::Cutoff);
                }
                test_at = cutoff + 2.0 * (course.objective - bound).max(1e-9);
            }
            match self.dual_iteration(&mut course, &mut source, monitor) {
                Err(run) => return run,
                Ok(()) if self.factor.is_worn() => {
                    self.refresh();
                    self.start_dual(&mut course);
                }
                Ok(()) if course.stalled >= STALL => {
                    let size = PERTURBATION * 2.0_f64.powi(course.perturbations.min(40) / 4);
                    self.perturb_costs(size);
                    (course.stalled, course.perturbations) = (0, course.perturbations + 1);
                    self.start_dual(&mut course);
                }
                Ok(()) => {}
            }
        }
    }

    fn start_dual(&mut self, course: &mut Course) {
        self.restore_dual_feasibility();
        self.settle_values();
        self.rank_rows();
        (course.objective, course.any_waiting) = (self.charged_objective(), false);
    }

    fn rank_rows(&mut self) {
        self.ranking.reset(self.row_count());
        for (position, basic) in self.state.basics.iter().enumerate() {
            self.ranking.set(position, basic.excess(), basic.weight, self.primal_tolerance);
        }
    }

    /// Makes one pivot, or sets a row aside, or asks for new factors, or ends the run.
    fn dual_iteration(
        &mut self,
        course: &mut Course,
        source: &mut Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Run> {
        // (B) Select a row: a basic variable beyond its bound.
        let Some(leaving) = self.select_row() else { return self.retry_waiting_rows(course) };
        self.check_limits(monitor)?;
        // (A) Select a column: the first whose reduced cost the moving prices bring to zero.
        let mut choice = self.select_by_ratio(leaving, SMALL_PIVOT);
        if let Some(source) = source
            && source(self, &self.price_move(leaving, choice), monitor).map_err(Run::Ended)?
        {
            choice = self.select_by_ratio(leaving, SMALL_PIVOT);
        }
        if choice.is_none() {
            let unit = |simplex: &Self| {
                (0..simplex.row_count()).map(|at| f64::from(at == leaving.position)).collect()
            };
            if self.prove_infeasible(leaving.sign, unit) {
                self.trace_leaving(leaving.position, false, monitor);
                return Err(Run::Ended(End::Infeasible));
            }
            choice = self.select_by_ratio(leaving, LEAST_PIVOT);
        }
        let is_good = |choice: &Breakpoint| {
            choice.rate >= POOR_PIVOT || course.is_desperate || course.passed_over >= 3
        };
        let Some(choice) = choice.filter(is_good) else {
            self.set_aside(leaving, choice.is_none(), course);
            return Ok(());
        };
        let entering = choice.id as usize;
        self.column.load(self.columns.get(entering));
        self.factor.ftran_entering(&mut self.column);
        if !self.pivot_agrees(leaving.position, self.pivot_row.work.values[entering]) {
            self.set_aside(leaving, true, course);
            return Ok(());
        }
        // (C) Pivot.
        self.trace_leaving(leaving.position, false, monitor);
        self.trace_entering(entering, true, monitor);
        let progress = self.dual_pivot(leaving, entering);
        self.count_pivot(monitor);
        course.objective += progress;
        let is_stalled = progress <= 1e-13 * course.objective.abs().max(1e-3);
        course.stalled = if is_stalled { course.stalled + 1 } else { 0 };
        (course.passed_over, course.is_desperate) = (0, false);
        Ok(())
    }

    /// Whether the pivot is the same by its row and by its column, as sound factors make it.
    pub(super) fn pivot_agrees(&self, position: usize, by_row: f64) -> bool {
        let by_column = self.column.values[position];
        let allowed = if self.factor.updates() == 0 { 1e-3 } else { 1e-7 };
        (by_row - by_column).abs() <= allowed * by_column.abs() && by_column.abs() > LEAST_PIVOT
    }

    /// Lets a row wait, unless new factors may cure what is wrong with it.
    fn set_aside(&mut self, leaving: Leaving, suspect_factors: bool, course: &mut Course) {
        if suspect_factors && self.factor.updates() > 0 {
            if self.factor.updates() < 5 {
                self.factor.be_careful();
            }
            return self.factor.invalidate();
        }
        self.ranking.remove(leaving.position);
        (course.passed_over, course.any_waiting) = (course.passed_over + 1, true);
    }

    fn retry_waiting_rows(&mut self, course: &mut Course) -> Result<(), Run> {
        if !std::mem::take(&mut course.any_waiting) {
            return Err(Run::Done);
        }
        if std::mem::replace(&mut course.is_desperate, true) {
            return Err(Run::Stuck);
        }
        self.rank_rows();
        Ok(())
    }

    /// The basic variable of steepest edge, with its row of `P`.
    fn select_row(&mut self) -> Option<Leaving> {
        loop {
            let position = self.ranking.best()?;
            self.factor.btran_leaving(position, &mut self.row);
            let basic = &mut self.state.basics[position];
            let weight = max(self.row.squared_norm(), LEAST_WEIGHT);
            let assumed = std::mem::replace(&mut basic.weight, weight);
            if assumed >= 0.25 * weight || !weight.is_finite() {
                let sign = if basic.value > basic.upper { 1.0 } else { -1.0 };
                return Some(Leaving { position, sign, excess: basic.excess() });
            }
            self.ranking.set(position, basic.excess(), weight, self.primal_tolerance);
        }
    }

    /// Computes the pivot row and makes the ratio test on it.
    fn select_by_ratio(&mut self, leaving: Leaving, least_pivot: f64) -> Option<Breakpoint> {
        const BLOCK: usize = 16;
        self.pivot_row.compute(&self.row, &self.rows, self.owners.len());
        let (state, row) = (&self.state, &self.pivot_row.work);
        let tolerance = 0.5 * self.dual_tolerance;
        // A step that leaves the row just within its tolerance is long enough.
        let slope = leaving.excess - 0.5 * self.primal_tolerance;
        let rate_of = |entry: f64, way: i8| {
            if way == EITHER { entry.abs() } else { leaving.sign * entry * f64::from(way) }
        };
        let slack_of =
            |reduced: f64, way: i8| if way == EITHER { 0.0 } else { reduced * f64::from(way) };
        let points = &mut self.ratio.points;
        points.clear();
        // `wall` is a step that cannot be passed, so what lies beyond it is of no interest.
        let mut consider = |var: usize, wall: f64| {
            let way = state.ways[var];
            let (rate, slack) = (rate_of(row.values[var], way), slack_of(state.reduced[var], way));
            if !((rate > least_pivot) & (slack <= wall * rate)) {
                return wall;
            }
            let (slack, limits) = (max(slack, 0.0), ordinary(state.limits[var]));
            let drop = rate * (limits.upper - limits.lower);
            points.push(Breakpoint { id: var as u32, slack, rate, drop });
            if drop >= slope { min(wall, (slack + tolerance) / rate) } else { wall }
        };
        simd::dispatch(
            #[inline(always)]
            || {
                let mut wall = FAR;
                if !self.pivot_row.is_dense {
                    return row.index[..row.count]
                        .iter()
                        .for_each(|&var| wall = consider(var as usize, wall));
                }
                let blocks = row.values.as_chunks::<BLOCK>().0.iter();
                let blocks = blocks
                    .zip(state.reduced.as_chunks::<BLOCK>().0)
                    .zip(state.ways.as_chunks::<BLOCK>().0);
                for (block, ((entries, reduced), ways)) in blocks.enumerate() {
                    let mut marks = 0_u64;
                    for at in 0..BLOCK {
                        let rate = rate_of(entries[at], ways[at]);
                        let is_near =
                            (rate > least_pivot) & (slack_of(reduced[at], ways[at]) <= wall * rate);
                        marks |= u64::from(is_near) << at;
                    }
                    while marks != 0 {
                        wall = consider(block * BLOCK + marks.trailing_zeros() as usize, wall);
                        marks &= marks - 1;
                    }
                }
                let len = row.values.len();
                (len - len % BLOCK..len).for_each(|var| wall = consider(var, wall));
            },
        );
        self.ratio.choose(slope, tolerance)
    }

    fn price_move(&self, leaving: Leaving, choice: Option<Breakpoint>) -> PriceMove {
        let (state, unit) = (&self.state, self.objective_scale.abs());
        let price =
            |var: usize| (state.reduced[var] - state.charges[var]) / (self.scales[var] * unit);
        let rate = |row: usize| leaving.sign * self.row.values[row] / self.row_scale(row);
        let mut along: Vec<f64> = (0..self.row_count()).map(rate).collect();
        let size = along.iter().fold(f64::MIN_POSITIVE, |size, rate| size.max(rate.abs()));
        along.iter_mut().for_each(|rate| *rate /= size);
        let limit = choice.map_or(f64::INFINITY, |choice| choice.step() * size / unit);
        PriceMove { from: self.by_rows(price).into_vec(), along, limit }
    }

    /// Updates values, reduced costs, weights and factors. Returns the rise of the objective.
    fn dual_pivot(&mut self, leaving: Leaving, entering: usize) -> f64 {
        let position = leaving.position;
        let mut progress = self.flip_passed();

        let (reduced, pivot) = (self.state.reduced[entering], self.column.values[position]);
        let mut step = reduced / self.pivot_row.work.values[entering];
        if step * leaving.sign < 0.0 {
            // The sign was wrong within the tolerance, and a step back would spoil others.
            if reduced.abs() > 1e-11 {
                self.shift_cost(entering, -reduced);
            }
            step = 0.0;
        } else if step != 0.0 {
            self.pivot_row.add_to(-step, &mut self.state.reduced);
        }
        self.state.reduced[self.state.heads[position] as usize] = -step;

        self.extra.clear();
        self.row.nonzeros().for_each(|(row, value)| self.extra.insert(row, value));
        self.factor.ftran(&mut self.extra);
        let basic = self.state.basics[position];
        let change = basic.value - if leaving.sign > 0.0 { basic.upper } else { basic.lower };
        progress += step * change;
        let (moved, weight) = (change / pivot, basic.weight / (pivot * pivot));
        let (basics, products, twice) =
            (&mut self.state.basics[..], &self.extra.values[..], 2.0 / pivot);
        for (at, rate) in self.column.nonzeros() {
            let other = &mut basics[at];
            other.value -= moved * rate;
            other.weight =
                max(other.weight + rate * (rate * weight - twice * products[at]), LEAST_WEIGHT);
            self.ranking.set(at, other.excess(), other.weight, self.primal_tolerance);
        }
        self.exchange(position, leaving.sign > 0.0, entering, self.state.values[entering] + moved);
        let basic = &mut self.state.basics[position];
        basic.weight = max(weight, LEAST_WEIGHT);
        self.ranking.set(position, basic.excess(), basic.weight, self.primal_tolerance);
        progress
    }

    /// Moves the variables that a long step went past to their other bounds.
    fn flip_passed(&mut self) -> f64 {
        let mut progress = 0.0;
        for at in 0..self.ratio.passed().len() {
            let var = self.ratio.passed()[at].id as usize;
            let before = self.state.values[var];
            self.rest(var, self.state.ways[var] != DOWN);
            progress += self.state.reduced[var] * (self.state.values[var] - before);
        }
        if self.drift.count > 0 {
            self.factor.ftran(&mut self.drift);
            for (position, change) in self.drift.nonzeros() {
                let basic = &mut self.state.basics[position];
                basic.value -= change;
                self.ranking.set(position, basic.excess(), basic.weight, self.primal_tolerance);
            }
            self.drift.clear();
        }
        progress
    }
}
