//! The work at one node: go there, bound it, tighten it, split it.

use gomory_core::{Bounds, Col, Limit, Method, Point, Search as Claim, tolerance};
use gomory_pivot::End;
use gomory_search::Path;

use super::candidate::Verdict;
use super::{Node, Search, Stop};
use crate::domain::Change;
use crate::incumbent::Refusal;
use crate::program::fractionality;

/// The rounds of cuts at a node below the root.
const NODE_ROUNDS: u32 = 2;
/// The number of nodes in a row at which a cut may be slack before it leaves the relaxation.
const CUT_AGE: u32 = 20;

impl Search<'_, '_, '_> {
    pub(super) fn process(&mut self, Node { path, origin }: Node) -> Result<(), Stop> {
        let Some(origin) = origin.filter(|_| !self.exhausted) else { return Ok(()) };
        let jumped = origin.parent + 1 != self.tree.nodes();
        if !self.go_to(path) {
            self.pseudocosts.observe_failure(origin.change);
            return Ok(());
        }
        let implied = self.domain.mark() - self.marks[self.marks.len() - 2];
        self.pseudocosts.observe_inferences(origin.change, implied);
        if jumped {
            self.relaxation.take_bounds(&mut self.domain);
            self.relaxation.load_basis(&origin.basis);
        }
        let end = self.solve_node(Method::Dual);
        if end == End::Infeasible {
            self.pseudocosts.observe_failure(origin.change);
        } else if matches!(end, End::Optimal | End::Cutoff) {
            let gain = self.relaxation_objective().min(self.tree.cutoff()) - origin.objective;
            self.pseudocosts.observe_gain(origin.change, gain, origin.distance);
        }
        if !self.digest(end)? {
            return Ok(());
        }
        self.relaxation.age();

        let mut stale =
            self.tree.nodes().is_multiple_of(CUT_AGE.into()) && self.relaxation.drop_idle(CUT_AGE);
        for round in 0..NODE_ROUNDS {
            if std::mem::take(&mut stale) && !self.bound()? {
                return Ok(());
            }
            stale = self.cut_at_node(jumped && round == 0)?;
            if !stale {
                break;
            }
        }
        if (stale && !self.bound()?) || (self.node_heuristics(jumped)? && !self.bound()?) {
            return Ok(());
        }
        self.tighten_and_branch()
    }

    /// Fixes what can be fixed at the current node, until it is settled or split.
    pub(super) fn tighten_and_branch(&mut self) -> Result<(), Stop> {
        loop {
            let changes = self.reduced_cost_fixings();
            if !self.tree.raise(self.objective) || !self.fix(&changes, "reduced-cost fixing") {
                return Ok(());
            }
            if !self.point_is_cut_off() {
                let Some(forced) = self.branch()? else { return Ok(()) };
                if !self.fix(&[forced], "strong branching") {
                    return Ok(());
                }
            }
            if !self.bound()? {
                return Ok(());
            }
        }
    }

    /// Moves the domain to a node, undoing and redoing only what lies below the common ancestor.
    fn go_to(&mut self, path: Path<Box<[Change]>>) -> bool {
        let shared = path.shared_depth(&self.path).min(self.marks.len() - 1);
        self.marks.truncate(shared + 1);
        self.domain.undo(self.program, self.marks[shared]);
        self.fixings.clear();
        self.path = path;
        let steps: Vec<_> = self.path.iter().take(self.path.depth() - shared).collect();
        for changes in steps.into_iter().rev() {
            if !self.domain.apply(self.program, changes) {
                return false;
            }
            self.marks.push(self.domain.mark());
        }
        true
    }

    /// Tightens the current node, and says whether it may still hold a solution.
    fn fix(&mut self, changes: &[Change], reason: &str) -> bool {
        if changes.is_empty() {
            return true;
        }
        if self.tree.depth() == 0 {
            return self.fix_at_root(changes, reason);
        }
        let was_inside = self.run.audit.is_inside(self.domain.bounds());
        self.fixings.extend_from_slice(changes);
        let feasible = self.domain.apply(self.program, changes);
        if was_inside && !(feasible && self.run.audit.is_inside(self.domain.bounds())) {
            self.run.audit.exhausted(reason);
        }
        feasible
    }

    /// Whether propagation has moved a bound past the current optimum.
    pub(super) fn point_is_cut_off(&mut self) -> bool {
        let excess = |(col, bounds): (Col, Bounds)| bounds.excess(self.point[col.index()]);
        let outside = self.domain.moved().any(|moved| excess(moved) > tolerance::INTEGER);
        self.relaxation.take_bounds(&mut self.domain);
        outside
    }

    /// A column that moves `k` from its bound costs at least `k` times its reduced cost, so it
    /// cannot move farther than the cutoff allows.
    fn reduced_cost_fixings(&self) -> Vec<Change> {
        let room = self.tree.cutoff() - self.objective;
        let mut changes = Vec::new();
        if room.is_finite() && room >= 0.0 {
            let costs = self.relaxation.simplex.reduced_costs();
            for &col in &self.program.integers {
                let (cost, bounds) = (costs[col], self.domain.bounds()[col]);
                if cost.abs() * (bounds.upper - bounds.lower) > room {
                    changes.extend(within_reach(col, self.point[col.index()], cost, room));
                }
            }
        }
        changes
    }

    /// Solves the relaxation in the current domain, giving up at the cutoff.
    pub(crate) fn solve_relaxation(&mut self, method: Method) -> End {
        let cutoff = self.tree.cutoff();
        self.relaxation.simplex.set_cutoff(cutoff.is_finite().then_some(cutoff));
        self.relaxation.solve(&mut self.domain, method, self.monitor)
    }

    pub(crate) fn relaxation_objective(&self) -> f64 {
        self.relaxation.simplex.objective()
    }

    pub(super) fn solve_node(&mut self, method: Method) -> End {
        let before = self.pivots();
        let end = self.solve_relaxation(method);
        self.node_pivots += self.pivots() - before;
        end
    }

    /// Solves the current node, and says whether it stays open.
    pub(super) fn bound(&mut self) -> Result<bool, Stop> {
        let end = self.solve_node(Method::Dual);
        self.digest(end)
    }

    /// Acts on the end of a node's solve, and solves on while lazy rows cut whole points off.
    /// If the node stays open, it has a column to branch on.
    pub(super) fn digest(&mut self, mut end: End) -> Result<bool, Stop> {
        let mut rows_added = false;
        loop {
            match end {
                End::Optimal => {
                    let stuck =
                        rows_added && self.point == self.relaxation.simplex.values().as_slice();
                    self.read_optimum();
                    let open = self.tree.raise(self.objective);
                    if !open || !self.fractional.is_empty() {
                        return Ok(open);
                    }
                    match self.judge(&self.point.clone(), stuck)? {
                        Verdict::CutOff(rows) if !stuck => self.relaxation.add_all(&rows),
                        verdict => return Ok(self.survives_rounding(&verdict)),
                    }
                    rows_added = true;
                }
                End::Infeasible | End::Cutoff => return Ok(false),
                End::Unbounded => self.cut_ray()?,
                End::Stopped(limit) if limit != Limit::Numerical => return Err(Stop::Limit(limit)),
                _ => {
                    self.tree.abandon(Limit::Numerical);
                    return Ok(false);
                }
            }
            self.monitor.check().map_err(Stop::Limit)?;
            end = self.solve_node(Method::Auto);
        }
    }

    fn read_optimum(&mut self) {
        self.objective = self.relaxation_objective();
        self.point.clear();
        self.point.extend_from_slice(self.relaxation.simplex.values());
        self.fractional.clear();
        for &col in &self.program.integers {
            let (x, bounds) = (self.point[col.index()], self.domain.bounds()[col]);
            if x > bounds.lower && x < bounds.upper && fractionality(x) > tolerance::INTEGER {
                self.fractional.push(col);
            }
        }
    }

    /// Whether a node stays open although its optimum looks whole. It does if rounding broke a row
    /// or cost something, and then the column that was rounded most is branched on.
    fn survives_rounding(&mut self, verdict: &Verdict) -> bool {
        let noise = 1e-9 * self.objective.abs().max(1.0);
        let attained =
            matches!(verdict, Verdict::Solution(objective) if *objective <= self.objective + noise);
        if attained || !self.tree.raise(self.objective) {
            return false;
        }
        let open = self.program.integers.iter().filter(|&&col| !self.domain.is_fixed(col));
        let rounded = |col: &&Col| fractionality(self.point[col.index()]);
        let worst = open.max_by(|a, b| rounded(a).total_cmp(&rounded(b)));
        let error = worst.as_ref().map_or(0.0, rounded);
        match (verdict, worst) {
            (Verdict::Solution(objective), _)
                if error == 0.0 && *objective <= self.objective + 1e3 * noise => {}
            (Verdict::Solution(_), None) => {}
            // Presolve may have fixed columns within a tolerance, so then a refusal proves nothing.
            (Verdict::Refused(Refusal::Infeasible), None) if self.run.reductions.len() == 0 => {}
            (Verdict::Unasked, _) => self.tree.abandon(Limit::Heuristic),
            (_, Some(&col)) if self.point[col.index()].abs() < 1e15 => self.fractional.push(col),
            _ => self.tree.abandon(Limit::Numerical),
        }
        !self.fractional.is_empty()
    }

    /// Asks for lazy rows that stop an unbounded relaxation, and ends the search if there are none.
    fn cut_ray(&mut self) -> Result<(), Stop> {
        let ray = self.relaxation.simplex.ray().ok_or(Stop::Limit(Limit::Numerical))?;
        let (claim, rows) = self.ask(true, Point::along(ray.direction()), 1e-9)?;
        let before = self.relaxation.simplex.row_count();
        self.relaxation.add_all(&rows);
        if self.relaxation.simplex.row_count() > before {
            Ok(())
        } else if !rows.is_empty() || self.tree.depth() > 0 {
            Err(Stop::Limit(Limit::Numerical))
        } else if claim == Claim::Heuristic {
            Err(Stop::Limit(Limit::Heuristic))
        } else {
            Err(Stop::Unbounded(ray))
        }
    }

    /// Adds the caller's cuts, and after a jump those of the pool.
    fn cut_at_node(&mut self, jumped: bool) -> Result<bool, Stop> {
        let mut added = self.add_user_cuts()?;
        if jumped || self.run.hooks.lazy.is_some() {
            added |=
                self.relaxation.add_violated(&self.point, self.domain.bounds(), 20, self.monitor);
        }
        Ok(added)
    }
}

/// The bound on a whole column that lies at `value` with reduced cost `cost`, if the objective may
/// rise by `room` at most.
pub(super) fn within_reach(col: Col, value: f64, cost: f64, room: f64) -> Option<Change> {
    let steps = (room / (cost.abs() - 10.0 * tolerance::DUAL) + tolerance::INTEGER).floor();
    (cost.abs() > 100.0 * tolerance::DUAL && steps < 1e6).then(|| match cost > 0.0 {
        true => Change::at_most(col, value.round() + steps),
        false => Change::at_least(col, value.round() - steps),
    })
}
