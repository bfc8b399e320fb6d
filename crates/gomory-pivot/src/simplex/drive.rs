//! A whole solve: the choice of method, and the rounds that clean up after its shifts.

use gomory_core::{Clock, Limit, Method, Monitor};

use super::dual::ColumnSource;
use super::{End, Run, Simplex, accuracy, crash, proof, trace};
use crate::tableau::TRUSTED_AGE;

/// After this many runs of either method, round-off has won.
const MOST_ROUNDS: usize = 24;
/// The most times that an optimum is taken up again for more accuracy.
const MOST_POLISHES: usize = 8;
/// Magnified reduced costs are cut off here. The largest gain becomes 1.
const MAGNIFIED: f64 = 1e5;
/// With more variables than this, one pivot is worth a look at the clock.
const SLOW_PIVOTS: usize = 10_000;
/// The loosest that the tolerances become on their own.
const LOOSEST: f64 = 1e-6;

/// What the next run is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Next {
    Dual,
    Primal,
    /// The primal method after a gain of this size, which the tolerance lets pass.
    Pursue(f64),
}

impl Simplex {
    /// Solves from the present basis.
    ///
    /// The method named does the work; the other may make the last few pivots, which remove the
    /// perturbations. Only the dual method can end at the cutoff.
    pub fn solve(&mut self, method: Method, monitor: &mut Monitor<'_>) -> End {
        self.solve_from(method, None, monitor)
    }

    /// Like [`solve`](Self::solve), but gives nothing if it takes too much work.
    ///
    /// Work is counted in visits to an entry of a sparse matrix. After `first` of them, `review`
    /// is asked once how many there may be in all, which does not disturb the pivots.
    pub fn solve_within(
        &mut self,
        method: Method,
        first: u64,
        review: fn(&Self, &Clock) -> u64,
        monitor: &mut Monitor<'_>,
    ) -> Option<End> {
        self.tableau.factor.spent = 0;
        (self.settings.work_limit, self.settings.review) = (first, Some(review));
        let end = self.solve(method, monitor);
        let is_spent = self.tableau.factor.spent > self.settings.work_limit;
        (self.settings.work_limit, self.settings.review) = (u64::MAX, None);
        Some(end).filter(|&end| !(is_spent && end == End::Stopped(Limit::Work)))
    }

    /// The share of nonzeros in the last few entering columns, after `P`.
    pub fn column_density(&self) -> f64 {
        self.tableau.column.density
    }

    fn is_out_of_work(&mut self, clock: &Clock) -> bool {
        let spent = self.tableau.factor.spent;
        if spent > self.settings.work_limit
            && let Some(review) = self.settings.review.take()
        {
            self.settings.work_limit = review(self, clock);
        }
        spent > self.settings.work_limit
    }

