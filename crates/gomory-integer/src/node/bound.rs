//! Bounding the node: from the end of a solve to a proven bound, a solution or columns to split.

use gomory_core::{Col, Limit, Method, Point, Search as Claim, tolerance};
use gomory_pivot::End;

use super::{Context, Node};
use crate::dual_bound::tie;
use crate::incumbent::{Oracle, Verdict};
use crate::lattice::fractionality;
use crate::pool::LAZY_TOLERANCE;
use crate::repair::Refusal;
use crate::task::Stop;

/// The ties by which the prices may prove less than the objective before they are polished.
const SHORTFALL: f64 = 100.0;

impl Node<'_, '_> {
    /// Solves the node from a warm start, and says whether it stays open.
    pub(crate) fn bound(&mut self, cx: &mut Context) -> Result<bool, Stop> {
        Ok(cx.visit.is_open() && self.bound_by(Method::Dual, cx)?)
    }

    /// Solves the node, and solves on while lazy rows cut integer points off. If the node stays
    /// open, it has a column to branch on.
    pub(crate) fn bound_by(&mut self, method: Method, cx: &mut Context) -> Result<bool, Stop> {
        let (mut end, mut rows_added, mut polished) =
            (self.solve_counted(method, cx), false, false);
        loop {
            match end {
                End::Optimal => {
                    let simplex = &self.relaxation.simplex;
                    let stuck = rows_added && self.optimum.point == simplex.values().as_slice();
                    let (objective, bounds) = (simplex.objective(), self.position.domain.bounds());
                    let proven = self.optimum.dual.prove(self.program, self.relaxation, bounds);
                    cx.visit.measure(objective.min(cx.visit.cutoff()));
                    if !cx.visit.raise(proven) {
                        return Ok(false);
                    }
                    let is_short = proven < objective - SHORTFALL * tie(objective);
                    if is_short && !std::mem::replace(&mut polished, true) {
                        end = self.relaxation.polish(cx.monitor);
                        continue;
                    }
                    self.read_optimum();
                    if !self.optimum.fractional.is_empty() {
                        return Ok(true);
                    }
                    match self.judge(&self.optimum.point.clone(), stuck, cx)? {
                        Verdict::CutOff(rows) if !stuck => self.relaxation.add_all(&rows),
                        verdict => return self.survives_rounding(&verdict, cx),
                    }
                    rows_added = true;
                }
                End::Infeasible | End::Cutoff => {
                    let is_cut_off = end == End::Cutoff;
                    cx.visit.measure(if is_cut_off { cx.visit.cutoff() } else { f64::INFINITY });
                    return Ok(cx.keep_if(false));
                }
                End::Unbounded => self.cut_ray(cx)?,
                End::Stopped(limit) if limit != Limit::Numerical => return Err(Stop::Limit(limit)),
                _ => return self.rescue(None, cx),
            }
            cx.monitor.check().map_err(Stop::Limit)?;
            end = self.solve_counted(Method::Auto, cx);
        }
    }

    fn solve_counted(&mut self, method: Method, cx: &mut Context) -> End {
        let before = cx.pivots();
        let end = self.solve(method, cx);
        self.pivots += cx.pivots() - before;
        end
    }

    fn read_optimum(&mut self) {
        let (optimum, simplex) = (&mut self.optimum, &self.relaxation.simplex);
        optimum.objective = simplex.objective();
        optimum.point.clear();
        optimum.point.extend_from_slice(simplex.values());
        optimum.fractional.clear();
        for &col in &self.program.integers {
            let (x, bounds) = (optimum.point[col.index()], self.position.domain.bounds()[col]);
            if x > bounds.lower && x < bounds.upper && fractionality(x) > tolerance::INTEGER {
                optimum.fractional.push(col);
            }
        }
    }

    /// Whether a node stays open although its optimum looks integer. It does if rounding broke a
    /// row or cost something, and then the column that was rounded most is branched on.
    fn survives_rounding(&mut self, verdict: &Verdict, cx: &mut Context) -> Result<bool, Stop> {
        let cost = if let Verdict::Solution(cost) = *verdict { cost } else { f64::NAN };
        let proven = cx.visit.bound();
        let attains = |ties: f64| cost <= proven + ties * tie(cost);
        if !cx.keep_if(!attains(1.0)) {
            return Ok(false);
        }
        let rounded = |col: Col| {
            let x = self.value(col);
            if self.bounds()[col].excess(x) < 0.0 { fractionality(x) } else { 0.0 }
        };
        let free = self.program.integers.iter().filter(|&&col| !self.position.domain.is_fixed(col));
        let worst = free.copied().max_by(|&a, &b| rounded(a).total_cmp(&rounded(b)));
        match (verdict, worst) {
            (Verdict::Unasked, _) => cx.visit.abandon(Limit::Heuristic),
            (_, Some(col)) if rounded(col) > 0.0 => self.optimum.fractional.push(col),
            _ if attains(SHORTFALL) => cx.visit.settle(),
            // Presolve may have fixed columns within a tolerance, so then a refusal proves nothing.
            (Verdict::Refused(Refusal::Infeasible), None)
                if self.incumbent.reductions.len() == 0 =>
            {
                cx.visit.settle();
            }
            _ => return self.rescue(worst, cx),
        }
        Ok(cx.visit.is_open())
    }

    /// Asks for lazy rows that stop an unbounded relaxation, and ends the search if there are none.
    fn cut_ray(&mut self, cx: &mut Context) -> Result<(), Stop> {
        let ray = self.relaxation.simplex.ray().ok_or(Stop::Limit(Limit::Numerical))?;
        let (point, pool) = (Point::along(ray.direction()), &mut self.relaxation.pool);
        let (claim, rows) =
            self.incumbent.ask(Oracle::LazyRows, point, LAZY_TOLERANCE, pool, cx.monitor)?;
        let before = self.relaxation.simplex.row_count();
        self.relaxation.add_all(&rows);
        if self.relaxation.simplex.row_count() > before {
            Ok(())
        } else if !rows.is_empty() || cx.visit.depth() > 0 {
            Err(Stop::Limit(Limit::Numerical))
        } else if claim == Claim::Heuristic {
            Err(Stop::Limit(Limit::Heuristic))
        } else {
            Err(Stop::Unbounded(ray))
        }
    }
}