    /// Like [`solve`](Self::solve). The dual method's first run also draws columns from `source`.
    pub(crate) fn solve_from(
        &mut self,
        method: Method,
        source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> End {
        (self.tableau.primal_tolerance, self.tableau.dual_tolerance) =
            self.settings.wanted_tolerances;
        (self.answer.farkas, self.answer.ray, self.pivots) = (None, None, 0);
        let stats = monitor.stats_mut();
        stats.largest_p = stats.largest_p.max(self.tableau.program.row_count());
        self.tableau.rescale_if_grown();
        let is_crossed = |bounds: &gomory_core::Bounds| bounds.lower > bounds.upper;
        let end =
            if self.tableau.state.bounds.iter().fold(false, |any, bounds| any | is_crossed(bounds))
            {
                self.answer.farkas = Some(vec![0.0; self.tableau.program.row_count()]);
                End::Infeasible
            } else {
                self.run_rounds(method, source, monitor)
            };
        self.is_cold = false;
        self.shifts.remove_shifts(&mut self.tableau);
        self.tableau.make_current();
        self.answer.publish(&self.tableau);
        end
    }

    fn run_rounds(
        &mut self,
        method: Method,
        mut source: Option<ColumnSource<'_>>,
        monitor: &mut Monitor<'_>,
    ) -> End {
        let mut next = if self.begin(method) { Next::Dual } else { Next::Primal };
        let (mut round, mut polishes) = (0, 0);
        while round < MOST_ROUNDS {
            let run = match next {
                Next::Dual => self.dual(source.take(), monitor),
                Next::Primal => self.primal(monitor),
                Next::Pursue(gain) => self.pursue(gain, monitor),
            };
            self.end_run();
            let is_feasible =
                |at: &Self| at.tableau.primal_infeasibility() <= at.tableau.primal_tolerance;
            match run {
                // A ray counts only with a point that satisfies the true bounds.
                Run::Ended(End::Unbounded) if !is_feasible(self) => self.answer.ray = None,
                Run::Ended(end) => return end,
                _ => {}
            }
            let is_lost = run == Run::Stuck && polishes > 0;
            if is_feasible(self) && !self.tableau.is_dual_infeasible() {
                if polishes >= MOST_POLISHES || round >= MOST_ROUNDS / 4 || is_lost {
                    return self.optimal_if_finite();
                }
                let gain = accuracy::polish(&mut self.tableau, self.settings.always_refines);
                next = match accuracy::tighten_tolerance(&mut self.tableau) || !is_feasible(self) {
                    true => Next::Dual,
                    false if gain > 0.0 => Next::Pursue(gain),
                    false => return self.optimal_if_finite(),
                };
                polishes += 1;
                continue;
            }
            if run == Run::Stuck || round >= MOST_ROUNDS / 3 {
                self.recover(round);
            }
            let use_dual = if run == Run::Stuck { next != Next::Dual } else { !is_feasible(self) };
            (next, round) = (if use_dual { Next::Dual } else { Next::Primal }, round + 1);
        }
        End::Stopped(Limit::Numerical)
    }

    /// Goes back to the true bounds and costs, with values and reduced costs that can be trusted.
    fn end_run(&mut self) {
        self.is_cold = false;
        self.shifts.remove_shifts(&mut self.tableau);
        self.tableau.make_current();
        if self.tableau.state.value_age > TRUSTED_AGE {
            self.tableau.refine_values();
        }
        if self.tableau.state.dual_age > TRUSTED_AGE {
            self.tableau.compute_duals();
        }
        debug_assert!(self.tableau.is_consistent(), "the basis and its bookkeeping disagree");
    }

    /// Makes the state current, and says whether the dual method is to start.
    fn begin(&mut self, method: Method) -> bool {
        if self.is_cold {
            let use_dual = method != Method::Primal;
            crash::crash(&mut self.tableau, use_dual);
            self.tableau.make_current();
            return use_dual;
        }
        self.tableau.make_current();
        match method {
            Method::Primal => false,
            Method::Dual => true,
            _ => self.tableau.primal_infeasibility() > self.tableau.primal_tolerance,
        }
    }

    fn optimal_if_finite(&self) -> End {
        let is_finite = self.tableau.working_objective().is_finite();
        if is_finite { End::Optimal } else { End::Stopped(Limit::Numerical) }
    }

    /// After trouble: stabler factors, and in the end looser tolerances.
    fn recover(&mut self, round: usize) {
        self.tableau.factor.be_careful();
        if round >= 3 {
            for tolerance in [&mut self.tableau.primal_tolerance, &mut self.tableau.dual_tolerance]
            {
                *tolerance = tolerance.max((2.0 * *tolerance).min(LOOSEST));
            }
        }
        self.tableau.refresh();
    }

    /// One run of the primal method on the reduced costs, magnified until `gain` is 1.
    ///
    /// They differ from the costs by a sum of rows, so they have the same optimum (Gleixner, Steffy
    /// and Wolter 2016).
    fn pursue(&mut self, gain: f64, monitor: &mut Monitor<'_>) -> Run {
        let state = &mut self.tableau.state;
        state
            .reduced
            .iter_mut()
            .for_each(|cost| *cost = (*cost / gain).clamp(-MAGNIFIED, MAGNIFIED));
        state.working_costs.clone_from(&state.reduced);
        let costs = std::mem::replace(&mut self.tableau.program.costs, state.reduced.clone());
        let run = self.primal(monitor);
        (self.tableau.program.costs, self.shifts.costs_shifted) = (costs, true);
        if run == Run::Ended(End::Unbounded)
            && !proof::ray_improves(&self.tableau, self.answer.ray.as_deref().unwrap_or_default())
        {
            self.answer.ray = None;
            return Run::Done;
        }
        run
    }

    /// Says why the solve must end before another pivot, if it must.
    #[inline]
    pub(super) fn check_limits(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Run> {
        /// No solve that makes progress takes this many pivots for each variable.
        const HOPELESS: u64 = 500;
        let is_spent = self.settings.pivot_limit.is_some_and(|limit| self.pivots >= limit);
        let checked = if is_spent || self.is_out_of_work(monitor.clock()) {
            Err(Limit::Work)
        } else if self.pivots % 1024 == 1023 {
            let is_lost = self.pivots > HOPELESS * (self.tableau.program.var_count() as u64 + 100);
            if is_lost { Err(Limit::Numerical) } else { monitor.report("simplex", None, None) }
        } else if self.pivots % 16 == 15
            || self.tableau.program.var_count() > SLOW_PIVOTS
            || (self.tableau.factor.updates() == 0 && self.pivots > 0)
        {
            monitor.check()
        } else {
            Ok(())
        };
        checked.map_err(|limit| Run::Ended(End::Stopped(limit)))
    }

    /// Counts a step C, and tells of it.
    pub(super) fn count_pivot(&mut self, monitor: &mut Monitor<'_>) {
        self.pivots += 1;
        self.tableau.factor.spent += self.tableau.pivot_row.visits as u64;
        monitor.stats_mut().pivots += 1;
        trace::trace_pivot(&self.tableau, monitor);
    }
}
